"""Every page opens on every study, with an answer or an invitation."""

import pytest

from ews.files import DATA
from ews.study.saving import study_zip
from ews_app.topics import all_pages
from tests.awkward import AS_OF, awkward_study
from tests.support import shared, zipped


def see_every_page(user):
    """Give the number of charts seen."""
    titles, charts = set(), 0
    for label in (page.label for page in all_pages()):
        titles.add(user.go(label).title)
        assert user.answers or user.alerts, f"{label} gives no answer"
        # An error has the same colour as a warning signal, but its own icon.
        assert [box.value for box in user.alerts if box.icon == ":material/error:"] == [], label
        rows = [sum(map(len, tables)) for tables in user.charts]
        assert all(rows), f"{label} has an empty chart"
        charts += len(rows)
    assert len(titles) == len(all_pages()) >= 18
    assert len(user.menu) <= 9
    return charts


def uploaded(visitor, name, content):
    user = visitor().open("data").upload(name, content)
    assert "study" not in user.query
    return user


@pytest.mark.parametrize("study", ["taiwan", "italy", "us_financials", "world"])
def test_on_a_real_study(visitor, study):
    assert see_every_page(uploaded(visitor, f"{study}.zip", zipped(shared(f"studies/{study}"))))


def test_on_a_lone_price_file(visitor):
    prices = (DATA / "demo" / "market.csv").read_bytes()
    assert see_every_page(uploaded(visitor, "index.csv", prices[: prices.index(b"2004-01-02")]))


def test_in_the_demos_first_weeks(visitor):
    see_every_page(visitor().open("data?as_of=1999-02-10"))


def test_with_awkward_names_and_shocks_that_ruin_everyone(visitor):
    study = awkward_study()
    settings = study.settings.updated({"as_of": AS_OF, "equity": 90, "haircut": 50, "deposit_runoff": 100})
    assert see_every_page(uploaded(visitor, "awkward.zip", study_zip(study, settings)))
