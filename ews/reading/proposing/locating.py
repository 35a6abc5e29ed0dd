"""Find each file's table, and bring it to a row for each date and institution."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ews.cautions import Concern
from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.errors import NoRows, NoTable, Question
from ews.reading.files.cells import flags
from ews.reading.layout.across import by_period
from ews.reading.layout.dated import find_dated
from ews.reading.layout.lists import find_list
from ews.reading.layout.reshape import pivoted
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.mapping import ACCOUNTS, SHARES, Corrections
from ews.reading.part import Part
from ews.reading.proposing import names
from ews.reading.proposing.fields import column_for, has, named
from ews.reading.proposing.remembering import forget_absent
from ews.reading.values.dates import dates_within, month_ends
from ews.reading.values.providers import recognised
from ews.reading.values.units import stated_currency, stated_unit
from ews.reading.values.vocabulary import AMOUNTS, FUTURE, ITEMS, means
from ews.study.schema import SCHEMAS

_HISTORY = "^$|actual|histor|observ|outturn|r[eé]ali[sz]|^ist$|^r[eé][ae]l$"
_SCENARIO = ("scenario", "szenario", "escenario", "cenario")


def locate(part: Part, corrections: Corrections) -> list[Part]:
    """The part with its sheet. Tables side by side become parts of their own."""
    assert part.cells is not None
    called = "" if names.misnomer(part) else names.table_named(part.stem)
    part.named = bool(called) and part.role in ("", called)
    part.propose(role=part.role or called or names.list_headed(part.cells) or names.table_mentioned(part.stem))
    if part.role in SCHEMAS and "date" not in SCHEMAS[part.role].key:
        part.sheet = find_list(part.cells, SCHEMAS[part.role], part.mapping)
        limits.for_list(part.role).check(part.source, len(part.sheet.rows))
        forget_absent(part)
        return [part]
    sheets = _sheets(part)
    parts = [part]
    if len(sheets) > 1:
        parts = [_block(part, sheet, number, corrections) for number, sheet in enumerate(sheets, 1)]
        parts[0].notes = part.notes
    for one, sheet in zip(parts, sheets, strict=True):
        with one.keeping_faults():
            one.sheet = sheet
            _flatten(one, sheet)
    return parts


def _sheets(part: Part) -> list[Sheet]:
    assert part.cells is not None
    if part.role in ("", ACCOUNTS) and (sheet := by_period(part.cells, part.mapping)):
        return [sheet]
    try:
        if not part.mapping.date:
            return find_dated(part.cells, part.mapping)
    except NoTable as error:
        if isinstance(error, NoRows):
            raise
    return [find_list(part.cells, SCHEMAS.get(part.role, SCHEMAS[ACCOUNTS]), part.mapping)]


def _block(whole: Part, sheet: Sheet, number: int, corrections: Corrections) -> Part:
    given = whole.given.updated(sheet.source, corrections.get(sheet.source, {}))
    stem = sheet.titles[0] if sheet.titles else f"{whole.stem} {number}"
    part = Part(sheet.source, stem, given, whole.cells, delivery=whole.delivery, field_names=whole.field_names)
    part.sheet = sheet
    part.propose(role=given.role or (whole.role if whole.role in names.TOLD_BY_NAME_ONLY else ""))
    return part


def _flatten(part: Part, sheet: Sheet) -> None:
    if not (part.saved and _in_our_words(sheet)):
        part.sheet = sheet = named(sheet, part.field_names)
    _find_dates(part, sheet)
    if sheet.date is not None and not part.saved:
        part.sheet = _history(part, sheet)
        if part.role in ("", ACCOUNTS) and not has(part.sheet, "total_assets"):
            _statement(part, part.sheet)
        if has(part.sheet, "total_assets"):
            part.sheet = _by_unit_column(part.sheet)
    forget_absent(part)


def _in_our_words(sheet: Sheet) -> bool:
    """A saved study's headers are ours or the user's own, and no provider's."""
    return sheet.headers[:1] == ["date"] and not any(
        re.search(r"[%(]", name) for name in sheet.headers if means(name, *ITEMS)
    )


def _find_dates(part: Part, sheet: Sheet) -> None:
    """The column that the user names; or the accounts' closing dates; or one date for all the rows."""
    wanted = part.mapping.columns.get("date")
    if wanted and (wanted in sheet.headers or not (sheet.date or part.mapping.date or part.known)):
        sheet.date = sheet.column(wanted)
    elif sheet.date is not None:
        if has(sheet, "total_assets") and not _closing(sheet.date):  # The days on which they were filed.
            others = (field for field in sheet.fields[:80] if field.means("date") and _closing(field))
            sheet.date = next((field for field in others if not field.means("year", "quarter")), sheet.date)
    elif part.role in ("", SHARES) and has(sheet, SHARES) and not has(sheet, "total_assets") and not part.mapping.date:
        part.propose(role=SHARES)
    else:
        part.propose(date=part.mapping.date or _shared_date(part, sheet))
        days = _by_heading(sheet, part.mapping.date)
        sheet.date = Field("Date of all rows", pa.array(days))
        sheet.fields.insert(0, sheet.date)
        part.notes.append(
            f"{part.source} has no column of dates, so all its rows go to {notes.names(dict.fromkeys(days))}."
        )


def _by_heading(sheet: Sheet, first: str) -> list[str]:
    """Each row's date, where the table may go on under a heading with a later one."""
    days = np.full(len(sheet.rows), first, object)
    for row, remark in sheet.remarks.items():
        closing = list(filter(month_ends, dates_within(remark)))
        heads = row + 1 in sheet.remarks or len(remark.split()) <= 5  # Over the header again, or little but a date.
        if len(closing) == 1 and heads:
            days[sheet.rows > row] = closing[0]
    return days.tolist()


def _closing(field: Field) -> bool:
    return all(map(month_ends, pc.unique(field.text)[:50].to_pylist()))


def _shared_date(part: Part, sheet: Sheet) -> str:
    """From a title or the file's name, which must agree. A date that closes no period may be that of printing."""
    found: list[str] = []
    if part.role or (has(sheet, "institution") and has(sheet, *AMOUNTS)):
        above = [*sheet.titles, *(cell for field in sheet.fields[:80] for cell in field.above)]
        found = [day for text in above for day in dates_within(text)]
        found += [day for day in dates_within(part.stem) if not (found and re.fullmatch(r"(?i:fy)?\d{4}", day))]
    closing = list(filter(month_ends, found))
    if closing and set.intersection(*map(month_ends, closing)):
        return closing[0]
    if found:
        doubt = f"{part.source} has no column of dates, and does not say plainly which day its figures are for."
        raise Question(part.source, doubt, "date", dict.fromkeys(found, ""))
    which = "which column or day dates it" if part.role else "which table it is, and which column or day dates it"
    raise NoTable(f"{part.source} has no column or row of dates among {notes.names(sheet.headers, 6)}. Say {which}.")


def _history(part: Part, sheet: Sheet) -> Sheet:
    """Without the rows of a scenario, which never happened."""
    past = np.ones(len(sheet.rows), bool)
    marks = []
    for field in (f for f in sheet.fields[:20] if f is not sheet.date and not f.numeric):
        actual = flags(pc.match_substring_regex(field.text, _HISTORY, ignore_case=True))
        others = pc.unique(field.text.filter(~actual))[:10].to_pylist()
        forecasts = (actual & field.filled).any() and all(map(FUTURE.fullmatch, others))
        if not (forecasts or field.folded.startswith(_SCENARIO)):
            continue
        sheet.read.add(field.name)
        past &= actual
        marks += others
    for row, remark in sheet.remarks.items():
        if FUTURE.fullmatch(remark):
            past &= sheet.rows < row
            marks.append(remark)
    if past.all() or (part.given.role and not past.any()):
        return sheet
    scenarios = notes.names(marks)
    told = Concern.DATA.mark(
        f"{part.source}: the rows marked {scenarios} are a scenario, and were kept out of history."
    )
    if not past.any():
        part.set_aside(told)
        return sheet
    sheet.notes.append(told)
    return sheet.taking(past)


def _by_unit_column(sheet: Sheet) -> Sheet:
    """Accounts may give each row's unit in a column. A row that is in no unit of money, as in %, holds no amount."""
    column = next((field for field in sheet.fields[:20] if field.means("unit")), None)
    labels = pc.unique(column.text)[: limits.LISTED.most].to_pylist() if column else []
    if column is None or not any(map(stated_unit, labels)):
        return sheet
    sheet.read.add(column.name)
    if len(labels) == 1:
        return replace(sheet, titles=(*sheet.titles, *labels))
    sizes = {label: stated_unit(label) or (1.0 if stated_currency(label) else np.nan) for label in labels}
    if unknown := [label for label in labels if np.isnan(sizes[label])]:
        sheet.notes.append(
            f"{sheet.source}: figures with {notes.names(unknown)} under {quoted(column.name)} were not used."
        )
    for field in sheet.fields:
        if not field.means("close", SHARES):
            field.scale = column.text.to_pandas().map(sizes).to_numpy(float)
    return sheet


def _statement(part: Part, sheet: Sheet) -> None:
    """Accounts with a row for each item get a column for each."""
    given = part.mapping.columns

    def known(field: Field) -> list[str]:
        labels = pc.unique(field.text)[:5_000].to_pylist()
        provided = recognised(labels, part.field_names)
        return [label for label in labels if means(label, *AMOUNTS) or label in provided or label in given.values()]

    amount = sheet.headers[-1] if sheet.across else given.get("amount") or column_for(sheet, "amount")
    labels = [f for f in sheet.fields[:20] if f is not sheet.date and (f.means("item") or not f.numeric)]
    if not amount or not (labels or given.get("item")):
        return
    item = (
        sheet.column(given["item"])
        if given.get("item")
        else max(labels, key=lambda field: (len(known(field)), field.means("item")))
    )
    items = known(item)
    meanings = [*items, *(entry.means for entry in recognised(items, part.field_names).values())]
    plain = len(items) > 1 and any(means(word, "total_assets") for word in meanings)
    if plain or (part.role and not item.means("institution") and not names.item_named(part.stem)):
        owner = given.get("institution") or column_for(sheet, "institution", [item.name])
        part.sheet = named(pivoted(_by_unit_column(sheet), owner, item.name, amount, items), part.field_names)
        part.propose(role=ACCOUNTS)
    elif item.numeric:
        raise InputError(
            f"{part.source}: the codes under {quoted(item.name)} are not known. Say what they mean in a file "
            "field_names.csv, or say which table this is."
        )
