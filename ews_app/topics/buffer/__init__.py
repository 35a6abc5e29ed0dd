from ews_app.topics import Page

PAGE = Page("buffer", "Buffer guide", "What buffer does the Basel guide give?", 31)
