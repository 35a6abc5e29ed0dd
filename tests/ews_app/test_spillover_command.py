import numpy as np
import pytest

from tests.ews.spillover.systems import chain, simulate, table
from tests.support import shared

FEW = ("--set", "bootstrap_draws=50")
PARTS = ("components", "links", "responses", "connectedness", "unit_roots", "johansen", "vecm", "macro", "predictive")


def _unexplained(document):
    """Parts that have a null figure and no reason for it."""
    return [
        name
        for name in PARTS
        if None in [v for k, v in document[name].items() if k != "reason"] and not document[name]["reason"]
    ]


@pytest.mark.parametrize("measure", ["discount", "amihud"])
@pytest.mark.parametrize("date", ["2007-06-30", "2009-06-30", "2019-12-31"])
def test_it_all_runs_on_the_us_firms(cli, date, measure):
    arguments = (
        "spillover",
        shared("studies/us_financials"),
        "--as-of",
        date,
        "--set",
        f"spillover_measure={measure}",
        *FEW,
    )
    result = cli(*arguments, "--json").json
    assert [row["sector"] for row in result["sectors"]] == result["sample"]["sectors"]
    assert ("GSEs" in result["sample"]["sectors"]) == (date < "2008")
    if result["links"]["stable"]:
        links = sum(test["link"] for test in result["links"]["tests"])
        assert sum(row["influence"] for row in result["sectors"]) == links
    unstable = {name for name in PARTS if result[name].get("stable") is False}
    assert {name for name in PARTS if result[name]["reason"]} - {"responses", "connectedness"} == unstable
    assert (result["connectedness"]["total"] is not None) == result["links"]["stable"]
    assert _unexplained(result) == []


def test_an_unstable_model_names_nobody(cli):
    asked = ("spillover", "--as-of", "2008-12-31", "--question", "links", *FEW)
    result = cli(*asked, "--json").json
    assert (result["links"]["stable"], result["links"]["tests"], result["responses"]["paths"]) == (False, None, None)
    assert {(row["influence"], row["net_influence"]) for row in result["sectors"]} == {(None, None)}
    text = cli(*asked).out
    assert [name for name in result["sample"]["sectors"] if name in text] == []


def test_people_get_the_four_answers(cli):
    run = cli("spillover", *FEW)
    assert run.code == 0
    for words in ("One common factor", "Influence and dependence", "Unit-root tests", "Correlations with the economy"):
        assert words in run.out
    assert "nan" not in run.out.split()
    assert "few extreme months" in cli("spillover", "--question", "common", "--notes").err


def _spike(row):
    return np.where(np.arange(60) == row, 0.5, 0.0103)


AWKWARD = {
    "single": (chain(60)[["A"]], "there is only A"),
    "short": (chain(10), "at least 24 observations"),
    "barely enough": (chain(24), "A rolling window of 36 months needs a longer sample"),
    "constant": (chain(60) * 0 + 1, "Nothing is left"),
    "copies": (chain(60)[["A"]].assign(B=lambda rows: rows["A"]), "lockstep"),
    "trend": (chain(60).assign(E=np.arange(60.0)), "too regularly"),
    "last spike": (chain(60).assign(E=_spike(59)), "too seldom"),
    "first spike": (chain(60).assign(E=_spike(0)), "too seldom"),
    "one spike": (chain(60).assign(E=_spike(30)), "Influence and dependence"),
    "many": (table(simulate(0.5 * np.eye(14), 60, np.random.default_rng(0))), "critical values stop at 12"),
    "too many": (table(np.random.default_rng(0).standard_normal((60, 41))), "up to 40"),
    "names like ours": (chain(60).set_axis(["constant", "sector", "series", "value"], axis=1), "to sector"),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_series_give_a_result_or_a_reason(cli, tmp_path, case):
    data, words = AWKWARD[case]
    data.to_csv(tmp_path / "mine.csv")
    arguments = ("spillover", "--series", tmp_path / "mine.csv", *FEW)
    as_json = cli(*arguments, "--json")
    assert _unexplained(as_json.json) == []
    assert words in " ".join((cli(*arguments).out + as_json.out).split())


def test_one_question_can_be_asked(cli):
    result = cli("spillover", "--question", "persistence", "--json").json
    assert "johansen" in result
    assert "connectedness" not in result
    assert cli("spillover", "--question", "who").code == 2


def test_a_study_without_institutions_is_told_what_it_lacks(cli):
    run = cli("spillover", shared("studies/taiwan"))
    assert run.code == 2
    assert "'institutions'" in run.err
