from ews_app.topics import Page

PAGE = Page("stress-index", "Stress index", "How stressed is market liquidity?", 40)
