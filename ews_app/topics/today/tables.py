"""What has changed in each light, as a table."""

from collections.abc import Sequence

import pandas as pd

from ews.lights.board import Change, Gauge, Light
from ews.signals import signals
from ews.text import MISSING, day
from ews_app.parts.lights.text import readable_gauges
from ews_app.table import Column, Quantity, Table


def changes_table(changes: Sequence[Change], lights: Sequence[Light], since: pd.Timestamp) -> Table:
    def cells(gauge: Gauge, *values: float | None) -> list[Quantity]:
        share = gauge.name not in signals() or signals()[gauge.name].percent
        return [Quantity(value, "percent", 1) if share else Quantity(value) for value in values]

    rows = []
    for one, light in zip(changes, lights, strict=True):
        for gauge in readable_gauges(light):
            then = one.readings[gauge.name]
            now = gauge.reading
            label = gauge.label if gauge.name in signals() else f"{gauge.label}: assets flagged"
            before, value = cells(gauge, then.value, now.value)
            colours = [(reading.status or MISSING).capitalize() for reading in (then, now)]
            rows.append((label, before, colours[0], value, colours[1], gauge.record.auc, gauge.qualifies))
    columns = [
        Column("label", "Signal"),
        Column("before", f"On {day(since)}"),
        Column("colour_before", "Colour then"),
        Column("now", "Now"),
        Column("colour", "Colour now"),
        Column("auc", "AUC out of sample", "number", 2, "0.5 is chance, and 1 is perfect."),
        Column("heeded", "Heeded", "flag"),
    ]
    note = (
        "The outlook and a breach of a minimum are always heeded, and any other signal if the 95% interval of its AUC "
        "lies above chance."
    )
    return Table.of("Then and now", rows, columns, note)
