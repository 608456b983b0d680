circuit_sources += files(
  'analysis.c',
  'checkup.c',
  'host.c',
  'listing.c',
  'load.c',
  'parameter.c',
  'plots.c',
  'report.c',
  'session.c',
)
