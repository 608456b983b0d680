circuit_sources += files(
  'control.c',
  'copy.c',
  'deck.c',
  'netlist.c',
  'transient.c',
)
