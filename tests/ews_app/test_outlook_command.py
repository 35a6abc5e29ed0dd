import re
from dataclasses import replace

import pytest

from ews.outlook import outlook
from ews.outlook.predictors import KEYS
from ews.text import number, percent
from ews_app.topics.data.analyses import ANALYSES
from ews_app.topics.outlook.text import answer, figures
from tests.ews.outlook.simulated import countries


def test_the_json(cli, demo):
    riskiest = outlook(demo).countries[0]
    document = cli("outlook", "--set", f"country={riskiest.country}", "--json").json
    latest = document["latest"]
    assert (latest["country"], latest["score"], latest["status"]) == (riskiest.country, riskiest.score, riskiest.status)
    assert list(latest["predictors"]) == KEYS
    assert {key: latest[key] for key in ("country", "date", "score", "status")} in document["history"]
    assert len({row["country"] for row in document["history"]}) > 1
    assert document["record"]["auc"] == outlook(demo).record.auc
    assert not [warning for warning in document["warnings"] if "no effect" in warning]


@pytest.mark.parametrize("columns", [["credit_to_gdp", "household_credit"], ["cpi"]])
def test_a_file_with_too_few_predictors_gets_a_reason(cli, tmp_path, columns):
    countries(1)[["date", "country", *columns]].to_csv(tmp_path / "countries.csv", index=False)
    document = cli("outlook", tmp_path / "countries.csv", "--json").json
    assert (document["latest"]["status"], document["history"]) == (None, [])
    assert "cannot be given. A score needs 3" in cli("outlook", tmp_path / "countries.csv").out


def test_what_followed_is_told_as_known_then_and_with_hindsight(demo):
    result = outlook(demo, {"as_of": "2007-06-30"})
    then, later = result.record, result.hindsight
    shares = [percent(then.frequency(colour), 0) for colour in (result.latest.status, "green")]
    assert re.findall(r"\d+%", answer(result).text) == shares
    assert (then.beats_chance, "could be chance" in answer(result).text) == (False, True)
    assert [figure.value for figure in figures(result)[-2:]] == [number(then.auc), number(later.auc)]
    today = replace(result, record=later, hindsight=None, latest=replace(result.latest, status="green", warned_on=None))
    shares = [percent(later.frequency(*colours), 0) for colours in (["green"], ["amber", "red"])]
    assert re.findall(r"\d+%", answer(today).text) == shares


def test_green_is_no_all_clear_in_a_crisis(demo):
    result = outlook(demo)
    assert answer(result).alarm is False
    doubtful = answer(replace(result, latest=replace(result.latest, in_crisis=True)))
    assert (doubtful.alarm, "green, but" in doubtful.lead) == (None, True)


def test_the_data_page_offers_the_outlook_only_where_three_predictors_can_be_made(demo):
    (listed,) = (analysis for analysis in ANALYSES if analysis.name.startswith("Outlook"))
    own = demo.with_tables(countries=None)
    spread = own.with_tables(macro=own.tables["macro"].assign(term_spread=1.0))
    assert [listed.lacks(study) for study in (demo, own, spread)] == [[], ["countries"], []]
    assert [outlook(study).latest.score is None for study in (own, spread)] == [True, False]
