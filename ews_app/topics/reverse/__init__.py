from ews_app.topics import Page

PAGE = Page("reverse", "What would it take", "What would it take to breach a limit?", 12, shocks=True)
