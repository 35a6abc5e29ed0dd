"""A study in memory."""

import datetime as dt
import hashlib
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ews.cautions import Caution, Concern
from ews.errors import InputError, MissingTable, quoted
from ews.parameters import Settings, lookup
from ews.results import Result
from ews.study.schema import INSTITUTION_KINDS, REPORT_COLUMNS, SCHEMAS

KEPT_DATES = 3  # As-of views of one study whose results stay in memory.
_DAILY = ("market", "prices", "market_caps", "indicators")
_views_lock = threading.Lock()

Tables = Mapping[str, pd.DataFrame]


class DatedNote(Caution):
    """A note on something that happened on a date, which a study as of an earlier day must not know.

    It takes the place of the `earlier` ones, oldest first, so that a finding of every quarter is told once.
    """

    since: pd.Timestamp
    earlier: tuple["DatedNote", ...] = ()

    @classmethod
    def of(cls, since: pd.Timestamp, text: str) -> "DatedNote":
        note = cls(text)
        note.since = since
        return note

    @staticmethod
    def latest(notes: Sequence["DatedNote"], concern: Concern) -> "DatedNote":
        note = DatedNote.of(notes[-1].since, notes[-1])
        note.earlier = tuple(notes[:-1])
        note.concern = concern
        return note


def _notes_at(notes: Sequence[str], day: pd.Timestamp) -> Iterator[str]:
    for note in notes:
        if not isinstance(note, DatedNote) or note.since <= day:
            yield note
        elif known := [one for one in note.earlier if one.since <= day]:
            yield DatedNote.latest(known, note.concern)


@dataclass(frozen=True)
class Origin:
    """Where some of a study's data were fetched, and when. `collection` is what to ask for to update them."""

    collection: str
    publisher: str
    address: str
    fetched: dt.date


@dataclass(frozen=True, eq=False, repr=False)
class Study(Result):
    """Checked `tables`, by name, and the `settings` saved with them. Get one from `open_study`.

    `notes` are what reading found worth telling. `notice` is shown wherever the study's figures are, and
    `fictional` says that its institutions are simulated. `as_of` is set on the views that `until` gives.
    `origins` are the publishers' files that it was fetched from. `mappings` say how its files were read, and
    `same_names` which of their names are one institution's, so that the next delivery is read alike.
    """

    name: str
    tables: Mapping[str, pd.DataFrame]
    settings: Settings = field(default_factory=Settings)
    notes: tuple[str, ...] = ()
    notice: str = ""
    fictional: bool = False
    as_of: pd.Timestamp | None = None
    _whole_fingerprint: str = ""
    _whole_tables: Mapping[str, pd.DataFrame] | None = None
    origins: tuple[Origin, ...] = field(default=(), kw_only=True)
    mappings: tuple[Mapping[str, Any], ...] = field(default=(), kw_only=True)
    same_names: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    _fits: dict[bytes, Any] = field(default_factory=dict)  # By a digest of what was fitted, so all views share them.
    _results: dict[Any, Any] = field(default_factory=dict, init=False)
    _views: dict[pd.Timestamp, "Study"] = field(default_factory=dict, init=False)

    def __repr__(self) -> str:
        return f"Study({quoted(self.name)}, tables={list(self.tables)})"

    def require(self, purpose: str, *names: str) -> list[pd.DataFrame]:
        """The named tables, or `MissingTable` saying that `purpose` needs them."""
        if missing := [name for name in names if name not in self.tables]:
            raise MissingTable(purpose, *missing)
        return [self.tables[name] for name in names]

    def kinds(self, institutions: Iterable[str], default: str = "bank") -> pd.Series:
        """The kind of each of these institutions: bank, dealer, agency or insurer; `default` where none is given."""
        given = pd.Series(dtype="str")
        if "kind" in self.tables.get("institutions", ()):
            given = self.tables["institutions"].set_index("institution")["kind"]
        return given[given.isin(INSTITUTION_KINDS)].reindex(list(institutions), fill_value=default)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the whole study's data, whatever the file format, the order or the as-of date."""
        if self._whole_fingerprint:
            return self._whole_fingerprint
        digest = hashlib.sha256()
        for name, table in sorted(self.tables.items()):
            rows = table.reset_index() if SCHEMAS[name].dated else table.sort_values(list(SCHEMAS[name].key))
            for column in sorted(rows.columns):
                if rows[column].notna().any():
                    digest.update(repr((name, column, len(rows))).encode() + _canonical(rows[column]))
        return digest.hexdigest()[:12]

    @cached_property
    def span(self) -> tuple[pd.Timestamp, pd.Timestamp] | None:
        """The first and last date of the daily tables, or else of any table with dates."""
        dates = {name: _dates(name, table) for name, table in self.tables.items()}
        held = {name: index for name, index in dates.items() if index is not None and len(index)}
        chosen = [held[name] for name in _DAILY if name in held] or list(held.values())
        return (min(d.min() for d in chosen), max(d.max() for d in chosen)) if chosen else None

    def last_report_known(self, lag_days: int) -> pd.Timestamp | None:
        """The day on which the last report was known, if the study has supervisory reports and no daily table."""
        sheets, loans = self.tables.get("balance_sheets"), self.tables.get("exposures")
        if sheets is None or sheets.empty or (loans is None and not any(name in sheets for name in REPORT_COLUMNS)):
            return None
        last = max(table["date"].max() for table in (sheets, loans) if table is not None and len(table))
        daily = any(len(self.tables.get(name, ())) for name in _DAILY)
        return None if daily else last + pd.Timedelta(days=lag_days)

    @cached_property
    def _end(self) -> pd.Timestamp | None:
        known = self.last_report_known(self.settings["reporting_lag_days"])
        return self.span and max(self.span[1], known or self.span[1])

    @cached_property
    def _latest_as_of(self) -> pd.Timestamp | None:
        """Reports are followed by failures for some time, and a study of reports alone may be seen from then too."""
        failed = self.tables.get("institutions", {}).get("failed_on")
        if self.last_report_known(0) is None or failed is None or failed.isna().all():
            return self._end
        return pd.Series([self._end, failed.max()]).max()

    @property
    def date_limits(self) -> tuple[dt.date, dt.date] | None:
        """The earliest and latest as-of date. The last month may end on a holiday, so its end is allowed."""
        return self.span and (self.span[0].date(), (self._latest_as_of + pd.offsets.MonthEnd(0)).date())

    @property
    def today(self) -> pd.Timestamp | None:
        """The as-of date, or else the end of the data. Reports alone end on the day that the last was known."""
        return self.as_of if self.as_of is not None else self._end

    def until(self, date: dt.date | str | None) -> "Study":
        """The study as it stood at the end of a day: later rows, failures, events and crises are forgotten.

        A crisis that was under way has no end.
        """
        parsed = lookup("as_of").parse(date)
        if parsed is None:
            return self
        day = pd.Timestamp(parsed)
        if self.as_of is not None and day >= self.as_of:
            return self
        if self.as_of is None and self.span and (limits := self.date_limits) and not limits[0] <= parsed <= limits[1]:
            raise InputError(
                f"The as-of date {parsed} is outside the study, which runs from {self.span[0]:%Y-%m-%d} "
                f"to {self._latest_as_of:%Y-%m-%d}. Choose a date between them."
            )
        with _views_lock:
            view = self._views.pop(day, None) or self.glimpse(day)
            self._views[day] = view
            while len(self._views) > KEPT_DATES:
                del self._views[next(iter(self._views))]
        return view

    def glimpse(self, day: pd.Timestamp) -> "Study":
        """As `until`, for a record's many dates: the view is not kept, so it displaces none that is in use."""
        day = day if self.as_of is None else min(day, self.as_of)
        return replace(
            self,
            tables=_known_at(self.tables, day),
            notes=tuple(_notes_at(self.notes, day)),
            as_of=day,
            _whole_fingerprint=self.fingerprint,
            _whole_tables=self._whole_tables or self.tables,
        )

    @property
    def with_hindsight(self) -> "Study":
        """The study with the rows that `until` forgot. Only for what is labelled as hindsight, and to check names."""
        return self if self._whole_tables is None else self._whole

    @cached_property
    def _whole(self) -> "Study":
        return replace(self, tables=self._whole_tables or self.tables, as_of=None, _whole_tables=None)

    def with_tables(self, **tables: pd.DataFrame | None) -> "Study":
        """A new study with these checked tables in place of its own; None removes one."""
        merged = {name: table for name, table in {**self.tables, **tables}.items() if table is not None}
        return replace(self, tables=merged, _whole_fingerprint="", _whole_tables=None)


def _dates(name: str, table: pd.DataFrame) -> pd.Index | None:
    if SCHEMAS[name].dated:
        return table.index
    return pd.Index(table["date"]) if "date" in SCHEMAS[name].key else None


def _canonical(column: pd.Series) -> bytes:
    if column.dtype.kind == "M":
        return column.to_numpy("datetime64[D]").astype("<i8").tobytes()
    if column.dtype.kind in "fi":
        # Spreadsheets keep 15 or 16 digits. Rounding to nine makes it unlikely, even among a million numbers, that
        # one falls on the other side of a rounding edge for that.
        bits = np.nan_to_num(column.to_numpy("<f8") + 0.0, nan=-np.inf).view("<u8")
        return ((bits + np.uint64(1 << 21)) >> np.uint64(22)).astype("<u8").tobytes()
    return "\0".join(column.fillna("").astype(str)).encode()


def _rows_until(table: pd.DataFrame, day: pd.Timestamp) -> pd.DataFrame:
    """Of rows in order of date, a slice, which shares the whole table's memory."""
    dates = table["date"]
    return table.iloc[: dates.searchsorted(day, "right")] if dates.is_monotonic_increasing else table[dates <= day]


def _known_at(tables: Mapping[str, pd.DataFrame], day: pd.Timestamp) -> dict[str, pd.DataFrame]:
    known = {}
    for name, table in tables.items():
        if SCHEMAS[name].dated:
            table = table.loc[:day]
        elif "date" in SCHEMAS[name].key:
            table = _rows_until(table, day)
        elif name == "events":
            table = table[table["start"] <= day].assign(end=lambda rows: rows["end"].clip(upper=day))
        elif name == "crises":
            table = table[table["start"] <= day].assign(end=lambda rows: rows["end"].where(rows["end"] <= day))
        elif name == "institutions" and "failed_on" in table:
            table = table.assign(failed_on=table["failed_on"].where(table["failed_on"] <= day))
        known[name] = table
    if "survey" in known and "events" in known:
        later = set(tables["events"]["name"]) - set(known["events"]["name"])
        known["survey"] = known["survey"][~known["survey"]["name"].isin(later)]
    return known
