from ews_app.topics import Page

PAGE = Page("data", "Data", "What data are we using?", 90, whole_study=True)
