db:
  host: 127.0.0.1
  database: postgres
  user: orders
  password: pass://orders/db
