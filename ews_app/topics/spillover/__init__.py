from ews_app.topics import Page

PAGE = Page("spillover", "Spillovers", "Who passes liquidity stress to whom?", 43)
