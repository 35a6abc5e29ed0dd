"""What each column of a dated sheet measures, whose it is, and in which unit."""

import re
from collections.abc import Sequence

from ews.reading import notes
from ews.reading.layout.sheet import Field, Sheet
from ews.reading.values.providers import FieldName, recognised
from ews.reading.values.units import is_ratio, stated_unit
from ews.reading.values.vocabulary import AMOUNTS, WORDS, fold, means

RATIO = "a share or a change"  # In place of a column's word, so that nothing takes it for the amount.
_WITH_CODE = re.compile(r"(?P<code>.+)\((?P<word>\w+)\)(?:~\w+)?")
_WITH_NAME = re.compile(r"(?P<code>.+) - (?P<word>.+)")


def concept(field: Field, among: Sequence[str] = AMOUNTS) -> str:
    """Which of the amounts a column is, if any."""
    word = fold(field.word)
    return next((name for name in among if word in WORDS[name]), "")


def _split(sheet: Sheet) -> str:
    """Datastream heads a column "ALD(MV)" or "ALDER - MARKET VALUE". Gives its name if that is so."""
    own = sheet.options.field_names
    plain = [f for f in sheet.fields if not f.code and f is not sheet.date]
    found = {f: parts for f in plain if (parts := _WITH_NAME.fullmatch(f.name) or _WITH_CODE.fullmatch(f.name))}
    words = [parts["word"] for parts in found.values()]
    known = recognised(words, own, "Datastream")
    told = [f for n, f in enumerate(found) if n in known or means(words[n], "close", *AMOUNTS)]
    told = [f for f in told if not means(found[f]["code"], "close", *AMOUNTS)]  # As in "Assets (MV)".
    for field in told:
        field.code, field.word = found[field]["code"].strip(), found[field]["word"]
    return "Datastream" if told and all(field.word.isupper() for field in told) else ""


def name_fields(sheet: Sheet) -> None:
    """Put our words in the place of a provider's, and keep shares and changes from passing for amounts."""
    sure = _split(sheet)
    fields = [field for field in sheet.fields if field is not sheet.date]
    words = [field.word for field in (*fields, *filter(None, [sheet.date]))]
    known = recognised(words, sheet.options.field_names, sure)
    ratios = []
    ranks = {entry: rank for rank, entry in enumerate(dict.fromkeys(known.values()))}
    for position, field in enumerate(fields):
        entry = known.get(position)
        amount = (entry and entry.means in AMOUNTS) or concept(field, ("close", *AMOUNTS))
        if amount and field.name not in sheet.options.columns.values() and _is_share(field, amount):
            field.word = field.meaning = RATIO
            ratios.append(field.name)
            continue
        if entry:
            _adopt(field, entry, ranks[entry])
        if amount:
            said = (stated_unit(text) for text in (field.name, " ".join(field.above)))
            field.unit = next(filter(None, said), field.unit)
    if ratios:
        one = len(ratios) == 1
        sheet.notes.append(
            f"{sheet.source}: {notes.names(ratios)} {'looks' if one else 'look'} like a share or a change, so "
            f"{'it was' if one else 'they were'} not taken for the amount. Give the amount itself."
        )


def _is_share(field: Field, amount: object) -> bool:
    if amount == "close":  # "Index value" is a price, and "Price (index)" too.
        return is_ratio(re.sub("(?i)index", "", field.word))
    return is_ratio(field.word) or "%" in field.above or field.text[int(field.filled.argmax())].as_py().endswith("%")


def _adopt(field: Field, entry: FieldName, rank: int) -> None:
    field.unit, field.period = entry.unit, entry.period
    if not means(field.word, entry.means):  # A word that we know keeps its place among the others for that thing.
        field.word = field.meaning = entry.means
        field.rank = rank
