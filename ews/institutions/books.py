"""Each bank's cash, securities and loans at today's yields: what a rise in rates or a run is applied to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.bonds import KINDS, Bonds, Curve, coupon_starts
from ews.institutions.listing import IDENTITY
from ews.institutions.reports import latest_reports
from ews.parameters import Settings
from ews.study.defaults import RUN_COLUMNS
from ews.study.study import Study
from ews.text import MOST_NAMED, counted, day, listed, percent, some

PURPOSE = "The analysis of runs"
NEEDED = RUN_COLUMNS
MISMATCH = 0.05  # Of total assets, between the maturities of a kind and the balance sheet's amount.
OLD_YIELDS_DAYS = 35
SLIGHT = 0.01  # Of all banks' assets.


@dataclass(frozen=True)
class Books:
    """`rows` are the latest reports and `bonds` their maturities. `left_out` has the others, with a `reason`.

    The rows gain, for securities and for loans, the amount that is marked (`securities_held`) and its loss with no
    shock (`securities_loss`). `unmarked` says why a bank's loss is not known, and `complete` that it has all `NEEDED`.
    """

    date: pd.Timestamp
    rows: pd.DataFrame
    bonds: Bonds
    left_out: pd.DataFrame
    warnings: tuple[str, ...]


def has_books(tables: Mapping[str, pd.DataFrame]) -> bool:
    """Whether any balance sheet, at any date, has what a run needs."""
    sheets = tables.get("balance_sheets", ())
    return all(name in sheets for name in NEEDED) and bool(tables["balance_sheets"][list(NEEDED)].count().all())


def largest(rows: pd.DataFrame, flag: Array | pd.Series) -> str:
    """How many banks are flagged, and the names of the largest."""
    names = rows[flag].sort_values(["total_assets", "institution"], ascending=[False, True])["name"]
    return some(names, MOST_NAMED) if len(names) <= 3 else f"{counted(len(names), 'bank')}: {some(names, 3)}"


def slight(rows: pd.DataFrame, flag: Array | pd.Series) -> bool:
    """Whether the flagged banks are too small to bear on the system's figures."""
    return bool(rows["total_assets"][flag].sum() < SLIGHT * rows["total_assets"].sum())


def _bonds(study: Study, settings: Settings, rows: pd.DataFrame, today: pd.Timestamp) -> tuple[Bonds, Array, list[str]]:
    """The bonds that can be priced, who has maturities, and what to know of the yields."""
    nothing = Bonds.none(len(rows))
    nobody = np.zeros(len(rows), dtype=bool)
    if (table := study.tables.get("maturities")) is None:
        return nothing, nobody, []
    keys = rows[["institution"]].assign(date=rows["report_date"], owner=np.arange(len(rows)))
    held = table[table["date"].isin(keys["date"].unique())].dropna(subset=["years", "amount"]).merge(keys)
    given = np.isin(keys["owner"], held["owner"])
    curve = Curve.of(study.tables["yields"]) if "yields" in study.tables else None
    if curve is None or curve.days.empty or (held := held[held["date"] >= curve.days[0]]).empty:
        return nothing, given, []
    bonds = Bonds.of(len(rows), held, curve, settings["coupon_years"])
    warnings = []
    if (today - curve.days[-1]).days > OLD_YIELDS_DAYS:
        text = f"The last yields are of {day(curve.days[-1])}, so any later rise is missing from the losses."
        warnings.append(Concern.DATA.mark(text))
    start = coupon_starts(
        pd.DatetimeIndex([held["date"].min()]), bonds.years.max(keepdims=True), settings["coupon_years"]
    )
    if (curve.days[0] - start[0]).days > OLD_YIELDS_DAYS:
        text = (
            f"Coupons are the mean yields since {day(start[0])}, but the table 'yields' begins on "
            f"{day(curve.days[0])}. Losses from any earlier move in rates are missed."
        )
        warnings.append(Concern.ODDITY.mark(text))
    return bonds, given, warnings


@analysis
def books(study: Study, settings: Settings) -> Books:
    """Every bank that filed the latest known quarter. A kind with no maturities stands at its book value."""
    study.require(PURPOSE, "balance_sheets")
    reports = latest_reports(study, settings)
    rows = reports.institutions
    bonds, given, warnings = _bonds(study, settings, rows, reports.date)
    book = rows[list(KINDS)].to_numpy(float).T
    amounts = bonds.amounts
    priced = amounts.sum(axis=0) > 0
    reported = rows["unrealised_loss"].notna().to_numpy()
    held = np.where(amounts > 0, amounts, np.nan_to_num(book))
    # A bank that holds nothing loses nothing. But where no other loss is known, a few such must not stand for all.
    empty = (book == 0).all(axis=0) & (priced | reported).any()
    unmarked = np.select(
        [priced | (reported & ~given) | empty, given],
        ["", "No yields up to the date of its report, so its losses are not known."],
        "No maturities for its latest report, so its losses are not known.",
    )
    rows = rows.assign(
        securities_held=held[0],
        loans_held=held[1],
        securities_loss=rows["unrealised_loss"].fillna(pd.Series(bonds.unshocked[0], rows.index)),
        loans_loss=bonds.unshocked[1],
        has_maturities=priced,
        unmarked=unmarked,
        complete=rows[list(NEEDED)].notna().all(axis=1),
    )
    apart = priced & (np.abs(amounts - book) > MISMATCH * rows["total_assets"].to_numpy()).any(axis=0)
    flags = {
        f"The maturities miss the balance sheet's securities or loans by over {percent(MISMATCH, 0)} of assets, so "
        "losses may be misstated, for": apart,
        "Only the reported loss on securities is known, and no move in rates changes it, for": reported & ~given,
    }
    warnings += [Concern.ODDITY.mark(f"{text} {largest(rows, flag)}.") for text, flag in flags.items() if flag.any()]
    lacking = rows.loc[~rows["complete"], [*IDENTITY, *NEEDED]]
    reasons = [
        f"Its report lacks {listed(repr(name) for name, gone in zip(NEEDED, row, strict=True) if gone)}."
        for row in lacking[list(NEEDED)].isna().to_numpy()
    ]
    out = [reports.left_out[[*IDENTITY, "reason"]], lacking[IDENTITY].assign(reason=pd.array(reasons, dtype="str"))]
    left_out = pd.concat(out).sort_values("institution", ignore_index=True)
    return Books(reports.date, rows, bonds, left_out, (*reports.warnings, *warnings))


def complete_books(study: Study, settings: Settings) -> Books:
    """As `books`, if any bank has what a run needs."""
    study.require(PURPOSE, "balance_sheets")
    if has_books(study.tables) and (found := books(study, settings)).rows["complete"].any():
        return found
    raise CannotCompute(
        f"{PURPOSE} needs the columns {listed(map(repr, NEEDED))} in the latest balance sheets, and no bank has all "
        "three. Add them to the table 'balance_sheets'."
    )
