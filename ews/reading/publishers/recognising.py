"""Which of a publisher's series are which of our columns."""

import csv
import functools
import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from ews.errors import InputError
from ews.files import DATA
from ews.reading import notes
from ews.reading.layout.dated import find_dated
from ews.reading.layout.lists import make_sheet
from ews.reading.mapping import FAILURES
from ews.reading.part import Part
from ews.reading.proposing.names import table_named
from ews.reading.publishers import macrohistory
from ews.reading.publishers.sdmx import observations
from ews.reading.tables.countries import FIGURES
from ews.reading.values.vocabulary import fold

Tables = dict[str, pd.DataFrame]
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
_RANKED = "countries, by series"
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


def _indicators(part: Part, table: pd.DataFrame, publisher: str) -> Tables:
    """Each is the stress in one market already, so it is its own segment."""
    segments = pd.DataFrame({"indicator": table.columns, "segment": table.columns, "stress_when": "high"}).astype("str")
    told = f"{part.source}: the parts of the {publisher}'s stress index were read as indicators, each its own segment."
    part.notes.append(told)
    return {"indicators": table, "segments": segments}


def _from_statistics(part: Part) -> Tables:
    assert part.cells is not None
    found = observations(part.cells, part.given, lambda key: key in _OF_ECB or _of_country(key) is not None)
    if found is None or found.empty:
        return {}
    if (found.drop_duplicates().duplicated(["key", "date"])).any():
        raise InputError(f"{part.source} gives one series two values on one date. Download it again.")
    if len(daily := found[found["key"].isin(_OF_ECB)].drop_duplicates()):
        table = daily.pivot(index="date", columns="key", values="value").rename(columns=_OF_ECB)
        return _indicators(part, table.rename_axis(columns=None), "ECB")
    found = found[found["date"].dt.is_quarter_end]  # Of monthly prices, the quarter's last.
    known = pd.DataFrame(found["key"].map(_of_country).tolist(), found.index, ["rank", "column", "country"])
    rows = found.join(known)
    columns = [name for name in FIGURES if name in set(known["column"])]
    if rows.empty:
        return {}
    part.notes.append(f"{part.source} gave {notes.names(columns, 8)} of the table 'countries'.")
    return {_RANKED: rows[["rank", "date", "country", "column", "value"]]}


def _from_ofr(part: Part) -> Tables:
    assert part.cells is not None
    if not any({"OFR FSI", *_OF_OFR} <= set(part.cells.row(n)[:40]) for n in part.cells.used_rows[:20]):
        return {}
    sheet = find_dated(part.cells, part.given)[0]
    assert sheet.date is not None
    columns = {f"US: {f.name.lower()}": sheet.numbers(f) for f in sheet.fields if f.name in _OF_OFR}
    table = pd.DataFrame(columns, pd.DatetimeIndex(sheet.dates([sheet.date])[0], name="date"))
    return _indicators(part, table[~table.index.duplicated("last")].dropna(how="all").sort_index(), "OFR")


def _failures(part: Part) -> Tables:
    """The FDIC's list of failures, from its service or its site. Open assistance is no failure."""
    assert part.cells is not None
    top, body = part.cells.used_rows[0], part.cells.used_rows[1:]
    header = list(map(fold, part.cells.row(top)[:100]))
    when = next((word for word in ("faildate", "closingdate") if word in header), None)
    if when is None or "cert" not in header or "repdte" in header:
        return {}
    names: dict[int, tuple[str, str]] = {
        header.index(word): (word, "") for word in ("cert", when, "restype") if word in header
    }
    sheet = make_sheet(part.cells, replace(part.given, date_order="month_first"), names, body, [top])
    rows = pd.DataFrame(
        {"institution": sheet.fields[0].text.to_pandas(), "failed_on": sheet.dates([sheet.fields[1]])[0]}
    )
    if "restype" in header:
        rows = rows[sheet.fields[2].text.to_pandas().str.upper() != "ASSISTANCE"]
    rows = rows[rows["institution"] != ""].dropna().sort_values("failed_on").drop_duplicates("institution", keep="last")
    part.notes.append(f"{part.source} was read as the FDIC's list of {len(body):,} failures.")
    return {FAILURES: rows.set_index("institution")}


def take_published(parts: list[Part]) -> None:
    """Give publishers' files their tables, unless a file's name or the user has said what it is.

    Such a file gives its series too, as any other does. But not the thousands of several files on countries.
    """
    for part in (part for part in parts if part.sound and part.cells and len(part.cells.used_rows) > 1):
        given = part.given
        if not (part.bound or table_named(part.stem) or given.role or given.keep or given.file_column or given.columns):
            with part.keeping_faults():
                part.tables = _failures(part) or macrohistory.tables(part) or _from_statistics(part) or _from_ofr(part)
            for role in part.tables.keys() & (FAILURES, "countries"):
                part.propose(role=role)
    statistics = [part for part in parts if _RANKED in part.tables]
    if statistics:
        table = _as_one_table(pd.concat(part.tables[_RANKED] for part in statistics))
        for part in statistics:
            part.tables = {"countries": table if part is statistics[0] else table.iloc[:0]}
            part.propose(role="countries" if statistics[1:] else "")


def yield_to_own(parts: list[Part], published: dict[Part, set[str]], held: Mapping[str, pd.DataFrame]) -> None:
    """A publisher's tables stand in for those that the study lacks. Its other series never stop the reading."""
    for part, roles in published.items():
        foreign = "indicators" in roles & held.keys() and not set(part.tables["indicators"]) & set(held["indicators"])
        if foreign or any(other.role in roles for other in parts if other not in published):
            part.tables = {role: table for role, table in part.tables.items() if role not in roles}
        elif part.error:
            part.error = None
            part.sheet = None
            part.tables = {role: part.tables[role] for role in roles}
            part.propose(role=min(roles))


def _as_one_table(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values("rank", kind="stable")
    best = rows[rows["rank"] == rows.groupby(["country", "column"])["rank"].transform("min")]
    table = best.drop_duplicates(["date", "country", "column"], keep="last")
    table = table.pivot(index=["date", "country"], columns="column", values="value")
    table = table[[name for name in FIGURES if name in table]].rename_axis(columns=None).reset_index()
    return table.astype({"country": "str"})
