trainer_sources += files(
  'loaded.c',
  'report.c',
  'simulate.c',
  'source.c',
)
