"""The tables that have a row for each date and a column for each series."""

from collections.abc import Mapping

import pandas as pd

from ews.errors import InputError, quoted
from ews.reading import notes
from ews.reading.layout.headers import repeated
from ews.reading.layout.timeline import Series, Timeline
from ews.reading.mapping import PANELS, SHARES, SINGLE, UNADJUSTED
from ews.study.schema import SCHEMAS, Kind
from ews.study.terms import term_name, term_years

Built = tuple[pd.DataFrame, dict[str, str]]  # A table, and the file's name for each of its columns.


def kind_of(role: str, name: str) -> Kind:
    """What a column of figures may hold."""
    if role not in SCHEMAS:
        return "positive" if role == UNADJUSTED else "number"
    known = {column.name: column.kind for column in SCHEMAS[role].columns if column.kind != "date"}
    return known.get(name, SCHEMAS[role].others)


def series(timeline: Timeline, role: str, named: bool) -> Built:
    """`named` says that the file bears its table's name, so that an empty column is kept."""
    columns = timeline.sheet.mapping.columns
    if role in SINGLE:
        return _built(timeline, role, {name: timeline.named(columns[name]) for name in _taken(timeline, role)})
    chosen = _kept(timeline, named)
    if role == "yields":
        return _built(timeline, role, _by_term(timeline.sheet.source, chosen))
    return _built(timeline, role, _under_names(timeline, chosen, [one.name for one in chosen]))


def _taken(timeline: Timeline, role: str) -> list[str]:
    columns = timeline.sheet.mapping.columns
    if not columns.get(main := SINGLE[role][0]):
        raise InputError(f"{timeline.sheet.source} has no column '{main}', which the table '{role}' needs. Choose one.")
    return [name for name in SINGLE[role] if columns.get(name)]


def panel(timeline: Timeline, role: str, header: str, named: bool) -> Built:
    """From the column of that `header`, or else from a column for each institution."""
    sheet = timeline.sheet
    if header and not (timeline.keys or sheet.mapping.name):
        raise InputError(f"{sheet.source} does not say whose {quoted(header)} is. Give its rows a name.")
    chosen = timeline.of(sheet.first_behind(header)) if header else _kept(timeline, named)
    if not chosen:
        raise InputError(f"{sheet.source} has no values under {quoted(header)}. Choose another column.")
    table, columns = _built(timeline, role, _under_names(timeline, chosen, [one.code or one.name for one in chosen]))
    if not named and len(empty := table.columns[table.isna().all()]):
        sheet.notes.append(f"{sheet.source}: {notes.names(empty)} is empty, and was left out.")
        table = table.drop(columns=empty)
    return table, columns


def _kept(timeline: Timeline, named: bool) -> list[Series]:
    if keep := timeline.sheet.mapping.keep:
        return list(map(timeline.named, keep))
    if not timeline.series:
        for field in (field for field in timeline.fields[:1] if field.filled.any()):
            timeline.sheet.numbers(field)
        raise InputError(f"{timeline.sheet.source} has no column of numbers beside its dates. Add one.")
    return timeline.series if named else [one for one in timeline.series if one.field.numeric] or timeline.series


def _under_names(timeline: Timeline, chosen: list[Series], names: list[str]) -> dict[str, Series]:
    source = timeline.sheet.source
    if name := timeline.sheet.mapping.name:
        if len(chosen) > 1:
            raise InputError(f"{source} has several series, so 'name' cannot apply. Pick one with 'keep'.")
        return {name: chosen[0]}
    if twice := repeated(names):
        raise InputError(f"{source} has several series for {quoted(twice[0])}. Keep one of them.")
    return dict(zip(names, chosen, strict=True))


def _built(timeline: Timeline, role: str, chosen: Mapping[str, Series]) -> Built:
    table = timeline.frame(chosen, {name: kind_of(role, name) for name in chosen})
    return table, {name: one.name for name, one in chosen.items()}


def _by_term(source: str, every: list[Series]) -> dict[str, Series]:
    """The series that are headed by a term, under its usual name."""
    found: dict[float, tuple[str, Series]] = {}
    for one in every:
        if name := term_name(one.name) or term_name(one.code):
            if (years := term_years(name)) in found:
                raise InputError(
                    f"{source} has two columns for one term, {quoted(found[years][1].name)} and {quoted(one.name)}. "
                    "Keep one."
                )
            found[years] = name, one
    if not found:
        raise InputError(
            f"{source} has no column that is headed by a term, such as 3m, 1y or 10y, which the table 'yields' needs. "
            f"Its columns are {notes.names((one.name for one in every), 8)}. Rename them."
        )
    return dict(found.values())


def classes_joined(
    tables: dict[str, pd.DataFrame], classes: Mapping[str, str], told: list[str]
) -> dict[str, pd.DataFrame]:
    """A firm with several classes of shares has the price of the largest, and the value of all."""
    if not classes or "prices" not in tables:
        return tables
    panels = {role: table.copy() for role, table in tables.items() if role in PANELS}
    prices = tables.get(UNADJUSTED, tables["prices"])
    values = prices * tables[SHARES] if SHARES in tables else tables.get("market_caps", prices.notna() * 1.0)
    for firm in dict.fromkeys(classes.values()):
        members = [firm, *(code for code in classes if classes[code] == firm)]
        worth = values.reindex(columns=members)
        largest = worth.sum().idxmax()
        for role, table in panels.items():
            held = table.reindex(columns=members)
            if role == SHARES:
                table[firm] = worth.sum(axis=1, min_count=1) / prices.get(largest)
            else:
                table[firm] = held.sum(axis=1, min_count=1) if role == "market_caps" else held[largest]
    firms = notes.names(dict.fromkeys(classes.values()))
    told.append(f"Of {firms} there are several classes of shares. The price is the largest's, and the cap that of all.")
    return tables | {role: table.drop(columns=list(classes), errors="ignore") for role, table in panels.items()}
