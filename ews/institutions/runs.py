"""Unrealised losses, marked capital and the breaking run, after Jiang, Matvos, Piskorski and Seru."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.cautions import Concern
from ews.errors import CannotCompute
from ews.institutions.books import complete_books, largest, slight
from ews.institutions.listing import IDENTITY
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study

ESTIMATES = Concern.MODEL.mark(
    "Unrealised losses are estimates from maturities. Hedges are not seen, and securities that capital already "
    "holds at fair value count twice."
)
HINDSIGHT = Concern.HINDSIGHT.mark(
    "The breaking run was chosen knowing the failures of 2023. It ranks banks, and does not predict: it can pass "
    "100%, and most banks near the top survived."
)


@dataclass(frozen=True)
class BreakingRuns(Result):
    """`institutions` has each bank's `unrealised_loss`, `marked_capital` and `breaking_run`, the lowest run first.

    `breaks` is `capital` or `assets`, whichever the run uses up. Where a figure is missing, `reason` says why.
    """

    date: pd.Timestamp
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    warnings: tuple[str, ...]


def breaking_run(cash: Array, capital: Array, loss: Array, amounts: Array, uninsured: Array) -> tuple[Array, Array]:
    """The share of uninsured deposits whose exit uses up the capital or else all assets, and whether it is the capital.

    With d = max(loss / amounts, 0), it is (cash + min(capital / d, amounts) (1 - d)) / uninsured.
    A bank with no capital left breaks with no run.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        lost = np.where(amounts > 0, np.clip(loss / amounts, 0, 1), np.nan)
        insolvent = capital <= lost * amounts
        sold = np.where(insolvent, capital / lost, amounts)
        run = np.where(uninsured > 0, (cash + sold * (1 - lost)) / uninsured, np.nan)
    return np.where(capital <= 0, 0.0, run), insolvent | (capital <= 0)


def marked(rows: pd.DataFrame, loss: Array, capital: Array) -> dict[str, Any]:
    """The columns of these rows of `Books`, given their unrealised loss and their tier 1 capital."""
    unmarked = rows["unmarked"].to_numpy(object)
    uninsured = rows["uninsured_deposits"].to_numpy(float)
    loss = np.where(unmarked == "", loss, np.nan)
    amounts = rows["securities_held"].to_numpy() + rows["loans_held"].to_numpy()
    run, insolvent = breaking_run(rows["cash"].to_numpy(float), capital, loss, amounts, uninsured)
    reasons = {
        "": ~np.isnan(run),
        "Uninsured deposits are not reported, so it has no breaking run.": np.isnan(uninsured),
        "No uninsured deposits, so no run of them can break it.": uninsured == 0,
        "It reports no securities or loans to sell, so it has no breaking run.": amounts == 0,
    }
    first = np.argmax(list(reasons.values()), axis=0)
    return {
        **{name: rows[name].array for name in (*IDENTITY, "total_assets", "report_date", "uninsured_deposits")},
        "unrealised_loss": loss,
        "marked_capital": (capital - loss) / rows["total_assets"].to_numpy(),
        "breaking_run": run,
        "breaks": np.array(["assets", "capital", ""], dtype=object)[np.where(np.isnan(run), 2, insolvent)],
        "reason": np.where(np.isnan(loss), unmarked, np.array(list(reasons), dtype=object)[first]),
    }


def hindsight(table: pd.DataFrame) -> list[str]:
    """What to know of the breaking runs that `marked` gave, if there are any."""
    return [HINDSIGHT] if (table["breaking_run"].to_numpy() > 0).any() else []


def caveats(rows: pd.DataFrame) -> list[str]:
    """What to know of the losses of these rows of `Books`."""
    unmarked = rows["unmarked"] != ""
    if unmarked.all():
        return [Concern.DATA.mark("No unrealised loss is known: that needs the tables 'maturities' and 'yields'.")]
    if not unmarked.any():
        return [ESTIMATES]
    unknown = f"No unrealised loss is known, for want of maturities or yields, for {largest(rows, unmarked)}."
    concern = Concern.ODDITY if slight(rows, unmarked) else Concern.DATA
    return [concern.mark(unknown), ESTIMATES]


@analysis
def breaking_runs(study: Study, settings: Settings) -> BreakingRuns:
    """Every bank that reports cash, securities and tier 1, with no shock. `scenarios.run_risk` takes a scenario."""
    if "unrealised_loss" not in study.tables.get("balance_sheets", ()):
        study.require("The breaking run", "maturities", "yields")
    found = complete_books(study, settings)
    rows = found.rows
    loss = (found.rows["securities_loss"] + found.rows["loans_loss"]).to_numpy()
    table = pd.DataFrame(marked(rows, loss, rows["tier1_capital"].to_numpy(float)), rows.index)
    table = table.assign(large=rows["large"])[rows["complete"]]
    table = table.sort_values(["breaking_run", "marked_capital", "institution"], ignore_index=True)
    warnings = (*found.warnings, *caveats(rows[rows["complete"]]), *hindsight(table))
    return BreakingRuns(found.date, table, found.left_out, warnings)


@analysis
def past_runs(study: Study, settings: Settings, dates: tuple[pd.Timestamp, ...]) -> dict[pd.Timestamp, pd.DataFrame]:
    """The banks as each date would have had them, for those dates that have any."""
    found = {}
    for date in dates:
        with suppress(CannotCompute):
            found[date] = breaking_runs(study.glimpse(date), settings).institutions
    return found


def run_flags(rows: pd.DataFrame, settings: Settings) -> pd.Series:
    """A run would break the bank; or it nearly would, and the bank's losses give depositors a reason to start one."""
    thin = rows["marked_capital"] < settings.fraction("minimum_leverage")
    return (rows["breaking_run"] < 1) | (thin & (rows["breaking_run"] < settings.fraction("watch_run")))
