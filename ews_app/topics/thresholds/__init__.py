from ews_app.topics import Page

PAGE = Page("thresholds", "Any indicator", "At what level does this indicator warn of a crisis?", 20)
