"""Fill in a file's mapping, once its table is known: each field's column, unit and period, and a shared name."""

from collections.abc import Sequence

import pyarrow.compute as pc

from ews.errors import InputError
from ews.reading import notes
from ews.reading.errors import Question
from ews.reading.layout.reshape import stacked
from ews.reading.layout.sheet import OR, Sheet
from ews.reading.layout.timeline import Series
from ews.reading.mapping import ACCOUNTS, PANELS, SHARES, SINGLE, UNADJUSTED
from ews.reading.part import Part
from ews.reading.proposing.fields import column_for, columns_for, has, ladder
from ews.reading.proposing.names import bank_named, item_named
from ews.reading.proposing.roles import Company, is_accounts
from ews.reading.tables.building import fields_of, has_unit
from ews.reading.values.units import SIZES, stated_period, stated_unit, unit_name
from ews.reading.values.vocabulary import ITEMS, RATIO, best, means
from ews.study.schema import INCOMES, SCHEMAS

_MANY_DATES = 200
_PRICES = ("close", UNADJUSTED)
_REPORT = (*ITEMS, "insured_percent")


def complete(part: Part, company: Company) -> None:
    assert part.sheet is not None
    if part.role in SINGLE:
        part.propose(columns={**part.mapping.columns, **_single(part)})
    elif part.role in PANELS and part.sheet.date is not None:
        _panel(part)
    elif part.role not in SCHEMAS or not SCHEMAS[part.role].dated:
        _keyed(part)
    elif (wanted := part.mapping.file_column) and not (part.named or part.mapping.keep or part.role == "yields"):
        part.propose(keep=(wanted,))
    given = part.mapping
    if not (part.saved or part.known or part.given.role or given.keep or given.file_column):
        part.propose(columns=columns_for(part.sheet, _further(part, part.sheet, company)))
    _unadjusted(part, part.sheet)
    _shared_name(part, company)
    _units(part, part.sheet)
    _periods(part, part.sheet)


def _keyed(part: Part) -> None:
    sheet = part.sheet
    assert sheet is not None
    item = item_named(part.stem)
    if part.role == ACCOUNTS and item and not has(sheet, *ITEMS):  # A file for each item.
        figures = [field for field in part.timeline.fields if field.numeric]
        if keys := part.timeline.keys:
            part.propose(columns={"institution": keys[0].name, item: figures[0].name, **part.mapping.columns})
        else:
            sheet = stacked(sheet, "institution", {field: (field.name, item) for field in figures})
    if part.role == "liquidity_items" and not {"item", "amount"} & columns_for(sheet, ["item", "amount"]).keys():
        owner = columns_for(sheet, ["institution"]).get("institution")
        items = [f for f in sheet.fields if f.numeric and f.headed and f is not sheet.date and f.name != owner]
        sheet = stacked(sheet, "item", {field: (field.name, "amount") for field in items}) if items else sheet
    part.sheet = sheet
    names = ["institution", SHARES]
    if part.role in SCHEMAS:
        names = [column.name for column in SCHEMAS[part.role].columns if column.name != "date"]
    if part.role == ACCOUNTS and not part.saved:
        names += [*_REPORT, *ladder(sheet), "name"]
    columns = columns_for(sheet, names)
    if part.role == "survey":
        columns.setdefault("name", sheet.headers[0])
    if part.role == "crises" and (when := best(sheet.headers, "date")) is not None:
        columns.setdefault("start", sheet.headers[when])
    part.propose(columns=columns)


def _panel(part: Part) -> None:
    """Either one column holds the figures, or each column is an institution's."""
    timeline = part.timeline
    measure = PANELS[part.role]
    columns = dict(part.mapping.columns)
    if len(timeline.keys) == 1 and not timeline.sheet.across:
        columns.setdefault("institution", timeline.keys[0].name)
    if measure not in columns and not part.mapping.keep and (timeline.keys or not part.named):
        figures = [field for field in timeline.fields if field.numeric]
        picked = [f for f in figures if f.name == part.mapping.file_column]
        picked = [f for f in picked if timeline.keys or f.means("close", "quote", measure)]
        header = picked[0].name if picked else column_for(timeline.sheet, measure, list(columns.values()))
        if not header and figures and all(field.word == RATIO for field in figures):
            raise InputError(f"{part.source} holds shares or changes, and the table '{part.role}' needs the levels.")
        if not header and len(figures) == 1 and (timeline.keys or figures[0].means("close", "value")):
            header = figures[0].name
        if not header and figures and (timeline.keys or has(timeline.sheet, "close")):
            doubt = f"{part.source} has several columns of values, and none is plainly for the table '{part.role}'."
            raise Question(part.source, doubt, "file_column", {field.name: "" for field in figures})
        if header:
            columns[measure] = header.partition(OR)[0]
    part.propose(columns=columns)


def _single(part: Part) -> dict[str, str]:
    """The series of the market, its rate or credit."""
    timeline = part.timeline
    main, *optional = SINGLE[part.role]
    given = part.mapping.columns

    def under(name: str) -> list[Series]:
        header = column_for(timeline.sheet, name, [key.name for key in timeline.keys])
        return [series for series in timeline.series if series.field.name == header]

    own = main in timeline.sheet.headers and part.role != "market"
    if wanted := given.get(main) or (None if own else part.mapping.file_column):
        found = [timeline.named(wanted)]
    else:
        found = under(main) or [s for s in timeline.series if s.field.numeric and not s.field.means(*optional)]
    if not found:
        raise InputError(
            f"{part.source} has no column '{main}', which the table '{part.role}' needs. Its columns are "
            f"{notes.names(timeline.sheet.headers, 8)}. Add it, or name it with --set file_column=NAME."
        )
    if len(found) > 1 or (not wanted and found[0].field.means("quote")):
        doubt = f"{part.source} has no single column '{main}', which the table '{part.role}' needs."
        raise Question(part.source, doubt, "file_column", {series.name: "" for series in found})
    columns = {main: found[0].name}
    for name in (name for name in optional if name not in given):
        if alike := [series for series in under(name) if series.code == found[0].code and series is not found[0]]:
            columns[name] = alike[0].name
        elif name in timeline.sheet.headers and not timeline.sheet.column(name).numeric:
            timeline.sheet.numbers(timeline.sheet.column(name))  # Not to be passed over because it holds text.
    return columns


def _further(part: Part, sheet: Sheet, company: Company) -> Sequence[str]:
    """The fields of other tables that a file of banks' data holds, and that no file of their own gives."""
    if part.role == "institutions":
        return [SHARES]
    if sheet.date is None or not (part.role == ACCOUNTS or part.mapping.columns.get(PANELS.get(part.role, ""))):
        return []
    roles = ["prices", "market_caps", SHARES]
    if part.role == ACCOUNTS:
        daily = sheet.stacked == "institution" or len(pc.unique(sheet.date.text)) > _MANY_DATES
        # Prices of reporting dates alone are no daily prices, and such caps are no match for a study's own.
        roles = roles if daily else [role for role in ["market_caps"] if role not in company.tables]
    names = [PANELS[role] for role in roles if not any(other.role == role for other in company.parts)]
    own_accounts = any(other.role == ACCOUNTS for other in company.parts)
    return [*names, *_REPORT] if is_accounts(sheet) and not own_accounts else names


def _unadjusted(part: Part, sheet: Sheet) -> None:
    close = part.mapping.columns.get("close")
    if close and part.role not in SINGLE and UNADJUSTED not in part.mapping.columns and means(close, "adjusted"):
        adjusted = [field.name for field in sheet.fields if field.means("adjusted")]
        if plain := column_for(sheet, "close", adjusted):
            part.propose(columns={**part.mapping.columns, UNADJUSTED: plain})


def _shared_name(part: Part, company: Company) -> None:
    """A file that does not say whose its figures are is named after their owner."""
    columns = part.mapping.columns
    if part.mapping.name or part.named or columns.get("institution") or columns.get("country"):
        return
    if part.role == "countries":
        part.propose(name=part.stem)
    elif part.role in PANELS and part.sheet and part.sheet.date:
        if columns.get(PANELS[part.role]) and not part.timeline.keys:
            part.propose(name=bank_named(part.stem, company.names.beside(part)))
    elif part.role in (ACCOUNTS, "maturities", "liquidity_items"):
        part.propose(name=bank_named(part.stem, company.names.beside(part)))


def _stated_unit(part: Part, sheet: Sheet, name: str, formula: str, provided: bool) -> float | None:
    """In a field's header, or above it, or in a title. A title does not outweigh a unit that is `provided`."""
    if formula:
        column = sheet.first_behind(formula)
        if column.scale is not None:
            return SIZES["units"]
        if unit := stated_unit(column.name) or stated_unit(" ".join(column.above)):
            return unit
    if provided:
        return None
    unit = stated_unit(" ".join(sheet.titles)) or stated_unit(part.stem)
    # A title speaks of money, and not of prices or counts.
    if name in _PRICES:
        return unit if unit == SIZES["hundredths"] else None
    return None if name == SHARES and part.role != SHARES else unit


def _units(part: Part, sheet: Sheet) -> None:
    """What a file says anew outweighs a kept mapping, and that a provider's habit."""
    units = dict(part.mapping.units)
    for name, formula in fields_of(part.mapping).items():
        if not (has_unit(name) or (name in _PRICES and part.role not in SINGLE)):
            continue
        provider = sheet.provided.get(formula.partition(OR)[0])
        usual = provider.unit if provider else None
        before = part.stated.pop(name, None)
        if size := _stated_unit(part, sheet, name, formula, provided=bool(usual)):
            part.stated[name] = unit_name(size)
        if name in part.given.units:
            continue
        if size and unit_name(size) != before:
            units[name] = unit_name(size)
        elif before and not size and name in ITEMS and name not in ("total_assets", SHARES):
            units.pop(name, None)  # It shares that of total assets now.
        if size := size or usual:
            units.setdefault(name, unit_name(size))
    part.propose(units=units)


def _periods(part: Part, sheet: Sheet) -> None:
    """Likewise for what each income covers."""
    periods = dict(part.mapping.periods)
    for name in INCOMES:
        if not (formula := part.mapping.columns.get(name)):
            continue
        column = sheet.first_behind(formula)
        provider = sheet.provided.get(formula.partition(OR)[0])
        period = stated_period(column.name)[0] or (provider.period if provider else "")
        period = period or stated_period(" ".join(column.above))[0]
        if period and period != part.stated.get(f"period of {name}"):
            periods[name] = period
            part.stated[f"period of {name}"] = period
    part.propose(periods={**periods, **part.given.periods})
