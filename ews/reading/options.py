"""What the user says about a file, and the questions that reading asks when the file does not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ews.errors import InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews.parameters.topics.reading import READING_PARAMETERS
from ews.reading.values.providers import FieldName
from ews.study.schema import SCHEMAS

RATE = "rate"
SHARES = "shares_outstanding"
IGNORE = "ignore"
FAILURES = "failures"  # The role of the FDIC's list, which only its own header gives.
ROLES = (*SCHEMAS, RATE, SHARES, IGNORE)
PANEL_ROLES = (*(name for name, schema in SCHEMAS.items() if schema.panel), SHARES)
Corrections = Mapping[str, Mapping[str, Any]]


class Question(InputError):
    """A file can be read in several ways. `choices` maps each value of the parameter `option` to what it would give."""

    def __init__(self, source: str, doubt: str, option: str, choices: Mapping[str, str]) -> None:
        self.source = source
        self.doubt = doubt
        self.option = option
        self.choices = dict(choices)
        ways = [
            f"--set {option}={value if value.isidentifier() else quoted(value)}" + (f" ({gives})" if gives else "")
            for value, gives in list(choices.items())[:4]
        ]
        more = f", or another of its {len(choices):,}" if len(choices) > len(ways) else ""
        super().__init__(f"{doubt} Settle it with {' or '.join(ways)}{more}.")


class NoTable(InputError):
    """Nothing like a table was found. Beside other files this is worth a note, not a refusal."""


class NoRows(NoTable):
    """A file is empty, or is a template that was not filled in."""


@dataclass(frozen=True)
class FileOptions:
    """The reading parameters for one file or sheet, and the corrections that only make sense for one.

    `columns` maps a column of the table to the file's header for it, or to "" for none. `keep` lists the series to
    take from a file of several, and `name` names a file's only series. `field_names` are the study's own.
    """

    date_order: str = "auto"
    decimal_mark: str = "auto"
    file_encoding: str = "auto"
    repeated_rows: str = "auto"
    file_column: str | None = None
    file_rows: tuple[str, ...] = ()
    role: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    keep: tuple[str, ...] = ()
    name: str = ""
    field_names: tuple[FieldName, ...] = ()

    def updated(self, source: str, changes: Mapping[str, Any]) -> "FileOptions":
        return replace(self, **{key: _checked(source, key, value) for key, value in changes.items()})


_KEYS = [item.name for item in fields(FileOptions) if item.name != "field_names"]


def options_for(settings: Settings, corrections: Corrections, *names: str) -> FileOptions:
    """The settings, with the corrections made under any of a file's `names` laid over them."""
    options = FileOptions(**{key: settings[key] for key in _KEYS if key in READING_PARAMETERS})
    for name in names:
        options = options.updated(name, corrections.get(name, {}))
    return options


def corrections_in(settings: Settings) -> Corrections:
    given = settings.structure("file_options") or {}
    if not isinstance(given, dict) or not all(isinstance(item, dict) for item in given.values()):
        raise InputError(f"'file_options' cannot be {quoted(given)}. Give {lookup('file_options').allowed}.")
    return given


def _checked(source: str, key: str, value: Any) -> Any:
    where = f"'file_options' for {quoted(source)}"
    if key not in _KEYS:
        raise InputError(f"{where}: there is no key {quoted(key)}. {suggestion(key, _KEYS)}")
    if key in READING_PARAMETERS:
        return lookup(key).parse(value)
    if key == "role" and value not in ROLES:
        raise InputError(f"{where}: there is no role {quoted(value)}. {suggestion(str(value), ROLES)}")
    if key == "columns" and isinstance(value, dict) and all(isinstance(item, str) for item in value.values()):
        return value
    if key == "keep" and isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
        return tuple(value)
    if key in ("role", "name") and isinstance(value, str):
        return " ".join(value.split())
    raise InputError(f"{where}: '{key}' cannot be {quoted(value)}. Give names, in quotes.")
