"""The market for illiquid assets, against which forced sales move prices."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.institutions.reports import latest_reports
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.engine.funding import funding

FEWEST_INSTITUTIONS = 5


@dataclass(frozen=True)
class MarketSize:
    """`held` is the illiquid assets of the study's `institutions`, listed or not.

    `size` is the one that is set, or else `held`. It is infinite where too few institutions stand for a market, so
    that sales move no price.
    """

    size: float
    held: float
    institutions: int

    @property
    def known(self) -> bool:
        return math.isfinite(self.size)


def illiquid(total_assets: pd.Series, liquid_assets: pd.Series) -> pd.Series:
    return np.maximum(total_assets - liquid_assets, 0)


def market_size(study: Study, settings: Settings, listed: pd.DataFrame) -> MarketSize:
    """`listed` are the calibrated institutions with their `illiquid_assets`. The rest come from the latest reports."""
    reported = latest_reports(study, settings).institutions
    others = reported[~reported["institution"].isin(listed["institution"])]
    liquid = funding(study, others, settings).amounts["liquid_assets"]
    held = float(listed["illiquid_assets"].sum() + illiquid(others["total_assets"], liquid).sum())
    count = len(listed) + len(others)
    assumed = held if count >= FEWEST_INSTITUTIONS and held > 0 else math.inf
    return MarketSize(settings["market_size"] or assumed, held, count)
