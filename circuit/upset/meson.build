circuit_sources += files(
  'criterion.c',
  'imbalance.c',
  'oscillation.c',
  'passes.c',
  'report.c',
  'search.c',
  'source_check.c',
  'study.c',
  'transient_runner.c',
)
