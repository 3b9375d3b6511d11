apiUrl: http://localhost:4000
