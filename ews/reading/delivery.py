"""From the cells of files that were given together to each one's tables: propose a mapping, then apply it."""

from collections.abc import Callable, Iterable
from itertools import combinations

from ews.errors import InputError
from ews.reading import limits
from ews.reading.errors import NoRows, NoTable, Question
from ews.reading.mapping import ACCOUNTS, IGNORE, RATE, SHARES, Corrections
from ews.reading.part import Part
from ews.reading.proposing import codes, columns, names, roles
from ews.reading.proposing.locating import locate
from ews.reading.proposing.remembering import recall
from ews.reading.publishers.recognising import take_published, yield_to_own
from ews.reading.tables.building import Units, build
from ews.reading.tables.keyed import lacking
from ews.reading.values.units import SIZES
from ews.study.study import Study


def read_parts(given: list[Part], corrections: Corrections, study: Study, unit: float | None) -> list[Part]:
    """Each with its tables, or with its fault. `study` is what they are added to, and `unit` that of its money."""
    take_published(given)
    published = {part: set(part.tables) for part in given if part.tables}
    _each((part for part in given if part not in published), lambda part: recall(part, study.mappings))
    parts = [one for part in given for one in _located(part, given, corrections)]
    limits.FILES.check("The study", len(parts))
    _refuse_twins(parts)

    sheets = [part for part in parts if part.sheet and not _is_cover(part, parts)]
    company = roles.Company([part for part in parts if part in sheets or part.tables], study.tables)
    _each(sheets, lambda part: codes.link(part, company.names))
    _each(sheets, lambda part: roles.by_headers(part, company))
    _each(sheets, lambda part: roles.by_company(part, company))
    _aim_file_column(sheets)
    for part in (part for part in sheets if part.role == RATE and not part.given.role and not company.holds("market")):
        part.propose(role="series")
        part.named = False
    _each(sheets, lambda part: columns.complete(part, company))

    units = _units(sheets, unit)
    _each(sheets, lambda part: _build(part, units, parts))
    for part in roles.not_the_market(sheets, study.tables):
        part.mapping = part.given
        part.propose(role="prices")
        part.tables, part.columns, part.notes, part.error = {}, {}, [], None
        _each([part], lambda part: columns.complete(part, company))
        _each([part], lambda part: _build(part, units, parts))
    yield_to_own(parts, published, study.tables)
    _require_totals(parts, study)
    for part in (part for part in parts if part.error and not isinstance(part.error, Question | NoRows)):
        if misnomer := names.misnomer(part):
            part.error = InputError(f"{misnomer} {part.error}")
    _spare_side_sheets(parts)
    return parts


def _each(parts: Iterable[Part], step: Callable[[Part], None]) -> None:
    for part in parts:
        if part.sound:
            with part.keeping_faults():
                step(part)


def _located(part: Part, given: list[Part], corrections: Corrections) -> list[Part]:
    if part.role == IGNORE and not part.notes:
        part.set_aside(f"{part.source} was left out, as you asked.")
    if not part.used or (part.tables and part.role):
        return [part]
    misnomer = names.misnomer(part)
    if part.bound and not part.role and (misnomer or not names.table_named(part.stem)) and _has_named(given):
        unnamed = f"{part.source} is not named after a table of a study, and was not used."
        part.set_aside(f"{misnomer} It was not used." if misnomer else unnamed)
    elif misnomer:
        part.notes.append(misnomer)
    found = [part]
    if part.sound:
        with part.keeping_faults():
            found = locate(part, corrections)
    return found


def _has_named(given: list[Part]) -> bool:
    return any(part.bound and names.table_named(part.stem) and not names.misnomer(part) for part in given)


def _is_cover(part: Part, parts: list[Part]) -> bool:
    """A title page has a few dates, those of the download, and no figure beside them."""
    sheet = part.sheet
    if sheet and part.sound and not part.role and len(parts) > 1 and len(sheet.rows) < 5:
        has_figures = any(field.numeric for field in sheet.fields if field is not sheet.date)
        if not has_figures and not names.table_named(part.stem):
            part.error = NoTable(f"{part.source} has no figures.")
    return isinstance(part.error, NoTable)


def _refuse_twins(parts: list[Part]) -> None:
    """Two files of one table's name that come together are a mistake, such as a CSV file beside its workbook."""
    named = [part for part in parts if part.used and part.named and not part.given.role]
    for first, second in combinations(named, 2):
        if first.delivery == second.delivery and first.stem.casefold() == second.stem.casefold():
            second.error = InputError(f"{second.source} is a second '{second.role}' table. Keep one.")


def _aim_file_column(parts: list[Part]) -> None:
    """The option names a column of one file or sheet. The others are not at fault for lacking it."""
    having: dict[Part, bool] = {}

    def look(part: Part) -> None:
        if part.mapping.file_column and part.sheet and part.sheet.date and part.role != ACCOUNTS:
            series = part.timeline.series
            having[part] = any(part.mapping.file_column in (one.name, one.field.name) for one in series)

    _each(parts, look)
    found = {part.mapping.file_column for part in having if having[part]}
    for part in (part for part in having if not having[part] and part.mapping.file_column in found):
        part.propose(file_column=None)
        if part.given.role == "series":
            part.set_aside("")


def stated_money(parts: Iterable[Part]) -> Part | None:
    """The first file with total assets, if it states their unit."""
    first = next((part for part in parts if part.sound and part.mapping.columns.get("total_assets")), None)
    return first if first and first.mapping.units.get("total_assets") else None


def _units(parts: list[Part], unit: float | None) -> Units:
    if unit is None and (stating := stated_money(parts)):
        unit = SIZES[stating.mapping.units["total_assets"]]
    counts = (SIZES[name] for part in parts if (name := part.mapping.units.get(SHARES)))
    return Units(unit, unit or next(counts, None))


def _build(part: Part, units: Units, parts: list[Part]) -> None:
    build(part, units)
    limits.STUDY_CELLS.check("The study", sum(table.size for one in parts for table in one.tables.values()))


def _require_totals(parts: list[Part], study: Study) -> None:
    """Assets and liabilities may come from different files, but some file must give each."""
    holders = [part for part in parts if ACCOUNTS in part.tables]
    held = {*study.tables.get(ACCOUNTS, ()), *(name for part in holders for name in part.tables[ACCOUNTS])}
    if "total_equity" in held:
        held.add("total_liabilities")
    missing = [name for name in ("total_assets", "total_liabilities") if name not in held]
    for part in holders:
        if missing and part.sheet and not part.error:
            part.error = InputError(lacking(part.sheet, missing[0], ACCOUNTS))


def _spare_side_sheets(parts: list[Part]) -> None:
    """Beside real tables, a template, a file of remarks or a workbook's odd sheet costs only itself."""
    for part in (part for part in parts if part.error and not part.given.role):
        if not any(other.sheet for other in parts if other is not part):
            continue
        if isinstance(part.error, NoRows):
            part.set_aside(f"{part.source} holds no rows, and was not used.")
        elif part.guessed and (_is_remarks(part) or _is_odd_sheet(part, parts)):
            part.set_aside(f"{part.source} holds no table that was recognised, and was not used.")


def _is_remarks(part: Part) -> bool:
    sheet = part.sheet
    has_figures = sheet and len(sheet.rows) > 1 and sum(field.numeric for field in sheet.fields) > 1
    return isinstance(part.error, NoTable) and not has_figures


def _is_odd_sheet(part: Part, parts: list[Part]) -> bool:
    book = part.source.rpartition(", sheet ")[0]
    if not book or part.role not in ("", "series") or isinstance(part.error, Question):
        return False
    return any(other.source.startswith(book) and other.tables and not other.error for other in parts)
