queue:
  name: orders
