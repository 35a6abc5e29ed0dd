"""What is peculiar to the tables `countries` and `crises`: telling them from others, their dates and their names."""

import pandas as pd
import pyarrow.compute as pc

from ews.errors import quoted
from ews.reading import notes
from ews.reading.files.cells import Cells
from ews.reading.layout import headers
from ews.reading.layout.lists import TOP
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.options import FileOptions
from ews.reading.values.dates import stamp
from ews.reading.values.vocabulary import best
from ews.study.schema import SCHEMAS

FIGURES = tuple(column.name for column in SCHEMAS["countries"].columns if not column.required)
UNNAMED = "This country"
_MARKS = {"countries": FIGURES, "crises": ("country",)}
_TELLING = {"credit_to_gdp", "household_credit", "business_credit", "real_house_prices"}  # The rest suit `macro` too.


def lacking(name: str, cells: Cells, options: FileOptions) -> str:
    """What a file called `countries` or `crises` lacks to be that table: people call other tables so too."""
    if name not in _MARKS or options.role == name or set(options.columns) & set(_MARKS[name]):
        return ""
    for position in cells.used_rows[:TOP]:
        if set(headers.match(SCHEMAS[name], cells.row(position)[:200], {})) & set(_MARKS[name]):
            return ""
    return "no column 'country'" if name == "crises" else f"none of the columns {notes.names(FIGURES, 8)}"


def countries_in(sheet: Sheet) -> int:
    """How many countries a sheet is about, if its columns are plainly those of `countries`; else 0."""
    found = headers.match(SCHEMAS["countries"], sheet.headers, {})
    figures = found.keys() & FIGURES
    if len(figures) < 3 or not figures & _TELLING or best(sheet.headers, "close") is not None:
        return 0
    return len(pc.unique(sheet.fields[found["country"]].text)) if "country" in found else 1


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


def named_by_crises(tables: dict[str, pd.DataFrame], told: list[str]) -> dict[str, pd.DataFrame]:
    """A file that does not name its one country is about that of the crises, if they have just one."""
    if "countries" not in tables or "crises" not in tables:
        return tables
    names = tables["crises"]["country"].unique()
    if len(names) != 1 or names[0] == UNNAMED or set(tables["countries"]["country"]) != {UNNAMED}:
        return tables
    told.append(f"{quoted(UNNAMED)} was taken to be {quoted(names[0])}, the only country in 'crises'.")
    return tables | {"countries": tables["countries"].assign(country=names[0])}
