"""Tables: the stress index and its parts."""

from collections.abc import Mapping

import pandas as pd

from ews.stats.bekk_dcc import Bekk, Dcc
from ews.stress_index.index import MODELS, Reclassification, StressIndex
from ews.text import day, significant
from ews_app.table import Column, Quantity, Table

CORRELATION = "Correlation"
_DATE = Column("date", "Date", "date")


def parts_table(index: StressIndex) -> Table:
    rows = pd.DataFrame(
        {"weight": index.weights, "level": index.sub_indices.iloc[-1], "contribution": index.contributions.iloc[-1]}
    )
    totals = {"part": [CORRELATION, "Index"], "contribution": [index.correlation_contribution.iloc[-1], index.latest]}
    columns = [
        Column("part", "Part"),
        Column("weight", "Weight", "percent", 0),
        Column("level", "Own stress (0 to 1)", "number", 2, "The mean rank of the segment's indicators."),
        Column("contribution", "Adds to the index", "number", 3),
    ]
    frame = pd.concat([rows.reset_index(names="part"), pd.DataFrame(totals)], ignore_index=True)
    note = "Correlation takes off the stress that the segments do not share."
    return Table(f"Parts of the index on {day(index.date)}", frame, columns, note)


def indicators_table(index: StressIndex, segments: pd.DataFrame, values: pd.DataFrame) -> Table:
    latest = values.loc[index.date].map(lambda x: Quantity(x, digits=4, shown=significant(x)), na_action="ignore")
    rows = segments.assign(value=latest, rank=index.ranks.iloc[-1])
    columns = [
        Column("indicator", "Indicator"),
        Column("segment", "Segment"),
        Column("stress_when", "Stress when"),
        Column("value", "Value"),
        Column("rank", "Rank", "percent", 0),
    ]
    note = "Values are in each indicator's own unit. The rank is the share of its days that were no more strained."
    return Table(
        "Indicators, most strained first", rows.sort_values("rank", ascending=False).reset_index(), columns, note
    )


def history_table(index: StressIndex) -> Table:
    series = {"Stress index": index.values, "At perfect correlation": index.perfect}
    parts = [
        *series.items(),
        *((f"{name}: own stress", column) for name, column in index.sub_indices.items()),
        *((f"{name}: adds", column) for name, column in index.contributions.items()),
        (f"{CORRELATION}: takes off", index.correlation_contribution),
        *((f"{CORRELATION} of {first} and {second}", column) for (first, second), column in index.pairs().items()),
    ]
    frame = pd.DataFrame({f"c{i}": column for i, (_, column) in enumerate(parts)}).iloc[::-1].reset_index()
    columns = [Column(f"c{i}", label, "number", 3) for i, (label, _) in enumerate(parts)]
    return Table("Stress index by day", frame, [_DATE, *columns])


def models_table(indices: Mapping[str, StressIndex], reasons: Mapping[str, str]) -> Table:
    rows = [
        (MODELS[name], i.latest, i.values.mean(), i.values.max(), i.values.idxmax(), i.correlations.loglik)
        for name, i in indices.items()
    ]
    columns = [
        Column("model", "Correlation model"),
        *(Column(key, key.capitalize(), "number", 3) for key in ("latest", "mean", "peak")),
        Column("date", "Peak on", "date"),
        Column("loglik", "Log-likelihood", "number", 1, "Of the fitted models on the full sample. Higher is better."),
    ]
    return Table.of("The index by correlation model", rows, columns, " ".join(reasons.values()))


def fit_rows(index: StressIndex) -> pd.DataFrame:
    """The correlation model's coefficients: none unless it is fitted."""
    model = index.correlations.model
    names = list(index.weights.index)
    rows = []
    if isinstance(model, Bekk):
        rows = [(name, a, b, a**2 + b**2) for name, a, b in zip(names, model.arch, model.garch, strict=True)]
    elif isinstance(model, Dcc):
        own = [(name, v.arch[0] ** 2, v.garch[0] ** 2) for name, v in zip(names, model.variances, strict=True)]
        rows = [(name, a, b, a + b) for name, a, b in [*own, (CORRELATION, model.arch, model.garch)]]
    return pd.DataFrame(rows, columns=["equation", "arch", "garch", "persistence"])


def fit_table(index: StressIndex) -> Table:
    columns = [
        Column("equation", "Equation"),
        Column("arch", "Reaction to yesterday (a)", "number", 4),
        Column("garch", "Memory (b)", "number", 4),
        Column("persistence", "Persistence", "number", 4, "a² + b² in BEKK, and a + b in DCC. It is held below 1."),
    ]
    return Table("Coefficients of the correlation model", fit_rows(index), columns)


def reclassification_table(result: Reclassification) -> Table:
    rows = [
        ("Mean error", result.mean_error, 0.048),
        ("Mean absolute error", result.mean_absolute_error, 0.052),
        ("Standard deviation", result.deviation, 0.062),
    ]
    columns = [
        Column("measure", "Recursive less full sample"),
        Column("here", "This study", "number", 3),
        Column("paper", "Iachini and Nobili", "number", 3),
    ]
    note = "In points of the index. The paper's figures are for its own Italian indicators, 2005 to 2013."
    return Table.of("Reclassification error", rows, columns, note)
