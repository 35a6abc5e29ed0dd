"""What a column's header says it measures."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from ews.errors import quoted
from ews.reading import notes
from ews.reading.errors import Question
from ews.reading.layout.headers import MEASURES
from ews.reading.layout.reshape import stacked
from ews.reading.layout.sheet import OR, Field, Sheet
from ews.reading.values.providers import FieldName, recognised
from ews.reading.values.units import is_ratio, stated_period
from ews.reading.values.vocabulary import AMOUNTS, DUE, RATIO, WORDS, fold, means
from ews.study.schema import INCOMES

_WITH_CODE = re.compile(r"(?P<code>.+)\((?P<word>\w+)\)(?:~\w+)?")
_WITH_NAME = re.compile(r"(?P<code>.+) - (?P<word>.+)")
_AND_EQUITY = re.compile(
    r"(?i)[\s,(_]+(?:(?P<without>ex\w*|without|net of|less)|inc\w*|with|and|plus|[&+])"
    r"[.\s_]+(?:\S+ )?(?:equity|capital)\b"
)


def named(sheet: Sheet, own: Sequence[FieldName]) -> Sheet:
    """With a row for each institution that its headers name, and our words for those of providers."""
    sure = _split(sheet, own)
    coded = [field for field in sheet.fields if field.code and field is not sheet.date]
    words = {field.word.casefold(): field.word for field in reversed(coded)}
    known = recognised(list(words.values()), own, sure)
    measured = bool(known) or any(field.means(*MEASURES) for field in coded)
    recurring = len(words) < len(coded) == len(sheet.fields) - 1
    if (measured or recurring) and not any(field.means("institution") for field in sheet.fields):
        if empty := {field.code for field in coded} - {field.code for field in coded if not field.blank}:
            sheet.notes.append(f"{sheet.source}: {notes.names(sorted(empty))} is empty, and was left out.")
        sheet = stacked(sheet, "institution", {field: (field.code, words[field.word.casefold()]) for field in coded})
    provided = recognised([field.word for field in sheet.fields], own, sure)
    fields = [field if field is sheet.date else _reworded(field, provided) for field in sheet.fields]
    headers = {field.word: field.name for field in reversed(sheet.fields)}
    ratios = [field.name for field in fields if field.word == RATIO]
    if untaken := [name for name in ratios if name not in sheet.mapping.columns.values()]:
        sheet.read.update(untaken)
        sheet.notes.append(
            f"{sheet.source}: {notes.names(untaken)} {'look' if untaken[1:] else 'looks'} like a share or a change, "
            "and not the amount. Give the amount itself."
        )
    provided = {headers.get(word, word): entry for word, entry in provided.items() if headers.get(word) not in ratios}
    return replace(sheet, fields=fields, provided=provided)


def _split(sheet: Sheet, own: Sequence[FieldName]) -> str:
    """Datastream heads a column "ALD(MV)" or "ALDER - MARKET VALUE". Gives its name if that is so."""
    plain = [f for f in sheet.fields if not f.code and f is not sheet.date]
    found = {f: parts for f in plain if (parts := _WITH_NAME.fullmatch(f.name) or _WITH_CODE.fullmatch(f.name))}
    known = recognised([parts["word"] for parts in found.values()], own, "Datastream")
    told = [f for f, parts in found.items() if parts["word"] in known or means(parts["word"], "close", *AMOUNTS)]
    told = [f for f in told if not means(found[f]["code"], "close", *AMOUNTS)]  # As in "Assets (MV)".
    for field in told:
        field.code = found[field]["code"].strip()
        field.word = found[field]["word"]
    return "Datastream" if told and all(field.word.isupper() for field in told) else ""


def _reworded(field: Field, provided: dict[str, FieldName]) -> Field:
    word = field.word
    if (entry := provided.get(word)) and not means(word, entry.means):
        word = entry.means
    elif (equity := _AND_EQUITY.search(word)) and means(word[: equity.start()], "total_liabilities"):
        word = "total_liabilities" if equity["without"] else "balance_sheet_total"
    elif means(income := stated_period(word)[1], *INCOMES):
        word = income
    if means(word, "close"):  # "Index value" is a price, and "Price (index)" too.
        word = RATIO if is_ratio(re.sub("(?i)index", "", field.word)) else word
    elif means(word, *AMOUNTS):
        first = field.text[int(field.filled.argmax())].as_py()
        word = RATIO if is_ratio(field.word) or "%" in field.above or first.endswith("%") else word
    return field if word == field.word else replace(field, word=word)


def has(sheet: Sheet, *names: str) -> bool:
    provided = {entry.means for entry in sheet.provided.values()}
    return not provided.isdisjoint(names) or any(field.means(*names) for field in sheet.fields)


def ladder(sheet: Sheet) -> list[str]:
    """Its fields of securities and loans by life."""
    words = [*(entry.means for entry in sheet.provided.values()), *sheet.headers]
    return [word for word in dict.fromkeys(words) if DUE.fullmatch(word)]


def column_for(sheet: Sheet, name: str, taken: Collection[str] = ()) -> str:
    """The header of a field, or "": our own name for it, or a provider's, or the best of its other words."""
    if name in sheet.headers and name not in taken and name != "close":  # An adjusted close is better.
        return name
    given = {header: entry for header, entry in sheet.provided.items() if entry.means == name and header not in taken}
    if given and (name in AMOUNTS or DUE.fullmatch(name)):  # Each fills the cells that those before it leave empty.
        first = next(iter(given.values()))
        return OR.join(header for header, one in given.items() if (one.unit, one.period) == (first.unit, first.period))
    ranks = WORDS.get(name, {}) | ({} if name == "close" else {fold(name): -1})
    fitting = [f for f in sheet.fields if f.folded in ranks and f.name not in taken and f is not sheet.date]
    if len(fitting) < 2:
        return fitting[0].name if fitting else ""
    first_choice = min(fitting, key=lambda field: (field.blank, ranks[field.folded], field.name not in given))
    rivals = [f for f in fitting if f.folded == first_choice.folded and not f.blank and f.name not in given]
    if first_choice in rivals and any(rival.text != first_choice.text for rival in rivals):
        doubt = f"{sheet.source} has several columns that could be {quoted(name.replace('_', ' '))}."
        raise Question(sheet.source, doubt, "columns", {rival.name: "" for rival in rivals}, name)
    return first_choice.name


def columns_for(sheet: Sheet, names: Sequence[str]) -> dict[str, str]:
    """The mapping's columns, with one for each of these fields that it leaves open."""
    found = dict(sheet.mapping.columns)
    for name in names:
        if name not in found and (header := column_for(sheet, name, set(found.values()))):
            found[name] = header
    return found
