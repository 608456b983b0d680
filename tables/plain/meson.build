tables_sources += files(
  'cells.c',
  'header.c',
  'layout.c',
  'names.c',
  'plain.c',
  'preamble.c',
  'rows.c',
)
