base_sources += files(
  'formula.c',
  'ini_file.c',
  'output.c',
  'quantity.c',
  'text.c',
  'units.c',
)
