"""Rows that give the same date, or the same key, twice."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import InputError
from ews.reading import notes
from ews.reading.errors import Question
from ews.reading.layout.sheet import Sheet

_FEW = 3
_SMALL_SHARE = 0.02


def _merge(keys: Array, values: Sequence[Array], losers: Array, winners: Array) -> list[int]:
    """Fill each winner from the rows of its key, if they differ only in what they leave empty. Gives those rows."""
    rows = np.union1d(losers, winners)
    frame = pd.DataFrame({n: column[rows] for n, column in enumerate(values)}, index=rows)
    if not frame.isna().any(axis=None):
        return []
    groups = frame.groupby(keys[rows])
    filled = frame.notna().groupby(keys[rows])
    merging = (groups.nunique() <= 1).all(axis=1) & (filled.any() != filled.all()).any(axis=1)
    chosen = np.isin(keys[losers], merging.index[merging])
    kept = np.unique(winners[chosen])
    for column, (_, merged) in zip(values, groups.first().loc[keys[kept]].items(), strict=True):
        column[kept] = merged.to_numpy()
    return losers[chosen].tolist()


def single_rows(
    sheet: Sheet, keys: Array, values: Sequence[Array], what: Callable[[int], str], revisable: bool = True
) -> Array:
    """The positions to keep, one for each key. A negative key marks a row that is not wanted.

    Rows that fill different columns are merged, in `values` themselves. A copy is dropped with a note. Where the rows
    differ, a later one may be a revision if the table is `revisable`; but many such rows more likely mean that two
    series were mixed, and then the user must say. `what` spells the key of a row.
    """
    wanted = np.flatnonzero(keys >= 0)
    if pd.Index(keys[wanted]).is_unique:
        return wanted
    rule = sheet.mapping.repeated_rows
    ordered = wanted if rule == "first" else wanted[::-1]
    _, first, group = np.unique(keys[ordered], return_index=True, return_inverse=True)
    winners = ordered[first][group]
    losers = ordered[ordered != winners]
    winners = winners[ordered != winners]
    order = np.argsort(losers)
    losers = losers[order]
    winners = winners[order]
    if merged := _merge(keys, values, losers, winners):
        sheet.notes.append(
            f"{sheet.source}: rows of one date that fill different columns were merged, {len(merged):,} in all."
        )
        left = ~np.isin(losers, merged)
        losers = losers[left]
        winners = winners[left]
    differ = np.zeros(len(losers), bool)
    for column in values:
        differ |= (column[losers] != column[winners]) & ~(pd.isna(column[losers]) & pd.isna(column[winners]))

    def pair(n: int) -> str:
        low, high = sorted(sheet.rows[[losers[n], winners[n]]])
        return f"{sheet.source}, row {high} repeats {what(losers[n])} of row {low}"

    if differ.any():
        count, n = int(differ.sum()), int(differ.argmax())
        doubt = f"{pair(n)} with other values" + (f" ({count:,} rows do so)." if count > 1 else ".")
        if not revisable:
            raise InputError(f"{doubt} Keep one row, or tell them apart.")
        if rule == "auto" and count > max(1, min(_FEW, len(wanted) / 4), _SMALL_SHARE * len(wanted)):
            doubt += " If the file holds several series, add a column 'institution' or 'series' that tells them apart."
            choices = {"last": "keep each date's last row", "first": "keep its first"}
            raise Question(sheet.source, doubt, "repeated_rows", choices)
        sheet.notes.append(
            f"Duplicate date: {doubt} The {'first' if rule == 'first' else 'last'} was kept, and "
            f"{notes.rows(sheet.rows[losers[differ]])} left out. To change that, set 'repeated_rows'."
        )
    if not differ.all():
        sheet.notes.append(
            f"Duplicate row: {pair(int(differ.argmin()))} with the same values. "
            f"Left out: {notes.rows(sheet.rows[losers[~differ]])}."
        )
    return np.sort(ordered[first])
