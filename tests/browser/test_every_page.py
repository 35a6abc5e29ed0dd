"""Every page draws its answer and its charts, with no script error and no request to another host."""

from urllib.parse import urlsplit

import pytest

from ews_app.topics import all_pages
from tests.support import shared, zipped

BANKS = ("us_banks_2008", "us_banks_2023")
REAL = [pytest.param(name, marks=pytest.mark.slow) for name in ("taiwan", "italy", "us_financials", "world", *BANKS)]


@pytest.mark.parametrize("study", ["demo", *REAL])
def test_every_page_opens(visitor, study):
    content = None if study == "demo" else zipped(shared(f"studies/{study}"))
    user, crashes, hosts = visitor(), [], set()
    user.page.on("pageerror", lambda error: crashes.append(error.message))
    user.page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    user.open("data")
    if content:
        assert "study" not in user.upload(f"{study}.zip", content).query
    for label, question in ((page.label, page.question) for page in all_pages()):
        user.go(label)
        assert user.page.get_by_role("heading", level=1).inner_text() == question
        assert user.main.get_by_test_id("stAlert").count(), f"{label} gives no answer"
        # An error has the same colour as a warning signal, but its own icon.
        assert user.main.get_by_test_id("stAlert").get_by_text("error", exact=True).count() == 0, label
        for chart in user.main.get_by_test_id("stVegaLiteChart").all():
            chart.locator(".role-mark path, .role-mark line").first.wait_for(state="attached", timeout=20_000)
    assert crashes == []
    assert hosts - {None} == {"localhost"}
