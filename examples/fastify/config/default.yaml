db:
  poolSize: 10
