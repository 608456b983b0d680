trainer_sources += files(
  'device.c',
  'device_edit.c',
  'device_file.c',
  'device_keys.c',
  'profile.c',
)
