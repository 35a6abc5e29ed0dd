"""What a study holds, in words."""

from ews.reading.options import FAILURES, IGNORE, RATE, SHARES
from ews.study import Study
from ews.study.schema import SCHEMAS
from ews.text import counted, day, listed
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
    "crises": "Banking crises",
    FAILURES: "Failures",
    IGNORE: "Not used",
}


def summary_sentence(study: Study) -> str:
    held = [name for name in SCHEMAS if name in study.tables]
    what = listed(ROLE_LABELS[name].lower().replace("cds", "CDS").replace("gdp", "GDP") for name in held)
    period = f", from {day(study.span[0])} to {day(study.span[1])}" if study.span else ""
    count = possible(study)
    share = "all" if count == len(ANALYSES) else f"{count or 'none'} of the"
    named = f" ({what})" if len(held) < 5 else ""
    return (
        f"This study holds {counted(len(held), 'table')}{named}{period}. "
        f"It has the tables for {share} {len(ANALYSES)} analyses."
    )
