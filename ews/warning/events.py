"""Observations of a signal, and the declines that followed them."""

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.parameters import Settings
from ews.signals import OPTION, Signal, chosen_signal, known_on
from ews.study.study import Study
from ews.warning.option import option_history

PAPER_WINDOWS = (3, 6, 12)
PAPER_LEVELS = {2: (13.8, 15.0, 16.3, 17.5), 5: (23.0, 25.5, 28.0, 30.5), 11: (32.0, 38.0, 44.0, 50.0)}


def values_on(study: Study, settings: Settings, signal: Signal, months: pd.DataFrame) -> Array:
    """A signal as it was known at each month's end. The option is read on the month's own last close, or not at all."""
    if signal.name == OPTION:
        return months["option"].to_numpy()
    return np.where(months["close"].notna(), known_on(signal.known(study, settings), months.index), np.nan)


def month_ends(study: Study, settings: Settings) -> pd.DataFrame:
    """Every month's end, with the `decline` in the log index over the horizon ahead: NaN until that has ended.

    `value` is the chosen signal's. It is NaN where the month is no observation: before `warning_start`, or while
    the signal is unknown.
    """
    closing = option_history(study, settings).dropna(subset="month_end")
    months = closing.set_index("month_end").asfreq("ME").rename_axis("date")
    months["value"] = values_on(study, settings, chosen_signal(study, settings), months)
    if settings["warning_start"] is not None:
        months.loc[months.index < pd.Timestamp(settings["warning_start"]), ["option", "value"]] = np.nan
    log_close = np.log(months["close"])
    return months.assign(decline=log_close - log_close.shift(-settings["horizon_months"]))


@analysis
def monthly_observations(study: Study, settings: Settings) -> pd.DataFrame:
    return month_ends(study, settings).dropna(subset="option")


def sampled(monthly: pd.DataFrame, frequency: str, phase: int = 0) -> pd.DataFrame:
    """Every month, or the quarters that end `phase` months after the calendar's."""
    return monthly if frequency == "monthly" else monthly[monthly.index.month % 3 == phase]


def uses_quantiles(settings: Settings) -> bool:
    chosen = settings["decline_levels"]
    return chosen == "quantiles" or (chosen == "paper" and settings["horizon_months"] not in PAPER_LEVELS)


def decline_levels(declines: Array, settings: Settings) -> list[float]:
    """The levels as fractions, lowest first."""
    if not uses_quantiles(settings):
        chosen = settings["decline_levels"]
        percents = PAPER_LEVELS[settings["horizon_months"]] if chosen == "paper" else chosen
        return [round(level / 100, 12) for level in percents]
    known = declines[~np.isnan(declines)]
    low, high = np.quantile(known, [0.90, 0.95]) if len(known) >= 10 else (0, 0)
    if low <= 0:
        raise CannotCompute("The sample has too few declines to take levels from. Set the decline levels yourself.")
    # A quantile can be one of the declines itself, so the levels are rounded up: it must not become an event.
    return sorted({round(float(level) + 1e-12, 12) for level in np.linspace(low, high, 4)})


def signal_level(declines: Array, settings: Settings) -> float:
    """The decline that the signal warns of."""
    if settings["signal_level"] is None:
        return decline_levels(declines, settings)[0]
    return round(settings.fraction("signal_level"), 12)


def price_fall(decline: float) -> float:
    """A decline in logs as the share of the price that was lost."""
    return float(-np.expm1(-decline))
