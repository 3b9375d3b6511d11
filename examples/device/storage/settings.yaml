# What the owner has chosen. Edit it while the page is open, and watch.
playback:
  volume:
    start: 25 # quiet enough for the morning
    limit: 80
network:
  hostname: kitchen
  wifi:
    name: Home
    password: not-a-real-password
library:
  shares:
    attic: smb://music:not-a-real-one@attic.local/albums
system:
  region: eu
