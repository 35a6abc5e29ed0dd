from ews_app.topics import Page

PAGE = Page("ratios", "Liquidity ratios", "Who meets the liquidity ratios?", 52)
