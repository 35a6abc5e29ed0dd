"""Whether the measures singled out the institutions that failed."""

from ews.institutions.failures import FEW_FAILURES, HORIZONS, FailureRecord
from ews.text import absent, counted, number
from ews_app.parts.institutions.tables import NAME, measure_label
from ews_app.table import Column, Quantity, Table


def failures_sentence(result: FailureRecord) -> str:
    scores = result.scores.dropna(subset="auc")
    own = scores[scores["measure"] == "distance_to_default"]
    count = counted(len(result.failures), "failure")
    if own.empty:
        return f"The study has {count}, but no measured month before one has a completed horizon."
    row = own.iloc[-1]
    plain = scores[(scores["measure"] == "market_leverage") & (scores["months"] == row["months"])].iloc[0]
    peers = "" if absent(row["same_month_auc"]) else f" ({number(row['same_month_auc'])} among peers)"
    few = ", too few to rely on" if row["failures"] < FEW_FAILURES else ""
    return (
        f"For failure within {row['months']} months, distance to default has an AUC of {number(row['auc'])}{peers}, "
        f"where 0.5 is a coin toss. Liabilities over market cap, which need no model, score {number(plain['auc'])}. "
        f"This rests on {counted(row['failures'], 'failure')}{few}."
    )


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
