from ews_app.topics import Page

PAGE = Page("briefing", "Briefing", "What should the committee be told?", 80, shocks=True)
