"""The settings behind a briefing."""

from collections.abc import Collection
from contextlib import suppress

from ews.errors import EwsError
from ews.money import Money
from ews.parameters import REGISTRY, Date, Number, Settings
from ews.parameters.registry import TOPICS
from ews.parameters.spelling import setting
from ews.parameters.topics import shocks
from ews.study import Study
from ews.text import day
from ews_app.table import Column, Quantity, Table
from ews_app.unused import brief_value
from scenarios.engine.listed import listed_institutions

_MAIN = (
    "volatility_months",
    "horizon_months",
    "threshold_rule",
    "correlation",
    "equity_volatility",
    "spread_basis",
    "duration_gap",
    "price_impact",
    "market_size",
    "capital_cost",
    "sales",
    "run_days",
    "run_half_life",
    "minimum_leverage",
    "least_loss",
)
_TOLD_ELSEWHERE = {"as_of", *(parameter.name for parameter in shocks.PARAMETERS)}


def _as_applied(study: Study, settings: Settings) -> dict[str, str]:
    """What to add to a parameter's value, where the study's own figures took its place."""
    notes = {}
    if "rate" in (market := study.tables.get("market", {})) and (first := market["rate"].first_valid_index()):
        notes["rate"] = f"No effect from {day(first)}, when the study's own rate begins"
    with suppress(EwsError):  # The briefing has no scenario then, and gives the reason.
        base = listed_institutions(study, settings)
        notes |= dict.fromkeys(base.idle, "No effect: each institution has a figure of its own")
        if not base.market.known:
            notes["market_size"] = "Too few institutions to stand for a market, so sales move no prices"
        elif settings["market_size"] is None:
            size = Money.of(study, settings).text(base.market.size)
            notes["market_size"] = f"Assumed to be the institutions' own illiquid assets, {size}"
    return notes


def assumptions_table(study: Study, settings: Settings, used: Collection[str], unused: Collection[str]) -> Table:
    """The main settings that were `used` and every changed one, each with a word if it had no effect."""
    changed = settings.changes()
    notes = _as_applied(study, settings) | dict.fromkeys(unused, "No effect: nothing in this note uses it")
    rows = []
    for name, parameter in REGISTRY.items():
        if name not in _TOLD_ELSEWHERE and (name in unused or (name in used and (name in _MAIN or name in changed))):
            value = brief_value(name, changed.get(name, parameter.default))
            if changed.get(name, parameter.default) != parameter.default:
                value += f" (default: {setting(name, parameter.default)})"
            elif parameter.default is None:
                value = "Not set"
            meaning = parameter.help.partition(". ")[0].rstrip(".") + "."
            rows.append((parameter.label, f"{value}. {notes[name]}." if name in notes else value, meaning))
    columns = [Column("label", "Assumption"), Column("value", "Value"), Column("help", "What it means")]
    return Table.of("Main and changed assumptions", rows, columns, "The workbook lists every parameter.")


def _stored(name: str, value: object) -> Quantity | str:
    parameter = REGISTRY[name]
    if isinstance(parameter, Date) and value is not None:
        return Quantity(value, "date")
    if isinstance(parameter, Number) and value is not None:
        return Quantity(value, "number", min(len(parameter.text(value).partition(".")[2]), 6))
    return parameter.text(value)


def parameters_table(settings: Settings) -> Table:
    changed = settings.changes()
    rows = [
        (
            topic,
            p.label,
            _stored(p.name, settings[p.name]),
            p.unit,
            _stored(p.name, p.default),
            p.name in changed,
            p.name,
        )
        for topic, parameters in TOPICS.items()
        for p in parameters
    ]
    columns = [
        *(Column(key, key.capitalize()) for key in ("topic", "parameter", "value", "unit", "default")),
        Column("changed", "Changed", "flag"),
        Column("name", "Name in links and --set"),
    ]
    return Table.of("Every parameter", rows, columns)
