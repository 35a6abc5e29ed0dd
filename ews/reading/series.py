"""Any file of dated series."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from ews.errors import InputError
from ews.reading.layout.sheet import Field
from ews.reading.layout.timeline import Series
from ews.reading.limits import OverLimit
from ews.reading.part import Part
from ews.reading.reader import read_files
from ews.reading.tables.dated import kind_of
from ews.study.study import Study


def with_series(study: Study, source: str, content: bytes, settings: Mapping[str, Any] | None = None) -> Study:
    """The study with a file's series as its table `series`, and with the notes on reading them."""
    read = read_files({source: content}, options=settings, role="series").result()
    return replace(study.with_tables(series=read.tables["series"]), notes=(*study.notes, *read.notes))


def every_series(part: Part) -> list[tuple[Series, pd.Series | InputError]]:
    """All that a dated file holds, whether or not the study uses it; or what is wrong with a column."""
    if part.sheet is None or part.sheet.date is None or not part.used:
        return []
    found: list[tuple[Series, pd.Series | InputError]] = []
    used = {header: name for name, header in part.columns.get(part.role, {}).items()}
    with part.sheet.without_notes(), suppress(OverLimit):
        timeline = part.timeline
        by_field: dict[Field, dict[str, Series]] = {}
        for series in (series for series in timeline.series if series.field.numeric):
            by_field.setdefault(series.field, {})[series.name] = series
        for chosen in by_field.values():
            try:
                frame = timeline.frame(
                    chosen, {name: kind_of(part.role, used[name]) for name in chosen if name in used}
                )
            except InputError as error:
                found.append((next(iter(chosen.values())), error))
            else:
                found += [(chosen[name], values.dropna()) for name, values in frame.items() if values.notna().any()]
    return found
