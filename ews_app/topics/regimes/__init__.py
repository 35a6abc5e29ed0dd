from ews_app.topics import Page

PAGE = Page("regimes", "Regimes", "Are we in the stress regime now?", 41)
