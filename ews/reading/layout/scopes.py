"""Rows that give a bank's accounts twice, as those of the group and of the parent."""

import re
from collections.abc import Sequence

import pandas as pd

from ews.arrays import Array
from ews.errors import InputError, quoted, suggestion
from ews.reading import notes
from ews.reading.errors import Question
from ews.reading.layout.sheet import Field, Sheet, row_codes
from ews.reading.values.vocabulary import AMOUNTS, means

_MOST_VALUES = 12
_SCOPE = re.compile(r"scope|consol|indfmt|datafmt|group|parent|solo|individual|separate|konzern|einzel|合併|個體", re.I)


def _repeats(codes: Array) -> int:
    return len(codes) - int(codes.max()) - 1


def _telling(sheet: Sheet, keys: Sequence[Field], repeats: int) -> tuple[Field, list[str]] | None:
    """The column of a few labels that tells most of the repeated rows apart."""
    found = []
    for field in sheet.fields[:60]:
        values = field.text.unique()
        if field in keys or not 1 < len(values) <= _MOST_VALUES or means(field.word, "date", "amount", *AMOUNTS):
            continue
        labels = values.to_pylist()
        if field.numeric and not (
            2 * len(labels) <= len(sheet.rows) and all(v.isdecimal() and len(v) < 4 for v in labels)
        ):
            continue
        left = _repeats(row_codes(*keys, field))
        scope = bool(_SCOPE.search(" ".join([field.name, *labels])))
        many = repeats > max(3, 0.02 * len(sheet.rows))
        if left < repeats and (scope or (many and left <= 0.7 * repeats)):
            found.append((not scope, left, field, [label for label in labels if label]))
    return min(found, key=lambda one: one[:2])[2:] if found else None


def one_scope(sheet: Sheet, key_names: Sequence[str], owner: str | None) -> Sheet:
    """The sheet with one set of accounts for each key, as `file_rows` says; or the question.

    An `owner` that has no row of the chosen kind keeps its own.
    """
    wanted = {value.casefold() for value in sheet.mapping.file_rows}
    while True:
        keys = [sheet.column(name) for name in key_names]
        codes = row_codes(*keys)
        repeats = _repeats(codes)
        if not repeats or (telling := _telling(sheet, keys, repeats)) is None:
            break
        field, labels = telling
        text = field.text.to_pandas()
        twice = pd.Index(codes).duplicated(keep=False)
        chosen = [label for label in labels if label.casefold() in wanted]
        if len(chosen) != 1:
            rule = sheet.mapping.repeated_rows
            if rule != "auto" and not chosen and text[twice & ~pd.Index(codes).duplicated(rule)].nunique() == 1:
                break  # The rule keeps one kind throughout, as where each restated row follows its original.
            doubt = (
                f"{sheet.source} has several rows for one date and institution, which its column {quoted(field.name)} "
                "tells apart. Only one kind can be used."
            )
            raise Question(sheet.source, doubt, "file_rows", dict.fromkeys(labels, ""))
        sheet.scopes.append(chosen[0])
        kept = (text == chosen[0]).to_numpy()
        told = f"{sheet.source}: only the rows with {quoted(chosen[0])} under {quoted(field.name)} were used."
        if owner:
            whose = sheet.column(owner).text.to_pandas()
            if (without := ~whose.isin(whose[kept]) & ~whose.isin(whose[twice])).any():
                told += f" Those that have none keep their own: {notes.names(whose[without].unique())}."
                kept = kept | without.to_numpy()
        sheet.notes.append(told)
        sheet = sheet.taking(kept)
    if wanted and not sheet.scopes:
        _confirm_lone_kind(sheet, keys, wanted)
    return sheet


def _confirm_lone_kind(sheet: Sheet, keys: Sequence[Field], wanted: set[str]) -> None:
    """A quarter that has only the parents' accounts must not join those of the groups unasked."""
    lone = {}
    for field in sheet.fields[:60]:
        labels = field.text.unique()[:_MOST_VALUES].to_pylist()
        if chosen := [label for label in labels if label.casefold() in wanted]:
            sheet.scopes.append(chosen[0])
            return
        if field not in keys and len(labels) == 1 and labels[0] and _SCOPE.search(f"{field.name} {labels[0]}"):
            lone[labels[0]] = ""
    if lone:
        doubt = (
            f"{sheet.source} has only accounts marked {notes.names(lone)}, where "
            f"{notes.names(sheet.mapping.file_rows)} was chosen before. Use them only if they can be compared."
        )
        raise Question(sheet.source, doubt, "file_rows", lone)


def check_rows(wanted: Sequence[str], used: Sequence[str], source: str) -> None:
    if idle := [value for value in wanted if value.casefold() not in map(str.casefold, used)]:
        value = idle[0]
        advice = suggestion(value, used) if used else "No rows are given twice. Leave it out."
        raise InputError(f"'file_rows' names {quoted(value)}, which tells no rows of {source} apart. {advice}")
