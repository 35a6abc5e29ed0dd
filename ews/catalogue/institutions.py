"""The measures of an institution. Those without `values` are columns of the calibration."""

import pandas as pd

from ews.institutions.discount import FLOOR
from ews.institutions.index import amihud_rows
from ews.institutions.ratios import with_ratios
from ews.institutions.traditional import HELP, RATIOS
from ews.measures import Measure
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import percent

_KEY = ["date", "institution"]


def _discount(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.Series:
    """Rounded, so that discounts at the floor tie instead of being ranked by their last digits."""
    return rows["discount"].round(12)


def _amihud(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.Series:
    return rows[_KEY].merge(amihud_rows(study, settings), how="left")["amihud"]


def _leverage(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.Series:
    return rows["total_liabilities"] / rows["market_cap"]


def _ratios(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    return with_ratios(study, settings, rows[_KEY]).reindex(columns=list(RATIOS))


ORDER = 0
MEASURES = (
    Measure(
        "distance_to_default",
        "Distance to default (TDD) and PD",
        "low",
        help="Standard deviations between the assets and the default point. Lower is riskier.",
        heading="Distance",
    ),
    # It ranks exactly as the distance does, so it needs no test of its own.
    Measure(
        "pd",
        "PD",
        "high",
        help="PDs are one-year model probabilities to rank and compare by, not default frequencies.",
        kind="percent",
        tested=False,
    ),
    Measure("edd", "Empirical distance (EDD) and EPD", "low", listed=False),
    Measure("economic_pd", "Economic PD", "high", kind="percent", listed=False),
    Measure("liquidity_pd", "Liquidity PD", "high", kind="percent", listed=False),
    Measure(
        "discount",
        "Liquidity discount",
        "high",
        _discount,
        "The share of their value that the assets would lose if they could not be traded. The model's floor is "
        f"{percent(FLOOR, 2)}. It describes stress, and is no early warning.",
        kind="percent",
        heading="Discount",
    ),
    Measure("cds", "CDS premium", "high", kind="bp", listed=False),
    Measure("amihud", "Amihud's measure", "high", _amihud, listed=False),
    Measure("market_leverage", "Liabilities over market cap (no model)", "high", _leverage, listed=False),
    *(
        Measure(
            name,
            ratio.label,
            "low" if ratio.safer > 0 else "high",
            _ratios,
            HELP[name],
            kind="percent",
            digits=1,
            heading=name.upper(),
            listed=name in ("lcr", "nsfr"),
        )
        for name, ratio in RATIOS.items()
    ),
)
