circuit_sources += files(
  'dose_source.c',
  'inner_nodes.c',
  'survey.c',
  'testbench.c',
  'variant.c',
)
