"""Dates as people write them. The order of day, month and year is decided once for a table, never row by row."""

import calendar
import datetime as dt
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ews.errors import InputError, quoted
from ews.reading.errors import Question
from ews.reading.values.numerals import NARROW, is_number
from ews.reading.values.vocabulary import MONTHS, fold

FIRST_YEAR = 1800
LAST_YEAR = 2200
TAIWAN = 1911  # Year 1 of the Republic of China was 1912.
_EXCEL_ZERO = dt.date(1899, 12, 30)
_MAC_ZERO = dt.date(1904, 1, 1)
_ORDERS = ("day_first", "month_first", "year_first", "taiwan")

_TIME = re.compile(
    r"(?:t|,? +(?:[上下]午 ?)?)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?"
    r" ?(?:z|uhr|[a-z]{2,3}t|utc)? ?(?:[-+]\d\d?(?::?\d\d)?)?$"
)
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |[^\W\d]+(?:tag|woch|di|dì|che|dag|es|ado|ato|ngo|ica),? )"
    r"| ?\(?(?:星期|週|周)\w\)?$"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|º|°)\b|\b(?:de|del|of)\b|\br\.$")
# The World Bank heads a column "2015 [YR2015]", R and Stata put a letter before a year, and "2015A" is actual.
_DRESSING = re.compile(r" ?\[yr\w+\]$|^(?:x|y|yr|year)[_ ]?(?=(?:19|20)\d\d)|(?<=^\d{4})a$")
_ERAS = {("s", "昭和"): 1926, ("h", "平成"): 1989, ("r", "令和"): 2019}  # Japan's, with their first years.
_JAPANESE = re.compile(r"([shr]|昭和|平成|令和) ?(\d\d?|元)[./年] ?(\d\d?)[./月] ?(\d\d?)日?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_PERIODS = {"m": 1, "月": 1, "h": 6, "s": 6} | dict.fromkeys(
    ("q", "t", "k", "kw", "qtr", "quarter", "quartal", "trim", "trimestre", "季", "季度"), 3
)


class Stamp(NamedTuple):
    """A date taken apart. What `a`, `b` and `c` are depends on the kind.

    `day` and `serial`: year, month, day. `months`: year, first month, last month. `open`: day and month in either
    order, then the year. `short`: three short numbers in any order. `named`: the same, but `b` is the month.
    `era`: a short year, western or Taiwanese, then month and day.
    """

    kind: str
    a: int
    b: int
    c: int
    year_digits: int = 4


def _century(year: int) -> int:
    """Data lie in the past, so a short year is the latest that is not beyond next year."""
    return year + (2000 if 2000 + year <= dt.date.today().year + 1 else 1900)


def _year(text: str) -> int:
    if len(text) == 3:
        return int(text) + TAIWAN
    return _century(int(text)) if len(text) < 3 else int(text)


def _months(year: str, number: int, length: int) -> Stamp:
    return Stamp("months", _year(year), (number - 1) * length + 1, number * length, len(year))


def is_bare(cell: str) -> bool:
    """Whether a cell is just a number, which is a date only where dates are expected. yyyymmdd speaks for itself."""
    return bool(re.fullmatch(r"\d{1,7}(?:[.,]\d+)?", cell))


def _from_number(text: str, fraction: str) -> Stamp | None:
    number = int(text)
    whole = not fraction.strip("0")
    if len(text) == 5 and 10_000 <= number < 80_000:
        day = _EXCEL_ZERO + dt.timedelta(number)
        return Stamp("serial", day.year, day.month, day.day)
    if len(text) == 4 and len(fraction) == 2 and not whole:
        return _months(text, int(fraction), 1)
    if not whole:
        return None
    if len(text) == 8 or (len(text) == 7 and text[0] in "01"):
        return Stamp("day", _year(text[:-4]), int(text[-4:-2]), int(text[-2:]), len(text) - 4)
    if len(text) == 6:
        return _months(text[:4], int(text[4:]), 1)
    return _months(text, 1, 12) if len(text) == 4 else None


def _from_figures(parts: list[str], text: str) -> Stamp | None:
    lengths = [len(part) for part in parts]
    if len(parts) == 3:
        a, b, c = map(int, parts)
        if lengths[0] in (3, 4) and max(lengths[1:]) <= 2:
            return Stamp("day", _year(parts[0]), b, c, lengths[0]) if lengths[0] == 4 or a < 200 else None
        if max(lengths[:2]) <= 2 and lengths[2] == 4:
            return Stamp("open", a, b, c)
        if max(lengths) <= 2:
            return Stamp("era" if "年" in text else "short", a, b, c, 2)
    if len(parts) == 2 and re.search("[-/年]", text):
        year, month = parts if lengths[0] > 2 else parts[::-1]
        if len(month) <= 2 and (len(year) == 4 or (len(year) == 3 and year == parts[0] and int(year) < 200)):
            return _months(year, int(month), 1)
    return _months(parts[0], 1, 12) if len(parts) == 1 and "年" in text and lengths[0] in (3, 4) else None


def _from_words(word: str, position: int, parts: list[str]) -> Stamp | None:
    """One word, at `position` among the tokens, and one or two numbers."""
    if month := MONTHS.get(fold(word)):
        if len(parts) == 1:
            return _months(parts[0], month, 1) if len(parts[0]) == 4 or (len(parts[0]), position) == (2, 0) else None
        first, last = parts
        if len(first) == 4 and len(last) <= 2:
            return Stamp("day", int(first), month, int(last))
        if len(first) <= 2 and (len(last) == 4 or (len(last) == 2 and position == 0)):
            return Stamp("day", _year(last), month, int(first), len(last))
        return Stamp("named", int(first), month, int(last), 2) if len(first) <= 2 and len(last) == 2 else None
    if len(parts) == 1:
        return _months(parts[0], 1, 12) if word == "fy" and len(parts[0]) == 4 else None
    year, number = parts if len(parts[0]) > len(parts[1]) else parts[::-1]
    if word == "w" and len(year) == 4 and 1 <= int(number) <= 53 and FIRST_YEAR <= int(year) <= LAST_YEAR:
        day = dt.date.fromisocalendar(int(year), 1, 7) + dt.timedelta(weeks=int(number) - 1)
        return Stamp("day", day.year, day.month, day.day)
    if word in _PERIODS and len(number) < len(year) <= 4:
        return _months(year, int(number), _PERIODS[word])
    return None


def stamp(cell: str) -> Stamp | None:
    """The parts of a cell that has the form of a date. Whether such a day exists is not yet asked."""
    if not 3 < len(cell) < 50:
        return None
    text = _DRESSING.sub("", cell.translate(NARROW).lower())
    if number := re.fullmatch(r"(\d+)(?:[.,](\d+))?", text):
        if re.fullmatch(r"(0\d|1[012])\.(19|20)\d\d", text):
            return _months(number[2], int(number[1]), 1)
        return _from_number(number[1], number[2] or "")
    if era := _JAPANESE.fullmatch(text):
        year = next(first for names, first in _ERAS.items() if era[1] in names) + int(era[2].replace("元", "1")) - 1
        return Stamp("day", year, int(era[3]), int(era[4]))
    text = _FILLER.sub(" ", _WEEKDAY.sub("", _TIME.sub("", text))).strip()
    if re.search(r"[^\w\s/.,'-]|^-|/$", text):
        return None
    tokens = _TOKEN.findall(re.sub("[年月日第년월일_]|民[國国]", " ", text))
    parts = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    if re.match("民[國国]", text) and parts:
        parts[0] = parts[0].zfill(3)
    if not words:
        if len(parts) == 1 and len(parts[0]) == 8 and text.isdecimal():
            return _from_number(parts[0], "")
        return None if "," in text or "'" in text else _from_figures(parts, text)
    return _from_words(words[0], tokens.index(words[0]), parts) if len(words) == 1 and 0 < len(parts) < 3 else None


def _day(parts: Stamp, order: str, at_start: bool = False) -> dt.date | None:
    kind, year, month, day, _ = parts
    if kind == "open":
        if order not in _ORDERS[:2]:
            return None
        year, month, day = (day, month, year) if order == "day_first" else (day, year, month)
    elif kind in ("short", "named", "era"):
        if order in _ORDERS[2:]:
            year = year + TAIWAN if order == "taiwan" else _century(year)
        elif kind == "era":
            return None
        else:
            swapped = order == "month_first" and kind == "short"
            year, month, day = (_century(day), year, month) if swapped else (_century(day), month, year)
    try:
        if kind == "months":
            month, day = (month, 1) if at_start else (day, calendar.monthrange(year, day)[1])
        return dt.date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def is_date(cell: str) -> bool:
    parts = stamp(cell)
    return parts is not None and any(_day(parts, order) for order in _ORDERS)


def is_plain_date(cell: str) -> bool:
    """A date that could not just as well be a figure."""
    return is_date(cell) and (not is_number(cell) or (len(cell) == 8 and cell.isdecimal()))


def _in_order(days: Sequence[dt.date]) -> bool:
    return list(days) in (sorted(days), sorted(days, reverse=True))


def _year_first_is_likely(this: list[dt.date], other: list[dt.date]) -> bool:
    """22/12/20 can always be read backwards too. That is worth asking about only if it gives the tidier series."""
    return (
        max(this) - min(this) < max(other) - min(other)
        or (_in_order(this) and not _in_order(other))
        or all((day + dt.timedelta(1)).day == 1 for day in this)
    )


def dates_within(text: str) -> list[str]:
    """Those that stand among other words, as in a title or a file's name."""
    text = re.sub(r"(?<!\d)(\d\d)(\d\d)((?:19|20)\d\d)(?!\d)", r"\1/\2/\3", text[:300].replace("_", " "))
    words = re.findall(r"[^\s(),:;]+", text)
    for length in (3, 2, 1):
        spans = (" ".join(words[n : n + length]).rstrip(".") for n in range(len(words) - length + 1))
        if found := [span for span in spans if is_date(span) and not re.fullmatch(r"\d{5}|\d{7}", span)]:
            return found
    return []


def month_ends(cell: str) -> set[dt.date]:
    """The months' last days that a date is, or is the morning after, in any order of day and month."""
    parts = stamp(cell)
    days = [day for order in _ORDERS if parts and (day := _day(parts, order))]
    mornings = [morning for day in days for morning in (day, day + dt.timedelta(1)) if morning.day == 1]
    return {morning - dt.timedelta(1) for morning in mornings}


class DateReader:
    """Reads the different spellings `cells` of a table's dates. `place` says where the nth of them first stands."""

    def __init__(
        self,
        source: str,
        cells: list[str],
        place: Callable[[int], str],
        order: str,
        chinese: bool,
        notes: list[str],
        from_1904: bool,
    ) -> None:
        self.source = source
        self.cells = cells
        self.place = place
        self.notes = notes
        self.stamps: list[Stamp] = []
        for parts in filter(None, map(stamp, cells)):
            if from_1904 and parts.kind == "serial":
                day = dt.date(parts.a, parts.b, parts.c) + (_MAC_ZERO - _EXCEL_ZERO)
                parts = Stamp("serial", day.year, day.month, day.day)
            self.stamps.append(parts)
        self.order = self._order(order, chinese)
        self._check_for_swaps()
        self._tell(from_1904)

    def days(self, at_start: bool = False) -> np.ndarray:
        """Periods are dated at their last day, or at their first."""
        return np.array([_day(parts, self.order, at_start) for parts in self.stamps], "datetime64[D]")

    def require_one_frequency(self) -> None:
        lengths = [parts.c - parts.b + 1 if parts.kind == "months" else 0 for parts in self.stamps]
        usual = max(set(lengths), key=lengths.count)
        if odd := [position for position, length in enumerate(lengths) if length != usual]:
            other = quoted(self.cells[lengths.index(usual)])
            raise self._fault(odd[0], f"is another kind of period than {other}. Keep one frequency in a table.")

    def require_years(self) -> None:
        """`Jan 20` is a month of 2020 only if such cells follow one another. If not, it is a day without its year."""
        short = [n for n, parts in enumerate(self.stamps) if parts.kind == "months" and parts.year_digits == 2]
        steps = np.diff([self.stamps[n].a for n in short])
        if np.count_nonzero(steps) > 0.5 * len(steps) and len({self.stamps[n].b for n in short}) > 1 and len(steps) > 8:
            raise self._fault(short[0], "looks like a day without its year. Write dates as 2008-08-31.")

    def _fault(self, position: int, text: str) -> InputError:
        return InputError(f"{self.place(position)}: {quoted(self.cells[position])} {text}")

    def _order(self, given: str, chinese: bool) -> str:
        unsure = [n for n, parts in enumerate(self.stamps) if parts.kind in ("open", "short", "named", "era")]
        if not unsure:
            return given
        tried = {order: [_day(self.stamps[n], order) for n in unsure] for order in _ORDERS}
        fits = {order: [day for day in days if day] for order, days in tried.items() if all(days)}
        if not fits:
            order = min(tried, key=lambda name: (name != given, tried[name].count(None)))
            example = next((n for n, day in zip(unsure, tried[order], strict=True) if day), unsure[0])
            raise self._fault(
                unsure[tried[order].index(None)],
                f"has day and month in another order than {quoted(self.cells[example])}. Write all dates one way.",
            )
        if given in fits:
            return given
        if "taiwan" in fits and any(parts.year_digits == 3 for parts in self.stamps):
            return "taiwan"
        if not chinese and len(fits) > 1:
            fits.pop("taiwan", None)
        rivals = [fits[order] for order in _ORDERS[:2] if order in fits]
        for order in _ORDERS[2:]:
            if order in fits and not all(_year_first_is_likely(fits[order], other) for other in rivals):
                del fits[order]
        order = next(iter(fits))
        if differing := [n for n in range(len(unsure)) if len({days[n] for days in fits.values()}) > 1]:
            n = differing[0]
            raise Question(
                self.source,
                f"{self.place(unsure[n])}: the order of day, month and year in {quoted(self.cells[unsure[n]])} "
                "cannot be told from the file.",
                "date_order",
                {name: f"{read[n].day} {read[n]:%B %Y}" for name, read in fits.items()},
            )
        if given != "auto":
            self.notes.append(f"{self.source}: its dates cannot be read as {given}, so they were read as {order}.")
        return order

    def _check_for_swaps(self) -> None:
        """A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text."""
        converted = [n for n, parts in enumerate(self.stamps) if parts.kind in ("day", "serial")]
        left = [parts for parts in self.stamps if parts.kind in ("open", "short")]
        swappable = converted and all(self.stamps[n].c <= 12 for n in converted)
        if swappable and left and all(max(p.a, p.b) > 12 for p in left) and not _in_order(self.days().tolist()):
            raise self._fault(
                next((n for n in converted if self.stamps[n].b != self.stamps[n].c), converted[0]),
                "stands among dates left as text, so a spreadsheet has probably swapped its day and month. "
                "Use the original file, or import its dates as text.",
            )

    def _tell(self, from_1904: bool) -> None:
        serials = "Excel's day numbers, counted from 1904" if from_1904 else "Excel's day numbers"
        readings = {
            serials: lambda parts: parts.kind == "serial",
            "Taiwanese years": lambda parts: parts.year_digits == 3 or (parts.year_digits, self.order) == (2, "taiwan"),
            "two-digit years": lambda parts: parts.year_digits == 2 and self.order != "taiwan",
        }
        for name, applies in readings.items():
            if (n := next((n for n, parts in enumerate(self.stamps) if applies(parts)), None)) is not None:
                day = _day(self.stamps[n], self.order)
                self.notes.append(f"{self.source} has {name}: {quoted(self.cells[n])} was read as {day}.")
