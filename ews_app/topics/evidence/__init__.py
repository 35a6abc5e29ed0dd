from ews_app.topics import Page

PAGE = Page("evidence", "Evidence", "Does the option's record hold up?", 21)
