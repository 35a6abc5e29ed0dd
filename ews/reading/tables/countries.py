"""What is peculiar to the tables `countries` and `crises`: their footnotes, dates and names."""

from dataclasses import replace

import pandas as pd
import pyarrow.compute as pc

from ews.errors import quoted
from ews.reading.files.cells import flags
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.values.dates import stamp
from ews.study.schema import SCHEMAS

FIGURES = tuple(column.name for column in SCHEMAS["countries"].columns if not column.required)
UNNAMED = "This country"
_FOOTNOTES = r"(?:,? +\d\d?[/)]| ?[*†‡¹²³⁴⁵⁶⁷⁸⁹]+| ?\[\w\]| \(\w\))+$"
_UNDER_WAY = r"(?i)^(?:on-?going|present|to date|current|continuing|open|now|today|en cours|laufend)$"


def without_marks(sheet: Sheet) -> Sheet:
    """Without footnotes' marks on countries and dates, and without crises that the list says were not of banks."""
    names = {sheet.mapping.columns.get(name) for name in ("country", "start", "end")}
    fields = []
    for field in sheet.fields:
        if field.name in names:
            if (marked := flags(pc.match_substring_regex(field.text, _FOOTNOTES))).any():
                sheet.notes.append(f"{sheet.fault(field, marked)} ends in a footnote's mark. Such marks were dropped.")
            text = pc.replace_substring_regex(field.text, _FOOTNOTES, "")
            field = replace(field, text=pc.replace_substring_regex(text, _UNDER_WAY, ""))
        fields.append(field)
    sheet = replace(sheet, fields=fields)
    for field in (field for field in fields if field.folded == "banking" and sheet.date is None):
        if (others := flags(pc.equal(field.text, "0"))).any() and not others.all():
            sheet.notes.append(f"{sheet.source}: crises with 0 under {quoted(field.name)} were left out.")
            return sheet.taking(~others)
    return sheet


def by_quarter(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """One row for each country and quarter, on its last day. A figure is never dated before its period is over."""
    dates, country = table["date"], table["country"]
    yearly = dates.dt.is_year_start.groupby(country).transform("all") & country.duplicated(keep=False)
    ends = (dates + pd.offsets.QuarterEnd(0)).mask(yearly, dates + pd.offsets.YearEnd(0))
    if not (moved := ends != dates).any():
        return table
    quarters = table.assign(date=ends).groupby(["date", "country"], as_index=False).last()[table.columns]
    first = moved.idxmax()
    several = " Of several values in a quarter, the last was kept." if len(quarters) < len(table) else ""
    sheet.notes.append(
        f"{sheet.source}: each figure was dated at the end of its {'year' if yearly[first] else 'quarter'}, "
        f"so {dates[first]:%Y-%m-%d} became {ends[first]:%Y-%m-%d}.{several}"
    )
    return quarters


def with_ends(table: pd.DataFrame, sheet: Sheet, starts: Field) -> pd.DataFrame:
    """The crises, always with a column `end`."""
    for position, cell in enumerate(starts.text.to_pylist()):
        if (parts := stamp(cell)) and (parts.kind, parts.b, parts.c) == ("months", 1, 12):
            sheet.notes.append(
                f"{sheet.place(starts, position)}: a crisis with only a year was taken to start on 1 January. "
                "Give the month if you know it, since a warning counts only before the start."
            )
            break
    return table if "end" in table else table.assign(end=pd.Series(pd.NaT, table.index, table["start"].dtype))


def continued(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A later file that names no country goes on with the study's only one."""
    if set(new["country"]) == {UNNAMED} and old["country"].nunique() == 1:
        return new.assign(country=old["country"].iloc[0])
    return new


def named_by_crises(tables: dict[str, pd.DataFrame], told: list[str]) -> dict[str, pd.DataFrame]:
    """A file that does not name its one country is about that of the crises, if they have just one."""
    if "countries" not in tables or "crises" not in tables:
        return tables
    names = tables["crises"]["country"].unique()
    if len(names) != 1 or names[0] == UNNAMED or set(tables["countries"]["country"]) != {UNNAMED}:
        return tables
    told.append(f"{quoted(UNNAMED)} was taken to be {quoted(names[0])}, the only country in 'crises'.")
    return tables | {"countries": tables["countries"].assign(country=names[0])}
