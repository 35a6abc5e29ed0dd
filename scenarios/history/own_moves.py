"""What happened to the listed institutions' shares and asset volatility between two dates, as shocks."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ews.errors import CannotCompute, MissingTable
from ews.institutions.calibration import fit_at, with_default_risk
from ews.parameters import Settings
from ews.study.study import Study

OWN_SHOCKS = ("volatility", "equity")


def _fall(study: Study, code: str, by_caps: bool, start: pd.Timestamp, end: pd.Timestamp) -> float:
    """To the last price, so that a firm which failed on the way counts."""
    prices = study.tables["market_caps" if by_caps else "prices"][code].dropna()
    return 1 - prices.asof(end) / prices.asof(start)


def each_move(study: Study, settings: Settings, start: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """By institution measured at the start: the fall in `equity` and the rise in asset `volatility`, in percent.

    The volatility is missing for one that is not measured at the end. Without such institutions there are no rows.
    """
    with suppress(MissingTable, CannotCompute):
        rows = fit_at(study, settings, pd.DatetimeIndex([start, end]), [with_default_risk]).institutions
        first, last = (rows[rows["date"] == date].set_index("institution") for date in (start, end))
        if first.index.isin(last.index).any():
            rise = last["asset_volatility"].reindex(first.index) / first["asset_volatility"] - 1
            falls = [_fall(study, code, by_caps, start, end) for code, by_caps in first["caps_for_prices"].items()]
            return 100 * pd.DataFrame({"volatility": rise, "equity": falls})
    return pd.DataFrame(columns=OWN_SHOCKS, dtype=float)


def common_move(moves: pd.DataFrame) -> dict[str, float]:
    """The median rise in volatility, which a few firms near default would swamp in a mean, and the mean fall."""
    known = moves["volatility"].dropna()
    sizes = {"volatility": known.median() if len(known) else np.nan, "equity": moves["equity"].mean()}
    return {name: float(size) for name, size in sizes.items() if np.isfinite(size)}


def moves_of_others(moves: pd.DataFrame, institutions: pd.Series) -> pd.DataFrame:
    """For each of these institutions, the common move with its own left out. It is NaN where there is no other."""
    others = [common_move(moves.drop(code, errors="ignore")) for code in institutions]
    return pd.DataFrame(others, columns=OWN_SHOCKS, dtype=float)
