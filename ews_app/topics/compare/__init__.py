from ews_app.topics import Page

PAGE = Page("compare", "Compare and replay", "How do scenarios compare, and has it happened?", 13, shocks=True)
