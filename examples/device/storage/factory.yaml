# What the maker ships. The settings page never writes here.
playback:
  volume:
    limit: 90
library:
  folders: [/media/music]
