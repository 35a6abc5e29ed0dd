"""Growth at risk (Adrian, Boyarchenko and Giannone): how bad growth could be, given financial conditions.

    Q_q(mean of growth[t+1], ..., growth[t+h]) = constant + a growth[t] + b conditions[t]

Growth is in percent a year throughout. Each quantile has its own regression, so they can cross; a forecast's
quantiles are then sorted, which never takes them further from the true ones (Chernozhukov, Fernández-Val and Galichon).
A tail fitted to a few recessions lies too near the middle, so each is then moved out by its errors on held-out years.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute, quoted
from ews.parameters import Settings, lookup
from ews.results import CompactRepr, Result
from ews.stats.quantile import fit_quantiles
from ews.stress_index.shocked import latest_day
from ews.study.study import Study
from ews.systemic.quarters import YEAR, Quarters, check_length, quarters
from ews.systemic.series_choice import is_nominal
from ews.text import day, number

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
TERMS = ["constant", "growth", "conditions"]
_BLOCK_QUARTERS = 8
_ENOUGH_QUARTERS = 100  # Five of them lie in the lowest 5%.
_STALE_DAYS = 190


def _shifts(rows: pd.DataFrame, horizon: int) -> Array:
    """How far each of `QUANTILES` must move to hold on blocks that it was not fitted to. Only tails move, and outwards.

    A block's fit also leaves out `horizon` quarters on each side, whose outcomes overlap the block's.
    """
    x = rows[TERMS[1:]].to_numpy()
    y = rows["outcome"].to_numpy()
    quarter = rows.index.to_period("Q").asi8
    blocks, block = np.unique((quarter - quarter[0]) // _BLOCK_QUARTERS, return_inverse=True)
    first = quarter[0] + _BLOCK_QUARTERS * blocks[:, None]
    outside = (quarter < first - horizon) | (quarter >= first + _BLOCK_QUARTERS + horizon)
    low, high = QUANTILES[0], QUANTILES[-1]
    terms = fit_quantiles(x, y, (low, high), outside)[block]
    errors = y[:, None] - terms[:, :, 0] - np.einsum("rqt,rt->rq", terms[:, :, 1:], x)
    errors = errors[~np.isnan(errors).any(axis=1)]
    shifts = np.zeros(len(QUANTILES))
    if len(errors):  # Weibull's rule takes the place q (n + 1), below which a new error falls with probability q.
        shifts[0] = min(np.quantile(errors[:, 0], low, method="weibull"), 0)
        shifts[-1] = max(np.quantile(errors[:, 1], high, method="weibull"), 0)
    return shifts


def fit_growth(rows: pd.DataFrame, horizon: int, settings: Settings) -> Array:
    """A row for each of `QUANTILES`: its `TERMS`, and then its shift."""
    everything = np.ones((1, len(rows)), bool)
    (terms,) = fit_quantiles(rows[TERMS[1:]].to_numpy(), rows["outcome"].to_numpy(), QUANTILES, everything)
    if np.isnan(terms).any():
        raise CannotCompute("The quantile regression cannot be fitted: a series is flat, or repeats another.")
    shifts = _shifts(rows, horizon) if settings["growth_tails"] == "held_out" else np.zeros(len(QUANTILES))
    return np.column_stack([terms, shifts])


def forecast(fitted: Array, growth: float, conditions: float) -> Array:
    return np.sort(fitted[:, :-1] @ [1, growth, conditions]) + fitted[:, -1]


@dataclass(frozen=True)
class GrowthAtRisk(Result):
    """`coefficients` and `fan` have a row for each `horizon` in quarters and each `quantile`.

    `fan` is the mean `growth` forecast from the quarter ending on `date`, with its `growth` and `conditions`. It
    includes each tail's `shift`, which stands beside the regression's own coefficients. `quarters` are the data.
    """

    quarters: Quarters
    date: pd.Timestamp
    growth: float
    conditions: float
    coefficients: pd.DataFrame
    fan: pd.DataFrame
    warnings: tuple[str, ...]

    def at(self, conditions: float, horizon: int = YEAR) -> Array:
        """Each of `QUANTILES`, with the latest growth and other conditions. NaN at a horizon that the data lack."""
        if horizon not in self.quarters.horizons:
            return np.full(len(QUANTILES), np.nan)
        terms = self.coefficients.loc[self.coefficients["horizon"] == horizon, [*TERMS, "shift"]].to_numpy()
        return forecast(terms, self.growth, conditions)


def _warnings(study: Study, data: Quarters, known: pd.DataFrame, coefficients: pd.DataFrame) -> list[str]:
    year = coefficients[coefficients["horizon"] == YEAR]
    latest = known.iloc[-1]
    count = year["quarters"].iloc[0]
    warnings = []
    if count < _ENOUGH_QUARTERS:
        text = f"Growth at risk is fitted to only {count} quarters, so its 5% quantile rests on the worst few of them."
        warnings.append(Concern.EPISODES.mark(text))
    if study.today is not None and (study.today - latest.name).days > _STALE_DAYS:
        text = f"The last quarter with both output and conditions ended on {day(latest.name)}, so the forecast is old."
        warnings.append(Concern.DATA.mark(text))
    if is_nominal(data.output):
        text = f"{quoted(data.output)} is at current prices, so its growth includes inflation and hides recessions."
        warnings.append(Concern.DATA.mark(text))
    if year["conditions"].iloc[0] >= 0:
        text = (
            "In this sample higher conditions do not lower the 5% quantile of growth, so stress seems to cost nothing. "
            "Take no comfort from that."
        )
        warnings.append(Concern.MODEL.mark(text))
    return warnings


def beyond_sample(result: GrowthAtRisk, conditions: float) -> tuple[str, ...]:
    seen = result.quarters.outcomes(YEAR)["conditions"]
    text = (
        f"Conditions lie outside the range that growth at risk was fitted to ({number(seen.min())} to "
        f"{number(seen.max())}), so its straight lines are carried beyond the data."
    )
    return () if seen.min() <= conditions <= seen.max() else (Concern.MODEL.mark(text),)


@analysis
def growth_at_risk(study: Study, settings: Settings) -> GrowthAtRisk:
    """Quantiles of mean growth over the next one to four quarters, in percent a year.

    The parameters `growth_series` and `conditions_series` choose the series; without the second, conditions are the
    stress index as it would have been published. The 5% and 95% quantiles are moved out by their errors on held-out
    years, unless `growth_tails` is `fitted`.

    Parameters: `growth_series`, `growth_kind`, `growth_unit`, `conditions_series`, `growth_tails`.
    Returns: the `fan` of quantiles, and its `coefficients`.
    Source: Adrian, Boyarchenko and Giannone (2019); docs/methods/growth.md.

    Example:
    >>> from ews import open_study
    >>> from ews.systemic import growth_at_risk
    >>> fan = growth_at_risk(open_study(), {"correlation": "ewma"}).fan
    >>> fan.query("horizon == 4").set_index("quantile")["growth"].round(1).to_dict()
    {0.05: -0.7, 0.25: 1.1, 0.5: 1.5, 0.75: 2.4, 0.95: 4.1}
    """
    data = quarters(study, settings)
    samples = {horizon: data.outcomes(horizon) for horizon in data.horizons}
    check_length(len(samples[YEAR]), "output, conditions")
    terms = {horizon: fit_growth(rows, horizon, settings) for horizon, rows in samples.items()}
    keys = pd.MultiIndex.from_product([data.horizons, QUANTILES], names=["horizon", "quantile"]).to_frame(index=False)
    coefficients = keys.join(pd.DataFrame(np.concatenate(list(terms.values())), columns=[*TERMS, "shift"]))
    coefficients["quarters"] = [len(samples[horizon]) for horizon in keys["horizon"]]
    known = data.table.dropna()
    growth, conditions = known.iloc[-1].tolist()
    fan = keys.assign(growth=np.concatenate([forecast(one, growth, conditions) for one in terms.values()]))
    warnings = tuple(_warnings(study, data, known, coefficients))
    return GrowthAtRisk(data, known.index[-1], growth, conditions, coefficients, fan, warnings)


@dataclass(frozen=True)
class GrowthUnderStress(CompactRepr):
    """`cases` has the `conditions` of each `case`, and the 5% quantile for the next `quarter` and `year`.

    The cases are `today` and `scenario`. Each takes that level for a whole quarter's. `effect` is the scenario's on the
    year, and `reason` why there is none. `omitted` are the labels of its shocks that do not reach the index.
    """

    cases: pd.DataFrame
    effect: float | None
    reason: str | None
    omitted: tuple[str, ...]
    warnings: tuple[str, ...]


def growth_under(study: Study, settings: Settings, shocks: Mapping[str, float]) -> GrowthUnderStress:
    """`shocks` are the market-wide ones, as fractions. Both sides keep the latest growth."""
    result = growth_at_risk(study, settings)
    levels = {"today": result.quarters.today}
    reason = None
    omitted: tuple[str, ...] = ()
    if own := result.quarters.conditions:
        if settings["stressed_conditions"] is None:
            reason = f"No shock reaches {quoted(own)}. Give the level of conditions in the scenario."
        else:
            levels["scenario"] = settings["stressed_conditions"]
    elif not any(shocks.values()):
        reason = "No market-wide shock is set."
    elif not (index := latest_day(study, settings.updated({"sample": "recursive"}))).reached_by(shocks):
        reason = "No shock of this scenario reaches the stress index, so its cost in growth is unknown, not nil."
    else:
        levels["scenario"] = index.level(shocks)
        reached = index.reached_by(shocks)
        omitted = tuple(lookup(name).label.lower() for name, size in shocks.items() if size and name not in reached)
    rows = [(case, level, result.at(level, 1)[0], result.at(level)[0]) for case, level in levels.items()]
    warnings = [text for level in levels.values() for text in beyond_sample(result, level)]
    effect = None if reason else float(rows[1][-1] - rows[0][-1])
    cases = pd.DataFrame(rows, columns=["case", "conditions", "quarter", "year"])
    return GrowthUnderStress(cases, effect, reason, omitted, tuple(dict.fromkeys(warnings)))
