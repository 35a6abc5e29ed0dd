"""Tables: the record of the three views of a bank, year by year, and the reports' model."""

import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.report_ratios import RATIOS
from ews.institutions.yearly_record import YearlyRecord
from ews.text import counted, day, number
from ews_app.table import Column, Table

LABELS = {"reports": "Reports", "market": "Market", "run": "Run"}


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
    note = f"Banks are ranked with nothing later than that day, and judged on failure within {record.months} months."
    return Table("Each view's record", rows.assign(view=rows["view"].map(LABELS)), columns, note)


def flags_table(record: YearlyRecord) -> Table:
    rows = record.of("reports")
    columns = [
        *_when(rows),
        Column("threshold", "Threshold", "percent", 2),
        Column("flagged", "Banks flagged", "number", 0),
        Column("caught", "Of those, failed", "number", 0),
        Column("failures", "All failures", "number", 0),
        Column("expected", "Failures expected", "number", 0, "The sum of all banks' probabilities. It lags the cycle."),
    ]
    judged = rows.dropna(subset="flagged")
    caught = number(judged["caught"].sum(), 0)
    note = f"At the time, it flagged {caught} of {counted(judged['failures'].sum(), 'failure')}."
    return Table("What the threshold would have caught", rows, columns, note)


def model_table(risk: FailureRisk) -> Table:
    model = risk.model
    columns = [
        Column("label", "Share of total assets"),
        Column("coefficient", "Coefficient", "number", 2, "The change in the log odds per standard deviation."),
        Column("median", "Median", "percent"),
        Column("scale", "Standard deviation", "percent"),
        Column("low", "Clipped from", "percent"),
        Column("high", "Clipped to", "percent"),
    ]
    source = f"Shipped: from {model.source}. " if risk.shipped else ""
    sample = f"{counted(model.reports, 'report')} and {counted(model.failures, 'failure')}"
    note = f"{source}Fitted to {sample}, as of {day(model.as_of)}."
    return Table("How the reports' model weighs each ratio", model.terms.assign(label=pd.Series(RATIOS)), columns, note)
