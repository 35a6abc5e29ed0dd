"""Checks of the tables `countries` and `crises`: breaks, gaps, open ends and names."""

import difflib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.errors import quoted
from ews.reading import notes
from ews.reading.checks.series import lines
from ews.study.study import DatedNote, Tables

_CREDIT = ("credit_to_gdp", "household_credit", "business_credit")
# The least and greatest believable ratio of a figure to the one before. Credit has grown sevenfold from next to
# nothing, and prices can leap in a hyperinflation.
_STEPS = dict.fromkeys(_CREDIT, (0.05, 20.0)) | {"real_house_prices": (0.6, 1.7), "cpi": (0.75, float("inf"))}


def breaks(tables: Tables) -> Iterator[str]:
    for line in lines(tables, "countries", *_STEPS):
        least, most = _STEPS[line.column]
        days, values = line.days[line.values > 0], line.values[line.values > 0]
        waits, growth = np.diff(days).astype(float), values[1:] / values[:-1]
        # A series may turn from yearly to quarterly, so a gap is long beside the steps on both sides.
        around = np.concatenate([[np.nan], waits, [np.nan]])
        faults = {
            "follows a gap": waits > 1.7 * np.fmax(around[:-2], around[2:]),
            "leaps, as if its base had changed": (growth < least) | (growth > most),
        }
        for text, applies in faults.items():
            for day in days[1:][applies][:1]:
                place = f"In 'countries', '{line.column}' of {quoted(line.name)} on {day}"
                yield DatedNote.of(pd.Timestamp(day), f"{place} {text}.")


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
