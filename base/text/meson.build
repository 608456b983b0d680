base_sources += files(
  'ini_file.c',
  'output.c',
  'quantity.c',
  'text.c',
  'units.c',
)
