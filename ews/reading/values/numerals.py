"""Numbers as people write them. The decimal mark is decided once for a column, from the cells that show it."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.arrays import Array
from ews.reading.files.cells import flags

# Nothing, dashes and dots, the words for "not available", and the errors that spreadsheets and terminals write.
_MISSING = (
    r"(?:[-–—−－.…:*?_/ ]*|n\.? ?/? ?[adcvsm]\.?|-?nan|nat|null|none|nil|missing|blank|void|<na>|\\n|x|k\.? ?a\.?"
    r"|s\.? ?/? ?[do]\.?|not available|no data|holiday|closed|無|无|無資料|无数据|休市|缺"
    r"|#\pL.*|\$\$er:.*|@na)"
)
_POWERS = {
    **dict.fromkeys(("k", "tsd", "千"), 3),
    **dict.fromkeys(("萬", "万"), 4),
    **dict.fromkeys(("m", "mn", "mm", "mln", "mio", "百萬", "百万"), 6),
    **dict.fromkeys(("億", "亿"), 8),
    **dict.fromkeys(("b", "bn", "bln", "mrd", "mld", "md"), 9),
    **dict.fromkeys(("t", "tn", "trn", "兆"), 12),
}
_MONEY = r"(?:(?:us|nt|hk|r)?\$|[€£¥元]|eur|usd|gbp|chf|twd|jpy|cny)"
_NUMBER = (
    rf"(?P<open>\(?)(?P<sign>[-+]?) ?(?:{_MONEY} ?)?(?P<inner>-?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)"
    rf"(?P<exponent>(?:e[-+]?\d+)?) ?(?P<unit>(?:%|(?:{'|'.join(_POWERS)})\.?)?)(?: ?{_MONEY})?"
    r"(?P<after>-?)(?P<close>\)?)"
)
_WITH_POINT = r"^(?:\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[ ']\d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$"
_WITH_COMMA = r"^(?:\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[ ']\d{3})+))(?:,\d+)?$"
_FLAG = r"([\d:]) (?:[bcdeprsu]|[bde]p|be|bu)$"
_LONGEST = 400  # Bytes. The largest float, written out, has 309 digits.
NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("−–’", "--'")
_ONE_MISSING = re.compile(_MISSING.replace(r"\pL", r"[^\W\d]"), re.IGNORECASE)
_ONE_NUMBER = re.compile(_NUMBER, re.IGNORECASE)


def is_missing(cell: str) -> bool:
    return bool(_ONE_MISSING.fullmatch(cell))


def is_number(cell: str) -> bool:
    found = len(cell) < 60 and _ONE_NUMBER.fullmatch(cell.translate(NARROW))
    return bool(found and (re.match(_WITH_POINT, found["digits"]) or re.match(_WITH_COMMA, found["digits"])))


def missing(text: pa.Array) -> Array:
    return flags(pc.match_substring_regex(text, f"^{_MISSING}$", ignore_case=True))


def spreadsheet_errors(text: pa.Array) -> Array:
    return flags(pc.match_substring_regex(text, r"^#\pL.*[!?]$"))


@dataclass(frozen=True)
class Readings:
    """A column read with each decimal mark: NaN where a cell is absent, or is no number with that mark."""

    point: Array
    comma: Array
    absent: Array
    percent: Array
    flagged: Array

    def shows(self, mark: str) -> Array:
        """The cells that are numbers with this mark only."""
        this, other = (self.point, self.comma) if mark == "point" else (self.comma, self.point)
        return ~np.isnan(this) & np.isnan(other)

    @property
    def doubtful(self) -> Array:
        return (self.point != self.comma) & ~np.isnan(self.point) & ~np.isnan(self.comma)


def plain_numbers(text: pa.Array, filled: Array) -> Array | None:
    """The quick way, for a column of nothing but bare numbers with points, and empty cells."""
    try:
        values = flags(pc.cast(text if filled.all() else pc.if_else(filled, text, None), pa.float64()))
    except pa.ArrowInvalid:
        return None
    return values if (np.isfinite(values) == filled).all() else None


def read_numbers(text: pa.Array, stored: Array | None) -> Readings:
    stored = np.zeros(len(text), bool) if stored is None else stored
    if (long := pc.binary_length(text).to_numpy() > _LONGEST).any():  # No number, and the patterns would crawl.
        text = pc.if_else(long, "too long", text)
    simple = pc.all(pc.match_substring_regex(text, r"^(?:-?\d{1,20}(?:[.,]\d+)?)?$")).as_py()
    return read_simple(text, stored) if simple else read_general(text, stored)


def read_simple(text: pa.Array, stored: Array) -> Readings:
    """The quick way, for digits with at most one point or comma."""
    absent = pc.binary_length(text).to_numpy() == 0
    never = np.zeros(len(text), bool)
    decimal = flags(pc.cast(pc.if_else(absent, None, pc.replace_substring(text, ",", ".")), pa.float64()))
    grouped = flags(pc.match_substring_regex(text, r"^-?[1-9]\d{0,2}[.,]\d{3}$"))
    whole = np.where(grouped, np.rint(decimal * 1000), np.nan)
    point = np.where(flags(pc.match_substring(text, ",")), whole, decimal)
    comma = np.where(flags(pc.match_substring(text, ".")) & ~stored, whole, decimal)
    return Readings(point, comma, absent, never, never)


def read_general(text: pa.Array, stored: Array) -> Readings:
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pa.array([cell.translate(NARROW) for cell in text.to_pylist()], pa.string())
    flagged = flags(pc.match_substring_regex(text, _FLAG))
    if flagged.any() and not pc.all(pc.ends_with(text.filter(~missing(text)), " b")).as_py():  # Or b is billions.
        text = pc.replace_substring_regex(text, _FLAG, r"\1")
    else:
        flagged = np.zeros(len(text), bool)
    found = pc.extract_regex(pc.utf8_lower(text), f"^{_NUMBER}$")
    part = {name: pc.struct_field(found, name).fill_null("") for name in _ONE_NUMBER.groupindex}
    has = {name: pc.binary_length(cells).to_numpy() > 0 for name, cells in part.items()}
    units = pc.index_in(pc.utf8_rtrim(part["unit"], "."), pa.array(list(_POWERS))).fill_null(-1).to_numpy()
    minuses = flags(pc.equal(part["sign"], "-")).astype(int) + has["inner"] + has["after"] + has["open"]
    valid = has["digits"] & (has["open"] == has["close"]) & (minuses <= 1) & ~(has["exponent"] & (units >= 0))
    # Written as an exponent, so that 1.1M is exactly 1100000.
    powers = pa.array(["", *(f"e{power}" for power in _POWERS.values())]).take(units + 1)

    def read(pattern: str, grouping: str) -> Array:
        digits = pc.replace_substring(pc.replace_substring_regex(part["digits"], grouping, ""), ",", ".")
        spelt = pc.binary_join_element_wise(digits, part["exponent"], powers, "")
        usable = valid & flags(pc.match_substring_regex(part["digits"], pattern))
        values = flags(pc.cast(pc.if_else(usable, spelt, None), pa.float64()))
        return np.where(np.isfinite(values), np.where(minuses > 0, -values, values), np.nan)

    point = read(_WITH_POINT, "[,' ]")
    comma = np.where(stored, point, read(_WITH_COMMA, "[.' ]"))
    return Readings(point, comma, missing(text), flags(pc.equal(part["unit"], "%")), flagged)
