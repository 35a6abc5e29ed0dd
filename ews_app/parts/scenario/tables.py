"""Tables: a scenario's outcome beside the baseline."""

from collections.abc import Sequence

import pandas as pd

from ews.money import Money
from ews.signals import SignalMove
from ews.text import MISSING, listed
from ews_app.blocks import KeyFigure
from ews_app.parts.institutions.tables import NAME, SECTOR
from ews_app.parts.institutions.text import DISCOUNT_HELP, DISTANCE_HELP, PD_CAVEAT
from ews_app.parts.scenario.listed_text import level
from ews_app.table import Column, Kind, Quantity, Table, money_column
from scenarios.questions.impact import Impact
from scenarios.scenario import SHOCKS
from scenarios.sector_paths import Spillover

_FLAGS = {
    "spiral": "spiral",
    "buffer_exhausted": "no buffer",
    "lcr_breach": "low LCR",
    "discount_capped": "discount capped",
    "volatility_floor": "PD held",
}
_FLAGS_HELP = "PD held: more volatility would have lowered a PD, and was not allowed to."


def chain_table(figures: Sequence[KeyFigure]) -> Table:
    """The chain's figures, for the outlets that have no room for them side by side."""
    rows = [(figure.label, Quantity(None, shown=str(figure.value)), figure.note) for figure in figures]
    return Table.of(
        "The shock, step by step", rows, [Column("label", "Step"), Column("value", "Figure"), Column("note", "Note")]
    )


def side_by_side(impact: Impact) -> pd.DataFrame:
    """The stressed rows, riskiest first, with the baseline's figures under `base_` names."""
    flags = impact.stressed[list(_FLAGS)].to_numpy()
    notes = [", ".join(text for text, on in zip(_FLAGS.values(), row, strict=True) if on) for row in flags]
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
        Column("notes", "Notes", help=_FLAGS_HELP),
    ]
    return Table("Baseline beside stressed", side_by_side(impact), columns)


def losses_table(impact: Impact, money: Money) -> Table:
    columns = [
        NAME,
        money_column("asset_loss", "Asset loss", money),
        Column("asset_loss_share", "Of assets", "percent", 1),
        Column("loss_to_market_cap", "Of market cap", "percent", 0),
        money_column("cash_needed", "Cash needed", money),
        Column("need_to_buffer", "Of buffer", "percent", 0),
        money_column("sold", "Illiquid assets sold", money),
        money_column("shortfall", "Cash shortfall", money, "What the buffer and all other assets would not raise."),
    ]
    if impact.stressed["lcr"].notna().any():
        columns += _pair("lcr", "LCR", "percent", "Liquid assets over thirty days' net outflows under stress.")
    return Table("Losses and cash", side_by_side(impact), columns)


def geske_table(impact: Impact) -> Table:
    economic = "The chance that assets end the year below Geske's critical value."
    liquidity = "The chance that assets, at the discount, cannot pay short-term debt."
    columns = [NAME, *_pair("spread", "Spread", "bp", "The credit spread that sets the discount.")]
    columns += _pair("economic_pd", "Economic PD", "percent", economic)
    columns += _pair("liquidity_pd", "Liquidity PD", "percent", liquidity)
    note = "The liquidity PD can be near zero for a firm about to fail."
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
            *(level(move, getattr(move, side)) for side in sides),
            _verdict(move),
            listed(SHOCKS[name].label.lower() for name in move.reached_by or ()).capitalize() or MISSING,
        )
        for move in moves
    ]
    columns = [Column("label", "Signal"), *(Column(side, side.capitalize()) for side in sides)]
    columns += [Column("signal", "Warns under stress"), Column("reached_by", "Reached by")]
    reasons = " ".join(dict.fromkeys(move.reason for move in moves if move.reason))
    return Table.of("Signals under the scenario", rows, columns, reasons)


def paths_table(spillover: Spillover, months: tuple[int, ...] | None = None) -> Table:
    rows = spillover.paths if months is None else spillover.paths[spillover.paths["month"].isin(months)]
    labels = {
        "baseline": "Baseline",
        "stressed": "Stressed",
        "low": "Band, low",
        "high": "Band, high",
        "own": "Own persistence",
        "from_others": "From other sectors",
    }
    shares = [
        Column(key, label, "percent") for key, label in labels.items() if not months or key not in ("low", "high")
    ]
    return Table("Sector discounts by month", rows, [SECTOR, Column("month", "Month", "number", 0), *shares])


def matrix_table(spillover: Spillover) -> Table:
    sectors = list(spillover.matrix.columns)
    rows = pd.DataFrame(spillover.matrix.to_numpy()).rename(columns=str).assign(sector=sectors)
    columns = [Column("sector", "To"), *(Column(str(i), f"From {name}", "number") for i, name in enumerate(sectors))]
    note = f"The share of last month's change that carries over, fitted on {spillover.months} months."
    return Table("Spillover matrix", rows, columns, note)
