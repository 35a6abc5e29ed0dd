"""Large moves of a price: a split or a slip leaves the days around it calm, and a crash does not."""

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.errors import quoted
from ews.reading.checks.faults import Edit, Fault, Findings, Way
from ews.reading.checks.series import FEW_PRICES, LONGEST_HOLIDAY, SPARSE_STEP, Line, price_lines
from ews.study.study import DatedNote, Tables
from ews.text import significant

SPLITS = np.array([1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50])
LARGE = np.log(1.44)
EXACT = 0.005  # How far rounding takes a count of shares, as market cap over price, from a split's ratio.
CALM = 0.05  # The most that the days around a split usually move; and at most a fourteenth of the jump.
NEVER_REAL = np.log(2.8)  # Of a rise. Freddie Mac's 128% in August 2009 was real.
EARLY_ROWS = 70  # A report may give the new count up to a quarter before the price splits.


def jumps(tables: Tables) -> Findings:
    caps = tables.get("market_caps", pd.DataFrame())
    held = dict(zip(caps, caps.to_numpy(float).T, strict=True))
    places = caps.index.get_indexer(tables["prices"].index) if held and "prices" in tables else np.zeros(0, int)
    for line in price_lines(tables):
        moves = np.diff(np.log(line.values))
        issues, cap_rows = np.full(len(moves), np.nan), np.full(len(line.rows), -1)
        if line.table == "prices" and line.name in held:
            cap_rows = places[line.rows]
            issues = np.diff(np.log(np.where(cap_rows < 0, np.nan, held[line.name][cap_rows]))) - moves
        large = np.flatnonzero(np.abs(moves) > LARGE)[:50]
        daily = len(large) and len(line.values) >= FEW_PRICES and np.median(line.waits) <= SPARSE_STEP
        suspects = {n: size for n in large if daily and (size := _suspected(line, moves, issues, n))}
        for n in large:
            undone = [m for m in suspects if n in suspects and abs(suspects[m] + suspects[n]) < 0.1]
            if n not in suspects:
                yield from _lone_move(line, moves, issues, n)
            elif not undone or undone[0] < n:
                start = max((m + 1 for m in undone if m < n), default=0)
                yield _split(line, slice(start, n + 1), suspects[n], issues, cap_rows)
        for n in [] if suspects else np.flatnonzero(np.abs(issues) > LARGE)[:50]:
            # A merger of equals doubles the count.
            if abs(moves[n]) < LARGE and _is_exact(issues[n]) and not 0 < issues[n] < np.log(2.5):
                yield _recount(line, n, issues, cap_rows)
                break


def _nearest(move: float) -> float:
    """The split that is nearest to a move, also as a logarithm."""
    return np.sign(move) * np.log(SPLITS[np.abs(abs(move) - np.log(SPLITS)).argmin()])


def _is_exact(move: float) -> bool:
    return bool(abs(move - _nearest(move)) < EXACT)


def _is_near(move: float) -> bool:
    return bool(abs(move - _nearest(move)) < (0.04 if abs(_nearest(move)) < np.log(2) else 0.08))


def _named(move: float) -> str:
    ratio = round(np.exp(abs(move)), 1)
    more, fewer = (3, 2) if ratio == 1.5 else (ratio, 1)
    return f"{more:g}-for-{fewer:g} split" if move < 0 else f"{fewer:g}-for-{more:g} split"


def _noise(moves: Array, n: int) -> float:
    """The usual move of the week before or of the week after, whichever is larger."""
    weeks = moves[max(0, n - 5) : n], moves[n + 1 : n + 6]
    return max((float(np.median(np.abs(week))) for week in weeks if len(week)), default=0.0)


def _suspected(line: Line, moves: Array, issues: Array, n: int) -> float:
    """The part of a move that is probably not real, or zero. `issues` are the moves of the count of shares."""
    move, split = moves[n], _nearest(moves[n])
    if abs(issues[n] + move) < LARGE and _is_exact(issues[n]):
        return -_nearest(issues[n])
    calm = _noise(moves, n) < min(CALM, abs(move) / 14) and line.waits[n] <= LONGEST_HOLIDAY
    recounted = (np.abs(issues[max(0, n - EARLY_ROWS) : n + 2 * EARLY_ROWS] + split) < EXACT).any()
    if _is_near(move) and (calm or recounted) and line.table != "market_caps":
        return split
    spike = (np.abs(np.delete(moves[max(0, n - 1) : n + 2], min(n, 1)) + move) < CALM).any()
    if (calm and (spike or move < -np.log(5))) or (move > NEVER_REAL and line.table != "market_caps"):
        return split if _is_near(move) else move
    return 0.0


def _caps(line: Line, cap_rows: Array, part: slice, size: float) -> list[Edit]:
    rows = cap_rows[part][cap_rows[part] >= 0]
    return [Edit("market_caps", line.name, rows, np.exp(size))] if len(rows) else []


def _catches_up(issues: Array, start: int, size: float) -> int | None:
    """The first position from `start` on which the count of shares has moved by about this much."""
    found = np.flatnonzero(np.abs(issues[start:] - size) < abs(size) / 4)
    return start + int(found[0]) + 1 if len(found) else None


def _split(line: Line, before: slice, size: float, issues: Array, cap_rows: Array) -> Fault:
    """`before` goes back to the start, or to a move that this one undoes."""
    n = before.stop - 1
    day = pd.Timestamp(line.days[n + 1])
    key = f"split {line.name} {day:%Y-%m-%d}"
    whose = {"market": "The market's close", "prices": f"The price of {quoted(line.name)}"}
    text = f"{whose.get(line.table, f'The market cap of {quoted(line.name)}')} goes {line.move(n)}"
    prices = [line.edit(before, np.exp(size))]
    earlier = prices + _caps(line, cap_rows, before, size)
    counted = abs(issues[n] + size) < LARGE / 2
    if before.start:
        way = Way("The figures in between are brought into line", prices if counted else earlier)
        return Fault(key, f"{text}, which undoes its jump of {line.days[before.start]}.", {"split": way}, since=day)
    if counted:
        plain = abs(issues[n] + size) < EXACT and _is_near(size)
        text += f" and its market cap does not, as in a {_named(size)}."
        return Fault(key, text, {"split": Way("It is a split, and earlier prices are adjusted", prices)}, plain, day)
    end = _catches_up(issues, max(0, n - EARLY_ROWS), -size)
    early = end is not None and end <= n
    caps = _caps(line, cap_rows, slice(end, n + 1) if early else slice(n + 1, end), size if early else -size)
    ways = {"split": Way("It is a split, and earlier prices are adjusted", prices + caps)}
    if caps and end is None:
        ways = {
            "split": Way("It is a split, and the counts of shares are from before it", prices + caps),
            "restated": Way("It is a split, and the counts of shares are restated for it throughout", earlier),
        }
    return Fault(key, f"{text}, which looks like a {_named(size)}.", ways, since=day)


def _recount(line: Line, n: int, issues: Array, cap_rows: Array) -> Fault:
    size = _nearest(issues[n])
    day = pd.Timestamp(line.days[n + 1])
    text = (
        f"The market cap of {quoted(line.name)} becomes {significant(np.exp(size), 2)} times as large on "
        f"{day:%Y-%m-%d} and its price does not, as if only the prices had been adjusted for a split."
    )
    later = slice(n + 1, _catches_up(issues, n + 1, -size))
    ways = {
        "earlier": Way("The earlier market caps are adjusted", _caps(line, cap_rows, slice(n + 1), size)),
        "later": Way("The market caps from that day are adjusted", _caps(line, cap_rows, later, -size)),
    }
    return Fault(f"count {line.name} {day:%Y-%m-%d}", text, ways, since=day)


def _lone_move(line: Line, moves: Array, issues: Array, n: int) -> Findings:
    """It may well be real: it is no split's ratio, or its days are too far apart or too wild to tell."""
    move = moves[n]
    around = np.abs(np.delete(moves[max(0, n - 5) : n + 6], min(n, 5)))
    if abs(issues[n]) < np.log(1.25) or (len(around) and np.median(around) >= abs(move) / 8):
        return
    split = _is_near(move) and line.table != "market_caps"
    if split or ((line.table == "market" or abs(move) > np.log(1.8)) and line.waits[n] <= LONGEST_HOLIDAY):
        other = f"an unadjusted {_named(_nearest(move))}" if split else "a slip or a share issue"
        text = f"Jump in '{line.table}': {quoted(line.name)} goes {line.move(n)}."
        yield DatedNote.of(pd.Timestamp(line.days[n + 1]), f"{text} Check that it is real, and not {other}.")
