apiUrl: https://staging.shop.example
features:
  search: true
