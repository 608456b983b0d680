trainer_sources += files(
  'axis.c',
  'block.c',
  'cell.c',
  'collection.c',
  'reference.c',
  'section.c',
  'solver.c',
)
