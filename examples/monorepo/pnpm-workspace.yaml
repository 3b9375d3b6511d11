packages:
  - apps/*
  - packages/*
overrides:
  varve: file:../../varve-0.1.0.tgz
