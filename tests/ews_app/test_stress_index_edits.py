"""What the editable tables do to a visit."""

import pandas as pd
import pytest

from ews import InputError
from ews.reading.opening import open_files
from ews.stress_index import stress_index
from ews.stress_index.survey import rated_events
from ews.study.saving import study_zip
from ews_app.parts.stress_index.editors import apply_events
from ews_app.shell.visit import Visit
from ews_app.topics.stress_index.editors import apply_segments
from tests.ews.stress_index.simulated import events, market_study

EVENTS = events(("First", "2010-06-01", "2010-08-31", 1.0), ("Later", "2013-06-01", "2013-08-31", 3.0))


@pytest.fixture
def visit():
    study = market_study(events=EVENTS)
    return Visit(study, "simulated", study.settings.updated({"correlation": "ewma"}))


def saved_and_opened(visit):
    return open_files({"study.zip": study_zip(visit.study, visit.settings)})


@pytest.mark.parametrize(("added", "in_link"), [(1, True), (40, False)])
def test_edited_events_are_saved_and_small_edits_stay_in_the_link(visit, added, in_link):
    visit.change({"as_of": "2012-12-31"})
    new = events(*((f"Event {n}", "2011-03-01", "2011-03-31", 3.0) for n in range(added)))
    apply_events(visit, pd.concat([EVENTS[:1].assign(rating=2.0), new]))
    assert (visit.settings["event_edits"] is not None, visit.site_name is not None) == (in_link, in_link)
    again = saved_and_opened(visit)
    table = rated_events(again, again.settings)[0].set_index("name")
    assert (len(table), table.loc["First", "rating"], table.loc["Later", "rating"]) == (added + 2, 2, 3)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"name": "Same"}, "Two events"), ({"end": pd.NaT}, "needs a name"), ({"rating": 0}, "1 to 3")],
)
def test_a_bad_row_changes_nothing(visit, change, words):
    with pytest.raises(InputError, match=words):
        apply_events(visit, EVENTS.assign(**change))
    assert visit.settings["event_edits"] is None


@pytest.mark.parametrize(("name", "in_link"), [("Rates", True), ("R" * 800, False)])
def test_edited_segments_keep_their_weights_in_step(visit, name, in_link):
    visit.change({"segment_weights": {"Equity": 4, "Bonds": 1, "Money": 1}})
    apply_segments(visit, visit.study.tables["segments"].assign(segment=["Equity", None, name, name]))
    assert (visit.settings["segment_edits"] is not None) is in_link
    index = stress_index(saved_and_opened(visit))
    assert index.weights.to_dict() == pytest.approx({"Equity": 2 / 3, name: 1 / 3})
    assert list(index.ranks) == ["swings", "bond_spread", "bank_spread"]
