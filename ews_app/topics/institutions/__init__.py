from ews_app.topics import Page

PAGE = Page("institutions", "Watch list", "Which institutions need a look first?", 50)
