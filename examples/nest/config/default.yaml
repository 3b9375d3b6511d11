orders:
  pageSize: 50
