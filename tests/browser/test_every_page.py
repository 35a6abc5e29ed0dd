"""Every page answers at a glance, with no script error and no request to another host."""

from urllib.parse import urlsplit

import pytest

from ews_app.topics import all_pages
from tests.support import shared, zipped

BANKS = ("us_banks_2008", "us_banks_2023")
REAL = [pytest.param(name, marks=pytest.mark.slow) for name in ("taiwan", "italy", "us_financials", "world", *BANKS)]


def foot(locator):
    """How far down the page the first of these ends."""
    box = locator.first.bounding_box() if locator.count() else None
    return box["y"] + box["height"] if box else 0


@pytest.mark.parametrize("study", ["demo", *REAL])
def test_every_page_answers_on_a_laptops_first_screen(visitor, study):
    content = None if study == "demo" else zipped(shared(f"studies/{study}"))
    user, crashes, hosts, too_long = visitor(), [], set(), {}
    user.page.on("pageerror", lambda error: crashes.append(error.message))
    user.page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
    user.open("data")
    if content:
        assert "study" not in user.upload(f"{study}.zip", content).query
    for label, question in ((page.label, page.question) for page in all_pages()):
        user.go(label)
        assert user.page.get_by_role("heading", level=1).inner_text() == question
        answer = user.main.locator('.ews-answer, [data-testid="stAlert"]' if content else ".ews-answer")
        assert answer.count(), f"{label} gives no answer"
        assert user.main.get_by_test_id("stAlert").get_by_text("error", exact=True).count() == 0, label
        charts = user.main.get_by_test_id("stVegaLiteChart")
        for chart in charts.all():
            chart.locator(".role-mark path, .role-mark line").first.wait_for(state="attached", timeout=20_000)
        lowest = max(foot(answer), foot(user.main.locator(".ews-figures")), foot(charts))
        if lowest > user.page.viewport_size["height"] or len(user.words) > 300:
            too_long[label] = lowest, len(user.words)
    assert (crashes, too_long) == ([], {})
    assert hosts - {None} == {"localhost"}
