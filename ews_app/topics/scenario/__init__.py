from ews_app.topics import Page

PAGE = Page(
    "scenario", "Try a shock", "What if rates, volatility or haircuts jump?", "bolt", 10, shocks=True, live=True
)
