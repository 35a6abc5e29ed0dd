"""Securities and loans as par bonds, and what they lose when yields move.

A bond of life m with coupon c loses (y - c)(1 - (1 + y)^-m) / y of its amount at a yield y.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ews.arrays import Array, Values
from ews.calendar import DAYS_A_YEAR, STALE_DAYS
from ews.study.terms import term_name, term_years

KINDS = ("securities", "loans")
LEAST_YIELD = -0.5  # The formula has no meaning at -100%.


def duration(yields: Values, years: Values) -> Array:
    """A par bond's modified duration, which is also the value of one unit a year."""
    flat = np.abs(yields) < 1e-12
    safe = np.where(flat, 1.0, yields)
    return np.where(flat, years, -np.expm1(-years * np.log1p(safe)) / safe)


def par_loss(coupon: Values, yields: Values, years: Values) -> Array:
    """As a share of the amount. A gain is negative."""
    yields = np.maximum(yields, LEAST_YIELD)
    return (yields - coupon) * duration(yields, years)


@dataclass(frozen=True)
class Curve:
    """Yields as fractions: a row for each of the `days`, and a column for each of the `terms`, in years."""

    days: pd.DatetimeIndex
    terms: Array
    yields: Array

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Curve":
        """Each day is read from the terms that it has. A term that is missing for only a few days keeps its yield."""
        terms = {name: term_years(term) for name in table if (term := term_name(str(name)))}
        table = table[list(terms)].rename(columns=terms).sort_index(axis=1).dropna(how="all").astype(float)
        if table.isna().any(axis=None):
            seen = table.apply(lambda yields: table.index.to_series().where(yields.notna()))
            brief = seen.bfill().fillna(table.index[-1]) - seen.ffill() <= pd.Timedelta(days=STALE_DAYS)
            table = table.mask(brief, table.ffill()).interpolate("index", axis=1, limit_direction="both")
        return cls(pd.DatetimeIndex(table.index), table.columns.to_numpy(float), table.to_numpy() / 100)

    def _at(self, curves: Array, years: Array) -> Array:
        """Each row of `curves` at its own term: linear between terms, and flat beyond the ends."""
        place = np.interp(years, self.terms, np.arange(len(self.terms)))
        below = place.astype(int)
        rows = np.arange(len(years))
        above = np.minimum(below + 1, len(self.terms) - 1)
        return curves[rows, below] + (place - below) * (curves[rows, above] - curves[rows, below])

    def latest(self, years: Array) -> Array:
        return np.interp(years, self.terms, self.yields[-1])

    def mean(self, years: Array, starts: pd.DatetimeIndex, ends: pd.DatetimeIndex) -> Array:
        """The mean yield of each term after its start and up to its end, or else the last one before."""
        last = self.days.searchsorted(ends, side="right")
        first = np.minimum(self.days.searchsorted(starts, side="right"), last - 1)
        sums = np.vstack([np.zeros(len(self.terms)), self.yields.cumsum(axis=0)])
        return self._at((sums[last] - sums[first]) / (last - first)[:, None], years)


def coupon_starts(dates: pd.DatetimeIndex, years: Array, longest: float) -> pd.DatetimeIndex:
    return dates - pd.to_timedelta(np.round(np.minimum(years, longest) * DAYS_A_YEAR), unit="D")


@dataclass(frozen=True)
class Bonds:
    """The holdings of `count` banks. Results are by kind, in the order of `KINDS`, and then by bank.

    Each holding has an `owner`, a `kind`, an `amount` and a `bond`. Each bond has `years`, a `coupon` and a yield.
    """

    count: int
    owner: Array
    kind: Array
    bond: Array
    amount: Array
    years: Array
    coupon: Array
    yields: Array

    @classmethod
    def none(cls, count: int) -> "Bonds":
        places, figures = np.zeros(0, dtype=int), np.zeros(0)
        return cls(count, places, places, places, figures, figures, figures, figures)

    @classmethod
    def of(cls, count: int, held: pd.DataFrame, curve: Curve, coupon_years: float) -> "Bonds":
        """`held` has rows of `maturities` with their `owner`. The curve must begin by the earliest of their dates."""
        grouped = held.groupby(["date", "years"])
        bonds = grouped.size().index
        dates = pd.DatetimeIndex(bonds.get_level_values(0))
        years = bonds.get_level_values(1).to_numpy(float)
        return cls(
            count,
            held["owner"].to_numpy(),
            (held["kind"] == KINDS[1]).to_numpy(int),
            grouped.ngroup().to_numpy(),
            held["amount"].to_numpy(float),
            years,
            curve.mean(years, coupon_starts(dates, years, coupon_years), dates),
            curve.latest(years),
        )

    def of_banks(self, places: Array) -> "Bonds":
        """Those of the banks at these places, in this order. A place of -1 is a bank that holds nothing."""
        new = np.full(self.count + 1, -1)
        new[places] = np.arange(len(places))
        kept = new[self.owner] >= 0
        used, bond = np.unique(self.bond[kept], return_inverse=True)
        holdings = {"owner": new[self.owner[kept]], "kind": self.kind[kept], "amount": self.amount[kept], "bond": bond}
        bonds = {name: getattr(self, name)[used] for name in ("years", "coupon", "yields")}
        return replace(self, count=len(places), **holdings, **bonds)

    def _summed(self, shares: Values) -> Array:
        places = self.kind * self.count + self.owner
        return np.bincount(places, self.amount * shares, 2 * self.count).reshape(2, self.count).astype(float)

    @cached_property
    def amounts(self) -> Array:
        return self._summed(1.0)

    @cached_property
    def unshocked(self) -> Array:
        return self._summed(par_loss(self.coupon, self.yields, self.years)[self.bond])

    @property
    def durations(self) -> Array:
        """The sum of amount times duration."""
        return self._summed(duration(np.maximum(self.yields, LEAST_YIELD), self.years)[self.bond])

    @cached_property
    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        places = self.kind * self.count + self.owner, self.bond
        return csr_array((self.amount, places), shape=(2 * self.count, len(self.years)))

    def added_losses(self, rates: Array) -> Array:
        """What a rise in yields adds to the losses, by kind, scenario and bank.

        `rates` has a row for each scenario, and one column or one for each bank. Each distinct rise is priced once,
        unless nearly every bank has its own.
        """
        if not (rates.any() and self.amount.size):
            return np.zeros((2, 1, self.count))
        before = par_loss(self.coupon, self.yields, self.years)
        rises, place = np.unique(rates, return_inverse=True)
        if len(rises) > 8 * len(rates):
            coupon, yields, years = (values[self.bond] for values in (self.coupon, self.yields, self.years))
            each = (par_loss(coupon, yields + row[self.owner], years) - before[self.bond] for row in rates)
            return np.stack([self._summed(shares) for shares in each], axis=1)
        shares = par_loss(self.coupon, self.yields + rises[:, None], self.years) - before
        losses = (self._matrix @ shares.T).reshape(2, self.count, len(rises))
        return losses[:, np.arange(self.count), place.reshape(rates.shape)]
