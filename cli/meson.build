cli_sources = files(
  'command.c',
  'main.c',
  'plugin_path.c',
  'reproduce.c',
  'run.c',
  'shared.c',
  'simulate.c',
  'train.c',
)
