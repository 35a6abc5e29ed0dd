"""What an institution would lack in a crisis and what it means for the others; and the system's shortfall."""

from functools import partial

import pandas as pd

from ews.measures import Measure
from ews.parameters import Settings
from ews.signals import Signal
from ews.study.study import Study
from ews.systemic.shortfall import SIGNAL, srisk_history, totals, with_srisk, with_tails


def _shortfall(study: Study, settings: Settings) -> pd.Series:
    return totals(srisk_history(study, settings), ["date"])["srisk_to_liabilities"]


ORDER = 6
_measure = partial(Measure, slow=True)
_loss = partial(_measure, kind="percent", digits=1)
MEASURES = (
    _measure(
        "srisk",
        "SRISK",
        "high",
        with_srisk,
        "The capital that it would lack if the stock market crashed. Negative is a surplus.",
        kind="money",
    ),
    _measure("srisk_to_cap", "SRISK over market cap", "high", with_srisk, "The shortfall for its size.", listed=False),
    _loss("lrmes", "LRMES", "high", with_srisk, "The share of its market cap that the crash would take.", listed=False),
    _loss("mes", "MES", "high", with_tails, "Its mean daily loss on the market's worst days."),
    _loss(
        "delta_covar",
        "Delta-CoVaR",
        "high",
        with_tails,
        "How much more the other institutions lose on a bad day when it has a bad day, not a usual one.",
    ),
)
SIGNALS = (
    Signal(
        SIGNAL,
        "Capital shortfall",
        _shortfall,
        "The listed institutions' SRISK at the month's end, as a share of their liabilities.",
        percent=True,
        # Its history takes hundreds of fits, which the headline and a scenario must not wait for.
        watched=False,
        feature=False,
    ),
)
