"""The screen's state travels in the address, and nowhere else."""

import pytest

from ews import open_study
from ews.parameters import REGISTRY
from ews_app.shell.links import read_views
from ews_app.views import VIEWS
from tests.app import Reader


def test_a_link_opens_its_view_without_a_notice(opened_once):
    reader = Reader().open("why?why_view=levers&rates=200")
    assert reader.query["why_view"] == "levers"
    assert reader.visit.views == {"why_view": "levers"}
    assert reader.visit.settings.changes(reader.visit.study.settings) == {"rates": 200}
    assert reader.visit.notices == ()


def test_a_chosen_view_goes_into_the_address_and_the_default_leaves_it(opened_once):
    reader = Reader().open("stress-index")
    assert reader.choose("Years shown", "The last 2").query["index_chart_years"] == "2"
    assert "index_chart_years" not in reader.choose("Years shown", "All").query


def test_a_bad_view_is_refused_and_the_rest_applied(opened_once):
    visit = Reader().open("data?why_view=nothing&rates=200").visit
    assert list(visit.refused) == ["why_view"]
    assert visit.value("why_view") == "causes"
    assert visit.settings["rates"] == 200


def test_a_view_given_twice_is_refused():
    views, refused = read_views({"why_view": ["levers", "causes"], "index_chart_years": ["5"]})
    assert views == {"index_chart_years": 5}
    assert list(refused) == ["why_view"]


@pytest.mark.parametrize("name", ["why_view", "reverse_view", "compare_view", "index_chart_years", "systemic_measure"])
def test_a_view_is_no_parameter_but_a_study_saved_with_one_opens(tmp_path, name):
    (tmp_path / "market.csv").write_text("date,close\n2020-01-02,100\n2020-01-03,101\n")
    (tmp_path / "study.toml").write_text(f"format = 1\n[parameters]\n{name} = '{VIEWS[name].default}'\nseed = 7\n")
    study = open_study(tmp_path)
    assert name not in REGISTRY
    assert study.settings.changes() == {"seed": 7}
    assert [note for note in study.notes if name in note]
