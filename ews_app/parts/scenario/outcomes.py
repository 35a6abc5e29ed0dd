"""The outcomes that questions are asked about, and limits on them, in words."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ews.money import Money
from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.study import Study
from ews.text import absent, number, percent, points, significant, with_unit
from ews_app.parts.scenario.text import describe
from ews_app.table import Column, money_column
from scenarios import presets
from scenarios.outcomes import BANK_OUTCOMES, DAYS, MONEY, SYSTEM, Subject, is_count, is_share
from scenarios.questions.limits import Limit
from scenarios.scenario import Scenario

_DIGITS = {"pd": 1, "discount": 2, "loss": 1, "lcr": 1, "capital_ratio": 2, "marked_capital": 2}
_NOUNS = {
    "pd": "default probability",
    "discount": "liquidity discount",
    "loss": "loss against market value",
    "lcr": "liquidity coverage ratio",
    "institutions": "in distress",
    "spirals": "in a spiral",
    "buffers_exhausted": "with no buffer left",
    "lcr_breaches": "below the minimum LCR",
    "banks_sunk": "sunk",
    "banks_insolvent": "sunk and insolvent",
    "banks_below_minimum": "below a capital minimum",
    "banks_underwater": "under water",
    "capital_ratio": "capital ratio",
    "capital_shortfall": "capital shortfall",
    "marked_capital": "marked capital",
    "survival_days": "survival",
}


def phrase(subject: Subject) -> str:
    """Such as "the system's default probability"."""
    noun = _NOUNS[subject.outcome]
    listed = "institutions" if subject.group == SYSTEM else "listed firms"
    whom = "banks" if subject.outcome in BANK_OUTCOMES else listed
    if subject.counted and subject.name:
        return f"the flag for {subject.name} {noun} (1 is yes)"
    if subject.counted:
        return f"the number of {whom} {noun}"
    if subject.name:
        return f"the {noun} of {subject.name}"
    whose = "the system's" if whom == "institutions" else f"{whom}'"
    return f"{whose} mean {noun}" if subject.outcome in ("lcr", DAYS) else f"{whose} {noun}"


@dataclass(frozen=True)
class Units:
    """How the figures of one outcome are written."""

    outcome: str
    money: Money

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "Units":
        return cls(settings["outcome"], Money.of(study, settings))

    @property
    def label(self) -> str:
        return setting("outcome", self.outcome).partition(":")[0]

    @property
    def typed_in(self) -> str:
        """The unit of a limit."""
        others = {DAYS: "days", MONEY: self.money.unit_name}
        return "%" if is_share(self.outcome) else others.get(self.outcome, "institutions")

    def text(self, figure: float | None) -> str:
        if is_share(self.outcome):
            return percent(figure, _DIGITS[self.outcome])
        if self.outcome == MONEY:
            return self.money.text(figure)
        if is_count(self.outcome) or figure is None or absent(figure):
            return number(figure, 0)
        return with_unit(significant(figure), "days")

    def change(self, figure: float) -> str:
        if is_share(self.outcome):
            return points(figure, _DIGITS[self.outcome])
        size = number(figure).rstrip("0").removesuffix(".") if is_count(self.outcome) else self.text(round(figure, 6))
        return size if size.startswith("-") else f"+{size}"

    def column(self, key: str, heading: str, *, whole: bool = True) -> Column:
        """Shares of a count, as attribution gives them, are not `whole`."""
        if is_share(self.outcome):
            return Column(key, heading, "percent")
        if self.outcome == MONEY:
            return money_column(key, heading, self.money)
        return Column(key, heading, "number", 0 if whole and is_count(self.outcome) else 2)

    def axis(self, figures: Iterable[float]) -> tuple[float, str, str]:
        """What to multiply these figures by, and the title and the format of their axis."""
        if self.outcome != MONEY:
            return 1.0, self.label, ".3~p" if is_share(self.outcome) else ",.2~f"
        factor, unit = self.money.scale(figures)
        return factor, f"{self.label} ({unit})" if self.money.unit else self.label, ",.3~r"

    def limit(self, limit: Limit) -> str:
        return f"{100 * limit.value:g}%" if is_share(self.outcome) else self.text(limit.value)

    def breach(self, limit: Limit) -> str:
        """Such as "the system's default probability reaches 10%"."""
        subject = limit.subject
        if subject.counted and subject.name:
            return f"{subject.name} ends up {_NOUNS[self.outcome]}"
        return f"{phrase(subject)} {'falls below' if limit.floor else 'reaches'} {self.limit(limit)}"

    def own_breach(self, limit: Limit) -> str:
        """What a breach is for each institution."""
        if limit.subject.counted:
            return f"it ends up {_NOUNS[self.outcome]}"
        return f"its own {_NOUNS[self.outcome]} {'falls below' if limit.floor else 'reaches'} {self.limit(limit)}"


def called(scenario: Scenario) -> str:
    """A name alone is enough only for a preset as it ships: its shocks or targets may have been changed since."""
    if not scenario.name:
        return describe(scenario)
    shipped = replace(scenario, parameters={}) in presets().values()
    return f"the scenario '{scenario.name}'" + ("" if shipped else f" ({describe(scenario)})")
