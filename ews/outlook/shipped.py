"""The reference that ships with the product, for a study with too few countries to be its own.

`scripts/make_outlook_reference.py` writes the files.
"""

import functools
import tomllib
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.files import DATA
from ews.outlook.predictors import KEYS
from ews.parameters import Settings, lookup

FOLDER = DATA / "outlook"
RANK_UNITS = 100_000  # The file holds ranks as whole numbers of these, which keeps it small.
LEVELS = np.linspace(0, 1, 101)
# With another value of one of these, the shipped quantiles are those of something else.
QUANTILES_REST_ON = ("outlook_change",)
# With another value of one of these they still rank, but the shipped record is that of another score.
RECORD_RESTS_ON = ("outlook_lag",)


@dataclass(frozen=True)
class Shipped:
    """`quantiles` are by predictor and year, of the years before it. `cases` are as `cases_of` gives them."""

    quantiles: dict[tuple[str, int], Array]
    cases: pd.DataFrame
    end: pd.Timestamp
    countries: int
    credit: str
    parameters: dict[str, Any]

    @property
    def last_year(self) -> int:
        return self.end.year + 1

    def ranks(self, key: str, year: int, values: Array) -> Array:
        """The share of earlier values strictly below each, interpolated between percentiles."""
        knots = self.quantiles.get((key, min(year, self.last_year)))
        if knots is None:
            return np.full(len(values), np.nan)
        # Read from above, so that a value which several percentiles share gets the lowest of them.
        return np.interp(-values, -knots[::-1], LEVELS[::-1])


def changed(settings: Settings, names: tuple[str, ...]) -> list[str]:
    """Those not at their defaults, with which the reference is made. A test holds its `parameters` to them."""
    return [name for name in names if settings[name] != lookup(name).default]


@functools.cache
def shipped() -> Shipped:
    about = tomllib.loads((FOLDER / "about.toml").read_text(encoding="utf-8"))
    table = pd.read_csv(FOLDER / "quantiles.csv", index_col=["predictor", "year"])
    quantiles = dict(zip(table.index, table.to_numpy(), strict=True))
    cases = pd.read_csv(FOLDER / "ranks.csv", parse_dates=["date"])
    cases[KEYS] /= RANK_UNITS
    cases["country"] = None  # The reference names none.
    return Shipped(
        quantiles, cases, pd.Timestamp(about["end"]), about["countries"], about["credit"], about["parameters"]
    )
