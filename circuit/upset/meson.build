circuit_sources += files(
  'bracket.c',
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
