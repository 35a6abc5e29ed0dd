"""Write the demo study: `python -m scripts.make_demo [FOLDER]`.

The market and macro series are real, from the data sets that `arch` ships. The institutions, the money-market
indicators, the yields, the credit ratio, GDP and the countries are simulated on that market from a seed. The ratings
are model-labelled.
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
from scripts.demo import countries, institutions, markets, returns, unlisted

SEED = 2008
# The paper's levels suit Taiwan. The S&P 500 passed them in one episode only, which is too few to judge by.
SETTINGS = Settings().updated({"decline_levels": "quantiles"})
NOTICE = (
    "Real US indices; simulated, fictional institutions, exposures, spreads, yields, credit and GDP; illustrative, "
    "model-labelled ratings."
)


def make_demo() -> Study:
    market = markets.market()
    stress = markets.stress_level(market)
    events = markets.events()
    tables = {
        "market": market,
        "indicators": markets.indicators(market, stress, np.random.default_rng([SEED, 1])),
        "segments": markets.segments(),
        "events": events,
        "survey": markets.survey(events),
        "macro": markets.macro(market),
        "credit": markets.credit(market, np.random.default_rng([SEED, 2])),
        **institutions.simulate(market, stress, np.random.default_rng([SEED, 3])),
    }
    tables |= returns.simulate(tables, stress, np.random.default_rng([SEED, 4]))
    tables |= countries.simulate(market, tables["credit"]["credit_to_gdp"], np.random.default_rng([SEED, 5]))
    for name, rows in unlisted.simulate(market, stress, np.random.default_rng([SEED, 6])).items():
        tables[name] = pd.concat([tables[name], rows], ignore_index=True) if name in tables else rows
    tables["exposures"] = unlisted.exposures(tables["balance_sheets"], np.random.default_rng([SEED, 8]))
    tables["macro"]["simulated_gdp_growth"] = markets.gdp_growth(stress, np.random.default_rng([SEED, 9]))
    return Study(
        "Demo", {name: _rounded(table) for name, table in tables.items()}, SETTINGS, notice=NOTICE, fictional=True
    )


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    """Six digits keep the files small."""
    return table.assign(**{name: table[name].map(lambda x: float(f"{x:.6g}")) for name in table.select_dtypes(float)})


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DATA / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in study_files(make_demo()).items():
        write_file(folder / name, content)
