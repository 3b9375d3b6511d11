port: 8080
db:
  poolSize: 20
