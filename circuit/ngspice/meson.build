circuit_sources += files(
  'analysis.c',
  'checkup.c',
  'host.c',
  'listing.c',
  'load.c',
  'report.c',
  'session.c',
)
