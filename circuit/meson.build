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

circuit_libraries = [trainer, dependency('ngspice'), dependency('threads')]

circuit = declare_dependency(
  link_with: static_library('circuit', circuit_sources, dependencies: circuit_libraries),
  dependencies: circuit_libraries,
)
