trainer_sources += files(
  'fit.c',
  'forward.c',
  'noise.c',
  'objective.c',
  'pulse.c',
  'record.c',
  'report.c',
  'setup.c',
  'shot.c',
  'uncertainty.c',
  'unknowns.c',
)
