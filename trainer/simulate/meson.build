trainer_sources += files(
  'report.c',
  'simulate.c',
  'source.c',
)
