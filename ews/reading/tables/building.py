"""From a part to its table, with an account of what was taken for what."""

from contextlib import suppress

import numpy as np
import pandas as pd

from ews.errors import InputError, quoted
from ews.reading import limits, notes
from ews.reading.layout import reshape
from ews.reading.layout.naming import RATIO, concept
from ews.reading.layout.scopes import one_scope
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.options import PANEL_ROLES, RATE, SHARES
from ews.reading.tables import series_choice
from ews.reading.tables.keyed import build_table
from ews.reading.tables.parts import COUNTS, Part, bank_named
from ews.reading.tables.roles import matched
from ews.reading.values.dates import FIRST_YEAR
from ews.reading.values.units import stated_unit
from ews.reading.values.vocabulary import ITEMS, fold, means
from ews.study.schema import SCHEMAS, Kind
from ews.text import some


def _refuse_idle(part: Part) -> None:
    """A correction is applied or refused, never passed over."""
    given = part.options
    keyed = part.timeline is None
    idle = {
        "keep": given.keep and (keyed or part.role in series_choice.MAIN_COLUMN),
        "name": given.name and (part.role in series_choice.MAIN_COLUMN or (keyed and not _takes_owner(part))),
    }
    for key in (key for key, applies in idle.items() if applies):
        raise InputError(
            f"{part.source} is read as '{part.role}', so the correction '{key}' cannot apply. Leave it out."
        )


def _takes_owner(part: Part) -> bool:
    assert part.sheet is not None
    whose = {"institution", "country"} & set(SCHEMAS[part.role].key if part.role in SCHEMAS else ())
    return bool(whose) and part.sheet.date is not None and not whose & matched(part.role, part.sheet).keys()


def _take_names(part: Part, sheet: Sheet, fields: dict[str, Field]) -> None:
    """Each institution's latest name, where one stands beside its code."""
    codes = fields["institution"]
    names = next((f for f in sheet.fields if f is not codes and means(f.word, "name") and not f.numeric), None)
    if names is not None and codes in sheet.fields:
        with sheet.without_notes():
            order = np.argsort(sheet.dates([fields["date"]])[0], kind="stable")
        pairs = zip(codes.text.take(order).to_pylist(), names.text.take(order).to_pylist(), strict=True)
        part.names = {code: name[: limits.TEXT.most] for code, name in pairs if name}
        part.taken = {names}


def _build_keyed(part: Part, sheet: Sheet) -> dict[str, Field]:
    if part.role == SHARES:  # With no dates, the counts hold from the start.
        counts, fields = build_table(COUNTS, sheet)
        start = pd.DatetimeIndex([f"{FIRST_YEAR}-01-01"], dtype="datetime64[ns]", name="date")
        part.table = pd.DataFrame([counts[SHARES].to_numpy()], start, counts["institution"].tolist())
        unit = stated_unit(fields[SHARES].name)
        part.units = dict.fromkeys(part.table, unit) if unit else {}
        return {name: fields[name] for name in ("institution", SHARES)}
    owner = part.options.name or ("" if part.named else part.stem)
    accounts = part.role == "balance_sheets"
    if accounts and sheet.date is not None:
        whose = reshape.owner_in(sheet)
        owner = part.options.name or bank_named(owner)
        part.sheet = sheet = one_scope(sheet, [field for field in (sheet.date, whose) if field], whose)
    part.table, fields = build_table(SCHEMAS[part.role], sheet, owner, part.bound and part.named)
    if accounts:
        said = sheet.unit or stated_unit(part.stem)
        units = {name: field.unit or (None if name == SHARES else said) for name, field in fields.items()}
        part.units = {name: unit for name, unit in units.items() if unit and name in ITEMS}
        _take_names(part, sheet, fields)
    return fields


def build(part: Part) -> None:
    assert part.sheet is not None
    _refuse_idle(part)
    if part.timeline is None:
        fields = _build_keyed(part, part.sheet)
        part.columns = {name: column.name for name, column in fields.items()}
        used = list(fields.values())
    else:
        chosen = series_choice.pick(part.timeline, part.role, part.stem, part.named)
        part.table = part.timeline.frame(chosen, {name: kind_of(part.role, name) for name in chosen})
        part.columns = {name: series.name for name, series in chosen.items()}
        said = (part.sheet.unit or stated_unit(part.stem)) if part.role == "market_caps" or part.main is None else None
        said = None if part.role == "prices" and said != 0.01 else said
        part.units = {name: unit for name, series in chosen.items() if (unit := series.field.unit or said)}
        used = [*(series.field for series in chosen.values()), *part.timeline.keys]
    part.taken = part.taken | set(used)


def trial(part: Part) -> pd.DataFrame | None:
    """The closes that a part would give as the market, leaving no note behind."""
    if part.timeline is not None:
        with part.timeline.sheet.without_notes(), suppress(InputError):
            close = series_choice.pick(part.timeline, "market", part.stem, named=False)["close"]
            return part.timeline.frame({"close": close}, {"close": "positive"})
    return None


def kind_of(role: str, name: str) -> Kind:
    """What a column of figures may hold."""
    if role not in SCHEMAS:
        return "number"
    known = {column.name: column.kind for column in SCHEMAS[role].columns if column.kind != "date"}
    return known.get(name, SCHEMAS[role].others)


def account(part: Part, found: list[Part]) -> list[str]:
    """What was taken for what, and what was left. A file in the study's own form needs no such note."""
    sheet = part.sheet
    family = [other for other in found if part in (other, other.main) and other.used]
    assert sheet is not None
    used = {field.name for other in family for field in other.taken}
    items = {name for other in family if other.sheet and other.sheet.turned for name in other.columns}
    renamed = [f"{quoted(old)} as {quoted(new)}" for new, old in part.columns.items() if fold(old) != fold(new)]
    if part.role in PANEL_ROLES and len(renamed) > 1:
        renamed = []
    unused = [f for f in sheet.fields if f.name not in used and f is not sheet.date and concept(f, ITEMS) not in items]
    left = [f.name for f in unused if f.filled.any() and f.meaning != RATIO and not sheet.across and not part.main]
    told = []
    if renamed or (part.guessed and part.role not in ("market", "series")):
        role = "the market's interest rate" if part.role == RATE else f"the table '{part.role}'"
        role = "counts of shares" if part.role == SHARES else role
        told.append(f"{part.source} was read as {role}" + (f", with {some(renamed, 6)}." if renamed else "."))
    if left:
        told.append(f"{part.source}: {notes.names(left, 6)} {'were' if left[1:] else 'was'} not used.")
    return told
