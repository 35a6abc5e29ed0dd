"""The one reader: from files and their contents to a study, with an account of each part. It touches no disk."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any, cast

import pyarrow as pa

from ews.errors import InputError, quoted, suggestion
from ews.money import UNITS, Money
from ews.parameters import Number, lookup
from ews.reading.checks.doubts import answers_in
from ews.reading.checks.tables import checked
from ews.reading.delivery import read_parts, stated_money
from ews.reading.files.containers import label
from ews.reading.files.sources import Sources, gather
from ews.reading.layout.scopes import check_rows
from ews.reading.mapping import ACCOUNTS, RATE, Corrections
from ews.reading.part import Part
from ews.reading.proposing.remembering import kept_with
from ews.reading.tables import accounts, countries, deriving, joining, matching, spelling
from ews.reading.values.providers import IN_DOLLARS
from ews.reading.values.units import SIZES, stated_currency
from ews.study.defaults import suited_parameters
from ews.study.merging import Changes
from ews.study.schema import SCHEMAS
from ews.study.study import Study, Tables

MOST_NOTES = 100


@dataclass
class ReadAttempt:
    """Either a `study` or the `error` that prevents one; and the parts, so that the user can correct them.

    `changes` are what the files do to the study that they were added to, or the later files to the first.
    """

    parts: list[Part] = field(default_factory=list)
    study: Study | None = None
    error: InputError | None = None
    changes: Changes | None = None

    def result(self) -> Study:
        if self.study is None:
            raise self.error or InputError("There is no file to open.")
        return self.study


def read_files(
    files: Mapping[str, bytes],
    name: str = "",
    options: Mapping[str, Any] | None = None,
    corrections: Corrections | None = None,
    role: str = "",
    deliveries: Mapping[str, int] | None = None,
    onto: Study | None = None,
    replacing: Collection[str] = (),
    asking: bool = True,
) -> ReadAttempt:
    """`options` may hold the reading parameters, and `corrections` is as the parameter `file_options`.

    With a `role`, every table in the files is read as that one, whatever it is called.
    `deliveries` numbers the files in the order in which they came, from 0: a later one may revise an earlier one.
    The files are added `onto` a study, or to one saved among them, whose tables `replacing` give way to theirs.
    Unless `asking`, a doubt about the figures is a note and no question.
    """
    reading = ReadAttempt()
    name = name or label(PurePosixPath(min(files, default="study")).stem)
    try:
        sources = gather(files, options or {}, corrections or {}, deliveries or {}, role)
        if onto is not None and sources.document:
            raise InputError("A saved study is among these files. Open it, and then add the other files to it.")
        reading.study = _read(reading, onto or sources.empty_study(name), sources, replacing, asking)
    except InputError as error:
        error.__context__ = None  # Or its frames would keep the files' cells.
        reading.error = error.with_traceback(None)
    pa.default_memory_pool().release_unused()
    return reading


def _read(reading: ReadAttempt, study: Study, sources: Sources, replacing: Collection[str], asking: bool) -> Study:
    """A saved study first, and then whatever is given with it."""
    told = list(sources.notes)
    names = matching.same_names(sources.reading)
    seen = spelling.institutions_in(study.tables) if names else []
    study = replace(study, same_names={**study.same_names, **names})
    first_added = min((part.delivery for part in sources.parts), default=0) + (0 if study.tables else 1)
    before: Tables = {}
    for bound in (True, False):
        if not (given := [part for part in sources.parts if part.bound == bound]):
            continue
        unit = sources.money_unit or Money.of(study, study.settings).unit
        parts = read_parts(given, sources.corrections, study, UNITS.get(unit or ""))
        reading.parts += parts
        for part in parts:
            if part.error:
                raise part.error
        told += (note for part in parts for note in part.all_notes())
        stages = joining.delivered(parts, study.tables, replacing, told)
        if names:
            seen += spelling.institutions_in(stages[-1])
        before = study.tables or (stages[0] if len(stages) > 1 else {})
        study = _with_delivery(study, stages[-1], parts, () if bound else replacing, told)
    _refuse_idle(reading.parts, names, seen, quoted(study.name))
    _check_replacing(replacing, [part for part in reading.parts if part.delivery >= first_added])
    if not study.tables:
        advice = told[-1] if told else f"Name each file or sheet one of: {', '.join(SCHEMAS)}."
        raise InputError(f"{quoted(study.name)} holds no table of a study. {advice}")
    answers = answers_in(study.settings, sources.reading)
    findings: list[str] = []
    ask = asking and not all(part.saved for part in reading.parts if part.used)
    tables = checked(study.tables, answers, findings, ask)
    if before:
        reading.changes = Changes.between(matching.renamed(before, study.same_names), tables)
        findings[:0] = reading.changes.notes
    told = list(dict.fromkeys(told))
    if len(told) > MOST_NOTES:
        told[MOST_NOTES:] = [
            f"There are {len(told) - MOST_NOTES:,} more notes on reading. Open fewer files to see them."
        ]
    settings = study.settings.updated(_suited(study, reading.parts, sources) | {"answers": answers})
    return replace(study, tables=tables, settings=settings, notes=(*findings, *told))


def _with_delivery(study: Study, new: Tables, parts: list[Part], replacing: Collection[str], told: list[str]) -> Study:
    old = matching.renamed(study.tables, study.same_names)
    new = spelling.unify(matching.renamed(new, study.same_names), old, told)
    old = {name: table for name, table in old.items() if name not in replacing}
    whole = countries.named_by_crises(joining.added(old, new), told)
    if RATE in new:
        source = next(part.source for part in parts if RATE in part.tables)
        whole["market"] = joining.with_rate(whole, new[RATE][RATE], source, RATE in new.get("market", ()), told)
    # A saved study holds all that could be derived when it was saved, and must open as it was.
    counted = dict(new)
    if all(part.saved for part in parts if ACCOUNTS in part.tables):
        counted.pop(ACCOUNTS, None)
    if ACCOUNTS in counted and ACCOUNTS in old:
        whole[ACCOUNTS] = accounts.filled_in(whole[ACCOUNTS], told)
        told += accounts.discontinued(old[ACCOUNTS], whole[ACCOUNTS])
    if (caps := deriving.market_caps(whole, counted, old, told)) is not None:
        whole["market_caps"] = caps
    if (listed := deriving.institutions(whole, old, told)) is not None:
        whole["institutions"] = listed
    settings = study.settings
    money = Money.of(study, settings)
    if ACCOUNTS in old:
        _refuse_other_currency(parts, stated_currency(money.currency))
    elif not money.unit and (stating := stated_money(parts)):
        settings = settings.updated(_money_of(stating, settings["currency"]))
    tables = {name: whole[name] for name in SCHEMAS if name in whole}
    mappings = kept_with(study.mappings, parts)
    return replace(study, tables=tables, settings=settings, mappings=mappings, _whole_fingerprint="")


def _beside_assets(part: Part) -> str:
    """The words in which a file may state the currency of its total assets."""
    if part.sheet is None or not (header := part.mapping.columns.get("total_assets")):
        return ""
    return " ".join([header, *part.sheet.first_behind(header).above, *part.sheet.titles])


def _refuse_other_currency(parts: list[Part], currency: str) -> None:
    for part in (part for part in parts if ACCOUNTS in part.tables):
        stated = stated_currency(_beside_assets(part).replace("$", ""))  # Many countries have a dollar.
        if currency and stated not in ("", currency):
            raise InputError(
                f"{part.source} is in {stated}, and the study in {currency}. Currencies are not converted. Give the "
                f"figures in {currency}, or correct the study's currency."
            )


def _money_of(part: Part, currency: str) -> dict[str, Any]:
    """The unit and the currency in which a file states its total assets."""
    assert part.sheet is not None
    size = SIZES[part.mapping.units["total_assets"]]
    dollars = any(entry.provider in IN_DOLLARS for entry in part.sheet.provided.values())
    currency = currency or stated_currency(_beside_assets(part)) or ("USD" if dollars else "")
    unit = next((name for name in UNITS if UNITS[name] == size), None)
    return {"money_unit": unit, "currency": currency or None}


def _refuse_idle(parts: list[Part], names: Mapping[str, str], seen: list[str], source: str) -> None:
    """What the user says is applied or refused, never passed over."""
    scopes = [scope for part in parts if part.sheet for scope in part.sheet.scopes]
    check_rows([value for part in parts if part.used for value in part.given.file_rows], scopes, source)
    for old in names:
        if old not in seen:
            raise InputError(f"'same_names' names {quoted(old)}, which no file has. {suggestion(old, seen)}")


def _check_replacing(replacing: Collection[str], added: list[Part]) -> None:
    brought = [name for name in SCHEMAS if any(name in part.tables for part in added)]
    for name in replacing:
        if name not in brought:
            raise InputError(f"No added file gives the table {quoted(name)} to replace. {suggestion(name, brought)}")


def _suited(study: Study, parts: list[Part], sources: Sources) -> dict[str, Any]:
    suited = dict[str, Any](suited_parameters(study.tables))
    if "crises" not in study.tables and any("countries" in p.tables and "countries" not in p.columns for p in parts):
        # The publishers list no crises, so only the shipped reference has a record.
        suited["outlook_least_countries"] = cast(Number, lookup("outlook_least_countries")).high
    chosen = {*sources.document.get("parameters", {}), *study.settings.changes()}
    return {name: value for name, value in suited.items() if name not in chosen}
