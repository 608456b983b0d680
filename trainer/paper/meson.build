trainer_sources += files(
  'experiment.c',
  'figures.c',
  'inputs.c',
  'recipes.c',
  'reproduce.c',
)
