tables_sources += files(
  'cursor.c',
  'foreign.c',
  'isf.c',
  'plt.c',
  'printout.c',
  'raw.c',
  'rigol.c',
  'yokogawa.c',
)
