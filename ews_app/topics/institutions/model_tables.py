"""Tables: the probability of failure from banks' reports: who ranks worst, and how the model weighs each ratio."""

import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.listing import distinct_names
from ews.institutions.report_ratios import RATIOS
from ews.institutions.threshold import WatchThreshold
from ews.parameters import Settings
from ews.text import counted, day
from ews_app.parts.institutions.controls import first_rows
from ews_app.table import Column, Table
from ews_app.topics.institutions.tables import of_reports


def riskiest_table(risk: FailureRisk, chosen: WatchThreshold, settings: Settings) -> Table:
    rows = risk.institutions
    flagged = rows["institution"].isin(chosen.flagged)
    rows = rows.assign(label=distinct_names, reports_rank=rows.index + 1, reports_flagged=flagged, last_seen=pd.NaT)
    return first_rows(of_reports(risk, rows, settings), "--json gives all")


def model_table(risk: FailureRisk) -> Table:
    model = risk.model
    frame = model.terms.assign(label=pd.Series(RATIOS))
    columns = [
        Column("label", "Share of total assets"),
        Column(
            "coefficient", "Coefficient", "number", 2, "The change in the log odds for one standard deviation more."
        ),
        Column("median", "Median", "percent"),
        Column("scale", "Standard deviation", "percent"),
        Column("low", "Clipped from", "percent"),
        Column("high", "Clipped to", "percent"),
    ]
    source = f"Shipped: from {model.source}. " if risk.shipped else ""
    sample = f"{counted(model.reports, 'report')} and {counted(model.failures, 'failure')}"
    note = f"{source}Fitted to {sample}, as of {day(model.as_of)}."
    return Table("How the reports' model weighs each ratio", frame, columns, note)
