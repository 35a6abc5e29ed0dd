"""Series in the wrong unit, for a stretch or all along, and yields padded with zeros."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.reading import notes
from ews.reading.checks.faults import Edit, Fault, Findings, Way, key_of
from ews.reading.checks.series import FEW_PRICES, Line, lines
from ews.study.study import Tables
from ews.study.terms import term_name, term_years
from ews.text import number

LEAST_RATE, MOST_RATE = 0.25, 60  # In percent: the highest that a rate has been, and its median.
NEAR, VERY_NEAR = 0.1, 0.04  # To a power of ten, in its logarithm: 26% and 10%.
# By table and column, or by table alone: what a series measures, and what to call it.
_SERIES = {
    ("market", "close"): ("price", "The market's closes"),
    ("prices", ""): ("price", "The prices of {}"),
    ("market_caps", ""): ("price", "The market caps of {}"),
    ("cds_spreads", ""): ("premium", "The CDS premiums of {}"),
    ("market", "rate"): ("rate", "The market's interest rates"),
    ("yields", ""): ("rate", "The yields for {}"),
    ("countries", "long_rate"): ("rate", "The long rates of {}"),
    ("countries", "short_rate"): ("rate", "The short rates of {}"),
    ("credit", "credit_to_gdp"): ("credit", "The figures of credit to GDP"),
    ("countries", "credit_to_gdp"): ("credit", "The figures of credit to GDP for {}"),
    ("countries", "household_credit"): ("credit", "The figures of household credit for {}"),
    ("countries", "business_credit"): ("credit", "The figures of business credit for {}"),
}


def _series(tables: Tables, *measures: str) -> Iterator[tuple[str, str, list[Line]]]:
    """What each entry of `_SERIES` measures, what to call it, and its lines."""
    wanted = {place: about for place, about in _SERIES.items() if about[0] in measures}
    for table in dict.fromkeys(table for table, _ in wanted):
        columns = [column for home, column in wanted if home == table]
        held = list(lines(tables, table, *filter(None, columns)))
        for column in columns:
            yield *wanted[table, column], [line for line in held if column in ("", line.column)]


def _key(kind: str, found: list[Line]) -> str:
    place = f"countries {found[0].column}" if found[0].table == "countries" else found[0].table
    return key_of(f"{kind} {place}", [line.name for line in found])


def powers(moves: Array, least: int) -> Array:
    """Of moves in the logarithm to base ten: the power that each is near, if it is `least` or more; else zero."""
    whole = np.round(moves)
    return np.where((np.abs(whole) >= least) & (np.abs(moves - whole) < NEAR), whole, 0)


def _levels(line: Line, rate: bool) -> tuple[Array, bool] | None:
    """The power of ten by which each value is off the first, if any is, and whether that is beyond doubt."""
    ratios = np.abs(line.values[1:] / line.values[:-1])
    if not ((ratios > 7) | (ratios < 1 / 7)).any():
        return None
    sizes = np.abs(line.values)
    larger = np.maximum(sizes[1:], sizes[:-1]) if rate else np.full(len(ratios), np.inf)
    moves = np.where(larger < LEAST_RATE, 0, np.log10(ratios))
    steps = powers(np.where(larger > 1, moves, 0), 1)
    if not steps.any() or steps.sum() or np.count_nonzero(steps.cumsum()) > 5:  # Tenfold is a slip only if brief.
        steps = powers(moves, 2)
    levels = np.append(0, steps.cumsum())
    # A rate may really fall to next to nothing, but then it recovers by degrees.
    if not steps.any() or (rate and sizes.max() < MOST_RATE < (sizes * 10 ** (levels.max() - levels)).max()):
        return None
    near = not steps.sum() or np.abs(moves - steps)[steps != 0].max() < VERY_NEAR
    steady = not rate or np.nanmedian(np.abs(np.log10(ratios) - steps)) < VERY_NEAR / 2
    return levels, bool(near and steady and larger[steps != 0].min() > 1)


def steps(tables: Tables) -> Findings:
    """A series is put in the unit of most of its values. Whether that is the right one is asked afterwards."""
    for measure, noun, held in _series(tables, "price", "premium", "rate", "credit"):
        judged = [line for line in held if measure != "price" or len(line.values) >= FEW_PRICES]
        found = [(line, *off) for line in judged if (off := _levels(line, measure == "rate"))]
        days = Counter(line.days[(levels != 0).argmax()] for line, levels, _ in found)
        groups: dict[bool, list[tuple[Line, Array]]] = {}
        for line, levels, sure in found:
            may_be_crash = measure == "price" and levels[-1] < 0 and days[line.days[(levels != 0).argmax()]] == 1
            groups.setdefault(sure and not may_be_crash, []).append((line, levels))
        for plain, group in groups.items():
            faulty = [line for line, _ in group]
            n = int((group[0][1] != 0).argmax()) - 1
            text = (
                f"{noun.format(notes.names(line.name for line in faulty))} jump by a power of ten, as "
                f"{faulty[0].move(n)}, like a misplaced decimal mark or another unit."
            )
            edits = [line.edit(slice(None), 10 ** (pd.Series(levels).mode()[0] - levels)) for line, levels in group]
            way = Way("Each series is put in the unit of most of its figures", edits)
            yield Fault(_key("step", faulty), text, {"rescale": way}, plain, pd.Timestamp(faulty[0].days[n + 1]))


def scaling(reading: str, factor: float) -> str:
    change = f"multiplied by {number(factor, 0)}" if factor > 1 else f"divided by {number(1 / factor, 0)}"
    return f"{reading}, and are {'left out' if np.isnan(factor) else change}"


def _terms(yields: pd.DataFrame) -> dict[str, float]:
    years = {name: term_years(term) for name in yields if (term := term_name(str(name)))}
    return dict(sorted(years.items(), key=lambda item: item[1]))


def _in_fractions(tables: Tables, line: Line) -> bool:
    """A short rate may stay near zero while long ones do not, but not while other short ones are high."""
    if not 0 < np.abs(line.values).max() < LEAST_RATE:
        return False
    if line.table == "market":
        return True
    beside = tables[line.table].iloc[line.rows]
    if line.table == "countries":
        return line.column == "long_rate" or not LEAST_RATE <= beside.get("long_rate", beside[line.column]).max() < 2
    terms = _terms(beside)
    shorter = [name for name, years in terms.items() if years <= max(2, terms.get(line.column, 0))]
    return bool(beside.abs().max(axis=None) < LEAST_RATE or beside[shorter].median().max() > 1)


def _oddity(tables: Tables, measure: str, line: Line) -> tuple[str, tuple[tuple[str, float], ...]] | None:
    """What is odd about the size of a whole series, and the factor that each reading of it calls for."""
    if measure == "rate" and _in_fractions(tables, line):
        return f"are never beyond {LEAST_RATE}", (("fractions", 100),)
    if measure == "rate" and line.mostly_over(MOST_RATE):
        return f"are mostly over {MOST_RATE}", (("basis points", 0.01),)
    if measure == "premium" and np.count_nonzero(line.values < 5) > 0.75 * len(line.values):
        return "are mostly under 5 basis points", (("percent", 100), ("fractions", 10_000))
    if measure == "credit" and 0 < line.values.max() < 3:
        return "are never above 3% of GDP", (("fractions", 100),)
    if measure == "credit" and line.mostly_over(1000):
        return "are mostly over 1,000% of GDP", (("money", np.nan),)
    return None


def whole_series(tables: Tables) -> Findings:
    for measure, noun, held in _series(tables, "premium", "rate", "credit"):
        oddities = [_oddity(tables, measure, line) for line in held]
        for odd, readings in dict.fromkeys(filter(None, oddities)):
            found = [line for line, oddity in zip(held, oddities, strict=True) if oddity and oddity[0] == odd]
            ways = {
                unit.replace(" ", "_"): Way(
                    scaling(f"They are in {unit}", factor), [line.edit(slice(None), factor) for line in found]
                )
                for unit, factor in readings
            }
            subject = noun.format(notes.names(line.name for line in found))
            yield Fault(_key("unit", found), f"{subject} {odd}, so they look like {' or '.join(dict(readings))}.", ways)
    if "liquidity_factors" in tables and 0 < tables["liquidity_factors"]["factor"].max() <= 1:
        way = Way(scaling("They are in fractions", 100), [Edit("liquidity_factors", "factor", slice(None), 100)])
        yield Fault("unit factors", "No liquidity factor is above 1%, so they look like fractions.", {"fractions": way})


def zero_yields(tables: Tables) -> Findings:
    """A true zero is reached by degrees, or has a neighbouring term near it."""
    if "yields" not in tables or not (tables["yields"].to_numpy() == 0).any():
        return
    yields = tables["yields"][list(_terms(tables["yields"]))]
    sizes = yields.where(yields != 0).abs()
    own = np.fmax(sizes.ffill(), sizes.bfill())
    beside = np.fmin(sizes.ffill(axis=1), sizes.bfill(axis=1))
    padded = (yields == 0) & ~(own < 2 * LEAST_RATE) & ~(beside < LEAST_RATE)
    if names := list(padded.columns[padded.any()]):
        day = padded.any(axis=1).idxmax()
        text = f"The yields for {notes.names(names)} are zero on {day:%Y-%m-%d} or later, far from those around them."
        edits = [Edit("yields", name, padded[name].to_numpy(), np.nan) for name in names]
        yield Fault("zero yields", text, {"empty": Way("They are missing, and are left empty", edits)}, True, day)
