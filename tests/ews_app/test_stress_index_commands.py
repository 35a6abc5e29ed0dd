import pytest

from ews.stress_index import find_regimes, stress_index, validate
from tests.ews.stress_index.simulated import regime_series, series_study

EARLY = {"as_of": "2004-12-31"}
AS_OF = ("--as-of", EARLY["as_of"])


def test_index(cli, demo):
    document = cli("index", *AS_OF, "--compare", "--json").json
    assert [day["value"] for day in document["series"]] == pytest.approx(stress_index(demo, EARLY).values.tolist())
    last = document["series"][-1]
    assert last["date"] == document["latest"]["date"] == "2004-12-31"
    assert sum(last["contributions"].values()) + last["correlation_contribution"] == pytest.approx(last["value"])
    assert list(document["models"]) == ["bekk", "dcc", "ewma", "perfect"]
    assert document["reclassification"]["mean_absolute_error"] > 0


def test_validate(cli, demo):
    document, result = cli("validate", *AS_OF, "--json").json, validate(demo, EARLY)
    assert document["coefficients"] == pytest.approx(list(result.fit.probit.coefficients))
    counts = document["classification"]
    assert document["stress_days"] == counts["hits"] + counts["misses"]
    assert document["share_correct"] == pytest.approx((counts["hits"] + counts["quiet"]) / document["observations"])
    assert document["hosmer_lemeshow"]["p"] == pytest.approx(result.fit.hosmer_lemeshow.p)
    assert document["models"]["bekk"]["mcfadden"] == document["mcfadden"] != document["models"]["ewma"]["mcfadden"]


def test_regimes_of_any_series(cli, tmp_path):
    study = series_study(regime_series(0)[0])
    study.tables["series"].to_csv(tmp_path / "mine.csv")
    document = cli("regimes", "--series", tmp_path / "mine.csv", "--json").json
    assert [row["parameters"] for row in document["specifications"]] == [8, 7, 6, 7, 6]
    assert sum(row["chosen"] for row in document["specifications"]) == 1
    result = find_regimes(study, {"regime_series": "x"})
    for kind in ("smoothed", "filtered"):
        wanted = getattr(result.level, kind)["stress"].tolist()
        assert [week[kind] for week in document["series"]] == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize(
    ("command", "words"),
    [("index", "Parts of the index"), ("validate", "Classification of days"), ("regimes", "Transitions and durations")],
)
def test_tables_for_people_and_a_short_sample(cli, command, words):
    assert words in cli(command, *AS_OF).out
    short = cli(command, "--as-of", "1999-04-30")
    assert (short.code, short.out) == (2, "")
    assert "too short" in short.err


def test_todays_regime_is_that_of_the_level_in_commands_and_scenarios(cli, demo):
    day = {"as_of": "2009-05-29"}
    result, document = find_regimes(demo, day), cli("regimes", "--as-of", day["as_of"], "--json").json
    assert abs(result.level.probability - result.paper.probability) > 0.01
    assert document["latest"]["probability"] == document["series"][-1]["filtered"] == result.level.probability
    assert (
        document["paper"]["latest"]["probability"]
        == document["paper"]["series"][-1]["filtered"]
        == result.paper.probability
    )
    moved = cli("stress", "--as-of", day["as_of"], "--shock", "rates=1", "--json").json["indicators"]
    assert moved["regime_probability"]["baseline"] == pytest.approx(result.probability)


def test_an_as_of_view_names_no_later_event_and_owns_up_to_hindsight(cli, demo):
    run, document = (cli("validate", "--as-of", "2008-09-02", *flags) for flags in ((), ("--json",)))
    assert "Lehman" not in run.out + run.err + document.out
    last = document.json["events"][-1]
    assert (last["name"], last["end"], last["under_way"]) == ("Under way since 1 September 2008", "2008-09-02", True)
    assert ", with hindsight" in run.out
    assert "including 1 event still under way" in document.json["hindsight"]
    assert document.json["hindsight"] in document.json["warnings"]
    assert validate(demo).hindsight is None
