cli_sources = files(
  'command.c',
  'main.c',
  'plugin_path.c',
  'run.c',
  'shared.c',
  'train.c',
)
