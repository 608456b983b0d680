trainer_sources += files(
  'placement.c',
  'reduced.c',
  'report.c',
  'runs.c',
  'train.c',
)
