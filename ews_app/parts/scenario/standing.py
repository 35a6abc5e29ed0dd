"""How far a scenario stands from what history has seen."""

import pandas as pd

from ews.text import absent, percent
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.text import shock_words
from scenarios.history.moves import History


def span(history: History) -> str:
    return f"from {history.start:%Y} to {history.end:%Y}"


def standing_sentence(rows: pd.DataFrame, history: History) -> str:
    """Where the shocks stand in history; empty if none of them has one."""
    parts = [
        f"{shock_words(row.shock, row.size)}, reached in {percent(row.share)} of them"
        if row.share
        else f"{shock_words(row.shock, row.size)}, beyond the record of {_bare(row.shock, row.record)}"
        for row in rows.itertuples()
        if not absent(row.share)
    ]
    return f"Against three-month moves of the whole market {span(history)}: {'; '.join(parts)}." if parts else ""


def _bare(shock: str, size: float) -> str:
    """With the sign that `shock_words` gives it."""
    return outcomes.size(shock, -size if shock == "equity" else size)
