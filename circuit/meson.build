circuit_sources = files(
  'analysis.c',
  'host.c',
  'load.c',
  'results.c',
  'session.c',
)

circuit_libraries = [trainer, dependency('ngspice'), dependency('threads')]

circuit = declare_dependency(
  link_with: static_library('circuit', circuit_sources, dependencies: circuit_libraries),
  dependencies: circuit_libraries,
)
