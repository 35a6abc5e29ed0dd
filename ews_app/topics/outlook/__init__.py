from ews_app.topics import Page

PAGE = Page("outlook", "Outlook", "Is a banking crisis likelier than usual?", 30)
