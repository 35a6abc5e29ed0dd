"""Whether the measures singled out the institutions that failed."""

import pandas as pd

from ews.institutions.failures import FEW_FAILURES, HORIZONS, FailureRecord
from ews.text import counted, number
from ews_app import blocks as b
from ews_app.parts.institutions.charts import dots
from ews_app.parts.institutions.tables import AUC_NOTE, NAME, measure_label
from ews_app.table import Column, Quantity, Table

_OWN = "distance_to_default"
MOST_MEASURES = 14


def verdict(result: FailureRecord) -> b.Blocks:
    """At the longest horizon that can be judged."""
    scores = result.scores.dropna(subset="auc")
    months = scores.loc[scores["measure"] == _OWN, "months"]
    if months.empty:
        count = counted(len(result.failures), "failure")
        yield b.Answer(f"The study has {count}, but no month before one can be judged.", lead="It has no record yet.")
        return
    scores = scores[scores["months"] == months.max()].set_index("measure")
    own = scores.loc[_OWN]
    plain = number(scores.loc["market_leverage", "auc"])
    few = ", too few to rely on" if own["failures"] < FEW_FAILURES else ""
    yield b.Answer(
        f"This rests on {counted(own['failures'], 'failure')}{few}.",
        lead=f"It ranked failures with an AUC of {number(own['auc'])}, against {plain} for plain market leverage.",
    )
    yield b.Figures(
        b.KeyFigure("Distance to default", number(own["auc"]), "AUC; 0.5 is a coin toss", AUC_NOTE),
        b.KeyFigure("Among peers", number(own["same_month_auc"]), "against others of the same month", AUC_NOTE),
        b.KeyFigure("Market leverage", plain, "it needs no model", "Liabilities over market cap."),
    )
    best = scores.sort_values("auc", ascending=False)
    best = best[(best["auc"].rank(ascending=False, method="first") <= MOST_MEASURES) | (best.index == _OWN)]
    marks = pd.DataFrame({"value": best["auc"], "low": best["lowest"], "high": best["highest"]})
    title = f"AUC, {months.max()} months ahead"
    note = "Each bar runs from the failure that the measure saw least to the one that it saw best."
    yield b.Chart(lambda: dots(marks.assign(label=best.index.map(measure_label)), title, ".2f", 0.5), note)


def detail_table(result: FailureRecord) -> Table:
    columns = [
        Column("measure", "Measure"),
        Column("months", "Within months", "number", 0),
        Column("auc", "AUC", "number", 3),
        Column("lowest", "Worst failure", "number", 3, "The AUC for the failure that the measure saw least."),
        Column("highest", "Best failure", "number", 3, "The AUC for the failure that the measure saw best."),
        Column("failures", "Failures", "number", 0),
        Column("events", "Months before one", "number", 0),
        Column("observations", "All months", "number", 0),
        *([Column("reason", "Note")] if result.scores["auc"].isna().any() else []),
    ]
    rows = result.scores.assign(measure=result.scores["measure"].map(measure_label))
    return Table("Range over single failures", rows, columns, "Each measure is scored on the months that have it.")


def failures_table(result: FailureRecord) -> Table:
    rows = result.failures.copy()
    columns = [NAME, Column("failed_on", "Failed on", "date")]
    for months in (*HORIZONS[::-1], 0):
        ranks = zip(rows[f"rank_{months}"], rows[f"among_{months}"], strict=True)
        when = f"{months} months" if months else "Just"
        rows[f"at_{months}"] = [Quantity(rank, digits=0, suffix=f" of {number(among, 0)}") for rank, among in ranks]
        columns += [
            Column(f"at_{months}", f"{when} before"),
            Column(f"pd_{months}", f"PD, {months} mo." if months else "Last PD", "percent", 1),
        ]
    note = "Each failure's rank on the watch list, at the last month's end before that time."
    return Table("Where the failures ranked", rows, columns, note)
