"""Which table a file is, by its columns and by what stands beside it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ews.reading.layout import headers
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.mapping import ACCOUNTS, PANELS, RATE, SHARES
from ews.reading.part import Part
from ews.reading.proposing.codes import Names
from ews.reading.proposing.fields import has, ladder
from ews.reading.proposing.names import item_named, list_headed
from ews.reading.tables.countries import FIGURES
from ews.reading.tables.spelling import loose
from ews.reading.values.units import is_rate
from ews.reading.values.vocabulary import ITEMS, RATIO
from ews.study.schema import SCHEMAS
from ews.study.study import Tables
from ews.study.terms import term_name

_ACCOUNTS_ONLY = [name for name in ITEMS if name != SHARES]
_OF_COUNTRIES = {"credit_to_gdp", "household_credit", "business_credit", "real_house_prices"}  # Not of `macro` too.


def is_accounts(sheet: Sheet) -> bool:
    return has(sheet, "total_assets") and has(sheet, "total_liabilities", "total_equity")


class Company:
    """What the files given together, and the study that they go to, hold."""

    def __init__(self, parts: Sequence[Part], tables: Tables) -> None:
        self.parts = [part for part in parts if part.used]
        self.tables = tables
        self.names = Names(parts, tables)
        self.dated = [part for part in self.parts if part.sheet is None or part.sheet.date is not None]
        self.alone = len(self.dated) == 1 and not any("date" in SCHEMAS[name].key for name in tables)
        sheets = {part: part.sheet for part in self.dated if part.sheet}
        self.countries = {part: count for part, sheet in sheets.items() if (count := _countries_in(sheet))}
        self.banks = ACCOUNTS in tables or all(
            any(has(sheet, *names) or item_named(part.stem) in names for part, sheet in sheets.items())
            for names in (["total_assets"], ["total_liabilities", "total_equity"])
        )
        self.maturities = any(map(ladder, sheets.values()))  # Among the columns of accounts.

    def holds(self, *roles: str) -> bool:
        if "maturities" in roles and self.maturities:
            return True
        return any(role in self.tables for role in roles) or any(part.role in roles for part in self.parts)


def by_headers(part: Part, company: Company) -> None:
    """The tables whose columns tell them from all others."""
    sheet = part.sheet
    assert sheet is not None and part.cells is not None
    if part.role in ("events", "crises") and not (part.given.role or part.known or part.bound):
        of_countries = company.countries or company.holds("countries", "country_series")
        numbered = has(sheet, "country") and any(field.means("name") and field.numeric for field in sheet.fields)
        if numbered or (part.role == "crises" and not of_countries and list_headed(part.cells) == "events"):
            part.propose(role="crises" if numbered else "events")
            part.named = False
    if part.role or sheet.date is None:
        return
    keyed = (
        name for name in ("liquidity_items", "maturities", "exposures") if headers.fits(SCHEMAS[name], _row(sheet))
    )
    part.propose(role=ACCOUNTS if is_accounts(sheet) else next(keyed, ""))


def _row(sheet: Sheet) -> list[str]:
    return ["date" if field is sheet.date else field.word for field in sheet.fields]


def _countries_in(sheet: Sheet) -> int:
    """How many countries a sheet is about, if its columns are plainly those of `countries`; else 0."""
    found = headers.named_in(SCHEMAS["countries"], sheet.headers)
    figures = found.keys() & FIGURES
    if len(figures) < 3 or not figures & _OF_COUNTRIES or has(sheet, "close"):
        return 0
    return len(pc.unique(sheet.fields[found["country"]].text)) if "country" in found else 1


def by_company(part: Part, company: Company) -> None:
    """The rest, which are what they are only beside other files, or alone."""
    sheet = part.sheet
    if sheet is None or sheet.date is None or part.given.role or part.known:
        return
    if part.role == "yields" and not company.holds("maturities") and not (part.saved and _is_curve(sheet)):
        told = f"{part.source} has no table 'maturities' beside it, so it is not the table 'yields'."
        if part.saved:
            part.set_aside(f"{told} It was not used.")
            return
        part.notes.append(told)
    elif part.role and not _is_misnamed(part, company):
        return
    part.named = False
    part.propose(role=_of_countries(part, company) or _of_banks(part, sheet, company) or _of_series(part, company))


def _is_misnamed(part: Part, company: Company) -> bool:
    if part.saved:
        return False
    return _is_one_price(part, company) if part.role == "prices" else part.role == "indicators" and _is_by_country(part)


def _is_by_country(part: Part) -> bool:
    """Whether its rows are told apart by a country alone, and its columns name what they measure."""
    timeline = part.timeline
    if len(timeline.keys) != 1 or timeline.sheet.stacked or part.mapping.file_column or part.mapping.keep:
        return False
    return timeline.keys[0].means("country") and not any(field.means("value", "close") for field in timeline.fields)


def _figures(part: Part) -> list[Field]:
    return [field for field in part.timeline.fields if field.numeric]


def _is_one_price(part: Part, company: Company) -> bool:
    """ "Prices" is a common name for the file of one."""
    figures = _figures(part)
    priced = any(field.means("close") for field in figures) or (company.alone and len(figures) == 1)
    return part.timeline.group_count == 1 and priced and not ("prices" in company.tables and part.timeline.keys)


def _of_countries(part: Part, company: Company) -> str:
    """One country's file is that table only away from other data, where it is `credit`."""
    if part not in company.countries or part.mapping.file_column:
        return ""
    apart = len(company.countries) == len(company.dated) and not company.tables
    if apart or company.countries[part] > 1 or company.holds("countries", "crises"):
        return "countries"
    part.notes.append(f"{part.source} has columns of the table 'countries'. To use it as that, name it so.")
    return ""


def _of_banks(part: Part, sheet: Sheet, company: Company) -> str:
    """Some of the accounts' items, where other files have the rest."""
    if not company.banks:
        return ""
    if has(sheet, "institution") and (has(sheet, *_ACCOUNTS_ONLY) or ladder(sheet)):
        return ACCOUNTS
    if item_named(part.stem) in _ACCOUNTS_ONLY and not has(sheet, "close", "market_caps"):
        owners = {loose(series.code or series.name) for series in part.timeline.series}
        others = sum(item_named(other.stem) in _ACCOUNTS_ONLY for other in company.parts) > 1
        return ACCOUNTS if others or owners & company.names.beside(part) else ""
    return ""


def _is_curve(sheet: Sheet) -> bool:
    return any(map(term_name, sheet.headers))


def _of_series(part: Part, company: Company) -> str:
    timeline = part.timeline
    sheet = timeline.sheet
    figures = _figures(part)
    wanted = part.mapping.file_column
    if wanted and (company.alone or any(series.name == wanted for series in timeline.series)):
        return "market"
    if closes := [field for field in timeline.fields if field.means("close")]:
        one_bank = company.banks and (has(sheet, "market_caps", SHARES) or _is_a_bank(part, company))
        if timeline.group_count > 1 or one_bank:
            return "prices"
        return "series" if _is_rate(part, closes[0]) else "market"
    for role, measure in PANELS.items():
        if timeline.keys and role in (*SCHEMAS, SHARES) and any(field.means(measure) for field in figures):
            return role
    if figures and _is_by_country(part):
        return "country_series"
    if any(field.means("credit_to_gdp") for field in figures):
        return "credit"
    if company.holds("maturities") and figures and all(term_name(series.name) for series in timeline.of(*figures)):
        return "yields"
    plain = [field for field in figures if not field.means("volume", "rate")]
    if timeline.group_count == 1 and company.alone and len(plain) == 1 and not plain[0].means("quote"):
        return "series" if _is_rate(part, plain[0]) else "market"
    one_rate = timeline.group_count == 1 and len(figures) == 1 and figures[0].means("rate")
    return RATE if one_rate and not company.alone else "series"


def _is_a_bank(part: Part, company: Company) -> bool:
    codes = [series.code for series in part.timeline.series[:1]]
    return "prices" in company.tables and any(loose(name) in company.names.beside(part) for name in (part.stem, *codes))


def _is_rate(part: Part, field: Field) -> bool:
    """Whether a series is a yield or a spread: it says so, or it is no slip that it passes below zero."""
    sheet = part.timeline.sheet
    # A terminal calls every series a price, and says what it is only above the column.
    said = [*field.above, *sheet.titles[:2], part.stem] if field.means("close") else [field.name, *field.above]
    if field.word == RATIO or any(map(is_rate, said)):
        return True
    if not field.numeric or field.means("signed_price"):
        return False
    with sheet.without_notes():
        values = sheet.numbers(field)
    values = values[~np.isnan(values)]
    steps = np.abs(np.diff(values))
    crossing = np.diff(values < 0)
    never = values < 0 if field.means("close") else values <= 0  # A price of zero stands for a missing one.
    if never.sum() > max(1, 0.02 * len(values)) or not (values > 0).any():
        return True
    return bool(crossing.any() and np.median(steps[crossing]) <= 10 * np.median(steps[steps > 0]) < values.max())


def not_the_market(parts: Sequence[Part], tables: Tables) -> list[Part]:
    """Files of one price are the market if they are stretches of one series. Otherwise each is an institution's."""
    markets = [part for part in parts if part.role == "market"]
    guessed = [part for part in markets if part.guessed]
    closes = [held["market"]["close"].dropna() for held in (tables, *(p.tables for p in markets)) if "market" in held]
    if len(markets) + ("market" in tables) < 2:
        return []
    one_layout = guessed == markets and len({tuple(part.sheet.headers) for part in markets if part.sheet}) == 1
    if one_layout and len(closes) > 1 and all(_continues(*pair) for pair in pairwise(sorted(closes, key=_start))):
        return []
    chosen = [part for part in guessed if part.mapping.file_column]
    spared = chosen if len(chosen) == 1 and guessed == markets and "market" not in tables else []
    return [part for part in guessed if part not in spared]


def _start(close: pd.Series) -> pd.Timestamp:
    return close.index[0]


def _continues(earlier: pd.Series, later: pd.Series) -> bool:
    both = earlier.index.intersection(later.index)
    if len(both):
        return bool(np.isclose(earlier[both], later[both], rtol=1e-9).mean() > 0.5)
    return bool((later.index[0] - earlier.index[-1]).days < 100 and 0.7 < later.iloc[0] / earlier.iloc[-1] < 1.4)
