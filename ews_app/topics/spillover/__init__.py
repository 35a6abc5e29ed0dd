from ews_app.topics import Page

PAGE = Page("spillover", "Spillovers", "How does liquidity stress spread?", 43)
