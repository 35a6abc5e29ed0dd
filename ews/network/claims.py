"""The matrix of claims between banks, and its estimate from each bank's totals."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ews.arrays import Array, Values
from ews.errors import CannotCompute

TOLERANCE = 1e-11  # Of each bank's total.
MAX_SWEEPS = 20_000


@dataclass(frozen=True)
class Claims:
    """What bank i has lent to bank j is `listed[i, j] + lends[i] @ borrows[j]`.

    Reported loans are sparse and estimated ones are of low rank, so neither needs a cell for every pair.
    """

    listed: sparse.csr_array
    lends: Array
    borrows: Array

    @classmethod
    def of(cls, size: int, lenders: Array, borrowers: Array, amounts: Array) -> "Claims":
        none = np.zeros((size, 0))
        return cls(sparse.csr_array((amounts, (lenders, borrowers)), shape=(size, size), dtype=float), none, none)

    def __len__(self) -> int:
        return len(self.lends)

    @cached_property
    def lent(self) -> Array:
        return self.losses(np.ones((1, len(self))))[0]

    @cached_property
    def borrowed(self) -> Array:
        return np.maximum(self.listed.sum(axis=0) + self.borrows @ self.lends.sum(axis=0), 0)

    def losses(self, unpaid: Array) -> Array:
        """Each lender's, if each borrower leaves this share of its debt unpaid. Both have a row a scenario."""
        losses = (self.listed @ unpaid.T).T
        return np.maximum(losses + unpaid @ self.borrows @ self.lends.T, 0) if self.lends.size else losses

    def among(self, lenders: Array, borrowers: Array) -> Array:
        """A part of the matrix, in full."""
        part = self.listed[lenders][:, borrowers].toarray() + self.lends[lenders] @ self.borrows[borrowers].T
        return np.where(lenders[:, None] == borrowers, 0, np.maximum(part, 0))

    def capped(self, limits: Array) -> "Claims":
        """With no single claim above its lender's limit."""
        if not self.lends.size:
            listed = self.listed.copy()
            listed.data = np.minimum(listed.data, np.repeat(limits, np.diff(listed.indptr)))
            return replace(self, listed=listed)
        everyone = np.arange(len(self))
        listed = self.listed
        over = np.flatnonzero(self.lends @ self.borrows.max(axis=0) > limits)
        for some in np.split(over, range(100, len(over), 100)):
            excess = sparse.coo_array(np.maximum(self.among(some, everyone) - limits[some, None], 0))
            listed = listed - sparse.csr_array((excess.data, (some[excess.row], excess.col)), shape=listed.shape)
        return replace(self, listed=listed)


def outside(assets: Array, liabilities: Array) -> tuple[float, float]:
    """The least that banks outside must lend and borrow for the totals to balance, with no bank lending to itself."""
    whole = max(assets.sum(), liabilities.sum(), (assets + liabilities).max())
    return float(whole - assets.sum()), float(whole - liabilities.sum())


def _over(top: Values, bottom: Values) -> Array:
    return top / np.where(np.greater(bottom, 0), bottom, np.inf)


def maximum_entropy(assets: Array, liabilities: Array) -> Claims:
    """The most even matrix with these row and column sums and an empty diagonal: x[i, j] = r[i] c[j] for i ≠ j.

    What does not balance is with one further bank, which is then dropped. Rows and columns are scaled in turn. That
    alone crawls where one bank is party to nearly every loan, so the largest bank's row and column are held apart,
    and the sum of all other loans, which is known, is scaled too.
    """
    size = len(assets)
    lent_in, lent_out = outside(assets, liabilities)
    rows, columns = np.append(assets, lent_in), np.append(liabilities, lent_out)
    whole = rows.sum() or 1.0
    rows = rows / whole
    columns = columns / whole
    hub = np.arange(size + 1) == np.argmax(rows + columns)
    hub_lends = rows[hub].sum()
    hub_borrows = columns[hub].sum()
    rows[hub] = columns[hub] = 0
    rest = rows.sum() - hub_borrows
    rest = rest if rest > 1e-13 else 0.0
    r = rows
    c = columns
    for _ in range(MAX_SWEEPS):
        scale, to_hub = _over(rest, r @ (c.sum() - c)), _over(hub_borrows, r.sum())
        from_hub = _over(hub_lends, c.sum())
        reach = scale * (c.sum() - c) + to_hub
        errors = np.append(r * reach - rows, c * (scale * (r.sum() - r) + from_hub) - columns)
        if (np.abs(errors) <= TOLERANCE * np.append(rows, columns) + 1e-13).all():
            break
        r = _over(rows, reach)
        c = _over(columns, scale * (r.sum() - r) + from_hub)
    else:
        raise CannotCompute("No network fits the interbank totals. Check them, or give the table 'exposures'.")
    lends = whole * np.column_stack([scale * r + from_hub * hub, to_hub * r])[:size]
    borrows = np.column_stack([c, hub])[:size]
    return Claims(sparse.diags_array(-(lends * borrows).sum(axis=1), format="csr"), lends, borrows)
