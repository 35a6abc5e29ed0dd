"""Checks of the tables `countries` and `crises`: units, breaks, gaps, open ends and names."""

import difflib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.errors import quoted
from ews.reading import notes
from ews.study.study import DatedNote, Tables

_CREDIT = ("credit_to_gdp", "household_credit", "business_credit")
_RATES = ("long_rate", "short_rate")
# The least and greatest believable ratio of a figure to the one before. Credit has grown sevenfold from next to
# nothing, and prices can leap in a hyperinflation.
_STEPS = dict.fromkeys(_CREDIT, (0.05, 20.0)) | {"real_house_prices": (0.6, 1.7), "cpi": (0.75, float("inf"))}


def _held(tables: Tables, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if name in tables.get("countries", ())]


def units(tables: Tables) -> Iterator[str]:
    """In a country's whole history, credit has been above 3% of GDP, and a rate beyond 0.25%."""
    for name in _held(tables, (*_CREDIT, *_RATES)):
        sizes = tables["countries"][name].abs().groupby(tables["countries"]["country"])
        top = sizes.max()
        if len(small := top[(top > 0) & (top < (0.25 if name in _RATES else 3))].index):
            yield (
                f"In 'countries', '{name}' looks like fractions for {notes.names(small)}. It is read as percent, "
                "so the outlook will be wrong: if 0.05 means 5%, multiply the column by 100."
            )
        if name in _CREDIT and len(large := top[sizes.median() > 1000].index):
            yield (
                f"In 'countries', '{name}' looks like an amount of money for {notes.names(large)}. It is read as "
                "percent of GDP, so the outlook will be wrong: divide it by a year's GDP, and multiply by 100."
            )


def breaks(tables: Tables) -> Iterator[str]:
    if not (held := _held(tables, tuple(_STEPS))):
        return
    table = tables["countries"]
    codes = pd.factorize(table["country"])[0]
    dates = table["date"].to_numpy()
    by_country = np.argsort(codes, kind="stable")
    for name in held:
        values = table[name].to_numpy(float)
        rows = by_country[values[by_country] > 0]
        before, after = rows[:-1], rows[1:]
        same = codes[before] == codes[after]
        waits = np.where(same, (dates[after] - dates[before]) / np.timedelta64(1, "D"), np.nan)
        growth = np.where(same, values[after] / values[before], np.nan)
        # A series may turn from yearly to quarterly, so a gap is long beside the steps on both sides.
        around = np.pad(waits, 1, constant_values=np.nan)
        faults = {
            "follows a gap": waits > 1.7 * np.fmax(around[:-2], around[2:]),
            "leaps, as if its unit or base had changed": (growth < _STEPS[name][0]) | (growth > _STEPS[name][1]),
        }
        for text, applies in faults.items():
            found = after[applies]
            for row in np.sort(found[np.unique(codes[found], return_index=True)[1]]):
                date = pd.Timestamp(dates[row])
                country = table["country"].iloc[row]
                yield DatedNote.of(date, f"In 'countries', '{name}' of {quoted(country)} on {date:%Y-%m-%d} {text}.")


def open_ends(tables: Tables) -> Iterator[str]:
    if (crises := tables.get("crises")) is not None:
        for country, start in crises.loc[crises["end"].isna(), ["country", "start"]].to_numpy():
            yield DatedNote.of(
                start,
                f"In 'crises', the crisis of {quoted(country)} from {start:%Y-%m-%d} has no end, so it counts as still "
                "under way, and that country's later quarters are in no record. If it is over, give its end.",
            )


def names(tables: Tables) -> Iterator[str]:
    """A list of crises may name more countries than there are data for. That matters if one is left with none."""
    if "countries" not in tables or "crises" not in tables:
        return
    measured, struck = (set(tables[name]["country"]) for name in ("countries", "crises"))
    strays, spared = sorted(struck - measured), sorted(measured - struck)
    if strays and spared:
        pairs = [(name, near) for name in spared[:200] for near in difflib.get_close_matches(name, strays, 1, 0.75)]
        guess = f" Is {quoted(pairs[0][1])} the same as {quoted(pairs[0][0])}?" if pairs else ""
        yield (
            f"In 'crises' but not in 'countries': {notes.names(strays)}. Those crises are not used, and "
            f"{notes.names(spared)} {'count' if spared[1:] else 'counts'} as having had none. "
            f"Check the spelling.{guess}"
        )
