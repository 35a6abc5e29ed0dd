"""Growth at risk: the published data's slopes, simulated economies, and what was known when."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import QuantileRegressor

from ews import CannotCompute, InputError, MissingTable, Study
from ews.cautions import Concern
from ews.stats.quantile import fit_quantiles
from ews.systemic import growth_at_risk
from ews.systemic.coverage import coverage
from ews.systemic.growth import growth_under
from ews.systemic.quarters import quarters
from tests.support import shared

OWN = {"conditions_series": "stress"}
PAPER = OWN | {"growth_tails": "fitted"}
QUICK = {"correlation": "ewma"}


def economy(count=160, later_spread=1):
    """Simulated: stress lowers next quarter's growth and widens it. Shocks can grow after 60 quarters."""
    random, dates = (
        np.random.default_rng(0),
        pd.date_range("1950-03-31", periods=count, freq="QE", name="date", unit="ns"),
    )
    stress = random.uniform(0, 1, count)
    before, size = np.roll(stress, 1), np.where(np.arange(count) < 60, 1, later_spread)
    growth = 3 - 2 * before + (1 + 2 * before) * size * random.normal(size=count)
    return pd.DataFrame({"gdp_growth": growth, "stress": stress}, dates)


def study_of(table):
    return Study("Simulated", {"series": table})


def test_the_slopes_of_vulnerable_growth(cli):
    given = ("--set", "growth_series=gdp_growth", "--set", "conditions_series=nfci")
    found = cli("growth", "--series", shared("reference/vulnerable_growth.csv"), *given, "--json").json
    slopes = {row["quantile"]: row["conditions"] for row in found["coefficients"] if row["horizon"] == 4}
    assert (slopes[0.05], slopes[0.95]) == pytest.approx((-1.981, 1.378), abs=5e-4)
    assert found["latest"]["date"] == "2015-12-31"


def test_the_forecast_is_scikit_learns_on_the_mean_of_the_next_four_quarters():
    table = economy()
    ahead = [table["gdp_growth"].iloc[t + 1 : t + 5].mean() for t in range(len(table) - 4)]
    theirs = QuantileRegressor(quantile=0.05, alpha=0).fit(table.to_numpy()[:-4], ahead)
    result = growth_at_risk(study_of(table), PAPER)
    assert result.fan.query("horizon == 4")["growth"].iloc[0] == pytest.approx(theirs.predict(table.to_numpy()[-1:])[0])
    under = growth_under(study_of(table), Study("", {}).settings.updated(OWN | {"stressed_conditions": 2}), {})
    assert under.effect == pytest.approx(theirs.coef_[1] * (2 - table["stress"].iloc[-1]))
    assert list(map(Concern.of, under.warnings)) == [Concern.MODEL]


@pytest.mark.parametrize("horizon", [1, 4])
def test_the_tails_move_by_the_errors_on_held_out_blocks(horizon):
    table = economy(59 + horizon)
    x = table.to_numpy()[:59]
    y = np.array([table["gdp_growth"].iloc[t + 1 : t + 1 + horizon].mean() for t in range(59)])
    errors = {0.05: [], 0.95: []}
    for start in range(0, 59, 8):
        others = [t for t in range(59) if not start - horizon <= t < start + 8 + horizon]
        for quantile, found in errors.items():
            fit = QuantileRegressor(quantile=quantile, alpha=0).fit(x[others], y[others])
            found.extend(y[start : start + 8] - fit.predict(x[start : start + 8]))
    # Of 59 errors, a new one falls below the third with a probability of 3 in 60.
    shifts = [min(sorted(errors[0.05])[2], 0), 0, 0, 0, max(sorted(errors[0.95])[-3], 0)]
    moved, plain = (growth_at_risk(study_of(table), given) for given in (OWN, PAPER))
    assert any(shifts)
    assert moved.at(0.5, horizon) - plain.at(0.5, horizon) == pytest.approx(shifts)


def test_no_tail_moves_inwards_where_held_out_errors_would_allow_it(monkeypatch):
    def too_wide(x, y, quantiles, samples):
        return fit_quantiles(x, y, quantiles, samples) + np.outer(np.array(quantiles) - 0.5, [100, 0, 0])

    monkeypatch.setattr("ews.systemic.growth.fit_quantiles", too_wide)
    assert growth_at_risk(study_of(economy()), OWN).coefficients["shift"].tolist() == [0] * 20


def test_moving_the_tails_cuts_breaches_and_quantile_loss_on_real_data(us):
    table = pd.read_csv(shared("reference/vulnerable_growth.csv"), index_col=0, parse_dates=True)
    cases = [
        (Study("", {"series": table}), {"conditions_series": "nfci"}, [14, 14], [9, 11]),
        (us, {}, [13, 11], [8, 6]),
    ]
    for study, given, before, after in cases:
        moved, plain = (coverage(study, given | {"growth_tails": tails}).horizons for tails in ("held_out", "fitted"))
        assert (plain["below"].tolist(), moved["below"].tolist()) == (before, after)
        assert (moved["gain"] > plain["gain"]).all()


def test_levels_rates_and_months_give_the_same_growth():
    table = economy(60)
    level = np.exp(table["gdp_growth"].cumsum() / 400)
    months = pd.date_range(end=table.index[-1], periods=180, freq="ME", name="date", unit="ns")
    forms = [
        (table.assign(gdp=5000 * level).drop(columns="gdp_growth"), "auto", "level", False),
        (table.assign(gdp=2 * level).drop(columns="gdp_growth"), "auto", "level", False),
        (table.assign(gdp_growth=table["gdp_growth"] / 4), "change", "change", False),
        (table.set_axis(table.index - pd.offsets.QuarterBegin(startingMonth=1)), "auto", "rate", False),
        (
            pd.DataFrame({"output": 100 * level, "stress": table["stress"]}).reindex(months).bfill(),
            "auto",
            "level",
            True,
        ),
    ]
    for form, given, kind, monthly in forms:
        found = quarters(study_of(form), OWN | {"growth_kind": given})
        assert (found.kind, found.monthly) == (kind, monthly)
        np.testing.assert_allclose(found.table.iloc[1:], table.iloc[1:])


def test_a_quarter_is_not_known_before_it_is_published_however_it_is_dated():
    table = economy()
    for form in (table, table.set_axis(table.index - pd.offsets.QuarterBegin(startingMonth=1))):
        found = [growth_at_risk(study_of(form), OWN | {"as_of": day}) for day in ("1980-07-29", "1980-07-30")]
        assert [f"{one.date:%F}" for one in found] == ["1980-03-31", "1980-06-30"]
        assert found[0].quarters.today == table.loc["1980-06-30", "stress"]


def test_the_record_holds_the_forecast_that_was_made_at_the_time():
    table = economy()
    past = coverage(study_of(table), OWN).forecasts.set_index(["horizon", "date"])
    then = growth_at_risk(study_of(table.loc[:"1975-03-31"]), OWN)
    for horizon in (1, 4):
        row = past.loc[horizon, "1975-03-31"]
        assert row[["low", "median", "high"]].tolist() == pytest.approx(then.at(then.conditions, horizon)[::2])
        assert row["outcome"] == pytest.approx(table.loc["1975-06-30":, "gdp_growth"].head(horizon).mean())


def test_coverage_is_fair_where_the_model_is_true_and_poor_where_the_economy_changes():
    true = coverage(study_of(economy(400)), OWN).horizons.iloc[0]
    assert true["share_below"] == pytest.approx(0.05, abs=0.03)
    assert (true["poor"], true["short"], true["gain"] > 0) == (False, False, True)
    changed = coverage(study_of(economy(85, later_spread=5)), OWN).horizons.iloc[0]
    assert (changed["poor"], changed["short"]) == (True, True)
    with pytest.raises(CannotCompute, match="too short to test"):
        coverage(study_of(economy(38)), OWN)


def test_crossing_quantiles_are_sorted():
    table = economy()
    table.iloc[-1, 1] = -3  # The true spread is negative there.
    result = growth_at_risk(study_of(table), OWN)
    assert all(rows.is_monotonic_increasing for _, rows in result.fan.groupby("horizon")["growth"])


def test_stress_that_seems_harmless_is_no_comfort():
    table = economy()
    result = growth_at_risk(study_of(table.assign(stress=-table["stress"])), OWN)
    assert result.at(1)[0] > result.at(0)[0]
    assert Concern.MODEL in map(Concern.of, result.warnings)
    assert Concern.MODEL not in map(Concern.of, growth_at_risk(study_of(table), OWN).warnings)


@pytest.mark.parametrize(
    ("change", "given", "error", "message"),
    [
        (lambda table: table, {"conditions_series": "stres"}, InputError, "Did you mean 'stress'"),
        (lambda table: table, {}, CannotCompute, "needs financial conditions"),
        (lambda table: table, OWN | {"growth_kind": "level"}, CannotCompute, "not always positive"),
        (lambda table: table.set_axis(["credit_to_gdp", "stress"], axis=1), OWN, CannotCompute, "series of output"),
        (lambda table: table.iloc[::4], OWN, CannotCompute, "every 365 days"),
        (lambda table: table.head(30), OWN, CannotCompute, "There are 26"),
        (lambda table: table.assign(stress=1.0), OWN, CannotCompute, "flat"),
        (lambda table: table[[]], OWN, MissingTable, "'macro'"),
    ],
)
def test_what_is_wrong_is_said(change, given, error, message):
    with pytest.raises(error, match=message):
        growth_at_risk(study_of(change(economy())), given)


def test_a_scenario_acts_through_the_index_and_one_that_misses_it_has_no_figure(demo):
    settings = demo.settings.updated(QUICK | {"as_of": "2017-06-30"})
    tiny, large, unseen = (
        growth_under(demo, settings, shocks)
        for shocks in (
            {"volatility": 1e-12},
            {"volatility": 2, "funding_spread": 0.02, "haircut": 0.1},
            {"haircut": 0.1},
        )
    )
    assert tiny.effect == pytest.approx(0, abs=1e-9)
    assert large.cases["year"].iloc[-1] < large.cases["year"].iloc[0]
    assert large.omitted == ("haircuts",)
    assert unseen.effect is None
    assert "unknown, not nil" in unseen.reason


def test_monthly_output_is_used_and_said(cli):
    series = cli("growth", shared("studies/us_financials"), "--set", "correlation=ewma", "--json").json["series"]
    assert [series[key] for key in ("output", "kind", "monthly")] == ["industrial_production", "level", True]
