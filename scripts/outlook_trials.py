"""Try twelve ideas against the outlook's plain score: `python -m scripts.outlook_trials STUDY`.

It prints the results of docs/validation/outlook-trials.md, which defines the ideas and the rule. Their constants were
fixed before any was scored, so they are no parameters: another value is another trial, and needs fresh countries.
"""

import sys

import numpy as np
import pandas as pd

from ews import Study, open_study
from ews.arrays import block_indices
from ews.evaluation import before_crisis
from ews.outlook.cases import cases_of, scored_on
from ews.outlook.predictors import KEYS, last_quarter, quarterly_series
from ews.outlook.scores import earlier_values, scores
from ews.stats.roc import auc

SEED = 14
DRAWS = 2000
BLOCK_YEARS = 3
FIRST_YEAR = 1985
LATER_FROM = 2002
HORIZON = 12
LEAST_GAINS = pd.Series({"from 1985": 0.01, "before 2002": 0.05, "from 2002": -0.02})
SECTORS = ["household_credit", "business_credit"]
PRICES = ["house_prices", "share_prices"]


def _rank(values: pd.Series) -> pd.Series:
    column = values.to_numpy()
    years = values.index.get_level_values("date").year.to_numpy()
    ranks = np.full(len(column), np.nan)
    for year in np.unique(years):
        if len(earlier := earlier_values(column, years, year)) >= 100:
            rows = (years == year) & ~np.isnan(column)
            ranks[rows] = earlier.searchsorted(column[rows]) / len(earlier)
    return pd.Series(ranks, values.index)


def _late(values: pd.Series) -> pd.Series:
    return values.groupby("country").shift(2)


def _change_rank(level: pd.Series, quarters: int = 12) -> pd.Series:
    return _rank(_late(level.groupby("country").diff(quarters)))


def _mean(ranks: pd.DataFrame) -> pd.Series:
    return ranks.fillna(0.5).mean(axis=1)


def _with_memory(ranks: pd.DataFrame) -> pd.DataFrame:
    peaks = ranks[PRICES].groupby("country").transform(lambda rank: rank.rolling(12, min_periods=1).max())
    return ranks.assign(**peaks)


def ideas(study: Study) -> pd.DataFrame:
    """The plain score and each idea's, by country and date, in the quarters that have a plain score."""
    plain = scores(study)
    ranks = plain.ranks
    halves = plain.ranks.fillna(0.5)
    series = pd.concat(quarterly_series(study), names=["country", "date"]).reindex(ranks.index)
    credit = series["credit_to_gdp"]
    total = _change_rank(credit)
    inflation = _change_rank(np.log(series["cpi"]), 4)
    relative = ranks.assign(
        credit_gap=_rank(plain.values["credit_gap"] / _late(credit)),
        **{key: _change_rank(np.log(series[key])) for key in SECTORS},
    )
    five_years = scores(study, {"outlook_change": 20}).ranks.fillna(ranks)
    joint = np.minimum(halves[SECTORS].to_numpy(), halves[PRICES].to_numpy()).max(axis=1)
    rate = (series["short_rate"].fillna(series["long_rate"]).groupby("country").ffill(limit=3) / 100).clip(lower=0.001)
    years = ranks.index.get_level_values("date").year
    found = {
        "plain": plain.score,
        "total_credit": _mean(ranks.fillna(dict.fromkeys(SECTORS, total))),
        "known_only": ranks.mean(axis=1),
        "credit_only": _mean(ranks[["credit_gap", *SECTORS]]),
        "relative_credit": _mean(relative),
        "five_years": _mean(five_years),
        "price_memory": _mean(_with_memory(ranks)),
        "joint_boom": (plain.score + joint) / 2,
        "debt_service": _mean(ranks.assign(seventh=_change_rank(credit * rate / (1 - (1 + rate) ** -18)))),
        "inflation": _mean(ranks.assign(seventh=inflation)),
        "global_credit": _mean(ranks.assign(seventh=total.groupby(years).mean().reindex(years - 1).to_numpy())),
        "emerging": relative.assign(seventh=inflation).mean(axis=1),
        "late_cycle": _mean(_with_memory(five_years)),
    }
    return pd.DataFrame(found)[plain.score.notna()]


def for_choosing(cases: pd.DataFrame, countries: list[str]) -> list[str]:
    """Half the countries, with half of those that had an early crisis and half of those with only a later one."""
    events = cases[cases["event"]]
    early = set(events["country"][events["year"] < LATER_FROM])
    struck = set(events["country"])
    shuffle = np.random.default_rng(SEED).permutation
    groups = early, struck - early, set(countries) - struck
    return sorted([name for group in groups for name in shuffle(sorted(group)).tolist()][::2])


def aucs(cases: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """A row for each score and a column for each period; NaN where a period has one class only."""
    events = cases["event"].to_numpy()
    early = cases["year"].to_numpy() < LATER_FROM
    periods = early | ~early, early, ~early
    found = [[auc(cases[name].to_numpy()[rows], events[rows]).value for rows in periods] for name in names]
    return pd.DataFrame(found, names, LEAST_GAINS.index, float)


def passing(table: pd.DataFrame) -> list[str]:
    """The ideas that pass the rule, the best first."""
    gains = table - table.loc["plain"]
    passed = gains[(gains >= LEAST_GAINS).all(axis=1)]
    return list((passed["from 1985"] + passed["before 2002"]).sort_values(ascending=False).index)


def gain_intervals(cases: pd.DataFrame, name: str) -> pd.DataFrame:
    """The 2.5% and 97.5% quantiles of an idea's gain in each period, over resampled blocks of years."""
    years = list(cases.groupby("year").indices.values())
    cases = cases[["year", "event", "plain", name]]
    gains = []
    for picks in block_indices(len(years), BLOCK_YEARS, DRAWS, SEED):
        table = aucs(cases.iloc[np.concatenate([years[pick] for pick in picks])], ["plain", name]).to_numpy()
        gains.append(table[1] - table[0])
    return pd.DataFrame(gains, columns=LEAST_GAINS.index).quantile([0.025, 0.975])


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def report(study: Study) -> str:
    tried = ideas(study)
    ranks = scores(study).ranks.fillna(0.5).add_prefix("rank of ")
    cases = scored_on(cases_of(study), KEYS)
    known = before_crisis(cases, cases["score"], HORIZON).known_by(last_quarter(study))
    cases = cases.assign(event=known.events)[known.scorable]
    cases = cases.join(tried.join(ranks), on=["country", "date"])
    cases = cases.assign(year=cases["date"].dt.year).query(f"year >= {FIRST_YEAR}")
    first = cases["country"].isin(for_choosing(cases, list(quarterly_series(study))))
    sets = {"choosing": cases[first], "left out": cases[~first], "all": cases}
    tables = {label: aucs(rows, list(tried)) for label, rows in sets.items()}
    figures = [[f"`{name}`", *(" / ".join(f"{x:.3f}" for x in t.loc[name]) for t in tables.values())] for name in tried]
    parts = [_table(["score", *sets], figures)]
    if passed := passing(tables["choosing"]):
        best = passed[0]
        rows = []
        for label in ("choosing", "left out"):
            gains = tables[label].loc[best] - tables[label].loc["plain"]
            ends = gain_intervals(sets[label], best)
            rows.append([label, *("{:+.3f} ({:+.3f} to {:+.3f})".format(gains[key], *ends[key]) for key in ends)])
        verdict = "passes" if best in passing(tables["left out"]) else "fails"
        parts += [
            f"The rule chooses `{best}`, which {verdict} on the countries left out.",
            _table(["its gain", *LEAST_GAINS.index], rows),
        ]
    else:
        parts.append("No idea passes on the countries for choosing.")
    alone = [[name, *(f"{x:.3f}" for x in row)] for name, row in aucs(cases, list(ranks)).iterrows()]
    return "\n\n".join([*parts, _table(["alone, on all countries", *LEAST_GAINS.index], alone)])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Give the study's path: python -m scripts.outlook_trials STUDY")
    print(report(open_study(sys.argv[1])))
