"""How losses pass from borrowers to lenders. Figures are arrays of scenarios by banks."""

from dataclasses import dataclass

import numpy as np

from ews.arrays import Array, Values
from ews.errors import CannotCompute
from ews.network.claims import Claims

TOLERANCE = 1e-13  # Of a bank's liabilities. A smaller deficit is rounding, so the money unit never decides a failure.
MAX_PASSES = 20_000
STANDS = -1


@dataclass(frozen=True)
class Cleared:
    """`unpaid` is the share of its debts that each bank does not pay, and `losses` what each loses on the others.

    `rounds` is 0 for a bank that fails by itself, then counts the waves of failures, and is `STANDS` for the rest.
    """

    unpaid: Array
    losses: Array
    rounds: Array

    @property
    def failed(self) -> Array:
        return self.rounds != STANDS


def clear(claims: Claims, capital: Array, liabilities: Array, least_loss: float = 0.0, forced: Values = 0.0) -> Cleared:
    """The least losses at which every bank pays what it can (Eisenberg and Noe), with Furfine's `least_loss`.

    With d = losses - capital, a bank fails if d > 0, and leaves min(max(d / liabilities, least_loss), 1) unpaid.
    One that is `forced` to leave a share unpaid fails whatever its capital.
    Each scenario stops as it settles, so its figures do not depend on the others in the batch.
    """
    capital, forced = np.broadcast_arrays(np.atleast_2d(capital), forced)
    unpaid = np.zeros(capital.shape)
    losses = np.zeros(capital.shape)
    rounds = np.full(capital.shape, STANDS)
    active = np.arange(len(capital))
    wave = np.zeros(len(capital), dtype=int)
    for _ in range(MAX_PASSES):
        deficit = (losses[active] - capital[active]) / liabilities
        least = forced[active]
        fails = (deficit > TOLERANCE) | (least > 0)
        new = fails & (rounds[active] == STANDS)
        if new.any():
            rounds[active] = np.where(new, wave[active, None], rounds[active])
            wave[active] += new.any(axis=1)
        shares = fails * np.maximum(np.clip(deficit, least_loss, 1), least)
        moving = (shares - unpaid[active] > TOLERANCE).any(axis=1)
        active = active[moving]
        shares = shares[moving]
        if not active.size:
            return Cleared(unpaid, losses, rounds)
        unpaid[active] = shares
        losses[active] = claims.losses(shares)
    raise CannotCompute(
        "Defaults do not settle: some banks owe nearly all their liabilities to each other. Check that "
        "'total_liabilities' includes deposits, and is in the unit of the interbank amounts."
    )


def debt_rank(claims: Claims, capital: Array, first: Array) -> Array:
    """For each row of `first`, which flags the banks that fail: the share of all capital that the others lose.

    After Battiston and others. A claim loses the share of its capital that the borrower has lost, and each bank passes
    its distress on once. `claims` must be `capped` at the lenders' `capital`, which must not be negative.
    """
    distress = first.astype(float)
    passing = first
    untouched = ~first
    per_unit = 1 / np.where(capital > 0, capital, np.inf)
    while passing.any():
        distress = np.minimum(distress + claims.losses(distress * passing) * per_unit, 1)
        passing = untouched & (distress > TOLERANCE)
        untouched = untouched & ~passing
    return (distress - first) @ capital / (capital.sum() or np.nan)
