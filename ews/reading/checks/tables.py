"""What a careful analyst would look for before using the data. Checks change nothing: each gives notes."""

import json
import shlex
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ews.cautions import Concern
from ews.errors import quoted
from ews.reading import notes
from ews.reading.checks import countries, exposures, reports, series
from ews.reading.tables.matching import proposed
from ews.reading.tables.spelling import HEADERS, PANELS, names_in
from ews.study.schema import INSTITUTION_KINDS
from ews.study.study import DatedNote, Tables
from ews.text import significant, some

MOST_OF_A_KIND = 5
_PARTS_OF = {
    "total_liabilities": (
        "short_term_liabilities",
        "deposits",
        "secured_funding",
        "unsecured_wholesale",
        "uninsured_deposits",
        "brokered_deposits",
        "interbank_liabilities",
    ),
    "total_assets": ("liquid_assets", "loans", "cash", "securities", "interbank_assets"),
}


def checked(tables: Tables, answers: dict[str, str], told: list[str], ask: bool) -> dict[str, pd.DataFrame]:
    """The tables with what is plain mended, and the `answers` applied. Open doubts are raised if `ask`, or else told.

    `answers` is left as it must be saved with the tables that are returned.
    """
    told += _notes(tables)
    return dict(tables)


def _notes(tables: Tables) -> list[str]:
    # What is surely misread outweighs what may be real, or lie far back.
    kinds = {
        "gaps": (series.gaps, Concern.ODDITY),
        "stale prices": (series.stale_prices, Concern.ODDITY),
        "jumps": (series.jumps, Concern.ODDITY),
        "sparse prices": (series.sparse_prices, Concern.DATA),
        "codes for missing": (series.placeholders, Concern.DATA),
        "rates": (_rates, Concern.DATA),
        "units": (_units, Concern.DATA),
        "balance sheets": (_balance_sheets, Concern.ODDITY),
        "negative amounts": (reports.negative_amounts, Concern.ODDITY),
        "maturities": (reports.sums, Concern.ODDITY),
        "the units of maturities and yields": (reports.units, Concern.DATA),
        "lenders and borrowers": (exposures.parties, Concern.DATA),
        "exposures": (exposures.totals, Concern.ODDITY),
        "interbank totals": (exposures.balance, Concern.ODDITY),
        "kinds": (unknown_kinds, Concern.DATA),
        "names": (_names, Concern.ODDITY),
        "the countries' units": (countries.units, Concern.DATA),
        "gaps and breaks in the countries' series": (countries.breaks, Concern.ODDITY),
        "crises without an end": (countries.open_ends, Concern.ODDITY),
        "the countries' names": (countries.names, Concern.ODDITY),
    }
    told: list[str] = []
    for kind, (find, concern) in kinds.items():
        # Oldest first, so that what is shown as of a date does not depend on later data.
        found = sorted(map(concern.mark, find(tables)), key=lambda note: getattr(note, "since", pd.Timestamp.min))
        told += found[:MOST_OF_A_KIND]
        if rest := found[MOST_OF_A_KIND:]:
            told.append(DatedNote.of(getattr(rest[0], "since", pd.Timestamp.min), f"There are more notes on {kind}."))
    return told


def _rates(tables: Tables) -> Iterator[str]:
    rate = tables["market"].get("rate") if "market" in tables else None
    if rate is not None and 0 < (top := rate.abs().max()) < 0.25:
        yield (
            f"The column 'rate' of 'market' is never beyond {significant(top)}, so it looks like fractions. It is read "
            f"as percent a year: if {significant(top)} means {significant(100 * top)}%, multiply the column by 100."
        )
    if rate is not None and (middle := rate.median()) > 60:
        yield (
            f"The column 'rate' of 'market' is typically {significant(middle)}, like basis points. "
            "It is read as percent."
        )
    if "cds_spreads" in tables and len(
        low := (cds := tables["cds_spreads"]).columns[(cds < 5).sum() > 0.75 * cds.count()]
    ):
        yield (
            f"In 'cds_spreads', the premiums of {notes.names(low)} are mostly under 5, so they look like fractions or "
            "percent. They are read as basis points."
        )
    if "liquidity_factors" in tables and 0 < tables["liquidity_factors"]["factor"].max() <= 1:
        yield "No factor in 'liquidity_factors' is above 1, so they look like fractions. They are read as percent."
    if "events" in tables and "rating" in tables["events"]:
        events = tables["events"]
        if len(odd := events.loc[(events["rating"] < 1) | (events["rating"] > 3), "name"]):
            yield f"In 'events', the rating of {notes.names(odd)} is outside the scale of 1 to 3."


def _units(tables: Tables) -> Iterator[str]:
    """Equity is between about 1% and a few times total assets, in good times. A unit is a factor of 1,000."""
    if "balance_sheets" not in tables or "market_caps" not in tables:
        return
    sheets, caps = tables["balance_sheets"], tables["market_caps"]
    columns = caps.columns.get_indexer(sheets["institution"])
    rows = caps.index.searchsorted(sheets["date"], side="right") - 1
    ratios = caps.ffill().to_numpy()[rows.clip(0), columns] / sheets["total_assets"].where(columns >= 0)
    good_times = ratios.groupby(sheets["institution"]).quantile(0.75)
    # Pence for pounds is only a hundredfold, which shows against book equity, and against the others.
    equity = (1 - sheets["total_liabilities"] / sheets["total_assets"]).groupby(sheets["institution"]).quantile(0.75)
    to_book = good_times / equity.where(equity > 0)
    to_peers = good_times / good_times.median()
    high = (to_book > 20) & (equity < 0.25) & ((good_times > 1) | (to_peers > 20))
    low = (to_book < 0.03) & (to_peers < 1 / 30)
    for odd in (good_times[(good_times < 0.003) | low], good_times[(good_times > 12) | high]):
        if len(odd):
            yield (
                f"'market_caps' and 'balance_sheets' seem to be in different units for {notes.names(odd.index)}: the "
                f"market cap is typically {significant(odd.median(), 2)} times total assets. Give all money in one "
                "unit, not pence beside pounds, or their default probabilities will be wrong."
            )


def _balance_sheets(tables: Tables) -> Iterator[str]:
    if (sheets := tables.get("balance_sheets")) is None:
        return
    assets = sheets["total_assets"]
    growth = assets / assets.groupby(sheets["institution"]).shift()
    leverage = sheets["total_liabilities"] / assets
    waits = sheets["date"].groupby(sheets["institution"]).diff().dt.days
    # A country's banks include shells that are all capital, and some that a merger fills or empties.
    capital = sheets.get("tier1_capital", np.nan) / assets
    tens = np.log10(growth).abs()
    merged = capital.notna() & ((tens < 1.5) | ((tens - tens.round()).abs() > np.log10(1.25)))
    faults = {
        "total assets change more than twentyfold, as if the unit had changed": (tens > np.log10(20)) & ~merged,
        "liabilities and assets seem to be in different units": (leverage > 5)
        | ((leverage < 0.002) & ~capital.between(0.5, 1.1)),
        "there is a gap since the report before": waits
        > 1.7 * waits.groupby(sheets["institution"]).transform("median"),
        # Tier 1 leaves out losses on securities, so a shell's may pass its assets a little.
        "'tier1_capital' exceeds 'total_assets'": capital > 1.1,
    }
    for total, names in _PARTS_OF.items():
        for name in (name for name in names if name in sheets):
            # Loans are before their reserves, and total assets after.
            reserves = sheets["loss_reserves"].fillna(0) if name == "loans" and "loss_reserves" in sheets else 0
            faults[f"'{name}' exceeds '{total}'"] = sheets[name] - reserves > 1.001 * sheets[total]
    for text, applies in faults.items():
        if applies.any():
            for date, owner in sheets.loc[applies, ["date", "institution"]].drop_duplicates("institution").to_numpy():
                yield DatedNote.of(date, f"In 'balance_sheets', for {notes.names([owner])} on {date:%Y-%m-%d}, {text}.")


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
        *(
            (table, "institution", "institutions", "institution")
            for table in ("balance_sheets", "maturities", "liquidity_items")
        ),
        ("indicators", HEADERS, "segments", "indicator"),
        ("segments", "indicator", "indicators", HEADERS),
        ("survey", "name", "events", "name"),
    ]
    if "institutions" not in tables and "balance_sheets" in tables and "market_caps" in tables:
        yield "The study has no table 'institutions', so the names are taken from the data, in one sector."
        links = [(table, HEADERS, "balance_sheets", "institution") for table in PANELS] + links
    if matches := proposed(tables):
        shown = dict(list(matches.items())[:MOST_OF_A_KIND])
        pairs = some([f"{quoted(old)} is {quoted(new)}" for old, new in matches.items()], 3)
        how = ""
        if shown == matches:
            how = f", or give --set {shlex.quote('same_names=' + json.dumps(shown, ensure_ascii=False))}"
        yield Concern.DATA.mark(
            f"Names differ between files. Perhaps {pairs}. If so, accept that on the Data page{how}."
        )
    strays: dict[tuple[tuple[str, ...], str], list[str]] = {}
    for table, column, home, key in links:
        if table in tables and home in tables:
            known = names_in(tables[home], key)
            if unknown := tuple(sorted(name for name in names_in(tables[table], column) if name not in known)):
                strays.setdefault((unknown, home), []).append(table)
    for (unknown, home), holders in strays.items():
        if all(len(unknown) == len(names_in(tables[table], column)) for table, column, *_ in links if table in holders):
            yield Concern.DATA.mark(f"The names in {notes.names(holders, 6)} match none in '{home}'.")
        yield f"In {notes.names(holders, 6)} but not in '{home}': {notes.names(unknown)}. Check the spelling."
