"""The Macrohistory Database of Jordà, Schularick and Taylor: a row for each country and year."""

import pandas as pd

from ews.reading.layout.lists import make_sheet
from ews.reading.part import Part
from ews.reading.tables.countries import FIGURES

_NEEDED = ("year", "country", "gdp", "tloans", "crisisJST")
_OTHERS = ("thh", "tbus", "hpnom", "cpi", "eq_capgain", "ltrate", "stir")
CRISIS_YEARS = 5  # It gives only each one's first year. This is the median in Laeven and Valencia, for its countries.
GROWTH_YEARS = 3  # The outlook's span.


def _share_prices(given: pd.DataFrame) -> pd.Series:
    """An index from yearly gains. Its level after a missing year cannot be set against one before.

    So a short gap is widened, until no change over `GROWTH_YEARS` spans it.
    """
    held = given.dropna(subset="eq_capgain")
    countries, years = held["country"], held["date"].dt.year
    before_gap = years.groupby(countries).shift().where(lambda last: years - last > 1).groupby(countries).ffill()
    return (1 + held["eq_capgain"]).groupby(countries).cumprod().mask(years - before_gap <= GROWTH_YEARS)


def _crises(given: pd.DataFrame) -> pd.DataFrame:
    """Each starts on 1 January, so that nothing from its own year counts as a warning, and ends before the next."""
    struck = given[given["crisisJST"] == 1].sort_values(["country", "date"])
    starts = struck["date"] - pd.offsets.YearBegin()
    ends = struck["date"] + pd.DateOffset(years=CRISIS_YEARS - 1)
    eve_of_next = starts.groupby(struck["country"]).shift(-1) - pd.Timedelta(days=1)
    return struck[["country"]].assign(start=starts, end=ends.mask(eve_of_next < ends, eve_of_next))


def tables(part: Part) -> dict[str, pd.DataFrame]:
    assert part.cells is not None
    top = part.cells.used_rows[0]
    header = part.cells.row(top)[:200]
    if not set(_NEEDED) <= set(header):
        return {}
    names = {header.index(name): (name, "") for name in (*_NEEDED, *_OTHERS) if name in header}
    sheet = make_sheet(part.cells, part.given, names, part.cells.used_rows[1:], [top])
    given = pd.DataFrame({field.name: sheet.numbers(field) for field in sheet.fields[2:]})
    given = given.reindex(columns=[*_NEEDED[2:], *_OTHERS])
    given["date"] = sheet.dates([sheet.column("year")])[0]
    given["country"] = sheet.column("country").text.to_pandas().astype("str")
    given = given.dropna(subset="date").drop_duplicates(["date", "country"]).sort_values(["date", "country"])
    figures = {
        "credit_to_gdp": 100 * given["tloans"] / given["gdp"],
        "household_credit": 100 * given["thh"] / given["gdp"],
        "business_credit": 100 * given["tbus"] / given["gdp"],
        "real_house_prices": 100 * given["hpnom"] / given["cpi"],
        "share_prices": _share_prices(given),
        "cpi": given["cpi"],
    }
    countries = given[["date", "country"]].assign(
        **{name: values.where(values > 0) for name, values in figures.items()}
    )
    countries = countries.assign(long_rate=given["ltrate"], short_rate=given["stir"]).dropna(axis=1, how="all")
    countries = countries.dropna(how="all", subset=[name for name in FIGURES if name in countries])
    part.notes.append(
        f"{part.source} was read as the Macrohistory Database. Credit is banks' loans over GDP. Each crisis was taken "
        f"to start on 1 January and to last {CRISIS_YEARS} years."
    )
    found = {"countries": countries, "crises": _crises(given)}
    return {role: table.reset_index(drop=True) for role, table in found.items() if len(table)}
