"""Write `data/outlook/` from a study of many countries: `python -m scripts.make_outlook_reference STUDY`.

It holds each year's percentiles of the predictors, and the ranks with what followed them, from which any year's
thresholds and record follow, under any rule and on any predictors.
It names no country, and holds none of the study's series.
"""

import json
import sys

import numpy as np
import pandas as pd

from ews import Study, open_study
from ews.outlook.cases import cases_of
from ews.outlook.predictors import KEYS, last_quarter, predictors
from ews.outlook.scores import LEAST_VALUES, earlier_values
from ews.outlook.shipped import FOLDER, LEVELS, QUANTILES_REST_ON, RANK_UNITS, RECORD_RESTS_ON

CREDIT = (
    "Computed from the Bank for International Settlements' credit, house prices and consumer prices, the OECD's share "
    "prices and interest rates, and the banking crises dated by Luc Laeven and Fabian Valencia (IMF)."
)


def quantiles(study: Study) -> pd.DataFrame:
    values = predictors(study)
    rows = {}
    years = values.index.get_level_values("date").year.to_numpy()
    for key in KEYS:
        for year in range(years.min(), last_quarter(study).year + 2):
            earlier = earlier_values(values[key].to_numpy(), years, year)
            if len(earlier) >= LEAST_VALUES:
                rows[key, year] = np.quantile(earlier, LEVELS)
    index = pd.MultiIndex.from_tuples(rows, names=["predictor", "year"])
    return pd.DataFrame(list(rows.values()), index, [f"p{100 * level:.0f}" for level in LEVELS])


def anonymous_ranks(study: Study) -> pd.DataFrame:
    """An AUC needs only the order of the credit gaps, so that stands in for their values."""
    cases = cases_of(study, {"outlook_least_countries": 1})  # So that no year is ranked on an older reference.
    cases = cases.drop(columns="country").sort_values(["date", *KEYS], kind="stable")
    cases[KEYS] = (cases[KEYS] * RANK_UNITS).round()
    cases["gap"] = cases["gap"].rank(method="dense")
    return cases.astype(dict.fromkeys([*KEYS, "gap", "ahead", "crisis"], "Int64"))


def files(study: Study) -> dict[str, str]:
    if last_quarter(study).quarter != 4:
        raise SystemExit("The study must end with a whole year.")
    about = [
        "# Written by scripts/make_outlook_reference.py. docs/methods/outlook.md describes the files.",
        f"credit = {json.dumps(CREDIT)}",
        f"countries = {study.tables['countries']['country'].nunique()}",
        f"end = {last_quarter(study):%Y-%m-%d}",
        "\n[parameters]",
        *(f"{name} = {study.settings[name]}" for name in (*QUANTILES_REST_ON, *RECORD_RESTS_ON)),
    ]
    return {
        "about.toml": "\n".join(about) + "\n",
        "quantiles.csv": quantiles(study).to_csv(float_format="%.4g", lineterminator="\n"),
        "ranks.csv": anonymous_ranks(study).to_csv(index=False, lineterminator="\n"),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    for name, text in files(open_study(sys.argv[1])).items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
