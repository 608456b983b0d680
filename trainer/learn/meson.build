trainer_sources += files(
  'bins.c',
  'filter.c',
  'lesson.c',
  'order.c',
  'projection.c',
  'reach.c',
  'relocate.c',
  'report.c',
)
