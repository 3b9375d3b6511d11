apiUrl: https://api.shop.example
