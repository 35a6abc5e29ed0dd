from ews_app.topics import Page

PAGE = Page("backtest", "Back-test", "Would it have worked at the time?", 23)
