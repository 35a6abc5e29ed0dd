"""What holds on any countries."""

import numpy as np
import pandas as pd
import pytest

from ews import CannotCompute, InputError, MissingTable, Study
from ews.cautions import Concern
from ews.evaluation import with_crises
from ews.outlook import outlook
from ews.outlook.calibration import history
from ews.outlook.predictors import KEYS
from ews.outlook.record import record_of
from ews.outlook.scores import scores
from ews.outlook.shipped import QUANTILES_REST_ON, RECORD_RESTS_ON, shipped
from ews.parameters import lookup
from ews.warning import assess
from ews.warning.challengers import contenders
from tests.ews.outlook.simulated import countries, many, random_crises, study_of

RULES = list(lookup("outlook_rule").options)


@pytest.fixture(scope="module")
def sixteen():
    return many()


@pytest.fixture(scope="module")
def one():
    return study_of(countries(1))


def concerns(result):
    return [Concern.of(warning) for warning in result.warnings]


def warned(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("size", ["one", "sixteen"])
def test_later_data_change_no_earlier_score_colour_or_record(request, size, rule):
    study, day, given = request.getfixturevalue(size), "2004-06-30", {"outlook_rule": rule}
    whole, then = outlook(study, given), outlook(study, given | {"as_of": day})
    cut = outlook(Study("Cut", study.until(day).tables), given)
    earlier = whole.history[whole.history["date"] <= day].reset_index(drop=True)
    assert earlier["status"].notna().sum() > 20
    for result in (then, cut):
        pd.testing.assert_frame_equal(result.history, earlier)
    assert (then.latest, then.record.auc, then.record.followed) == (cut.latest, cut.record.auc, cut.record.followed)
    assert then.record.end == pd.Timestamp("2001-06-30")
    assert then.hindsight.followed == (whole.hindsight or whole.record).followed
    assert then.latest.status == earlier[earlier["country"] == "C00"]["status"].iloc[-1]


def test_a_fifteenth_country_that_joins_later_changes_no_earlier_score():
    table = countries(15)
    table = table[(table["country"] != "C14") | (table["date"] >= "2005")]
    whole, early = outlook(study_of(table)), outlook(study_of(table[table["date"] < "2005"]))
    assert (whole.shipped, early.shipped) == (False, True)
    pd.testing.assert_frame_equal(whole.history[whole.history["date"] < "2005"].reset_index(drop=True), early.history)


def test_a_quarter_is_known_from_its_last_day(one):
    assert [outlook(one, {"as_of": day}).latest.date.month for day in ("2004-06-29", "2004-06-30")] == [3, 6]


def test_on_crises_with_random_dates_the_auc_averages_a_half(sixteen):
    cases, result = history(sixteen, None, tuple(KEYS)), outlook(sixteen)
    drawn = (with_crises(cases, random_crises(cases["country"].unique(), seed)) for seed in range(60))
    aucs = [record_of(rows, result.latest.date, sixteen.settings).auc for rows in drawn]
    assert np.mean(aucs) == pytest.approx(0.5, abs=3 * np.std(aucs) / np.sqrt(len(aucs)))
    assert np.std(aucs) < 0.1


def test_crises_that_follow_the_highest_scores_beat_chance(sixteen):
    history = outlook(sixteen).history.query("'1990' < date < '2011'")
    peaks = history.loc[history.groupby("country")["score"].idxmax()]
    starts = peaks["date"] + pd.DateOffset(years=1)
    crises = pd.DataFrame({"country": peaks["country"], "start": starts, "end": starts})
    assert outlook(sixteen.with_tables(crises=crises)).record.beats_chance


def _spoilt(kind):
    table = countries(1, seed=5).assign(country="Odd")
    if kind == "gap":
        return table[table["date"].dt.year != 2012].drop(columns=["long_rate"])
    return {
        "short": table[table["date"] >= "2014"],
        "stale": table[table["date"] < "2013"],
        "two": table[["date", "country", "credit_to_gdp", "household_credit"]],
        "empty": table[["date", "country"]],
    }[kind]


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("gap", "the data have a gap"),
        ("short", "the data begin on 31 March 2014"),
        ("stale", "(the data end on 31 December 2012). The last score is from 30 June 2013"),
        ("two", "there are 2"),
        ("empty", "no data up to"),
    ],
)
def test_a_country_without_a_score_gets_a_reason_and_spoils_no_other(one, kind, words):
    result = outlook(study_of(pd.concat([one.tables["countries"], _spoilt(kind)])), {"country": "odd"})
    assert (result.latest.country, result.latest.score, result.latest.status) == ("Odd", None, None)
    assert words in result.latest.reason
    assert result.countries[0] == outlook(one).latest
    assert words in " ".join(str(result.summary()).split())


def test_a_boom_on_three_predictors_warns_though_its_score_would_be_green_on_six(one):
    table = countries(1)[["date", "country"]].assign(long_rate=5, short_rate=4.7, cpi=1)
    t = np.arange(len(table))
    result = outlook(study_of(table.assign(household_credit=50 + 0.4 * t, share_prices=np.exp(0.025 * t))))
    assert result.latest.amber <= result.latest.score < outlook(one).latest.amber
    assert result.latest.status == "amber"
    assert result.record.observations < outlook(one).record.observations


@pytest.mark.parametrize("rule", ["percentiles", "usefulness"])
@pytest.mark.parametrize("lacking", [["long_rate"], ["cpi", "household_credit"], ["cpi", "long_rate", "credit_to_gdp"]])
def test_a_country_in_a_panel_is_judged_as_if_none_had_what_it_lacks(sixteen, lacking, rule):
    table, given = sixteen.tables["countries"].copy(), {"country": "C03", "outlook_rule": rule}
    everyone = outlook(sixteen.with_tables(countries=table.drop(columns=lacking)), given)
    table.loc[table["country"] == "C03", lacking] = np.nan
    alone = outlook(sixteen.with_tables(countries=table), given)
    assert alone.latest.status
    assert alone.latest == everyone.latest
    assert (alone.record.auc, alone.record.followed) == (everyone.record.auc, everyone.record.followed)
    pd.testing.assert_frame_equal(alone.thresholds, everyone.thresholds)
    assert {one.amber for one in alone.countries if not one.missing} != {alone.latest.amber}


@pytest.mark.parametrize("size", ["one", "sixteen"])
def test_each_quarter_has_the_thresholds_of_the_predictors_it_had(request, size):
    study, given = request.getfixturevalue(size), {"country": "C00"}
    table = study.tables["countries"].copy()
    never = outlook(study.with_tables(countries=table.drop(columns="long_rate")), given)
    table.loc[(table["country"] == "C00") & (table["date"] < "2005"), "long_rate"] = np.nan
    late = outlook(study.with_tables(countries=table), given)
    red = late.history[late.history["country"] == "C00"].set_index("date")["red"]
    assert red["2004-12-31"] == never.thresholds.loc[2004, "red"] != late.thresholds.loc[2004, "red"]
    assert red["2005-03-31"] == late.thresholds.loc[2005, "red"] != never.thresholds.loc[2005, "red"]


def test_without_a_choice_the_country_is_the_first_with_the_most_predictors():
    table = countries(3)
    table.loc[table["country"] == "C00", "cpi"] = np.nan
    assert outlook(study_of(table)).latest.country == "C01"


def test_a_crisis_is_unknown_before_it_starts_and_its_end_before_it_ends(one):
    crisis = pd.DataFrame({"country": ["C00"], "start": pd.Timestamp("2005-02-01"), "end": pd.Timestamp("2008-12-31")})
    days = ("2005-01-31", "2006-05-15", "2009-01-31")
    before, during, after = (outlook(one.with_tables(crises=crisis), {"as_of": day}) for day in days)
    assert before.crises.empty
    assert during.crises["end"].tolist() == [pd.Timestamp("2006-05-15")]
    assert [result.latest.in_crisis for result in (before, during, after)] == [False, True, False]
    assert Concern.MODEL in concerns(during)
    assert not during.latest.all_clear


def test_the_studys_own_tables_give_what_the_same_figures_would_as_a_country(one):
    rows = one.tables["countries"].set_index("date")
    macro = pd.DataFrame({"core_cpi": rows["cpi"], "term_spread": rows["long_rate"] - rows["short_rate"]})
    market = rows[["share_prices"]].set_axis(["close"], axis=1)
    own = Study("Own", {"credit": rows[["credit_to_gdp"]], "market": market, "macro": macro})
    three = one.tables["countries"].drop(columns=["household_credit", "business_credit", "real_house_prices"])
    assert outlook(own).history["score"].tolist() == pytest.approx(outlook(study_of(three)).history["score"].tolist())
    assert "lack a term spread" in outlook(own.with_tables(macro=macro[["core_cpi"]])).latest.reason
    renamed = own.with_tables(macro=macro.rename(columns={"core_cpi": "Prices"}))
    assert "lack a price level" in outlook(renamed).latest.reason
    assert outlook(renamed, {"outlook_price_level": "Prices"}).latest == outlook(own).latest
    with pytest.raises(InputError, match="no table 'countries'"):
        outlook(own, {"country": "Spain"})
    with pytest.raises(MissingTable, match="'countries'"):
        outlook(own.with_tables(credit=None))


def test_years_after_the_reference_use_its_last():
    result, last = outlook(study_of(countries(1, end="2031-12-31"))), shipped().last_year
    assert result.latest.status
    assert result.thresholds.loc[2031].tolist() == result.thresholds.loc[last].tolist()
    assert (result.record.known_on, result.hindsight) == (shipped().end, None)
    assert concerns(result).count(Concern.DATA) == 1


def test_the_reference_was_made_with_the_defaults():
    assert shipped().parameters == {name: lookup(name).default for name in (*QUANTILES_REST_ON, *RECORD_RESTS_ON)}


@pytest.mark.parametrize("name", [*QUANTILES_REST_ON, *RECORD_RESTS_ON])
def test_the_shipped_record_is_never_passed_off_as_another_scores(one, sixteen, name):
    given = {name: lookup(name).default + 1 if lookup(name).whole else 0.6}
    assert outlook(sixteen, given).record.auc is not None
    if name in QUANTILES_REST_ON:
        with pytest.raises(CannotCompute, match=name):
            outlook(one, given)
    else:
        result = outlook(one, given)
        assert result.latest.status
        assert (result.record.auc, result.record.frequency("green"), result.hindsight) == (None, None, None)
        assert warned(result, name)


def test_the_shipped_record_follows_the_horizon(one):
    usual, short = outlook(one).record, outlook(one, {"outlook_horizon": 4}).record
    assert short.end == usual.end + pd.DateOffset(years=2)
    assert short.cases("red")[0] < usual.cases("red")[0]


def test_many_countries_without_crises_have_colours_but_no_record(sixteen):
    result = outlook(sixteen.with_tables(crises=None))
    assert result.latest == outlook(sixteen).latest
    assert (result.record.auc, result.record.beats_chance) == (None, None)
    assert "needs a list of their crises" in result.record.reason
    assert "5 earlier crises" in outlook(sixteen.with_tables(crises=None), {"outlook_rule": "usefulness"}).latest.reason


def test_thresholds_move_without_ranking_again(one):
    ranked, usual = scores(one), outlook(one)
    capped = outlook(one, {"outlook_rule": "false_alarm_cap", "outlook_false_alarm_cap": 40})
    mine = outlook(one, {"signal_thresholds": {"outlook": {"amber": 0.3, "red": 0.4}}})
    assert capped.record.performance.false_alarm_rate > usual.record.performance.false_alarm_rate
    assert (mine.latest.amber, mine.latest.red, mine.record.auc) == (0.3, 0.4, usual.record.auc)
    assert mine.record.performance.hit_rate > usual.record.performance.hit_rate
    assert Concern.HINDSIGHT in set(concerns(mine)) - set(concerns(usual))
    assert outlook(one, {"signal_thresholds": {"outlook": 0.9}}).latest.red == 0.9
    assert outlook(one, {"signal_thresholds": {"outlook": {"red": 0.01}}}).latest.status == "red"
    assert scores(one) is ranked


@pytest.mark.parametrize("rule", RULES)
def test_the_options_thresholds_do_not_reach_the_outlook(one, rule):
    option = {"threshold": 1, "red_threshold": 2, "miss_weight": 0.9, "false_alarm_cap": 50, "red_false_alarm_cap": 40}
    assert outlook(one, {"outlook_rule": rule, **option}) is outlook(one, {"outlook_rule": rule})


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"country": "C0"}, "Did you mean 'C00'"), ({"signal_thresholds": {"outlook": 60}}, "from 0 to 1")],
)
def test_bad_choices_are_refused(one, changes, message):
    with pytest.raises(InputError, match=message):
        outlook(one, changes)


def test_fractions_and_misspelt_countries_are_doubted(one):
    table = one.tables["countries"]
    in_fractions = outlook(study_of(table.assign(credit_to_gdp=table["credit_to_gdp"] / 100)))
    misspelt = outlook(study_of(table, random_crises(["C 00"], 0)))
    assert [concerns(result).count(Concern.DATA) for result in (in_fractions, misspelt, outlook(one))] == [1, 1, 0]
    assert warned(in_fractions, "'credit_to_gdp'")
    assert warned(misspelt, "C 00")


def test_as_a_signal_it_challenges_only_when_named_and_owns_up(demo):
    quick = {"correlation": "ewma"}
    usual = contenders(demo, quick)
    assert "outlook" not in {*usual.values, *usual.absent}
    assert "outlook" in contenders(demo, quick | {"challengers": "outlook"}).values
    result = assess(demo, {"signal": "outlook"})
    assert result.latest.value == outlook(demo).latest.score
    assert result.subject.caveat in result.warnings
