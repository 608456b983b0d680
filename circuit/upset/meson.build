circuit_sources += files(
  'criterion.c',
  'report.c',
  'search.c',
  'source_check.c',
  'transient_runner.c',
)
