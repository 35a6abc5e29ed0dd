"""How one file becomes tables. The reader proposes a mapping, the user corrects it, and a study keeps it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ews.errors import InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews.parameters.topics.reading import READING_PARAMETERS
from ews.reading.values.units import PERIODS, SIZES
from ews.study.schema import SCHEMAS

RATE = "rate"
SHARES = "shares_outstanding"
IGNORE = "ignore"
FAILURES = "failures"  # The role of the FDIC's list, which only its own header gives.
ACCOUNTS = "balance_sheets"
UNADJUSTED = "unadjusted_close"  # What a share cost on the day, which alone gives a market cap.
ROLES = (*SCHEMAS, RATE, SHARES, IGNORE)
# The tables with a column for each institution, and the field that each holds.
PANELS = {name: "close" if name == "prices" else name for name, schema in SCHEMAS.items() if schema.panel}
PANELS |= {SHARES: SHARES, UNADJUSTED: UNADJUSTED}
# The tables of one series, with the fields that may stand beside it.
SINGLE = {"market": ("close", "volume", "rate"), "credit": ("credit_to_gdp",), RATE: ("rate",)}
Corrections = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class FileMapping:
    """What is left empty is for the reader to propose.

    `role` is the table, and `header_row` counts from 1. `columns` gives each field its header, or "" for none; an
    amount may be a sum, "A+B", or the first that is filled, "A or B". `units` and `periods` are by field too. `date`
    and `name` are shared by all rows. `keep` lists the series to take, if not all. The rest are reading parameters.
    """

    role: str = ""
    header_row: int = 0
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    periods: Mapping[str, str] = field(default_factory=dict)
    date: str = ""
    name: str = ""
    keep: tuple[str, ...] = ()
    date_order: str = "auto"
    decimal_mark: str = "auto"
    file_encoding: str = "auto"
    repeated_rows: str = "auto"
    file_column: str | None = None
    file_rows: tuple[str, ...] = ()

    def plain(self) -> dict[str, Any]:
        """What it says, as `updated` takes it."""
        empty = vars(FileMapping())
        return {key: value for key, value in vars(self).items() if value != empty[key]}

    def updated(self, source: str, changes: Mapping[str, Any]) -> "FileMapping":
        """A change to one field's column, unit or period leaves the others'."""
        checked = {key: _checked(source, key, value) for key, value in changes.items()}
        by_field = {key: {**getattr(self, key), **checked[key]} for key in _BY_FIELD if key in checked}
        checked.update(by_field)
        return replace(self, **checked)


_KEYS = [item.name for item in fields(FileMapping)]
_BY_FIELD = {"columns": None, "units": ("", *SIZES), "periods": ("", *PERIODS)}


def given_for(settings: Settings, corrections: Corrections, *names: str) -> FileMapping:
    """The reading parameters, with the corrections made under any of a file's `names` laid over them."""
    given = FileMapping(**{key: settings[key] for key in _KEYS if key in READING_PARAMETERS})
    for name in names:
        given = given.updated(name, corrections.get(name, {}))
    return given


def corrections_in(settings: Settings) -> Corrections:
    given = settings.structure("file_options") or {}
    if not isinstance(given, dict) or not all(isinstance(item, dict) for item in given.values()):
        raise InputError(f"'file_options' cannot be {quoted(given)}. Give {lookup('file_options').allowed}.")
    return given


def _checked(source: str, key: str, value: Any) -> Any:
    where = f"'file_options' for {quoted(source)}"

    def among(what: str, given: Any, allowed: Any) -> None:
        if given not in allowed:
            advice = suggestion(str(given), [one for one in allowed if one])
            raise InputError(f"{where}: there is no {what} {quoted(given)}. {advice}")

    among("key", key, _KEYS)
    if key in READING_PARAMETERS:
        return lookup(key).parse(value)
    if key == "role":
        among("role", value, ROLES)
    if key == "header_row":
        if type(value) is not int or value < 0:
            raise InputError(f"{where}: '{key}' cannot be {quoted(value)}. Give the row's number.")
        return value
    if key in _BY_FIELD and isinstance(value, dict) and all(isinstance(item, str) for item in value.values()):
        for item in value.values() if _BY_FIELD[key] else ():
            among(key.removesuffix("s"), item, _BY_FIELD[key])
        return value
    if key == "keep" and isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
        return tuple(value)
    if key in ("role", "name", "date") and isinstance(value, str):
        return " ".join(value.split())
    raise InputError(f"{where}: '{key}' cannot be {quoted(value)}. Give names, in quotes.")
