base_sources += files(
  'html.c',
  'plot.c',
)
