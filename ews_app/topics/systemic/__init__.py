from ews_app.topics import Page

PAGE = Page("systemic", "Capital shortfall", "Who would bring others down?", 54)
