"""Did growth fall below its forecast 5% quantile one time in twenty? Refitted at each new year, on the past alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.evaluation.walking import at_the_time
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from ews.systemic.growth import QUANTILES, fit_growth, forecast
from ews.systemic.quarters import LEAST_QUARTERS, YEAR, quarters

TAIL = QUANTILES[0]
BAND = QUANTILES[-1] - QUANTILES[0]
ENOUGH_FORECASTS = 60  # With fewer, under three would be expected in the tail.
_QUANTILES = ["low", "median", "high", "plain"]


@dataclass(frozen=True)
class Coverage(CompactRepr):
    """`forecasts` has, by `horizon` and the `date` forecast from, the 5% quantile as `low`, and the `outcome`.

    `horizons` counts them: how many were `below` it, and `inside` the 90% band. It is `poor` if either was missed over
    twice as often as it should be, and `short` with too few to vouch for it. `gain` is the share of the quantile loss
    saved against `plain`, the 5% quantile of earlier outcomes.
    """

    forecasts: pd.DataFrame
    horizons: pd.DataFrame


def _loss(errors: pd.Series) -> float:
    return float((errors * (TAIL - (errors < 0))).mean())


def _score(horizon: int, rows: pd.DataFrame) -> dict[str, object]:
    outcome = rows["outcome"]
    count = len(rows)
    below = int((outcome < rows["low"]).sum())
    inside = int(outcome.between(rows["low"], rows["high"]).sum())
    plain = _loss(outcome - rows["plain"])
    return {
        "horizon": horizon,
        "start": rows["date"].min(),
        "forecasts": count,
        "below": below,
        "share_below": below / count,
        "share_inside": inside / count,
        "gain": 1 - _loss(outcome - rows["low"]) / plain if plain else np.nan,
        "poor": below > round(2 * TAIL * count, 9) or count - inside > round(2 * (1 - BAND) * count, 9),
        "short": count < ENOUGH_FORECASTS,
    }


def _forecasts(sample: pd.DataFrame, horizon: int, settings: Settings) -> pd.DataFrame:
    def forecast_year(day: pd.Timestamp, rows: Array) -> Array:
        now = sample.iloc[rows]
        past = sample.loc[: now.index[0] - pd.offsets.QuarterEnd(horizon)]  # Known at the year's first forecast.
        if len(past) < LEAST_QUARTERS:
            raise CannotCompute("There are too few quarters to fit to.")
        terms = fit_growth(past, horizon, settings)
        plain = past["outcome"].quantile(TAIL)
        return np.array(
            [[*forecast(terms, growth, conditions)[::2], plain] for growth, conditions, _ in now.to_numpy()]
        )

    found = at_the_time(sample.index, "year", forecast_year, _QUANTILES, "Forecasting growth year by year")
    found = found.assign(horizon=horizon, date=sample.index, outcome=sample["outcome"]).dropna(subset="plain")
    return found[["horizon", "date", "outcome", *_QUANTILES]]


@analysis
def coverage(study: Study, settings: Settings) -> Coverage:
    data = quarters(study, settings)
    by_horizon = [_forecasts(data.outcomes(ahead), ahead, settings) for ahead in (1, YEAR) if ahead in data.horizons]
    forecasts = pd.concat(by_horizon, ignore_index=True)
    if YEAR not in forecasts["horizon"].to_numpy():
        raise CannotCompute(
            f"The sample is too short to test growth at risk: a first forecast takes {LEAST_QUARTERS} quarters, "
            "and then a year to judge it by."
        )
    return Coverage(forecasts, pd.DataFrame([_score(h, rows) for h, rows in forecasts.groupby("horizon")]))
