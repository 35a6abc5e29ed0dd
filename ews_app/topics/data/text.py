"""What a study holds, in words."""

from collections.abc import Sequence

from ews.reading.mapping import FAILURES, IGNORE, RATE, SHARES
from ews.study import Study
from ews.text import counted, day
from ews_app.blocks import Answer
from ews_app.topics.data.analyses import ANALYSES, possible

ROLE_LABELS = {
    "market": "Market index",
    RATE: "Risk-free rate",
    "institutions": "Institutions",
    "prices": "Share prices",
    "market_caps": "Market caps",
    SHARES: "Counts of shares",
    "traded_values": "Traded values",
    "cds_spreads": "CDS premiums",
    "balance_sheets": "Balance sheets",
    "maturities": "Maturities",
    "yields": "Yields",
    "exposures": "Exposures",
    "liquidity_items": "Liquidity items",
    "liquidity_factors": "Basel factors",
    "indicators": "Indicators",
    "segments": "Segments",
    "events": "Events",
    "survey": "Survey",
    "series": "Other series",
    "macro": "Macro series",
    "credit": "Credit to GDP",
    "countries": "Countries",
    "country_series": "Series by country",
    "crises": "Banking crises",
    FAILURES: "Failures",
    IGNORE: "Not used",
}


def answer(study: Study) -> Answer:
    period = f", from {day(study.span[0])} to {day(study.span[1])}" if study.span else ""
    count = possible(study)
    share = "all" if count == len(ANALYSES) else f"{count or 'none'} of the"
    checks = f"The checks left {counted(len(study.notes), 'note')}." if study.notes else "The checks found nothing."
    held = f"This study has {counted(len(study.tables), 'table')}{period}."
    return Answer(f"They allow {share} {len(ANALYSES)} analyses. {checks}", lead=held)


def needs(lacking: Sequence[str]) -> str | None:
    """Tables, each perhaps "with" a column, in words."""
    parts = (one.partition(" with ") for one in lacking)
    return ", ".join(f"{ROLE_LABELS[table]}{word}{column.replace('_', ' ')}" for table, word, column in parts) or None
