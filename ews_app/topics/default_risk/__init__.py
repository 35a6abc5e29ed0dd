from ews_app.topics import Page

PAGE = Page("default-risk", "Default risk tested", "How good a guide is distance to default?", 56)
