"""The one reader: from files and their contents to a study, with an account of each part. It touches no disk."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, pairwise
from pathlib import PurePosixPath
from typing import Any, cast

import pyarrow as pa

from ews.errors import InputError, quoted
from ews.parameters import Number, lookup
from ews.reading import limits
from ews.reading.checks.doubts import answers_in
from ews.reading.checks.tables import checked
from ews.reading.files.containers import label
from ews.reading.files.sources import Sources, gather
from ews.reading.layout.lists import listed_role
from ews.reading.layout.scopes import check_rows
from ews.reading.options import FAILURES, IGNORE, RATE, Corrections, NoRows, NoTable, Question
from ews.reading.publishers import recognising
from ews.reading.tables import building, countries, deriving, matching, parts, roles, routing
from ews.reading.tables.joining import clash, join
from ews.reading.tables.parts import Part
from ews.reading.tables.spelling import unify
from ews.study.defaults import suited_parameters
from ews.study.schema import SCHEMAS
from ews.study.study import Study

MOST_NOTES = 100


@dataclass
class ReadAttempt:
    """Either a `study` or the `error` that prevents one; and the parts, so that the user can correct them."""

    parts: list[Part] = field(default_factory=list)
    study: Study | None = None
    error: InputError | None = None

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
) -> ReadAttempt:
    """`options` may hold the reading parameters, and `corrections` is as the parameter `file_options`.

    With a `role`, every table in the files is read as that one, whatever it is called.
    `deliveries` numbers the files in the order in which they came, from 0: a later one may revise an earlier one.
    """
    reading = ReadAttempt()
    name = name or label(PurePosixPath(min(files, default="study")).stem)
    try:
        sources = gather(files, options or {}, corrections or {}, deliveries or {})
        reading.parts = _read_parts(sources.parts, sources.corrections, role)
        if failed := [part.error for part in reading.parts if part.error]:
            raise failed[0]
        reading.study = _study(name, sources, reading.parts)
    except InputError as error:
        reading.error = error.with_traceback(None)
    pa.default_memory_pool().release_unused()
    return reading


@contextmanager
def _kept_on(part: Part) -> Iterator[None]:
    """A fault stays with its part, so that the others are still read and every question is asked at once."""
    try:
        yield
    except limits.OverLimit:
        raise
    except InputError as error:
        part.error = error.with_traceback(None)


def _each(found: list[Part], step: Callable[[Part], None]) -> None:
    for part in found:
        if part.used and part.error is None:
            with _kept_on(part):
                step(part)


def _read_parts(given: list[Part], corrections: Corrections, role: str) -> list[Part]:
    found = []
    published = dict[Part, list[Part]]()
    parts.mark_strays(given, role)
    _each([] if role else given, lambda part: published.update({part: recognising.published(part)}))
    for part in recognising.still_to_read(published, given):
        located = [part]
        if part.options.role == IGNORE:
            part.set_aside(f"{part.source} was left out, as you asked.")
        elif part.bound and not part.options.role and not parts.named_after(part) and _has_named(given):
            misnomer = parts.misnomer(part)
            unnamed = f"{part.source} is not named after a table of a study, and was not used."
            part.set_aside(f"{misnomer} It was not used." if misnomer else unnamed)
        elif part.used and part.error is None:
            with _kept_on(part):
                located = parts.locate(part, corrections, role)
        found += located
    limits.FILES.check("The study", len(found))
    if any(part.sheet for part in found):
        for part in found:
            empty = isinstance(part.error, NoRows)
            if part.used and not part.role and len(found) > 1 and parts.is_cover(part):
                part.error = NoTable(part.source)
            if isinstance(part.error, NoTable) and part.options.role == role and (empty or not parts.named_after(part)):
                part.set_aside(
                    f"{part.source} holds no {'rows' if empty else 'table that was recognised'}, and was not used."
                )
    _keep_events(found)
    _refuse_twins(found)
    dated = [part for part in found if part.used and (part.sheet is None or part.sheet.date is not None)]
    _find_countries(found, dated)
    routing.link_keys(found)
    _each(found, partial(roles.settle_role, alone=len(dated) == 1))
    _aim_file_column(found, role)
    _one_market(found)
    _each(found, partial(routing.item_file, found=found))
    found = [fed for part in found for fed in _fed(part, found)]
    if not any(part.role == "market" for part in found):
        for part in (part for part in found if part.role == RATE and not part.options.role):
            part.role = "series"
            part.named = False
    cells = 0
    for part in found:
        _each([part], building.build)
        cells += 0 if part.table is None else part.table.size
        limits.STUDY_CELLS.check("The study", cells)
    deriving.check_accounts(found)
    _each(found, lambda part: part.notes.extend(building.account(part, found)))
    deriving.in_one_unit(found)
    for part in found:
        if part.used and not part.options.role and (misnomer := parts.misnomer(part)):
            part.notes.append(misnomer)
            if part.error and not isinstance(part.error, Question | NoRows):
                part.error = InputError(f"{misnomer} {part.error}")
    return [*found, *recognising.beside(found, published)]


def _fed(part: Part, found: list[Part]) -> list[Part]:
    if part.used and part.error is None:
        with _kept_on(part):
            return routing.further_tables(part, found)
    return [part]


def _find_countries(found: list[Part], dated: list[Part]) -> None:
    """Files with the columns of `countries`. One country's is that only away from other data, where it is `credit`."""
    unsettled = [part for part in dated if not part.role and not part.options.file_column and not part.error]
    counts = {part: count for part in unsettled if part.sheet and (count := countries.countries_in(part.sheet))}
    apart = len(counts) == len(dated) or any(part.role in ("countries", "crises") for part in found)
    for part, count in counts.items():
        if apart or count > 1:
            part.role = "countries"
        else:
            part.notes.append(f"{part.source} has columns of the table 'countries'. To use it as that, name it so.")


def _keep_events(found: list[Part]) -> None:
    """A list of named periods that is called `crises` is the events, unless there are countries for it to go with."""
    if any(part.role == "countries" or (part.sheet and countries.countries_in(part.sheet)) for part in found):
        return
    for part in found:
        loose = part.role == "crises" and not part.options.role and not part.bound
        if loose and part.cells is not None and listed_role(part.cells) == "events":
            part.role = "events"
            part.named = False


def _has_named(given: list[Part]) -> bool:
    return any(part.bound and parts.named_after(part) for part in given)


def _refuse_twins(found: list[Part]) -> None:
    """Two files of one table's name that come together are a mistake, such as a CSV file beside its workbook."""
    named = [part for part in found if part.used and part.named and not part.options.role]
    for first, second in combinations(named, 2):
        if first.delivery == second.delivery and first.stem.casefold() == second.stem.casefold():
            second.error = InputError(f"{second.source} is a second '{second.role}' table. Keep one.")


def _aim_file_column(found: list[Part], role: str) -> None:
    """The option names a column of one file or sheet. The others are not at fault for lacking it."""
    given = [part for part in found if part.timeline and part.options.file_column and not part.error]
    lacking = [part for part in given if not roles.has_wanted_column(part)]
    for part in lacking:
        if any(other not in lacking and other.options.file_column == part.options.file_column for other in given):
            assert part.sheet is not None
            part.options = part.sheet.options = replace(part.options, file_column=None)
            if role:
                part.set_aside("")


def _one_market(found: list[Part]) -> None:
    """Files of one price are the market if they are stretches of one series. Otherwise each is an institution's."""
    markets = [part for part in found if part.role == "market" and part.error is None]
    guessed = [part for part in markets if part.guessed]
    if len(markets) < 2 or not guessed:
        return
    chosen = [part for part in guessed if part.options.file_column]
    if len(chosen) == 1 and len(guessed) == len(markets):
        guessed.remove(chosen[0])
    if not any(part.named for part in markets) and _are_stretches(markets):
        return
    for part in guessed:
        part.role = "prices"


def _are_stretches(candidates: list[Part]) -> bool:
    tables = []
    for part in candidates:
        trial = building.trial(part)
        if trial is None:
            return False
        tables.append(trial)
    tables.sort(key=lambda table: table.index[0])
    same = len({tuple(part.sheet.headers) for part in candidates if part.sheet}) == 1
    return same and all(
        not clash(a, b)
        and (b.index[0] - a.index[-1]).days < 100
        and 0.7 < b["close"].iloc[0] / a["close"].asof(b.index[0]) < 1.4
        for a, b in pairwise(tables)
    )


def _study(name: str, sources: Sources, found: list[Part]) -> Study:
    told = [*sources.notes, *(note for part in found for note in part.all_notes())]
    tables = join(found, told)
    if not tables and not any(part.role == FAILURES for part in found):
        raise InputError(
            f"{quoted(name)} holds no table of a study. Name each file or sheet one of: {', '.join(SCHEMAS)}."
        )
    scopes = [scope for part in found if part.sheet for scope in part.sheet.scopes]
    check_rows([value for part in found if part.used for value in part.options.file_rows], scopes, quoted(name))
    tables = matching.renamed(countries.named_by_crises(tables, told), matching.same_names(sources.reading), told)
    tables = deriving.derived(unify(tables, told), found, told)
    if not tables:
        raise InputError(f"{quoted(name)} holds only counts of shares or failures. Add the data that they go with.")
    told = list(dict.fromkeys(told))
    if len(told) > MOST_NOTES:
        told[MOST_NOTES:] = [
            f"There are {len(told) - MOST_NOTES:,} more notes on reading. Open fewer files to see them."
        ]
    answers = answers_in(sources.settings, sources.reading)
    findings: list[str] = []
    ask = not all(part.bound and part.named for part in found if part.used)
    tables = checked(tables, answers, findings, ask)
    saved = sources.document.get("parameters", {})
    suited = dict[str, Any](suited_parameters(tables))
    if "crises" not in tables and any(part.role == "countries" and part.sheet is None for part in found):
        # The publishers list no crises, so only the shipped reference has a record.
        suited["outlook_least_countries"] = cast(Number, lookup("outlook_least_countries")).high
    return Study(
        name=str(sources.document.get("name") or name),
        tables=tables,
        settings=sources.settings.updated({n: v for n, v in suited.items() if n not in saved} | {"answers": answers}),
        notes=(*findings, *told),
        notice=sources.document.get("notice", ""),
        fictional=sources.document.get("fictional", False),
        origins=sources.origins,
    )
