enabled: true
user: listener@example.com
