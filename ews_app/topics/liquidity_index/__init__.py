from ews_app.topics import Page

PAGE = Page("liquidity-index", "Liquidity index", "How liquid are the institutions' assets?", 51)
