"""The credit-to-GDP gap, as the BIS computes it."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import CannotCompute

SMOOTHING = 400_000
BURN_IN_QUARTERS = 40


def one_sided_trend(values: Array) -> Array:
    """At each point, the end of the Hodrick-Prescott trend of the values up to it.

    That is the Kalman filter of a level whose slope walks at random, with noise `SMOOTHING` times the slope's variance.
    One pass gives what filtering each stretch anew would. The first two values fix the level and the slope.
    """
    trend = values[:2].tolist()
    level, slope = trend[1], trend[1] - trend[0]
    of_level, shared, of_slope = 1.0, 1.0, 2.0  # The state's covariance, in units of the noise.
    for value in values[2:].tolist():
        of_slope += 1 / SMOOTHING
        of_level, shared = of_level + 2 * shared + of_slope, shared + of_slope
        total = of_level + 1
        surprise = (value - level - slope) / total
        level, slope = level + slope + of_level * surprise, slope + shared * surprise
        of_level, shared, of_slope = of_level / total, shared / total, of_slope - shared**2 / total
        trend.append(level)
    return np.array(trend)


def credit_gap(ratio: pd.Series) -> pd.Series:
    """The ratio less its one-sided Hodrick-Prescott trend, in points of GDP, once it has ten years of history.

    The smoothing is meant for quarters, so other data are put on quarter ends. A missing quarter is interpolated
    for the trends that come after it, and has no gap of its own.
    """
    quarters = ratio.dropna().resample("QE").last()
    if len(quarters) <= BURN_IN_QUARTERS:
        raise CannotCompute("The credit-to-GDP gap needs more than ten years of the ratio.")
    gaps = (quarters - one_sided_trend(quarters.interpolate().to_numpy())).iloc[BURN_IN_QUARTERS:].dropna()
    return pd.Series(gaps.to_numpy(), pd.DatetimeIndex(gaps.index, freq=None, name="date"), name="credit_gap")
