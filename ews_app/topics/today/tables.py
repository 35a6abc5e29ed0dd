"""Who needs a look, and every signal behind the lights."""

from collections.abc import Sequence

import pandas as pd

from ews.lights.board import Change, Gauge, Light
from ews.lights.heat import HeatMap
from ews.money import Money
from ews.signals import signals
from ews.text import capital, counted, day, percent
from ews_app.table import Column, Quantity, Table, money_column
from ews_app.topics.today import text


def first_banks(rows: pd.DataFrame, money: Money) -> Table:
    columns = [Column("label", "Bank"), money_column("total_assets", "Assets", money), Column("why", "Why")]
    return Table("Who needs a look first?", rows.assign(why=rows.apply(text.reasons, axis=1)), columns, plain=True)


def _followed(gauge: Gauge) -> str:
    """The record of a view of banks is that of its flags, and not of its colour."""
    record = gauge.record
    own = gauge.reading.status if gauge.name in signals() else "flagged" if "flagged" in record.followed else "red"
    came, every = record.cases(own or "")
    if not every:
        return ""
    after = f"when {own}" if gauge.name in signals() else "after a flag"
    return f"{capital(after)}, {record.outcome}: {percent(came / every, 0)} of {counted(every, 'case')}"


def every_signal(changes: Sequence[Change], lights: Sequence[Light], since: pd.Timestamp) -> Table:
    rows = []
    for change, light in zip(changes, lights, strict=True):
        for gauge in (gauge for gauge in light.gauges if not gauge.lacking):
            now = gauge.reading
            values = (change.readings[gauge.name].value, now.value, now.threshold)
            cells = [Quantity(value, "percent", 1) if text.in_percent(gauge) else Quantity(value) for value in values]
            label = gauge.label if gauge.name in signals() else f"Assets flagged by {gauge.label.lower()}"
            judged = (gauge.qualifies, gauge.record.auc, gauge.record.interval, now.reason or _followed(gauge))
            rows.append((label, *cells, now.status and now.status.capitalize(), *judged))
    columns = [
        Column("label", "Signal"),
        Column("before", f"On {day(since)}"),
        Column("now", "Now"),
        Column("threshold", "Amber from"),
        Column("colour", "Colour"),
        Column("heeded", "Heeded", "flag"),
        Column("auc", "AUC", "number", 2, "Out of sample. 0.5 is chance, and 1 is perfect."),
        Column("interval", "95% interval", "interval"),
        Column("followed", "What has followed"),
    ]
    note = "The outlook and a breach of a minimum are always heeded, and any other signal if its interval is above 0.5."
    return Table.of("Every signal, its threshold and its record", rows, columns, note)


def heat_ranks(found: HeatMap) -> Table:
    labels = [f"{theme}: {indicator}" for theme, indicator in found.ranks]
    rows = found.ranks.set_axis(labels, axis=1).iloc[::-1].reset_index()
    columns = [Column("date", "Date", "date"), *(Column(label, label, "percent", 0) for label in labels)]
    return Table("Each indicator's rank in its own past", rows, columns)
