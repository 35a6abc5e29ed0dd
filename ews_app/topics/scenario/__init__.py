from ews_app.topics import Page

PAGE = Page("scenario", "A sudden shock", "What if rates, volatility or haircuts jump?", 10, shocks=True)
