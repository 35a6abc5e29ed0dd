"""Write the demo study: `python -m scripts.make_demo [FOLDER]`.

The market and macro series are real, from the data sets that `arch` ships. The banks, their economy, the
money-market indicators and the countries are simulated on that market from a seed. The ratings are model-labelled.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from ews.files import DATA
from ews.parameters import Settings
from ews.study import Study
from ews.study.saving import study_files
from ews.writing import write_file
from scripts.demo import books, countries, markets
from scripts.demo.banks import draw_banks
from scripts.demo.economy import economy, yields
from scripts.demo.returns import file_returns
from scripts.demo.shares import trade

SEED = 2008
# The paper's levels suit Taiwan. The S&P 500 passed them in one episode only, which is too few to judge by.
SETTINGS = Settings().updated({"decline_levels": "quantiles"})
NOTICE = (
    "Fictional banks, countries, spreads, yields and GDP, simulated on real US indices. Ratings are model-labelled. "
    "Amounts are in millions of dollars."
)
# The books hold these too, but a study has no such columns.
_UNWRITTEN = [
    *("mortgage_loans", "property_loans", "business_loans", "card_loans", "consumer_loans"),
    *("provisions", "pre_provision_income"),
]


def _stream(number: int) -> np.random.Generator:
    """Each part has its own, so that a change to one redraws no other."""
    return np.random.default_rng([SEED, number])


def make_demo() -> Study:
    market = markets.market()
    stress = markets.stress_level(market)
    events = markets.events()
    credit = markets.credit(market, _stream(2))
    growth = markets.gdp_growth(stress, _stream(9))
    tables = {
        "market": market,
        "indicators": markets.indicators(market, stress, _stream(1)),
        "segments": markets.segments(),
        "events": events,
        "survey": markets.survey(events),
        "macro": markets.macro(market).assign(simulated_gdp_growth=growth),
        "credit": credit,
        "yields": yields(market, _stream(6)),
        **countries.simulate(market, credit["credit_to_gdp"], _stream(5)),
    }
    home = tables["countries"].set_index(["country", "date"]).loc[countries.HOME]
    tables |= _banking_system(economy(home, growth, _stream(7)), market, stress, tables["yields"]["10y"])
    return Study(
        "Demo", {name: _rounded(table) for name, table in tables.items()}, SETTINGS, notice=NOTICE, fictional=True
    )


def _banking_system(
    home: pd.DataFrame, market: pd.DataFrame, stress: pd.Series, long_rate: pd.Series
) -> dict[str, pd.DataFrame]:
    """One set of books gives each bank its reports, its failure and, if it is listed, its share price."""
    banks = draw_banks(_stream(3))
    accounts = books.keep_books(banks, home, stress, _stream(10))
    banks["failed_on"] = books.failures(banks, accounts)
    returns = file_returns(banks, books.filed(accounts, banks["failed_on"]), stress, _stream(4))
    sheets = returns["balance_sheets"].drop(columns=_UNWRITTEN)
    sheets = sheets.round(dict.fromkeys(sheets.select_dtypes(float), 1))
    return {
        "institutions": banks[["sector", "name", "failed_on", "duration_gap", "kind"]].reset_index(),
        "balance_sheets": sheets,
        "liquidity_items": returns["liquidity_items"],
        "maturities": books.maturities(banks, sheets),
        "exposures": books.exposures(banks, sheets, _stream(8)),
        **trade(banks[banks["listed"]], accounts, market, stress, long_rate, _stream(11)),
    }


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Six digits keep the files small."""
    return table.assign(**{name: table[name].map(lambda x: float(f"{x:.6g}")) for name in table.select_dtypes(float)})


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DATA / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in study_files(make_demo()).items():
        write_file(folder / name, content)
