from ews_app.topics import Page

PAGE = Page("evidence", "Evidence", "Does the signal's record hold up?", 22)
