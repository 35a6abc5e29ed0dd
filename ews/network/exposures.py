"""The network as it was known at the as-of date: its banks, their capital and their claims on each other."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import report_quarters
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.books import largest
from ews.institutions.listing import IDENTITY
from ews.institutions.reports import Reports, latest_reports
from ews.network.claims import Claims, maximum_entropy, outside
from ews.network.clearing import Cleared, clear
from ews.parameters import Settings
from ews.study.schema import INTERBANK
from ews.study.study import Study
from ews.text import MOST_NAMED, day, percent, some

PURPOSE = "Contagion between banks"
TOTALS = list(INTERBANK.values())
OLD_DAYS = 370  # Before the balance sheets, so that yearly exposures pass.
NOTICEABLE = 0.001  # Of all loans.
SPREAD_THINLY = (
    "Who lends to whom is estimated from each bank's totals, by maximum entropy. That spreads risk thinly: real banks "
    "lend to a few others, so one failure can cost a lender far more than is shown."
)


@dataclass(frozen=True)
class Network:
    """`rows` are the latest reports of every sector that has interbank figures, in the order of `claims`.

    They gain `capital`: tier 1, or else book equity. `as_at` is the date of the loans, or of the totals from which
    they are `estimated`. `left_out` has the other institutions, with a `reason`.
    """

    date: pd.Timestamp
    as_at: pd.Timestamp
    estimated: bool
    rows: pd.DataFrame
    claims: Claims
    left_out: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def capital(self) -> Array:
        return self.rows["capital"].to_numpy(float)

    @property
    def liabilities(self) -> Array:
        return np.maximum(self.rows["total_liabilities"].to_numpy(float), self.claims.borrowed)

    def cleared(self, capital: Array, least_loss: float) -> Cleared:
        return clear(self.claims, capital, self.liabilities, least_loss)


def has_totals(study: Study) -> bool:
    return any(name in study.tables.get("balance_sheets", ()) for name in TOTALS)


def _known_loans(study: Study, settings: Settings, today: pd.Timestamp) -> pd.DataFrame | None:
    """Each lender's last list in the latest quarter that is known."""
    if (table := study.tables.get("exposures")) is None:
        return None
    known = table[table["date"] <= today - pd.Timedelta(days=settings["reporting_lag_days"])].dropna(subset="amount")
    if known.empty:
        return None
    known = known[report_quarters(known["date"]) == report_quarters(known["date"].max())]
    return known[known["date"] == known.groupby("lender")["date"].transform("max")]


def _reported(rows: pd.DataFrame, loans: pd.DataFrame, reports: Reports) -> tuple[Claims, list[str]]:
    as_at = loans["date"].max()
    loans = loans[loans["lender"] != loans["borrower"]]
    lenders, borrowers = (pd.Index(rows["institution"]).get_indexer(loans[side]) for side in INTERBANK)
    inside = (lenders >= 0) & (borrowers >= 0)
    amounts = loans["amount"].to_numpy(float)
    warnings = []
    if (reports.quarter - as_at).days > OLD_DAYS:
        text = f"The exposures are of {day(as_at)}, over a year before the balance sheets, so they may be out of date."
        warnings.append(Concern.DATA.mark(text))
    if (lost := loans[(lenders >= 0) & (borrowers < 0) & (amounts > 0)]).size:
        owed = lost.groupby("borrower")["amount"].sum().sort_values(ascending=False, kind="stable")
        names = owed.rename(reports.left_out.set_index("institution")["name"]).index
        warnings.append(
            Concern.DATA.mark(
                f"No loss is counted on {percent(owed.sum() / amounts[lenders >= 0].sum())} of the loans, whose "
                f"borrowers are unknown, have failed or have no recent balance sheet: {some(names, MOST_NAMED)}."
            )
        )
    return Claims.of(len(rows), lenders[inside], borrowers[inside], amounts[inside]), warnings


def _estimated(rows: pd.DataFrame) -> tuple[Claims, list[str]]:
    warnings = [Concern.ASSUMED.mark(SPREAD_THINLY)]
    for name, other in (TOTALS, TOTALS[::-1]):
        if (lacking := rows[name].isna() & rows[other].notna()).any():
            text = f"'{name}' is not given, and is taken to equal '{other}', for {largest(rows, lacking)}."
            warnings.append(Concern.ASSUMED.mark(text))
    if (blank := rows[TOTALS].isna().all(axis=1)).any():
        text = f"With no interbank totals, no loss passes to or from {largest(rows, blank)}."
        warnings.append(Concern.DATA.mark(text))
    assets, liabilities = (rows[a].fillna(rows[b]).fillna(0).to_numpy(float) for a, b in (TOTALS, TOTALS[::-1]))
    lent_in, lent_out = outside(assets, liabilities)
    gaps = {"lending is taken to go to": (lent_out, assets), "borrowing is taken to come from": (lent_in, liabilities)}
    warnings += [
        Concern.ASSUMED.mark(
            f"The interbank totals do not balance, so {percent(gap / totals.sum())} of the {text} banks outside the "
            "study, which never fail."
        )
        for text, (gap, totals) in gaps.items()
        if gap > NOTICEABLE * totals.sum()
    ]
    return maximum_entropy(assets, liabilities), warnings


@analysis
def network(study: Study, settings: Settings) -> Network:
    """From the table `exposures` if any of it is known, and otherwise from the interbank totals."""
    if "balance_sheets" not in study.tables:
        study.require(PURPOSE, "balance_sheets", "exposures")
    if "exposures" not in study.tables and not has_totals(study):
        raise CannotCompute(
            f"{PURPOSE} needs to know who lends to whom. Add a table of exposures, or give each bank's interbank "
            "assets and liabilities with its balance sheet."
        )
    reports = latest_reports(study, settings)
    every = reports.institutions
    loans = _known_loans(study, settings, reports.date)
    if loans is None:
        linked = every[TOTALS].notna().any(axis=1)
    else:
        linked = every["institution"].isin(pd.concat([loans[side] for side in INTERBANK]).unique())
    reasons = np.select(
        [~every["sector"].isin(every.loc[linked, "sector"]), every["total_liabilities"].isna()],
        ["Nobody in its sector has interbank figures.", "Its report lacks 'total_liabilities'."],
        "",
    )
    rows = every[reasons == ""].reset_index(drop=True)
    if len(rows) < 2:
        raise CannotCompute(
            f"Fewer than two banks had both a balance sheet and interbank figures that were known on "
            f"{day(reports.date)}. Choose a later date, or check the banks' codes."
        )
    claims, warnings = _estimated(rows) if loans is None else _reported(rows, loans, reports)
    rows = rows.assign(capital=rows["tier1_capital"].fillna(rows["total_assets"] - rows["total_liabilities"]))
    beyond = (claims.lent > 1.001 * rows["total_assets"]) | (claims.borrowed > 1.001 * rows["total_liabilities"])
    flags = {
        "With no tier 1 reported, capital is assets less liabilities for": (
            rows["tier1_capital"].isna(),
            Concern.MODEL,
        ),
        "Interbank loans exceed the whole balance sheet, as if in another unit, for": (beyond, Concern.DATA),
    }
    warnings += [kind.mark(f"{text} {largest(rows, flag)}.") for text, (flag, kind) in flags.items() if flag.any()]
    if claims.lent.sum() < 1e-4 * rows["total_assets"].sum():
        text = "Loans between these banks are under 0.01% of their assets. Check that all money is in one unit."
        warnings.append(Concern.DATA.mark(text))
    out = [reports.left_out[[*IDENTITY, "reason"]], every[IDENTITY].assign(reason=reasons)[reasons != ""]]
    left_out = pd.concat(out).sort_values("institution", ignore_index=True)
    as_at = rows["report_date"].max() if loans is None else loans["date"].max()
    return Network(reports.date, as_at, loans is None, rows, claims, left_out, (*reports.warnings, *warnings))


def network_if_any(study: Study, settings: Settings) -> Network | None:
    with suppress(MissingTable, CannotCompute):
        return network(study, settings)
    return None
