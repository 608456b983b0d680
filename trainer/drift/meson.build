trainer_sources += files(
  'drift.c',
  'grid.c',
  'march.c',
  'transient.c',
)
