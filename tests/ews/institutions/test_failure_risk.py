"""The probability of failure from reports, its threshold and its record, on simulated banks."""

import math

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from ews import CannotCompute
from ews.cautions import Concern
from ews.institutions import failure_probability, watch_threshold
from ews.institutions.failure_model import settled_reports, shipped
from ews.institutions.failure_risk import BLIND_TO_RUNS
from ews.institutions.report_ratios import RATIOS
from ews.institutions.yearly_record import yearly_record
from ews.study.saving import study_zip
from tests.simulated_reports import simulated_reports

DAY = pd.Timestamp("2016-02-14")
THEN = {"as_of": DAY.date()}
QUARTER = pd.Timestamp("2015-12-31")
LEAST_FAILURES = "ews.institutions.failure_model.LEAST_FAILURES"


@pytest.fixture(scope="module")
def study():
    return simulated_reports()


def chances(study, parameters=THEN):
    return failure_probability(study, parameters).institutions.set_index("institution")["probability"]


def edited(study, bank, **figures):
    sheets = study.tables["balance_sheets"].copy()
    for name, value in figures.items():
        sheets.loc[(sheets["institution"] == bank) & (sheets["date"] == QUARTER), name] = value
    return study.with_tables(balance_sheets=sheets)


@pytest.mark.parametrize(("months", "lag"), [(12, 45), (6, 20)])
def test_it_agrees_with_scikit_learn(study, months, lag):
    rows = study.tables["balance_sheets"].merge(study.tables["institutions"])
    sums = "tier1_capital non_performing_loans+foreclosed_assets past_due_loans net_income cash+securities"
    sums += " brokered_deposits construction_loans"
    x = np.column_stack([rows.eval(f"({amount}) / total_assets") for amount in sums.split()])
    known = rows["date"] + pd.Timedelta(days=lag)
    ends = known + pd.DateOffset(months=months)
    train = (ends <= DAY) & ~(rows["failed_on"] <= known)
    x = x.clip(*np.percentile(x[train], [0.1, 99.9], axis=0))
    x = (x - x[train].mean(axis=0)) / x[train].std(axis=0)
    model = LogisticRegression(C=0.1, tol=1e-12, max_iter=1000).fit(x[train], (rows["failed_on"] <= ends)[train])
    now = (rows["date"] == QUARTER) & ~(rows["failed_on"] <= DAY)

    given = {"failure_horizon": months, "reporting_lag_days": lag}
    ours = chances(study, THEN | given)
    assert len(ours) == now.sum()
    assert ours.is_monotonic_decreasing
    assert ours[rows["institution"][now]].to_numpy() == pytest.approx(model.predict_proba(x[now])[:, 1], rel=1e-4)


def test_contributions_add_up_to_the_log_odds_and_name_the_drivers(study):
    risk = failure_probability(study, THEN)
    parts = risk.institutions[[f"{name}_contribution" for name in RATIOS]].set_axis(list(RATIOS), axis=1)
    chance = risk.institutions["probability"]
    assert (risk.model.intercept + parts.sum(axis=1)).to_numpy() == pytest.approx(np.log(chance / (1 - chance)))
    for row in (0, len(parts) - 1):
        assert risk.institutions["drivers"][row] == [n for n, x in parts.loc[row].nlargest(3).items() if x > 0]
    assert (risk.shipped, risk.hindsight) == (False, False)
    assert BLIND_TO_RUNS in risk.warnings


def test_later_reports_and_failures_change_nothing_earlier(study):
    sheets, listed = study.tables["balance_sheets"].copy(), study.tables["institutions"].copy()
    sheets.loc[sheets["date"] > QUARTER, "tier1_capital"] *= -3
    listed["failed_on"] = listed["failed_on"].where(listed["failed_on"] <= "2016-04-01", pd.Timestamp("2016-04-02"))
    other = study.with_tables(balance_sheets=sheets, institutions=listed)
    for then in (THEN, {"as_of": "2016-04-01"}):  # By the second, the next quarter has ended but is not known.
        assert_frame_equal(*(failure_probability(one, then).institutions for one in (study, other)))
        assert_frame_equal(*(yearly_record(one, then).years for one in (study, other)))
        assert watch_threshold(study, then) == watch_threshold(other, then)


def test_the_money_unit_and_the_order_of_banks_change_nothing(study):
    sheets, listed = (study.tables[name].sample(frac=1, random_state=1) for name in ("balance_sheets", "institutions"))
    money = sheets.select_dtypes("number")
    other = study.with_tables(balance_sheets=sheets.assign(**money / 1e6), institutions=listed)
    pd.testing.assert_series_equal(chances(study), chances(other), rtol=1e-8)
    assert_frame_equal(yearly_record(study).years, yearly_record(other).years, rtol=1e-8)


def test_a_bank_with_no_capital_left_ranks_worst_on_the_texas_ratio_and_spoils_no_other(study):
    bank = chances(study).index[-1]
    other = edited(study, bank, tier1_capital=-5e4, loss_reserves=10, non_performing_loans=0, foreclosed_assets=0)
    assert failure_probability(other, THEN).institutions.set_index("institution")["texas_ratio"][bank] == math.inf
    assert chances(other)[bank] > chances(study)[bank]
    assert chances(other).drop(bank).to_dict() == pytest.approx(chances(study).drop(bank).to_dict())


def test_the_texas_ratio_by_hand(study):
    bank = chances(study).index[0]
    figures = {"tier1_capital": 70, "loss_reserves": 10, "non_performing_loans": 50}
    for foreclosed, ratio in ((10, 0.75), (np.nan, 0.625)):
        risk = failure_probability(edited(study, bank, **figures, foreclosed_assets=foreclosed), THEN)
        assert risk.institutions.set_index("institution")["texas_ratio"][bank] == ratio
        assert any("count as none" in warning for warning in risk.warnings) == (ratio == 0.625)


@pytest.mark.parametrize("given", [np.nan, -1.0])
def test_a_missing_ratio_takes_the_median_and_is_listed(study, given):
    risk = failure_probability(study, THEN)
    bank, assets = risk.institutions.loc[0, ["institution", "total_assets"]]
    other = edited(study, bank, past_due_loans=given)
    typical = edited(study, bank, past_due_loans=assets * risk.model.terms["median"]["past_due_ratio"])
    assert chances(other)[bank] == pytest.approx(chances(typical)[bank])
    result = failure_probability(other, THEN)
    assert {row.institution: row.imputed for row in result.institutions.itertuples() if row.imputed} == {
        bank: ["past_due_ratio"]
    }
    assert any(bank in warning and Concern.of(warning) is Concern.ASSUMED for warning in result.warnings)


def test_a_missing_quarter_a_merger_and_an_empty_report_each_get_a_figure_or_a_reason(study):
    before, sheets = chances(study), study.tables["balance_sheets"]
    late, merged, gap, empty = before.index[-4:]
    blank = edited(study, empty, **dict.fromkeys(sheets.columns[4:], np.nan)).tables["balance_sheets"]
    of, dates = blank["institution"].eq, blank["date"]
    gone = (of(late) & (dates == QUARTER)) | (of(merged) & (dates > "2015-03-31")) | (of(gap) & (dates == "2015-06-30"))
    other = study.with_tables(balance_sheets=blank[~gone])
    risk = failure_probability(other, THEN)
    reasons = risk.left_out.set_index("institution")["reason"]
    assert "30 September 2015" in reasons[late]
    assert "31 March 2015" in reasons[merged]
    assert "too few" in reasons[empty]
    assert (
        sorted([*reasons.index, *risk.institutions["institution"]])
        == study.tables["institutions"]["institution"].tolist()
    )
    assert chances(other).to_dict() == pytest.approx(before.drop([late, merged, empty]).to_dict())


def test_one_early_filer_does_not_empty_the_list_in_silence(study):
    sheets = study.tables["balance_sheets"]
    kept = (sheets["date"] < QUARTER) | (sheets["institution"] == chances(study).index[-1])
    risk = failure_probability(study.with_tables(balance_sheets=sheets[kept]), THEN)
    assert len(risk.institutions) == 1
    assert Concern.of(risk.warnings[0]) is Concern.DATA
    assert risk.warnings[0].startswith("Only 1 of ")


def test_a_ratio_that_no_report_has_gets_no_weight_and_without_any_there_is_a_remedy(study):
    sheets = study.tables["balance_sheets"]
    risk = failure_probability(study.with_tables(balance_sheets=sheets.drop(columns="brokered_deposits")), THEN)
    assert risk.model.terms["coefficient"]["brokered_ratio"] == 0
    assert risk.institutions["probability"].between(0, 1).all()
    with pytest.raises(CannotCompute, match="tier1_capital"):
        failure_probability(study.with_tables(balance_sheets=sheets.iloc[:, :4]))
    few = sheets.drop(columns=["past_due_loans", "brokered_deposits", "construction_loans", "non_performing_loans"])
    missing = "'non_performing_loans', 'past_due_loans', 'securities', 'brokered_deposits' and 'construction_loans'"
    with pytest.raises(CannotCompute, match=f": {missing}.$"):
        failure_probability(study.with_tables(balance_sheets=few.assign(securities=np.nan)))
    with pytest.raises(CannotCompute, match="No balance sheet was known"):
        failure_probability(study, {"as_of": "2014-01-31"})


def test_with_too_few_failures_the_shipped_coefficients_are_used_and_credited(study, monkeypatch):
    failures = failure_probability(study, THEN).model.failures
    monkeypatch.setattr(LEAST_FAILURES, failures)
    assert not failure_probability(simulated_reports(), THEN).shipped
    monkeypatch.setattr(LEAST_FAILURES, failures + 1)
    study = simulated_reports()
    risk, model = failure_probability(study, THEN), shipped(12)
    assert (risk.shipped, risk.hindsight) == (True, False)
    assert any("US banks" in warning for warning in risk.warnings)
    bank = risk.institutions.iloc[0]
    terms = [
        t.coefficient * (np.clip(bank[t.Index], t.low, t.high) - t.mean) / t.scale for t in model.terms.itertuples()
    ]
    assert bank["probability"] == pytest.approx(1 / (1 + math.exp(-model.intercept - sum(terms))))
    assert chances(study, THEN | {"failure_horizon": 24}).mean() > chances(study, THEN).mean()
    with pytest.raises(CannotCompute, match="12 and 24 months"):
        failure_probability(study, THEN | {"failure_horizon": 18})


def test_before_2013_shipped_coefficients_are_hindsight_and_stay_out_of_the_record(monkeypatch):
    monkeypatch.setattr(LEAST_FAILURES, 1000)
    study = simulated_reports(first="2010-12-31")
    for day, hindsight in (("2012-12-31", True), ("2013-01-01", False)):
        risk = failure_probability(study, {"as_of": day})
        assert risk.hindsight == hindsight == (Concern.HINDSIGHT in map(Concern.of, risk.warnings))
    record = yearly_record(study)
    assert record.of("reports")["year"].tolist() == [2013, 2014]
    assert "2011 and 2012" in record.warnings[0]


def test_the_record_is_what_each_day_gave_scored_on_what_followed(study):
    record = yearly_record(study, {"failure_capacity": 30})
    years = record.of("reports").set_index("year")
    assert years["complete"].to_dict() == {2014: True, 2015: True, 2016: True, 2017: False}
    rows = failure_probability(study, THEN).institutions.merge(study.tables["institutions"])
    failed = rows["failed_on"] <= "2017-02-14"
    caught = rows["institution"].isin(watch_threshold(study, THEN).flagged) & failed
    scores = {"auc": "probability", "texas_auc": "texas_ratio", "leverage_auc": "book_leverage"}
    expected = {key: roc_auc_score(failed, rows[name]) for key, name in scores.items()}
    expected |= {"banks": len(rows), "failures": failed.sum(), "among_top": failed[:30].sum(), "caught": caught.sum()}
    assert years.loc[2016, list(expected)].to_dict() == pytest.approx(expected)
    assert set(record.absent) == {"market", "run"}


def test_each_rule_gives_the_threshold_that_it_promises(study):
    def chosen(rule, **more):
        return watch_threshold(study, THEN | {"failure_rule": rule, **more})

    now, model = chances(study), failure_probability(study, THEN).model
    assert chosen("capacity", failure_capacity=7).flagged == tuple(now.index[:7])
    assert len(chosen("capacity", failure_capacity=20_000).flagged) == len(now)
    assert chosen("manual", failure_threshold=20).flagged == tuple(now.index[now >= 0.2])
    assert 0.02 < chosen("false_alarm_cap", failure_false_alarm_cap=3).false_alarm_rate <= 0.03
    assert chosen("noise_to_signal").hit_rate >= 2 / 3
    best = max(
        (model.scores[model.events] >= t).mean() - (model.scores[~model.events] >= t).mean() for t in model.scores
    )
    usual = chosen("usefulness")
    assert usual.hit_rate - usual.false_alarm_rate == pytest.approx(best)
    assert chosen("usefulness", failure_miss_weight=0.9).probability < usual.probability
    assert chosen("usefulness", miss_weight=0.9, threshold_rule="noise_to_signal") == usual


def test_the_command(study, cli, tmp_path):
    bank = chances(study).index[0]
    (path := tmp_path / "banks.zip").write_bytes(study_zip(edited(study, bank, tier1_capital=-1e9)))
    answer = cli("failures", path, "--as-of", "2016-02-14", "--json").json
    first = answer["institutions"][0]
    assert (first["institution"], first["texas_ratio"], first["no_capital"]) == (bank, None, True)
    assert [row["institution"] for row in answer["institutions"]] == chances(study).index.tolist()
    assert [row["year"] for row in answer["record"]] == [2014, 2015]
    text = cli("failures", path, "--as-of", "2016-02-14").out
    assert "No capital left" in text
    assert chances(study).index[14] in text
    assert chances(study).index[15] not in text
    early = cli("failures", path, "--as-of", "2014-02-14", "--json").json
    assert early["record"] == []
    assert any("no record yet" in warning for warning in early["warnings"])


def test_the_rule_capacity_has_the_record_of_each_quarters_riskiest(study, monkeypatch):
    rule = THEN | {"failure_rule": "capacity", "failure_capacity": 10}
    then = study.until(THEN["as_of"])
    rows = settled_reports(then, then.settings).assign(score=failure_probability(study, THEN).model.scores)
    riskiest = rows.sort_values("score", ascending=False).groupby("quarter").head(10)
    chosen = watch_threshold(study, rule)
    assert (chosen.caught, chosen.before_failure) == (riskiest["event"].sum(), rows["event"].sum())
    assert chosen.false_alarm_rate == pytest.approx((~riskiest["event"]).sum() / (~rows["event"]).sum())
    monkeypatch.setattr(LEAST_FAILURES, 20_000)
    shipped = watch_threshold(simulated_reports(), rule)
    assert (len(shipped.flagged), shipped.hit_rate, shipped.caught) == (10, None, None)
