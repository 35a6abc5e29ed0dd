"""The kinds of parameter: how each is checked, and how it is spelt in a link or after `--set`."""

import csv
import datetime as dt
import io
import json
import math
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from ews.errors import InputError, quoted

MAX_TEXT = 6000  # Characters in one value; servers and mail programs cut links much longer than this.
PER_UNIT = {"%": 100.0, "points": 100.0, "bp": 10_000.0}


@dataclass(frozen=True)
class Parameter:
    """`implies` is a (name, value) that setting this parameter also sets, unless both are given together.

    `selects` marks a parameter that chooses what to look at, and is no assumption behind the figures.
    """

    name: str
    label: str
    default: Any
    help: str
    _: KW_ONLY
    unit: str = ""
    implies: tuple[str, Any] | None = None
    selects: bool = False

    def parse(self, given: Any) -> Any:
        """The checked, immutable value of what a person typed or a file holds."""
        if isinstance(given, str):
            given = given.strip()
        if self.default is None and (given is None or given == ""):
            return None
        try:
            if isinstance(given, str) and len(given) > MAX_TEXT:
                raise ValueError(given)
            return self._convert(given)
        except (ValueError, TypeError, OverflowError, RecursionError, csv.Error):
            raise InputError(f"'{self.name}' cannot be {quoted(given)}. Give {self.allowed}.") from None

    def _convert(self, given: Any) -> Any:
        raise NotImplementedError

    @property
    def allowed(self) -> str:
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """A spelling that `parse` reads back exactly."""
        return "" if value is None else str(value)

    def plain(self, value: Any) -> Any:
        """The value as JSON and TOML hold it."""
        return list(value) if isinstance(value, tuple) else value


def number_text(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _number(given: Any, unit: str) -> float:
    if isinstance(given, bool):
        raise TypeError(given)
    if isinstance(given, str):
        given = given.replace("−", "-")
        if unit in PER_UNIT:
            given = given.removesuffix("bp" if unit == "bp" else "%")
    value = float(given)
    if not math.isfinite(value):
        raise ValueError(given)
    return value + 0.0  # No negative zero.


@dataclass(frozen=True, kw_only=True)
class Number(Parameter):
    """`low` and `high` bound what is accepted; `usual` is the narrower span that a slider offers."""

    low: float
    high: float
    step: float = 1
    usual: tuple[float, float] | None = None
    whole: bool = False

    def _convert(self, given: Any) -> float:
        value = _number(given, self.unit)
        if not self.low <= value <= self.high or (self.whole and not value.is_integer()):
            raise ValueError(given)
        return int(value) if self.whole else value

    @property
    def allowed(self) -> str:
        span = f"from {number_text(self.low)} to {number_text(self.high)}"
        return f"a {'whole ' if self.whole else ''}number {span}" + (f" ({self.unit})" if self.unit else "")

    def text(self, value: Any) -> str:
        return "" if value is None else number_text(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """`options` maps each value to the words that people see."""

    options: Mapping[str, str] = field(hash=False)

    def _convert(self, given: Any) -> str:
        value = str(given).lower()
        if value not in self.options:
            raise ValueError(given)
        return value

    @property
    def allowed(self) -> str:
        return "one of " + ", ".join(self.options)


@dataclass(frozen=True)
class Switch(Parameter):
    def _convert(self, given: Any) -> bool:
        word = str(given).lower()
        if word in ("true", "yes", "on", "1"):
            return True
        if word in ("false", "no", "off", "0"):
            return False
        raise ValueError(given)

    @property
    def allowed(self) -> str:
        return "true or false"

    def text(self, value: Any) -> str:
        return "true" if value else "false"


@dataclass(frozen=True)
class Date(Parameter):
    def _convert(self, given: Any) -> dt.date:
        if isinstance(given, dt.datetime):
            given = given.date()
        in_words = re.fullmatch(r"(\d{1,2} [a-z]{3})[a-z]* (\d{4})", str(given), re.IGNORECASE)
        if in_words:
            day = dt.datetime.strptime(" ".join(in_words.groups()), "%d %b %Y").date()
        else:
            day = dt.date.fromisoformat(str(given))
        if not 1800 <= day.year <= 2200:
            raise ValueError(given)
        return day

    @property
    def allowed(self) -> str:
        return "a date such as 2008-08-31 or 31 August 2008"

    def plain(self, value: Any) -> Any:
        return None if value is None else value.isoformat()


@dataclass(frozen=True)
class Text(Parameter):
    def _convert(self, given: Any) -> str:
        if not isinstance(given, str) or len(given) > 200:
            raise ValueError(given)
        return given

    @property
    def allowed(self) -> str:
        return "text of at most 200 characters"


@dataclass(frozen=True)
class Names(Parameter):
    """Names from the study, such as sectors. The analysis that uses them checks that they exist."""

    def _convert(self, given: Any) -> tuple[str, ...]:
        if isinstance(given, str):
            given = next(csv.reader([given], skipinitialspace=True), [])
        if not isinstance(given, list | tuple) or not all(isinstance(name, str) for name in given):
            raise TypeError(given)
        return tuple(dict.fromkeys(name.strip() for name in given if name.strip()))

    @property
    def allowed(self) -> str:
        return "names separated by commas, with double quotes around a name that holds a comma"

    def text(self, value: Any) -> str:
        line = io.StringIO()
        csv.writer(line).writerow(value)
        return line.getvalue().removesuffix("\r\n")


@dataclass(frozen=True, kw_only=True)
class Levels(Parameter):
    """A short rising list of numbers, or one of `words`."""

    low: float
    high: float
    words: tuple[str, ...] = ()
    most: int = 12

    def _convert(self, given: Any) -> str | tuple[float, ...]:
        if isinstance(given, str):
            if given.lower() in self.words:
                return given.lower()
            given = re.split(r"[,;\s]+", given.strip("[] "))
        numbers = given if isinstance(given, list | tuple) else [given]
        values = tuple(sorted({_number(item, self.unit) for item in numbers}))
        if not 0 < len(values) <= self.most or values[0] < self.low or values[-1] > self.high:
            raise ValueError(given)
        return values

    @property
    def allowed(self) -> str:
        unit = f" ({self.unit})" if self.unit else ""
        numbers = f"up to {self.most} numbers from {self.low:g} to {self.high:g}{unit} separated by commas"
        return ", or ".join([*self.words, numbers])

    def text(self, value: Any) -> str:
        return value if isinstance(value, str) else ",".join(map(number_text, value))


@dataclass(frozen=True, kw_only=True)
class Structured(Parameter):
    """A small list or mapping, held as compact JSON; `Settings.structure` unpacks it, and its user checks it.

    The default is None. `shape` describes what is expected.
    """

    shape: str

    def _convert(self, given: Any) -> str | None:
        value = json.loads(given) if isinstance(given, str) else given
        if not isinstance(value, list | tuple | dict):
            raise TypeError(given)
        text = json.dumps(value, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
        if len(text) > MAX_TEXT:
            raise ValueError(given)
        return text if value else None

    @property
    def allowed(self) -> str:
        return f"{self.shape}, as JSON of at most {MAX_TEXT:,} characters"
