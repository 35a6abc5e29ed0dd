"""The probability of failure from banks' reports: who ranks worst, and how the model weighs each ratio."""

import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.listing import distinct_names
from ews.institutions.report_ratios import RATIOS
from ews.institutions.threshold import WatchThreshold
from ews.parameters import Settings
from ews.text import counted, day, percent
from ews_app.table import Column, Table
from ews_app.topics.institutions.controls import first_rows
from ews_app.topics.institutions.tables import of_reports


def risk_sentence(risk: FailureRisk) -> str:
    rows = risk.institutions
    first = rows.iloc[0]
    hindsight = " This is hindsight: the model was fitted to later failures." if risk.hindsight else ""
    return (
        f"Of {counted(len(rows), 'bank')} on {day(risk.date)}, {first['name']} is likeliest to fail within "
        f"{risk.months} months, at {percent(first['probability'])}; the median bank is at "
        f"{percent(rows['probability'].median(), 2)}.{hindsight}"
    )


def threshold_sentence(chosen: WatchThreshold) -> str:
    if chosen.probability is None:
        return f"No bank is flagged, because the rule finds no threshold. {chosen.reason}"
    banks, level = counted(len(chosen.flagged), "bank"), percent(chosen.probability, 2)
    if chosen.rule == "capacity":
        today = f"The list holds the riskiest {banks}, down to a probability of {level}."
        rule = "taking each quarter's riskiest"
    else:
        today = f"The threshold is a probability of {level}, and flags {banks}."
        rule = "that threshold"
    if chosen.hit_rate is None:
        return f"{today} The study has too few past failures to say what a list of that length would catch."
    if chosen.shipped:
        whose = "other banks' reports that the shipped model"
        caught = f"{percent(chosen.hit_rate, 0)} of those"
    else:
        whose = "reports that the model"
        caught = f"{chosen.caught:,} of the {chosen.before_failure:,}"
    return (
        f"{today} On the {whose} was fitted to, {rule} flags {caught} that came before a failure, and "
        f"{percent(chosen.false_alarm_rate)} of the others."
    )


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
