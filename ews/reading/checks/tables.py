"""What a careful analyst would look for before using the data, and the one call that looks for all of it."""

import json
import shlex
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
import pandas as pd

from ews.cautions import Concern
from ews.errors import quoted
from ews.reading import notes
from ews.reading.checks import countries, dating, exposures, money, reports, series, splits, units
from ews.reading.checks.doubts import Doubts
from ews.reading.checks.faults import MOST_OF_A_KIND, Findings, settle
from ews.reading.tables.matching import proposed
from ews.reading.tables.spelling import HEADERS, OF_BANKS, PANELS, names_in
from ews.study.schema import INSTITUTION_KINDS
from ews.study.study import DatedNote, Tables
from ews.text import some


def _ratings(tables: Tables) -> Iterator[str]:
    events = tables.get("events", pd.DataFrame())
    if "rating" in events and (odd := (events["rating"] < 1) | (events["rating"] > 3)).any():
        yield f"In 'events', the rating of {notes.names(events['name'][odd])} is outside the scale of 1 to 3."


def unknown_kinds(tables: Tables) -> Iterator[str]:
    listed = tables.get("institutions")
    if listed is None or "kind" not in listed:
        return
    unknown = listed[listed["kind"].notna() & ~listed["kind"].isin(INSTITUTION_KINDS)]
    if len(unknown):
        yield (
            f"In 'institutions', the kind {notes.names(unknown['kind'].unique())} is not known, so "
            f"{notes.names(unknown['institution'])} will be taken for a bank. Write bank, dealer, agency or insurer."
        )


def _names(tables: Tables) -> Iterator[str]:
    links = [
        *((table, HEADERS, "institutions", "institution") for table in PANELS),
        *((table, "institution", "institutions", "institution") for table in OF_BANKS),
        ("indicators", HEADERS, "segments", "indicator"),
        ("segments", "indicator", "indicators", HEADERS),
        ("survey", "name", "events", "name"),
    ]
    if "institutions" not in tables and "balance_sheets" in tables and "market_caps" in tables:
        yield "The study has no table 'institutions', so the names are taken from the data, in one sector."
        links = [(table, HEADERS, "balance_sheets", "institution") for table in PANELS] + links
    if matches := proposed(tables):
        pairs = some([f"{quoted(old)} is {quoted(new)}" for old, new in matches.items()], 3)
        how = ""
        if len(matches) <= MOST_OF_A_KIND:
            how = f", or give --set {shlex.quote('same_names=' + json.dumps(matches, ensure_ascii=False))}"
        yield Concern.DATA.mark(
            f"Names differ between files. Perhaps {pairs}. If so, accept that on the Data page{how}."
        )
    strays: dict[tuple[tuple[str, ...], str], list[str]] = {}
    held = cache(lambda table, column: set(names_in(tables[table], column)))
    for table, column, home, key in links:
        if table in tables and home in tables and (unknown := tuple(sorted(held(table, column) - held(home, key)))):
            strays.setdefault((unknown, home), []).append(table)
    for (unknown, home), holders in strays.items():
        if all(len(unknown) == len(held(table, column)) for table, column, *_ in links if table in holders):
            yield Concern.DATA.mark(f"The names in {notes.names(holders, 6)} match none in '{home}'.")
        yield f"In {notes.names(holders, 6)} but not in '{home}': {notes.names(unknown)}. Check the spelling."


# Each sees the tables as those before it have mended them.
_CHECKS: dict[str, Callable[[Tables], Findings]] = {
    "codes for missing": series.placeholders,
    "zeros among the yields": units.zero_yields,
    "the dates of credit": dating.credit_dates,
    "changes of unit": units.steps,
    "units": units.whole_series,
    "days without trading": dating.closed_days,
    "jumps": splits.jumps,
    "the dates of the index": dating.index_out_of_line,
    "the units of liabilities": money.liabilities,
    "equity among the liabilities": money.equity_in_liabilities,
    "parts above their totals": money.parts,
    "percentages": money.percentages,
    "totals": money.totals,
    "the units of accounts": money.accounts,
    "the units of market caps": money.market_caps,
    "the units of lives": money.lives,
    "gaps": series.gaps,
    "stale prices": series.stale_prices,
    "sparse prices": series.sparse_prices,
    "ratings": _ratings,
    "balance sheets": reports.oddities,
    "negative amounts": reports.negative_amounts,
    "maturities": reports.sums,
    "lenders and borrowers": exposures.parties,
    "exposures": exposures.totals,
    "interbank totals": exposures.balance,
    "kinds": unknown_kinds,
    "names": _names,
    "gaps and breaks in the countries' series": countries.breaks,
    "crises without an end": countries.open_ends,
    "the countries' names": countries.names,
}
# What is surely misread outweighs what may be real, or lie far back.
_MISREAD = (series.sparse_prices, _ratings, exposures.parties, unknown_kinds)
_MOST_ROUNDS = 5


def checked(tables: Tables, answers: dict[str, str], told: list[str], ask: bool) -> dict[str, pd.DataFrame]:
    """The tables with what is plain mended, and the `answers` applied. Open doubts are raised if `ask`, or else told.

    `answers` is left as it must be saved with the tables that are returned.
    """
    tables = dict(tables)
    done: dict[str, dict[str, str]] = {kind: {} for kind in _CHECKS}
    for _ in range(_MOST_ROUNDS):  # One mend may bring another fault to light.
        before = dict(tables)
        with np.errstate(all="ignore"):
            results = {kind: settle(find(tables), tables, answers, done[kind]) for kind, find in _CHECKS.items()}
        if all(tables[name] is table for name, table in before.items()):
            break
    doubts = []
    for kind, (found, unsettled) in results.items():
        concern = Concern.DATA if _CHECKS[kind] in _MISREAD else Concern.ODDITY
        # Oldest first, so that what is shown as of a date does not depend on later data.
        found = sorted(map(concern.mark, found), key=lambda note: getattr(note, "since", pd.Timestamp.min))
        told += found[:MOST_OF_A_KIND]
        if rest := found[MOST_OF_A_KIND:]:
            told.append(DatedNote.of(getattr(rest[0], "since", pd.Timestamp.min), f"There are more notes on {kind}."))
        doubts += [fault.doubt for fault in unsettled]
        told += [fault.note(f"It is used as it stands. {fault.doubt.remedy}", Concern.DATA) for fault in unsettled]
    if ask and doubts:
        raise Doubts(doubts)
    return tables
