import pytest
from playwright.sync_api import expect

from ews.text import percent
from scenarios import Scenario, stress


@pytest.mark.slow
def test_ten_visitors_at_once_each_get_their_own_figures(visitor, demo):
    cases = [(("2008-08-31", "2008-12-31")[n % 2], 50 * n, 10 * n) for n in range(10)]
    users = [visitor() for _ in cases]
    for user, (date, rates, volatility) in zip(users, cases, strict=True):
        user.page.goto(f"{user.site}/scenario?as_of={date}&rates={rates}&volatility={volatility}", wait_until="commit")
    wanted = [
        percent(stress(demo, Scenario({"rates": r, "volatility": v}), {"as_of": d}).impact.system_stressed["pd"])
        for d, r, v in cases
    ]
    assert len(set(wanted)) == len(cases)
    for user, figure in zip(users, wanted, strict=True):
        card = user.page.locator(".ews-figures > div").filter(has_text="Default probability")
        expect(card.locator("dt + dd")).to_have_text(figure, timeout=240_000)
