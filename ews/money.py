"""Amounts of money as people read them: $237bn."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from ews.parameters import Settings
from ews.study import Study
from ews.text import MISSING, absent, number, significant

UNITS = {"ones": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
_SUFFIXES = {1e12: "tn", 1e9: "bn", 1e6: "m", 1e3: "k", 1.0: ""}
_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
_CURRENCIES = {"dollars": "USD", "euros": "EUR", "pounds": "GBP", "yen": "JPY"}
# A notice states the unit in a sentence of its own, or after "in". "Banks with billions of dollars" states none.
_STATED = re.compile(
    rf"(?:^|[.;:,] |\bin )(thousands|millions|billions) of (?:US )?({'|'.join(_CURRENCIES)})\b", re.IGNORECASE
)


@dataclass(frozen=True)
class Money:
    """A study's currency, and the `unit` that its amounts count: a key of `UNITS`, or None where nobody has said.

    Without a unit, amounts are given as they stand, since any scale would be a guess.
    """

    currency: str = ""
    unit: str | None = None

    @classmethod
    def of(cls, study: Study, settings: Settings) -> "Money":
        """As set, or else as the study's notice states."""
        stated = {(unit.lower(), _CURRENCIES[name.lower()]) for unit, name in _STATED.findall(study.notice)}
        unit, currency = stated.pop() if len(stated) == 1 else (None, "")
        return cls(settings["currency"] or currency, settings["money_unit"] or unit)

    @property
    def symbol(self) -> str:
        """What stands before a figure: "$", or "CHF " with its space."""
        symbol = _SYMBOLS.get(self.currency.upper(), self.currency)
        return f"{symbol} " if symbol[-1:].isalpha() else symbol

    @property
    def unit_name(self) -> str:
        """What a bare amount counts, as in "$ millions"."""
        if self.unit is None:
            return "the study's money unit"
        words = [self.symbol.strip(), "" if self.unit == "ones" and self.currency else self.unit]
        return " ".join(filter(None, words))

    def text(self, amount: float | None) -> str:
        """To three significant digits."""
        if amount is None or absent(amount):
            return MISSING
        if self.unit is None:
            return number(amount, 0) if abs(amount) >= 1000 else significant(amount)
        size = float(significant(abs(amount) * UNITS[self.unit], 3))
        step = _step(size)
        sign = "-" if amount < 0 else ""
        return f"{sign}{self.symbol}{significant(size / step, 3)}{_SUFFIXES[step]}"

    def scale(self, amounts: Iterable[float]) -> tuple[float, str]:
        """One scale for a column or an axis: what to multiply these amounts by, and its name, as in "$bn"."""
        sizes = [abs(amount) for amount in amounts if not absent(amount) and amount]
        if self.unit is None or not sizes:
            return 1.0, self.unit_name
        step = _step(median(sizes) * UNITS[self.unit])
        return UNITS[self.unit] / step, f"{self.symbol}{_SUFFIXES[step]}".strip() or self.unit_name


def _step(size: float) -> float:
    return next((step for step in _SUFFIXES if size >= step), 1.0)
