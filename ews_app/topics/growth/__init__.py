from ews_app.topics import Page

PAGE = Page("growth", "Growth at risk", "What could stress cost the economy?", 32, shocks=True)
