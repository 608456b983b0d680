tables_sources += files(
  'cells.c',
  'header.c',
  'layout.c',
  'plain.c',
)
