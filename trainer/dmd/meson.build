trainer_sources += files(
  'dmd.c',
  'learn.c',
  'lifetime.c',
  'observable.c',
  'poles.c',
  'regions.c',
  'report.c',
  'samples.c',
  'spice_model.c',
  'train.c',
  'validation.c',
)
