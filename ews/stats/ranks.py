"""Where a value stands in its own past."""

import numpy as np
import pandas as pd


def past_ranks(values: pd.Series, least: int) -> pd.Series:
    """The share of the values before each that were lower, with ties counting half, once there are `least` of them."""
    values = values.dropna()
    earlier = np.arange(len(values))
    return ((values.expanding().rank() - 1) / np.maximum(earlier, 1)).where(earlier >= least)
