"""Names that differ only in case, spacing or a final point are one name. They are made so, with a note."""

import unicodedata
from collections import Counter

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ews.errors import quoted
from ews.reading import limits
from ews.reading.mapping import SHARES, UNADJUSTED
from ews.study.schema import INTERBANK, SCHEMAS
from ews.study.study import Tables
from ews.text import some

HEADERS = ""  # In place of a column: the table's headers are the names.
PANELS = tuple(name for name, schema in SCHEMAS.items() if schema.panel)
OF_BANKS = ("balance_sheets", "maturities", "liquidity_items")  # With a column `institution`.

# Each kind of name, and where it stands. The first place that has a name decides its spelling.
PLACES = {
    "institution": [
        *((table, "institution") for table in ("institutions", *OF_BANKS)),
        *((table, HEADERS) for table in (*PANELS, SHARES, UNADJUSTED)),
        *(("exposures", side) for side in INTERBANK),
    ],
    "sector": [("institutions", "sector")],
    "indicator": [("indicators", HEADERS), ("segments", "indicator")],
    "segment": [("segments", "segment")],
    "event": [("events", "name"), ("survey", "name")],
    "country": [("countries", "country"), ("country_series", "country"), ("crises", "country")],
    "item": [("liquidity_factors", "item"), ("liquidity_items", "item")],
}


def loose(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def names_in(table: pd.DataFrame, column: str) -> Counter[str]:
    if column == HEADERS:
        return Counter(table.columns.tolist())
    counts = pc.value_counts(pa.array(table[column]))
    return Counter(dict(zip(counts.field(0).to_pylist(), counts.field(1).to_pylist(), strict=True)))


def _every_name(tables: Tables, kind: str) -> list[str]:
    places = [(name, column) for name, column in PLACES[kind] if name in tables]
    return list(dict.fromkeys(spelt for name, column in places for spelt in names_in(tables[name], column)))


def institutions_in(tables: Tables) -> list[str]:
    return _every_name(tables, "institution")


def unify(tables: Tables, earlier: Tables, told: list[str]) -> dict[str, pd.DataFrame]:
    """A name that the study's `earlier` tables have keeps its spelling."""
    tables = dict(tables)
    for kind, places in PLACES.items():
        usual = {loose(spelt): spelt for spelt in reversed(_every_name(earlier, kind))}
        for name, column in ((name, column) for name, column in places if name in tables):
            counts = names_in(tables[name], column)
            (limits.INSTITUTIONS if kind == "institution" else limits.LISTED).check(f"The table '{name}'", len(counts))
            for spelt, _ in counts.most_common():
                usual.setdefault(loose(spelt), spelt)
            if changes := {spelt: usual[loose(spelt)] for spelt in counts if usual[loose(spelt)] != spelt}:
                tables[name] = _respelt(name, tables[name], column, changes, told)
    return tables


def _respelt(name: str, table: pd.DataFrame, column: str, changes: dict[str, str], told: list[str]) -> pd.DataFrame:
    key = list(SCHEMAS[name].key) if name in SCHEMAS else []
    if column == HEADERS:
        changed = table.rename(columns=changes)
        if changed.columns.has_duplicates and changed.notna().T.groupby(level=0).sum().max().max() <= 1:
            changed = changed.T.groupby(level=0, sort=False).first().T  # Two spellings within a long table.
        collides = changed.columns.has_duplicates
    else:
        changed = table.assign(**{column: table[column].replace(changes)})
        collides = changed.duplicated(key).any()
    pairs = some([f"{quoted(old)} and {quoted(new)}" for old, new in changes.items()])
    outcome = (
        "Each has rows of its own, so they were kept apart" if collides else "The second spelling is used for both"
    )
    told.append(f"In the table '{name}', names match only in case, spacing or a point: {pairs}. {outcome}.")
    if collides:
        return table
    return changed.sort_values(key, ignore_index=True) if column != HEADERS and "date" in key else changed
