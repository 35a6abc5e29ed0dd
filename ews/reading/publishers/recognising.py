"""Which of a publisher's series are which of our columns."""

import csv
import functools
import re
from dataclasses import replace

import pandas as pd

from ews.errors import InputError
from ews.files import DATA
from ews.reading import notes
from ews.reading.layout.dated import find_dated
from ews.reading.layout.lists import make_sheet
from ews.reading.options import FAILURES
from ews.reading.publishers.sdmx import observations
from ews.reading.tables.countries import FIGURES
from ews.reading.tables.parts import Part, table_named
from ews.reading.values.vocabulary import fold

Published = dict[Part, list[Part]]
# Of two for one column, the first wins: the gap's file has the ratio to more digits.
_OF_COUNTRIES = [
    (column, re.compile(key.replace("AREA", r"(\w+)")))
    for column, key in (
        ("credit_to_gdp", "Q:AREA:P:A:A"),
        ("credit_to_gdp", "Q:AREA:P:A:M:770:A"),
        ("household_credit", "Q:AREA:H:A:M:770:A"),
        ("business_credit", "Q:AREA:N:A:M:770:A"),
        ("real_house_prices", "Q:AREA:R:628"),
        ("cpi", "M:AREA:628"),
        ("share_prices", "AREA:Q:SHARE:IX:.*"),
        ("long_rate", "AREA:Q:IRLT:PA:.*"),
        ("short_rate", "AREA:Q:IR3TIB:PA:.*"),
    )
]
CISS = {
    "SS_MMN": "money market",
    "SS_BMN": "bond market",
    "SS_EMN": "equity market",
    "SS_FXN": "foreign exchange",
    "SS_FIN": "financial intermediaries",
}
_OF_ECB = {f"D:U2:Z0Z:4F:EC:{code}:CON": f"Euro area: {segment}" for code, segment in CISS.items()}
_OF_OFR = ("Credit", "Equity valuation", "Safe assets", "Funding", "Volatility")


@functools.cache
def areas() -> dict[str, str]:
    """The names of the areas whose credit the BIS publishes, by the BIS's codes and the OECD's."""
    with (DATA / "areas.csv").open(encoding="utf-8", newline="") as file:
        return {row[code]: row["name"] for row in csv.DictReader(file) for code in ("bis", "oecd")}


@functools.lru_cache(4096)
def _of_country(key: str) -> tuple[int, str, str] | None:
    for rank, (column, pattern) in enumerate(_OF_COUNTRIES):
        if (found := pattern.fullmatch(key)) and found[1] in areas():
            return rank, column, areas()[found[1]]
    return None


def _given(part: Part, role: str, table: pd.DataFrame, what: str) -> Part:
    told = [what] if what else []
    return Part(
        part.source, part.stem, part.options, part.cells, role=role, table=table, notes=told, delivery=part.delivery
    )


def _indicators(part: Part, table: pd.DataFrame, publisher: str) -> list[Part]:
    """Each is the stress in one market already, so it is its own segment."""
    segments = pd.DataFrame({"indicator": table.columns, "segment": table.columns, "stress_when": "high"}).astype("str")
    told = f"{part.source}: the parts of the {publisher}'s stress index were read as indicators, each its own segment."
    return [_given(part, "indicators", table, told), _given(part, "segments", segments, "")]


def _from_statistics(part: Part) -> list[Part]:
    assert part.cells is not None
    found = observations(part.cells, part.options, lambda key: key in _OF_ECB or _of_country(key) is not None)
    if found is None or found.empty:
        return []
    if (found.drop_duplicates().duplicated(["key", "date"])).any():
        raise InputError(f"{part.source} gives one series two values on one date. Download it again.")
    if len(daily := found[found["key"].isin(_OF_ECB)].drop_duplicates()):
        table = daily.pivot(index="date", columns="key", values="value").rename(columns=_OF_ECB)
        return _indicators(part, table.rename_axis(columns=None), "ECB")
    found = found[found["date"].dt.is_quarter_end]  # Of monthly prices, the quarter's last.
    known = pd.DataFrame(found["key"].map(_of_country).tolist(), found.index, ["rank", "column", "country"])
    rows = found.join(known)
    columns = [name for name in FIGURES if name in set(known["column"])]
    told = f"{part.source} gave {notes.names(columns, 8)} of the table 'countries'."
    return [_given(part, "countries", rows[["rank", "date", "country", "column", "value"]], told)] if len(rows) else []


def _from_ofr(part: Part) -> list[Part]:
    assert part.cells is not None
    if not any({"OFR FSI", *_OF_OFR} <= set(part.cells.row(n)[:40]) for n in part.cells.used_rows[:20]):
        return []
    sheet = find_dated(part.cells, part.options)[0]
    assert sheet.date is not None
    columns = {f"US: {f.name.lower()}": sheet.numbers(f) for f in sheet.fields if f.name in _OF_OFR}
    table = pd.DataFrame(columns, pd.DatetimeIndex(sheet.dates([sheet.date])[0], name="date"))
    return _indicators(part, table[~table.index.duplicated("last")].dropna(how="all").sort_index(), "OFR")


def _failures(part: Part) -> list[Part]:
    """The FDIC's list of failures, from its service or its site. Open assistance is no failure."""
    assert part.cells is not None
    top, body = part.cells.used_rows[0], part.cells.used_rows[1:]
    header = list(map(fold, part.cells.row(top)[:100]))
    when = next((word for word in ("faildate", "closingdate") if word in header), None)
    if when is None or "cert" not in header or "repdte" in header:
        return []
    names: dict[int, tuple[str, str]] = {
        header.index(word): (word, "") for word in ("cert", when, "restype") if word in header
    }
    sheet = make_sheet(part.cells, replace(part.options, date_order="month_first"), names, body, [top])
    rows = pd.DataFrame(
        {"institution": sheet.fields[0].text.to_pandas(), "failed_on": sheet.dates([sheet.fields[1]])[0]}
    )
    if "restype" in header:
        rows = rows[sheet.fields[2].text.to_pandas().str.upper() != "ASSISTANCE"]
    rows = rows[rows["institution"] != ""].dropna().sort_values("failed_on").drop_duplicates("institution", keep="last")
    return [_given(part, FAILURES, rows, f"{part.source} was read as the FDIC's list of {len(body):,} failures.")]


def published(part: Part) -> list[Part]:
    """The tables that a publisher's file gives, unless its name or the user has said what it is."""
    given = part.options
    told = part.bound or table_named(part.stem) or given.role or given.keep or given.file_column or given.columns
    if told or part.cells is None or len(part.cells.used_rows) < 2:
        return []
    return _failures(part) or _from_statistics(part) or _from_ofr(part)


def still_to_read(published: Published, given: list[Part]) -> list[Part]:
    """A publisher's file gives its series too, as any other does. But not the thousands of several on countries."""
    roles = {part: tables[0].role for part, tables in published.items() if tables}
    done = (FAILURES, "countries") if list(roles.values()).count("countries") > 1 else (FAILURES,)
    return [part for part in given if roles.get(part) not in done]


def beside(found: list[Part], published: Published) -> list[Part]:
    """The publishers' tables, but for those that the study has of its own."""
    own = {part.role for part in found}
    kept = []
    for part, tables in ((part, tables) for part, tables in published.items() if tables):
        if part not in found:
            kept += tables
        elif not own & {table.role for table in tables}:
            if part.error:  # Its other series are beside the point.
                part.set_aside("")
            kept += [replace(table, main=part if part.used else None) for table in tables]
    if countries := [part for part in kept if part.role == "countries"]:
        _as_one_table(countries)
    return kept


def _as_one_table(parts: list[Part]) -> None:
    """The files' series as the table `countries`, which the first of them holds."""
    rows = pd.concat(part.table for part in parts).sort_values("rank", kind="stable")
    best = rows[rows["rank"] == rows.groupby(["country", "column"])["rank"].transform("min")]
    table = best.drop_duplicates(["date", "country", "column"], keep="last")
    table = table.pivot(index=["date", "country"], columns="column", values="value")
    table = table[[name for name in FIGURES if name in table]].rename_axis(columns=None).reset_index()
    for part in parts:
        part.table = table.astype({"country": "str"}) if part is parts[0] else None
