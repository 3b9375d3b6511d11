apiUrl: https://api.shop.example
db:
  poolSize: 20
