"""The outcomes that questions are asked about, and limits on them, in words."""

from dataclasses import replace

from ews.parameters.spelling import setting
from ews.text import number, percent, points, with_unit
from ews_app.parts.scenario.text import describe
from ews_app.table import Column
from scenarios import presets
from scenarios.outcomes import BANK_COUNTS, DAYS, MONEY, SYSTEM, Subject, in_units, is_count, is_share
from scenarios.questions.limits import Limit
from scenarios.scenario import SHOCKS, Scenario

_DIGITS = {"pd": 1, "discount": 2, "loss": 1, "lcr": 1, "capital_ratio": 2, "marked_capital": 2}
_NOUNS = {
    "pd": "default probability",
    "discount": "liquidity discount",
    "loss": "asset loss as a share of market cap",
    "lcr": "liquidity coverage ratio",
    "institutions": "in distress",
    "spirals": "in a liquidity spiral",
    "buffers_exhausted": "with no buffer left",
    "lcr_breaches": "below the minimum LCR",
    "banks_sunk": "out of cash or capital",
    "banks_insolvent": "sunk and insolvent",
    "banks_below_minimum": "below a capital minimum",
    "banks_underwater": "under water",
    "capital_ratio": "capital ratio",
    "capital_shortfall": "capital shortfall",
    "marked_capital": "marked capital",
    "survival_days": "survival",
}


def label(outcome: str) -> str:
    return setting("outcome", outcome)


def phrase(subject: Subject) -> str:
    """Such as "the system's default probability"."""
    noun = _NOUNS[subject.outcome]
    if subject.counted and subject.name:
        return f"the flag for {subject.name} {noun} (1 is yes)"
    if subject.counted:
        listed = "institutions" if subject.group == SYSTEM else "listed institutions"
        return f"the number of {'banks' if subject.outcome in BANK_COUNTS else listed} {noun}"
    mean = "mean " if subject.outcome in ("lcr", DAYS) and not subject.name else ""
    if subject.name or subject.group != SYSTEM:
        return f"the {mean}{noun} of {subject.name or subject.group}"
    return f"the system's {mean}{noun}"


def value(outcome: str, figure: float | None) -> str:
    return percent(figure, _DIGITS[outcome]) if is_share(outcome) else in_units(outcome, figure)


def signed(figure: float, digits: int) -> str:
    """With its sign, and without trailing zeros."""
    text = number(figure, digits).rstrip("0").removesuffix(".") if digits else number(figure, 0)
    return text if text.startswith("-") else f"+{text}"


def change(outcome: str, figure: float) -> str:
    if is_share(outcome):
        return points(figure, _DIGITS[outcome])
    if is_count(outcome):
        return signed(figure, 2)
    sign = "+" if figure >= 0 else ""
    return sign + in_units(outcome, round(figure, 6))


def column(outcome: str, key: str, heading: str, *, whole: bool = True) -> Column:
    """Shares of a count, as attribution gives them, are not `whole`."""
    if is_share(outcome):
        return Column(key, heading, "percent")
    return Column(key, heading, "number", 0 if outcome == MONEY or (whole and is_count(outcome)) else 2)


def axis_format(outcome: str) -> str:
    if is_share(outcome):
        return ".3~p"
    return ",.3~r" if outcome == MONEY else ",.2~f"


def limit_unit(outcome: str) -> str:
    return "%" if is_share(outcome) else {DAYS: "days", MONEY: "the study's money"}.get(outcome, "institutions")


def limit_value(limit: Limit) -> str:
    outcome = limit.subject.outcome
    return f"{100 * limit.value:g}%" if is_share(outcome) else in_units(outcome, limit.value)


def breach(limit: Limit) -> str:
    """Such as "the system's default probability reaches 10%"."""
    subject = limit.subject
    if subject.counted and subject.name:
        return f"{subject.name} ends up {_NOUNS[subject.outcome]}"
    return f"{phrase(subject)} {'falls below' if limit.floor else 'reaches'} {limit_value(limit)}"


def own_breach(limit: Limit) -> str:
    """What a breach is for each institution."""
    noun = _NOUNS[limit.subject.outcome]
    if limit.subject.counted:
        return f"it ends up {noun}"
    return f"its own {noun} {'falls below' if limit.floor else 'reaches'} {limit_value(limit)}"


def size(shock: str, figure: float) -> str:
    """A shock's size, to the precision that a reader can use."""
    return with_unit(signed(figure, 0 if abs(figure) >= 100 else 1), SHOCKS[shock].unit)


def called(scenario: Scenario) -> str:
    """A name alone is enough only for a preset as it ships: its shocks or targets may have been changed since."""
    if not scenario.name:
        return describe(scenario)
    shipped = replace(scenario, parameters={}) in presets().values()
    return f"the scenario '{scenario.name}'" + ("" if shipped else f" ({describe(scenario)})")
