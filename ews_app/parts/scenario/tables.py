"""Tables: a scenario's outcome beside the baseline."""

from collections.abc import Sequence

import pandas as pd

from ews.signals import SignalMove
from ews.text import MISSING, listed
from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.parts.institutions.text import DISCOUNT_HELP, DISTANCE_HELP, PD_CAVEAT
from ews_app.parts.scenario.text import LCR_HELP, LIQUIDITY_SHORTFALL_HELP, level_words
from ews_app.table import Column, Kind, Table
from scenarios.questions.impact import Impact
from scenarios.scenario import SHOCKS
from scenarios.sector_paths import Spillover

_FLAGS = {
    "spiral": ("spiral", "in a liquidity spiral"),
    "buffer_exhausted": ("no buffer", "the cash needed exhausts the liquid buffer"),
    "lcr_breach": ("low LCR", "below the minimum liquidity coverage ratio"),
    "discount_capped": ("capped", "the discount is at its cap"),
    "volatility_floor": ("held", "more volatility would have lowered a PD, and was not allowed to"),
}


def side_by_side(impact: Impact) -> pd.DataFrame:
    """The stressed rows, riskiest first, with the baseline's figures under `base_` names."""
    flags = impact.stressed[list(_FLAGS)].to_numpy()
    notes = [", ".join(text for (text, _), on in zip(_FLAGS.values(), row, strict=True) if on) for row in flags]
    rows = pd.concat([impact.stressed.assign(notes=notes), impact.baseline.add_prefix("base_")], axis=1)
    return rows.sort_values("distance_to_default")


def _pair(key: str, label: str, kind: Kind, help: str) -> list[Column]:
    sides = ((f"base_{key}", "baseline"), (key, "stressed"))
    return [Column(k, f"{label}, {side}", kind, 0 if kind == "bp" else 2, help) for k, side in sides]


def impact_table(impact: Impact) -> Table:
    columns = [
        NAME,
        *_pair("distance_to_default", "Distance", "number", DISTANCE_HELP),
        *_pair("pd", "PD", "percent", PD_CAVEAT),
        *_pair("discount", "Discount", "percent", DISCOUNT_HELP),
        Column("notes", "Notes"),
    ]
    key = [
        f"{word[0].upper()}{word[1:]}: {text}." for flag, (word, text) in _FLAGS.items() if impact.stressed[flag].any()
    ]
    return Table("Baseline beside stressed", side_by_side(impact), columns, " ".join([PD_CAVEAT, *key]))


def lcr_table(impact: Impact) -> Table:
    """It has no rows where the study has no liquidity items."""
    columns = [
        NAME,
        Column("base_lcr", "LCR, baseline", "percent", 0, LCR_HELP),
        Column("lcr", "LCR, stressed", "percent", 0, LCR_HELP),
        Column("lcr_breach", "Below the minimum", "flag"),
        Column("shortfall", "Cash shortfall", "number", 0, LIQUIDITY_SHORTFALL_HELP),
    ]
    rows = side_by_side(impact).dropna(subset="lcr").sort_values("lcr")
    note = f"{LIQUIDITY_SHORTFALL_HELP} Institutions without liquidity items have no LCR, and are not listed."
    return Table("Liquidity coverage", rows, columns, note)


def losses_table(impact: Impact) -> Table:
    columns = [
        NAME,
        Column("asset_loss", "Asset loss", "number", 0),
        Column("asset_loss_share", "Of assets", "percent", 1),
        Column("loss_to_market_cap", "Of market cap", "percent", 0),
        Column("cash_needed", "Cash needed", "number", 0),
        Column("need_to_buffer", "Of buffer", "percent", 0),
        Column("sold", "Illiquid assets sold", "number", 0),
        Column("shortfall", "Cash shortfall", "number", 0),
    ]
    return Table("Losses and cash", side_by_side(impact), columns, "Amounts are in the study's money unit.")


def geske_table(impact: Impact) -> Table:
    economic = "The chance that assets end the year below Geske's critical value."
    liquidity = "The chance that assets, at the discount, cannot pay short-term debt."
    columns = [NAME, *_pair("spread", "Spread", "bp", "The credit spread that sets the discount.")]
    columns += _pair("economic_pd", "Economic PD", "percent", economic)
    columns += _pair("liquidity_pd", "Liquidity PD", "percent", liquidity)
    note = "Read the liquidity PD only beside the economic PD: it can be near zero for a firm about to fail."
    return Table("Spread, economic and liquidity PD", side_by_side(impact), columns, note)


def _verdict(move: SignalMove) -> str:
    if move.warns_under_stress is None:
        return "No shock reaches it" if move.unreached else MISSING
    if not move.warns_under_stress:
        return "No"
    return "Yes, as before" if move.signal(move.baseline) else "Yes"


def signals_table(moves: Sequence[SignalMove]) -> Table:
    sides = ("baseline", "stressed", "threshold")
    rows = [
        (
            move.label,
            *(level_words(move, getattr(move, side)) for side in sides),
            _verdict(move),
            listed(SHOCKS[name].label.lower() for name in move.reached_by or ()).capitalize() or MISSING,
        )
        for move in moves
    ]
    columns = [Column("label", "Signal"), *(Column(side, side.capitalize()) for side in sides)]
    columns += [Column("signal", "Warns under stress"), Column("reached_by", "Reached by")]
    reasons = " ".join(dict.fromkeys(move.reason for move in moves if move.reason))
    return Table.of("Signals under the scenario", rows, columns, reasons)


_PATH_COLUMNS = [
    Column("baseline", "Baseline", "percent"),
    Column("stressed", "Stressed", "percent"),
    Column("low", "Band, low", "percent"),
    Column("high", "Band, high", "percent"),
    Column("own", "Own persistence", "percent"),
    Column("from_others", "From other sectors", "percent"),
]
_PATH_NOTE = "Own persistence and the part from other sectors add up to stressed less baseline."


def paths_table(spillover: Spillover, months: tuple[int, ...] | None = None) -> Table:
    rows = spillover.paths if months is None else spillover.paths[spillover.paths["month"].isin(months)]
    return Table(
        "Sector discounts by month",
        rows,
        [SECTOR, Column("month", "Month", "number", 0), *_PATH_COLUMNS],
        _PATH_NOTE,
    )


def peaks_table(spillover: Spillover) -> Table:
    paths = spillover.paths
    most = paths.loc[paths.groupby("sector")["from_others"].idxmax()]
    rows = spillover.peaks.assign(
        most=most["from_others"].to_numpy(),
        most_month=most["month"].where(most["from_others"] > 1e-12).to_numpy(),
    )
    columns = [
        SECTOR,
        Column(
            "month",
            "Month of peak",
            "number",
            0,
            "When the stressed discount is furthest above the baseline.",
        ),
        Column("stressed", "Peak", "percent"),
        _PATH_COLUMNS[0],
        _PATH_COLUMNS[-1],
        Column("most", "Most from others", "percent"),
        Column("most_month", "In month", "number", 0),
    ]
    return Table("Each sector's peak", rows, columns, "Month 0 is the shock itself, before any spillover.")


def matrix_table(spillover: Spillover) -> Table:
    sectors = list(spillover.matrix.columns)
    rows = pd.DataFrame(spillover.matrix.to_numpy()).rename(columns=str).assign(sector=sectors)
    columns = [
        Column("sector", "To"),
        *(Column(str(i), f"From {name}", "number") for i, name in enumerate(sectors)),
    ]
    note = (
        f"The share of last month's change in the log discount that carries over, fitted on {spillover.months} months."
    )
    return Table("Spillover matrix", rows, columns, note)
