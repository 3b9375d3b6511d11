stations:
  - name: Morning jazz
    url: https://radio.example/jazz.mp3
  - name: World news
    url: https://radio.example/news.aac
