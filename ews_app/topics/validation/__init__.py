from ews_app.topics import Page

PAGE = Page("validation", "Expert survey", "Does the index agree with the experts?", 42)
