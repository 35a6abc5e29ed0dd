"""The paper's Tables 1 to 3: the largest declines, and summaries of the option and of the declines."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.stress_index.survey import known_events
from ews.study.study import Study
from ews.warning.events import PAPER_LEVELS, PAPER_WINDOWS, monthly_observations, price_fall, sampled

LARGEST = 8


@dataclass(frozen=True)
class Descriptives:
    """`options` has a row for each volatility `window`, and `declines` one for each `horizon`."""

    options: pd.DataFrame
    declines: pd.DataFrame
    largest: pd.DataFrame


def _summary(values: pd.Series) -> dict[str, float]:
    values = values.dropna()
    figures = {"observations": len(values), "mean": values.mean(), "median": values.median(), "sd": values.std()}
    return figures | {
        "min": values.min(),
        "max": values.max(),
        "p90": values.quantile(0.9),
        "p95": values.quantile(0.95),
    }


def _largest(rows: pd.DataFrame, horizon: int, events: pd.DataFrame | None) -> pd.DataFrame:
    """The deepest falls whose horizons do not overlap, each with the study's events that it overlaps."""
    found: list[tuple] = []
    for start, row in rows[rows["decline"] > 0].sort_values("decline", ascending=False).iterrows():
        end = start + pd.offsets.MonthEnd(horizon)
        if len(found) < LARGEST and all(end <= other[0] or start >= other[1] for other in found):
            names = [] if events is None else events.loc[(events["start"] <= end) & (events["end"] > start), "name"]
            found.append((start, end, row["decline"], price_fall(row["decline"]), row["option"], "; ".join(names)))
    return pd.DataFrame(found, columns=["start", "end", "decline", "price_fall", "option", "events"])


@analysis
def describe(study: Study, settings: Settings) -> Descriptives:
    def observations(**changes: int) -> pd.DataFrame:
        return sampled(monthly_observations(study, settings.updated(changes)), settings["frequency"])

    largest = _largest(observations(), settings["horizon_months"], known_events(study, settings))
    options = []
    declines = []
    for window in sorted({*PAPER_WINDOWS, settings["volatility_months"]}):
        with suppress(CannotCompute):
            options.append({"window": window, **_summary(observations(volatility_months=window)["option"])})
    for horizon in sorted({*PAPER_LEVELS, settings["horizon_months"]}):
        ahead = observations(horizon_months=horizon)["decline"]
        declines.append({"horizon": horizon, **_summary(ahead)})
        if horizon in PAPER_LEVELS:
            largest[f"decline_{horizon}"] = ahead.reindex(largest["start"]).to_numpy()
    return Descriptives(pd.DataFrame(options), pd.DataFrame(declines), largest)
