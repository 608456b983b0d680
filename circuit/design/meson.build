circuit_sources += files(
  'design_warnings.c',
  'elements.c',
  'inventory.c',
  'irradiate.c',
  'kinds.c',
  'map.c',
  'multiplicity.c',
)
