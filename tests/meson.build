check = dependency('check', required: get_option('tests'))
if not check.found()
  subdir_done()
endif

places = [
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
]
support = declare_dependency(
  link_with: static_library(
    'support',
    'support/devices.c',
    'support/harness.c',
    'support/spice.c',
    junction_sources,
    c_args: places,
    dependencies: [check, trainer],
    build_by_default: false,
  ),
  dependencies: [check, trainer],
)

suites = {
  'unit': ['device_file', 'dmd', 'exact', 'fem', 'junction', 'recurrence'],
  'circuit': ['accuracy', 'analyses', 'cards', 'netlists', 'steps', 'subcircuit'],
}

foreach suite, names : suites
  foreach name : names
    program = executable(
      suite + '_' + name,
      suite / name + '.c',
      dependencies: support,
      build_by_default: false,
    )
    test(name, program, suite: suite, depends: [photodmd, plugin], timeout: 900)
  endforeach
endforeach
