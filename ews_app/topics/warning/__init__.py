from ews_app.topics import Page

PAGE = Page("warning", "Warning threshold", "Where should the warning threshold be?", 21)
