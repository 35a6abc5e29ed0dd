"""Which table a dated file is, by its columns."""

import numpy as np

from ews.reading.layout import headers, reshape
from ews.reading.layout.naming import RATIO, concept
from ews.reading.layout.sheet import Sheet
from ews.reading.layout.timeline import Series, Timeline
from ews.reading.options import PANEL_ROLES, RATE
from ews.reading.tables import series_choice
from ews.reading.tables.parts import Part
from ews.reading.values.units import is_rate
from ews.reading.values.vocabulary import ITEMS, means
from ews.study.schema import SCHEMAS

_TOLD_BY_COLUMNS = ("balance_sheets", "liquidity_items", "maturities", "exposures")


def settle_role(part: Part, alone: bool) -> None:
    """Decide what a dated file is from its columns, where neither its name nor the user has."""
    sheet = part.sheet
    if sheet is None or sheet.date is None:
        return
    if (
        part.role in ("", "balance_sheets")
        and not _fits("balance_sheets", sheet)
        and (turned := reshape.statement(sheet))
    ):
        part.role = "balance_sheets"
        part.sheet = (sheet := turned)
    if part.role == "liquidity_items" and not {"item", "amount"} & matched(part.role, sheet).keys():
        part.sheet = sheet = reshape.items_as_rows(sheet)
    part.role = part.role or next((name for name in _TOLD_BY_COLUMNS if _fits(name, sheet)), "")
    by_bank = part.role == "balance_sheets" and not any(concept(f, ITEMS) and not f.code for f in sheet.fields)
    by_bank &= not sheet.options.columns and (any(f.code for f in sheet.fields) or means(part.stem, *ITEMS))
    if part.role in (*_TOLD_BY_COLUMNS, "countries") and not by_bank:
        return
    part.timeline = timeline = Timeline(sheet)
    closes = series_choice.measure(timeline, "close")
    figures = series_choice.with_figures(timeline)
    one_price = timeline.group_count == 1 and (len(closes) == 1 or (alone and len(figures) == 1))
    if part.role == "prices" and one_price and not part.options.role and not (part.bound and part.named):
        part.role = ""  # A common name for the file of one price.
        part.named = False
    part.role = part.role or _role_of(timeline, alone)


def has_wanted_column(part: Part) -> bool:
    series = part.timeline.series if part.timeline else ()
    return any(part.options.file_column in (one.name, one.field.word) for one in series)


def matched(role: str, sheet: Sheet) -> dict[str, int]:
    known = {column.name for column in SCHEMAS[role].columns}
    chosen = {
        name: header for name, header in sheet.options.columns.items() if name in known and header in sheet.headers
    }
    return headers.match(SCHEMAS[role], sheet.headers, chosen, terms=sheet.terms)


def _fits(role: str, sheet: Sheet) -> bool:
    if role != "balance_sheets":
        return headers.fits(SCHEMAS[role], sheet.headers)
    plain = {concept(field, ITEMS) for field in sheet.fields if not field.code} - {""}
    found = plain | matched(role, sheet).keys() if not any(field.code for field in sheet.fields) else plain
    return bool("total_assets" in found and found & {"total_liabilities", "total_equity"})


def _is_rate(timeline: Timeline, series: Series) -> bool:
    """Whether a series is a yield or a spread: it says so, or it passes below zero by steps of its usual size."""
    field = series.field
    if field.word == RATIO or (not means(field.word, "close") and any(map(is_rate, (field.name, *field.above)))):
        return True
    if timeline.group_count > 1 or not field.numeric or means(field.word, "signed_price"):
        return False
    with timeline.sheet.without_notes():
        values = timeline.sheet.numbers(field)
    values = values[~np.isnan(values)]
    steps = np.abs(np.diff(values))
    crossing = np.diff(values < 0)
    usual = np.median(steps[steps > 0]) if steps.any() else 0
    return bool(
        crossing.any()
        and 2 * (values < 0).sum() < len(values)
        and np.median(steps[crossing]) <= 10 * usual < values.max()
    )


def _role_of(timeline: Timeline, alone: bool) -> str:
    wanted = timeline.sheet.options.file_column
    figures = series_choice.with_figures(timeline)
    if wanted and (alone or any(series.name == wanted for series in timeline.series)):
        return "market"
    if closes := series_choice.measure(timeline, "close"):
        if len(closes) == 1 and _is_rate(timeline, closes[0]):
            return "series"
        if len(closes) == 1:
            return "market"
        return "prices" if all(series.code for series in closes) else "series"
    for role in PANEL_ROLES:
        if role != "prices" and any(series.code for series in series_choice.measure(timeline, role)):
            return role
    if series_choice.measure(timeline, "credit_to_gdp"):
        return "credit"
    plain = [series for series in figures if not means(series.field.word, "volume", "rate")]
    if alone and len(plain) == 1 and not means(plain[0].field.word, "quote") and not _is_rate(timeline, plain[0]):
        values = timeline.sheet.numbers(plain[0].field)
        return "market" if (values <= 0).sum() <= max(1, 0.02 * len(values)) and (values > 0).any() else "series"
    return RATE if not alone and len(figures) == 1 and means(figures[0].field.word, "rate") else "series"
