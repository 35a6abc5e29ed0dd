from ews_app.topics import Page

PAGE = Page("why", "Why, and what helps", "Why this outcome, and what helps?", 11, shocks=True)
