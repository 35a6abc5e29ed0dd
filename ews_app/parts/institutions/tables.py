"""The columns that name an institution, and the tables that several pages show."""

import pandas as pd

from ews.institutions.failures import HORIZONS, FailureRecord
from ews.measures import Measure, measures
from ews.money import Money
from ews_app.table import Column, Table

AUC_NOTE = (
    "The AUC is the chance that a month before a failure looks riskier than another: 0.5 is a coin toss. The peers' "
    "AUC compares only institutions of the same month."
)


def measure_label(name: str) -> str:
    return measures()[name].label


def auc_table(result: FailureRecord) -> Table:
    wide = result.scores.pivot(index="measure", columns="months").reindex(result.scores["measure"].unique())
    frame = pd.DataFrame({"measure": wide.index.map(measure_label)}, wide.index)
    columns = [Column("measure", "Measure")]
    for months in HORIZONS:
        for key, label, digits in (("auc", "AUC", 3), ("same_month_auc", "peers", 3), ("failures", "failures", 0)):
            name = f"{key}_{months}"
            about = f"For failure within {months} months."
            frame[name] = wide[key, months]
            columns.append(Column(name, f"{months} mo. {label}", "number", digits, about))
    return Table("AUC for failure", frame, columns, AUC_NOTE)


NAME = Column("name", "Institution")
SECTOR = Column("sector", "Sector")


def measure_column(measure: Measure, money: Money) -> Column:
    label = measure.heading or measure.label
    return Column(measure.name, label, measure.kind, measure.digits, measure.help or None, money)


def left_out_table(left_out: pd.DataFrame, title: str = "Left out") -> Table:
    return Table(title, left_out, [NAME, SECTOR, Column("reason", "Reason")])
