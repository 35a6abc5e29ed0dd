"""The crises that an indicator is judged against: a list, the study's events or a column of 0 and 1, as edited."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.arrays import runs
from ews.calibration.indicators import ALONE, Indicator, Panel, flag_columns, names_crises, panel_of
from ews.errors import CannotCompute, EwsError, InputError, quoted, suggestion
from ews.outlook.assessment import chosen_country
from ews.parameters import Settings, lookup
from ews.results import CompactRepr
from ews.stress_index.edits import Edits, Rows, applied, read_edits
from ews.stress_index.survey import rated_events
from ews.study.study import Study

FIELDS = ("country", "start", "end")
LIST = "crises"
EVENTS = "events"
_TYPES = {"name": "str", "country": "str", "start": "datetime64[ns]", "end": "datetime64[ns]"}


@dataclass(frozen=True)
class Crises(CompactRepr):
    """`rows` has each one's `name`, `country`, `start` and `end`, oldest first.

    `unedited` are the same as the `source` has them. For a series that names no country, they are those of the country
    `of`, if the source has countries.
    """

    source: str
    rows: pd.DataFrame
    unedited: Rows
    of: str = ""


def sources(study: Study) -> list[str]:
    return [*(name for name in (LIST, EVENTS) if name in study.tables), *flag_columns(study)]


def _source(study: Study, settings: Settings, panel: Panel) -> str:
    known = sources(study)
    if given := settings["indicator_crises"]:
        if given not in known:
            advice = suggestion(given, known) if known else "Leave it empty."
            raise InputError(f"'indicator_crises' names {quoted(given)}, which dates no crises here. {advice}")
        return given
    flags = [name for name in flag_columns(study) if names_crises(name)]
    tables = (EVENTS, LIST) if panel.daily and not panel.by_country else (LIST, EVENTS)
    return next((name for name in (*flags, *tables) if name in known), LIST)


def _listed(study: Study, settings: Settings, source: str) -> pd.DataFrame:
    if source == EVENTS:
        events = rated_events(study, settings)[0]
        return events[events["stressed"]].assign(country=ALONE)
    if source == LIST:
        rows = study.tables.get(LIST, pd.DataFrame(columns=list(_TYPES)).astype(_TYPES))
    else:
        flags = panel_of(study, settings, Indicator(source))
        ends = flags.values.index
        starts = ends - pd.offsets.MonthBegin(flags.months)
        spans = [
            (country, starts[first], ends[last] if last < len(ends) - 1 else pd.NaT)
            for country, values in flags.values.items()
            for first, last in runs((values == 1).to_numpy())
        ]
        rows = pd.DataFrame(spans, columns=list(FIELDS)).astype({name: _TYPES[name] for name in FIELDS})
    return rows.assign(name=list(map(crisis_name, rows["country"], rows["start"])))


def crisis_name(country: str, start: pd.Timestamp) -> str:
    return f"{country} {start:%B %Y}".strip()


def as_rows(table: pd.DataFrame) -> Rows:
    """By name, as JSON holds them."""
    return {
        row.name: {
            "country": row.country or None,
            "start": f"{row.start:%Y-%m-%d}",
            "end": None if pd.isna(row.end) else f"{row.end:%Y-%m-%d}",
        }
        for row in table.itertuples()
    }


def edited(rows: Rows, edits: Edits) -> pd.DataFrame:
    checked = []
    for name, row in applied(rows, edits).items():
        try:
            start, end = (lookup("as_of").parse(row.get(field)) for field in ("start", "end"))
        except InputError:
            raise InputError(f"The crisis {quoted(name)} needs dates as year-month-day, such as 2008-09-15.") from None
        if start is not None and end is not None and end < start:
            raise InputError(f"The crisis {quoted(name)} ends before it starts. Correct its dates.")
        if start is not None:  # Or it changes one of another list.
            checked.append((name, str(row.get("country") or ALONE), start, end))
    table = pd.DataFrame(checked, columns=list(_TYPES)).astype(_TYPES)
    return table.sort_values("start", kind="stable", ignore_index=True)


def home_country(study: Study, settings: Settings, among: list[str]) -> str:
    """The one that `country` names, or else the outlook's, or else the first."""
    if name := settings["country"]:
        return next((country for country in among if country.casefold() == name.casefold()), name)
    if "countries" in study.tables:
        with suppress(EwsError):
            if (name := chosen_country(study, settings)) in among:
                return name
    return among[0] if among else ALONE


@analysis
def crises_for(study: Study, settings: Settings, indicator: Indicator) -> Crises:
    panel = panel_of(study, settings, indicator)
    source = _source(study, settings, panel)
    unedited = as_rows(_listed(study, settings, source))
    # The events have edits of their own, which count on every page.
    rows = edited(unedited, {} if source == EVENTS else read_edits(settings, "crisis_edits", FIELDS))
    if study.as_of is not None:
        rows = rows[rows["start"] <= study.as_of].assign(end=lambda rows: rows["end"].where(rows["end"] <= study.as_of))
    if panel.by_country:
        return Crises(source, rows.reset_index(drop=True), unedited)
    named = sorted({row["country"] for row in unedited.values()} - {None})
    if len(named) > 1 and not settings["country"] and "countries" not in study.tables:
        raise CannotCompute(f"The list has the crises of {len(named)} countries. Choose the indicator's 'country'.")
    of = home_country(study, settings, named) if named else ALONE
    own = {name: row for name, row in unedited.items() if row["country"] in (of, None)}
    return Crises(source, rows[rows["country"].isin([of, ALONE])].reset_index(drop=True), own, of)
