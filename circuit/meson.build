circuit_sources = files(
  'analysis.c',
  'bench.c',
  'checkup.c',
  'criterion.c',
  'doubts.c',
  'findings.c',
  'host.c',
  'inventory.c',
  'irradiate.c',
  'kinds.c',
  'listing.c',
  'load.c',
  'map.c',
  'multiplicity.c',
  'results.c',
  'session.c',
  'threshold.c',
  'wiring.c',
)

# host.c loads the library itself, when it is needed.
ngspice = dependency('ngspice')
circuit_libraries = [
  trainer,
  ngspice.partial_dependency(compile_args: true, includes: true),
  dependency('dl'),
  dependency('threads'),
]

circuit = declare_dependency(
  link_with: static_library('circuit', circuit_sources, dependencies: circuit_libraries),
  dependencies: circuit_libraries,
)
