from ews_app.topics import Page

PAGE = Page("contagion", "Contagion", "How far would defaults spread?", 55, shocks=True)
