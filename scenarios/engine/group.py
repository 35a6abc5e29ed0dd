"""Institutions as they stand before any shock."""

from dataclasses import dataclass, replace
from typing import Self

import pandas as pd

from ews.arrays import Array
from scenarios.engine.funding import Funding


@dataclass(frozen=True)
class Group:
    """`columns` has the figures of the `rows` as arrays, with every item filled in: `group["cash"]` gives one.

    `funding` says what had to be assumed. `left_out` has the study's other institutions, with a `reason`.
    """

    date: pd.Timestamp
    rows: pd.DataFrame
    columns: dict[str, Array]
    funding: Funding
    left_out: pd.DataFrame

    def __getitem__(self, column: str) -> Array:
        return self.columns[column]

    def changed(self, **columns: Array) -> Self:
        return replace(self, columns=self.columns | columns)
