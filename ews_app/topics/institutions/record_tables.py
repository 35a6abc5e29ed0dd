"""Tables: the record of the three views of a bank, year by year."""

import pandas as pd

from ews.institutions.yearly_record import YearlyRecord
from ews_app.table import Column, Table
from ews_app.topics.institutions.record_text import LABELS


def _when(rows: pd.DataFrame) -> list[Column]:
    """A year whose horizon is still open has only the failures so far."""
    ranked = Column("date", "Ranked on", "date")
    return [ranked] if rows["complete"].all() else [ranked, Column("complete", "Horizon over", "flag")]


def views_table(record: YearlyRecord) -> Table:
    rows = record.years[record.years["failures"] > 0]
    columns = [
        Column("view", "View"),
        *_when(rows),
        Column("banks", "Banks", "number", 0),
        Column("failures", "Failed", "number", 0),
        Column("auc", "AUC", "number", 3),
        Column("interval", "95% interval", "interval", 3),
        Column("texas_auc", "Texas ratio's AUC", "number", 3),
        Column("leverage_auc", "Leverage's AUC", "number", 3, "Of liabilities over assets."),
    ]
    if rows["among_top"].count():
        columns.append(Column("among_top", f"Failures in top {record.top:,}", "number", 0))
    note = (
        f"Banks are ranked on the day that December's reports were known, with nothing later, and judged on failure "
        f"within {record.months} months. The AUC is the chance that a bank that failed ranked worse than one that did "
        "not. Each row compares the same banks. Years without a failure are not shown."
    )
    return Table("Each view's record", rows.assign(view=rows["view"].map(LABELS)), columns, note)


def flags_table(record: YearlyRecord) -> Table:
    rows = record.of("reports")
    columns = [
        *_when(rows),
        Column("threshold", "Threshold", "percent", 2),
        Column("flagged", "Banks flagged", "number", 0),
        Column("caught", "Of those, failed", "number", 0),
        Column("failures", "All failures", "number", 0),
        Column("expected", "Failures expected", "number", 0, "The sum of all banks' probabilities."),
    ]
    note = "Each year's model and threshold are those of that day. The expected number lags the cycle."
    return Table("What the threshold would have caught", rows, columns, note)
