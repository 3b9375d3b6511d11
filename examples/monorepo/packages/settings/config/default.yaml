logLevel: warn
db:
  url: postgres://localhost/shop
