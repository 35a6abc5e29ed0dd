"""A scenario's outcome beside the baseline."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd

from ews.institutions.listing import listing
from ews.signals import SignalMove
from ews.study import Study
from ews.text import MISSING, counted, day, listed, number, percent, significant, with_unit
from ews_app.blocks import KeyFigure
from ews_app.table import Column, Kind, Quantity, Table
from ews_app.topics.institutions.words import DISCOUNT_HELP, DISTANCE_HELP, NAME, PD_CAVEAT, SECTOR, distinct_names
from scenarios.outcomes import SYSTEM
from scenarios.questions.what_if import Impact, StressResult
from scenarios.reliance import NO_MARKET
from scenarios.scenario import SHOCKS, Scenario
from scenarios.sector_paths import Spillover

_FLAGS = {
    "spiral": ("spiral", "in a liquidity spiral"),
    "buffer_exhausted": ("no buffer", "the cash needed exhausts the liquid buffer"),
    "lcr_breach": ("low LCR", "below the minimum liquidity coverage ratio"),
    "discount_capped": ("capped", "the discount is at its cap"),
    "volatility_floor": ("held", "more volatility would have lowered a PD, and was not allowed to"),
}
LCR_HELP = "The liquidity coverage ratio: liquid assets over thirty days' net outflows under stress."
_SHORTFALL_HELP = (
    "The cash shortfall is what the buffer and every illiquid asset would not raise, in the study's money unit."
)
MARKET_SIZE = "Size of the market that absorbs sales, in the study's money"
NO_SHOCK = "No shock is set. Move a slider or choose a preset to see what it would do."


def institution_names(study: Study) -> dict[str, str]:
    """Each institution's name, by its code."""
    named = listing(study)
    return dict(zip(named["institution"], distinct_names(named), strict=True))


def sector_names(study: Study) -> list[str]:
    return sorted(set(listing(study)["sector"]))


def example_note(example: Scenario) -> str:
    return f"No shock is set, so the preset '{example.name}' stands in: {describe(example)}."


def shock_words(name: str, size: float, digits: int = 4) -> str:
    label, size = ("share prices", -size) if name == "equity" else (SHOCKS[name].label.lower(), size)
    figure = ("+" if size >= 0 else "") + significant(size, digits)
    return f"{label} {with_unit(figure, SHOCKS[name].unit)}"


def describe(scenario: Scenario, digits: int = 4) -> str:
    """Where any part has targets, every part says whom it hits."""
    parts = [part for part in (scenario, *scenario.parts) if part.shocks]
    aimed = any(part.targeted for part in parts)
    told = (
        listed(shock_words(name, size, digits) for name, size in part.shocks.items()) + f" for {part.whom}" * aimed
        for part in parts
    )
    return "; ".join(told) or "no shock"


def hitting(scenario: Scenario) -> str:
    """To follow a scenario's name: whom it hits, unless all of it hits everyone."""
    whom = list(dict.fromkeys(part.whom for part in (scenario, *scenario.parts) if part.shocks))
    return "" if whom in ([], ["everyone"]) else f" (with shocks for {'; for '.join(whom)})"


def whole_scenario(scenario: Scenario) -> str:
    """All that is in force, including what no slider in view shows."""
    if scenario.empty:
        return "No shock." + f" The sliders would hit only {scenario.whom}." * scenario.targeted
    told = describe(scenario) + " for everyone" * (not hitting(scenario))
    return f"{told[0].upper()}{told[1:]}."


def moves(before: float, after: float, text: Callable[[float], object]) -> str:
    """Whether a figure stays is decided by the numbers, and not by how they print."""
    if str(text(before)) != str(text(after)):
        return f"goes from {text(before)} to {text(after)}"
    if math.isclose(before, after, rel_tol=1e-9, abs_tol=1e-12):
        return f"stays at {text(before)}"
    return f"{'rises' if after > before else 'falls'} but still shows as {text(after)}"


def _level(move: SignalMove, value: float | None) -> Quantity:
    certain = move.probability and value is not None and 0.9995 < value <= 1
    return Quantity(value, "percent", 1, shown=">99.9%" if certain else "") if move.probability else Quantity(value)


def _default_probability(impact: Impact) -> str:
    return (
        "the system's default probability" if impact.group == SYSTEM else f"the default probability of {impact.group}"
    )


def _whose(impact: Impact) -> str:
    return "its" if impact.group == SYSTEM else "their"


def pd_label(impact: Impact) -> str:
    return "System PD" if impact.group == SYSTEM else "PD of the listed"


def lacks_market(result: StressResult) -> bool:
    return NO_MARKET in result.warnings


def outcome_sentence(result: StressResult) -> str:
    if result.impact is None:
        changes = [
            f"the {m.label.lower()} "
            + ("is reached by no shock" if m.unreached else moves(m.baseline, m.stressed, partial(_level, m)))
            for m in result.indicators
            if m.baseline is not None and m.stressed is not None
        ]
        return f"With {describe(result.scenario)}, {listed(changes) or 'no signal has a stressed value'}."
    before, after = result.impact.system_baseline, result.impact.system_stressed
    sentence = (
        f"With {describe(result.scenario)} on {day(result.impact.date)}, {_default_probability(result.impact)} "
        f"{moves(before['pd'], after['pd'], percent)} and {_whose(result.impact)} liquidity discount "
        f"{moves(before['discount'], after['discount'], partial(percent, digits=2))}."
    )
    if after["lcr_breaches"] > before["lcr_breaches"]:
        sentence += (
            f" {counted(int(after['lcr_breaches']), 'institution')} would be below the minimum LCR, "
            f"against {before['lcr_breaches'] or 'none'} with no shock."
        )
    if lacks_market(result):
        sentence += " That leaves out any fall in prices from their sales, for want of the market's size."
    if tipping := result.impact.tipping_point:
        sentence += f" A tipping point lies at {describe(tipping.at, 3)}."
    if after["spirals"]:
        sentence += (
            f" {counted(int(after['spirals']), 'institution')} would be in a liquidity spiral, "
            "so read these figures as a direction, not a size."
        )
    return sentence


def baseline_sentence(impact: Impact) -> str:
    system = impact.system_baseline
    return (
        f"On {day(impact.date)} {_default_probability(impact)} is {percent(system['pd'])} "
        f"and {_whose(impact)} liquidity discount {percent(system['discount'], 2)}."
    )


def headline(impact: Impact) -> list[KeyFigure]:
    before, after = impact.system_baseline, impact.system_stressed

    def moved(name: str, digits: int) -> tuple[str, str]:
        return percent(after[name], digits), f"baseline {percent(before[name], digits)}"

    short = f"cash shortfall {number(after['shortfall'], 0)}" if after["shortfall"] else "no cash shortfall"
    pd_now, pd_before = moved("pd", 1)
    pd_before = "listed only, " * (impact.group != SYSTEM) + pd_before
    figures = [
        KeyFigure("System PD", pd_now, pd_before, f"Default probability, weighted by liabilities. {PD_CAVEAT}"),
        KeyFigure("Liquidity discount", *moved("discount", 2), DISCOUNT_HELP),
        KeyFigure("Asset loss", percent(after["loss_to_market_cap"], 0), "of market cap"),
        KeyFigure("Buffers exhausted", number(after["buffers_exhausted"], 0), short, _SHORTFALL_HELP),
        KeyFigure("LCR breaches", number(after["lcr_breaches"], 0), f"baseline {before['lcr_breaches']}", LCR_HELP),
    ]
    return figures if impact.stressed["lcr"].notna().any() else figures[:-1]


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
        Column("shortfall", "Cash shortfall", "number", 0, _SHORTFALL_HELP),
    ]
    rows = side_by_side(impact).dropna(subset="lcr").sort_values("lcr")
    note = f"{_SHORTFALL_HELP} Institutions without liquidity items have no LCR, and are not listed."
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
    return "No" if not move.warns_under_stress else "Yes, as before" if move.signal(move.baseline) else "Yes"


def signals_table(moves: Sequence[SignalMove]) -> Table:
    sides = ("baseline", "stressed", "threshold")
    rows = [
        (
            move.label,
            *(_level(move, getattr(move, side)) for side in sides),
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
