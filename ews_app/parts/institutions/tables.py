"""The columns that name an institution, and the tables that several pages show."""

import numpy as np
import pandas as pd

from ews.institutions.failures import HORIZONS, FailureRecord
from ews.institutions.ratios import Ratios
from ews.institutions.traditional import RATIOS
from ews.measures import Measure, measures
from ews_app.table import Column, Table

AUC_NOTE = (
    "For failure within 3, 6 and 12 months. The AUC is the chance that a month before a failure looks riskier "
    "than another month: 0.5 is a coin toss and 1 is perfect. Failures cluster in crises, when everyone "
    "looks risky, so the peers' AUC compares an institution "
    "only with the others of the same month."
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


def measure_column(measure: Measure) -> Column:
    return Column(measure.name, measure.heading or measure.label, measure.kind, measure.digits, measure.help or None)


def left_out_table(left_out: pd.DataFrame, title: str = "Left out") -> Table:
    return Table(title, left_out, [NAME, SECTOR, Column("reason", "Reason")])


MONEY_NOTE = "Amounts are in the study's money unit."


def standing_table(result: Ratios, institution: str) -> Table:
    """One institution's ratios against their minimums and its sector."""
    rows = result.details[result.details["institution"] == institution]
    standing = np.where(rows["breach"], "Below it", np.where(rows["minimum"].notna(), "Meets it", ""))
    rows = rows.assign(
        label=rows["ratio"].map(lambda name: RATIOS[name].label),
        safer=rows["ratio"].map(lambda name: "Higher" if RATIOS[name].safer > 0 else "Lower"),
        standing=rows["reason"].fillna(pd.Series(standing, rows.index)),
        source=rows["source"].str.capitalize().where(rows["value"].notna()),
    )
    columns = [
        Column("label", "Ratio"),
        Column("value", "Value", "percent", 1),
        Column("sector_median", "Sector's median", "percent", 1),
        Column("safer", "Safer when"),
        Column("report_date", "Report of", "date"),
        Column("source", "Source"),
        Column("minimum", "Minimum", "percent", 1),
        Column("standing", "Standing"),
    ]
    return Table("Ratios against minimums and the sector", rows, columns)
