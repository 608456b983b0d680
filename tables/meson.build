tables_sources = files(
  'columns.c',
  'heading.c',
  'read.c',
  'steps.c',
  'table.c',
  'timing.c',
  'trace.c',
  'undershoot.c',
)
subdir('formats')
subdir('plain')

tables_libraries = [base, cc.find_library('csv', has_headers: 'csv.h')]

tables = declare_dependency(
  link_with: static_library('tables', tables_sources, dependencies: tables_libraries),
  dependencies: tables_libraries,
)
