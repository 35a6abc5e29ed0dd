from ews_app.topics import Page

PAGE = Page("", "Today", "Where do we stand?", 0)
