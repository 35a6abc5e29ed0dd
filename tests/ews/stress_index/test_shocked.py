"""The index after a month of shocked readings."""

import numpy as np
import pytest

from ews.stats.bekk_dcc import fit_bekk, fit_dcc
from ews.stress_index import stress_index
from ews.stress_index.correlation import Ewma
from ews.stress_index.shocked import MONTH_DAYS, latest_day
from tests.ews.stress_index.simulated import market_study

MODELS = ("bekk", "dcc", "ewma", "perfect")


@pytest.mark.parametrize("fit", [fit_bekk, fit_dcc, lambda _: Ewma(0.93)])
def test_a_month_ahead_is_the_filter_on_a_longer_series(demo, fit):
    x = np.ascontiguousarray(stress_index(demo).sub_indices.to_numpy()[-800:].T) - 0.5
    model, readings = fit(x), np.array([[0.45, -0.2], [0.4, 0.1], [0.3, 0.0]])
    days = MONTH_DAYS if isinstance(model, Ewma) else MONTH_DAYS + 1  # The fitted models use the day before.
    for case, found in enumerate(np.moveaxis(model.correlations_after(x, readings, MONTH_DAYS), -1, 0)):
        longer = np.hstack([x, np.repeat(readings[:, [case]], days, axis=1)])
        assert found == pytest.approx(model.correlations(longer)[..., -1], abs=1e-9)


@pytest.mark.parametrize(
    "shocks", [{"volatility": 5, "funding_spread": 0.03}, {"volatility": 1.7, "funding_spread": 0.011}]
)
def test_the_shocked_month_is_set_against_the_same_month_unshocked(demo, shocks):
    parameters = {"as_of": "2006-12-29", "correlation": "ewma"}
    index, known = stress_index(demo, parameters), demo.until("2006-12-29")
    values, segments = known.tables["indicators"], known.tables["segments"].set_index("indicator")
    signs = segments["stress_when"].map({"high": 1, "low": -1})

    def after_a_month(volatility, funding_spread):
        moved = values.iloc[-1] * (1 + volatility * (segments["moves_with"] == "volatility"))
        moved += 100 * funding_spread * (segments["moves_with"] == "funding_spread")
        ranks = (values * signs).le(moved * signs).sum() / values.count()
        levels = ranks.groupby(segments["segment"]).mean()[index.sub_indices.columns].to_numpy()
        longer = np.vstack([index.sub_indices, np.tile(levels, (MONTH_DAYS, 1))]).T - 0.5
        return levels @ Ewma(demo.settings["ewma_decay"]).correlations(longer)[..., -1] @ levels / 9

    wanted = index.latest + after_a_month(**shocks) - after_a_month(0, 0)
    assert latest_day(demo, parameters).level(shocks) == pytest.approx(wanted, abs=0.003)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("date", ["2006-12-29", "2008-10-31", "2011-12-30"])
def test_no_shock_gives_today_and_a_larger_one_never_less(demo, model, date):
    parameters = {"as_of": date, "correlation": model}
    day, today = latest_day(demo, parameters), stress_index(demo, parameters).latest
    assert day.level({}) == day.level({"equity": 0.5, "rates": 0.02}) == today
    assert day.level({"volatility": 1e-12}) == pytest.approx(today)
    volatilities, spreads = np.linspace(-0.5, 4, 46), np.linspace(-0.005, 0.02, 26)
    levels = np.array([[day.level({"volatility": v, "funding_spread": s}) for s in spreads] for v in volatilities])
    assert min(np.diff(levels, axis=0).min(), np.diff(levels, axis=1).min()) > -1e-12
    assert 0 <= levels[0, 0] < today < levels[-1, -1] <= 1


@pytest.mark.parametrize("model", MODELS)
def test_three_shocks_beyond_every_record_stop_at_the_ceiling(model):
    day = latest_day(market_study(400), {"correlation": model})
    large, larger = (day.level(dict.fromkeys(("volatility", "rates", "funding_spread"), size)) for size in (50, 500))
    assert day.today < large == larger <= 1


def test_a_fall_is_a_strain_where_low_means_stress():
    edits = {"bond_spread": {"stress_when": "low"}}
    day = latest_day(market_study(400), {"correlation": "perfect", "segment_edits": edits})
    assert day.level({"rates": 0.5}) < day.today < day.level({"rates": -0.5})


def test_a_shock_to_indicators_at_their_record_adds_nothing():
    study = market_study(400)
    table = study.tables["indicators"].copy()
    table.iloc[-1] = table.max() + 1
    day = latest_day(study.with_tables(indicators=table), {"correlation": "ewma"})
    assert day.level({"volatility": 1, "rates": 0.01}) == pytest.approx(day.today)
