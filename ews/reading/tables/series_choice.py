"""Pick, from a file's series, those that a dated table needs."""

from ews.errors import InputError, quoted
from ews.reading import notes
from ews.reading.layout.headers import position_of, repeated
from ews.reading.layout.naming import RATIO
from ews.reading.layout.timeline import Series, Timeline
from ews.reading.options import PANEL_ROLES, RATE, Question
from ews.reading.tables.maturities import by_term
from ews.reading.values.vocabulary import WORDS, fold, means

MAIN_COLUMN = {"market": "close", "credit": "credit_to_gdp", RATE: "rate"}


def measure(timeline: Timeline, concept: str) -> list[Series]:
    """The series under the header that best names a concept: one for each code."""
    found: dict[str, list[Series]] = {}
    for series in (series for series in timeline.series if means(series.field.word, concept)):
        found.setdefault(f"{series.field.word} {series.field.rank}", []).append(series)

    def merit(group: list[Series]) -> tuple[int, int, int]:
        """A failed ticker may be alone in having an adjusted close, which is empty."""
        field = group[0].field
        return -sum(series.field.numeric for series in group), WORDS[concept][fold(field.word)], field.rank

    return min(found.values(), key=merit, default=[])


def by_name(timeline: Timeline, name: str) -> Series:
    return timeline.series[position_of(timeline.sheet.source, [series.name for series in timeline.series], name)]


def with_figures(timeline: Timeline) -> list[Series]:
    return [series for series in timeline.series if series.field.numeric]


def pick(timeline: Timeline, role: str, stem: str, named: bool) -> dict[str, Series]:
    """The table's columns. `named` says that the file bears the table's name, so its headers are taken as they are."""
    if not timeline.series:
        texts = [field for field in timeline.fields if field.filled.any()]
        if texts:
            timeline.sheet.numbers(texts[0])
        raise InputError(f"{timeline.sheet.source} has no column of numbers beside its dates. Add one.")
    if role in MAIN_COLUMN:
        return _fixed(timeline, role)
    options = timeline.sheet.options
    if unknown := [name for name in options.columns if name not in ("date", "institution")]:
        raise InputError(
            f"{timeline.sheet.source}: the role '{role}' has no column {quoted(unknown[0])} to choose. Pick its series "
            "with 'keep' or 'file_column'."
        )
    if role == "yields":
        return by_term(timeline.sheet.source, [by_name(timeline, name) for name in options.keep] or timeline.series)
    if options.keep:
        chosen = [by_name(timeline, name) for name in options.keep]
    elif role in PANEL_ROLES:
        chosen = _one_for_each_institution(timeline, role, named)
    elif options.file_column and not named:
        chosen = [by_name(timeline, options.file_column)]
    else:
        chosen = timeline.series if named else with_figures(timeline) or timeline.series
    if role in PANEL_ROLES and not named and (empty := [s for s in chosen if s.field.blank]) and empty != chosen:
        timeline.sheet.notes.append(
            f"{timeline.sheet.source}: {notes.names(s.code or s.name for s in empty)} is empty, and was left out."
        )
        chosen = [series for series in chosen if series not in empty]
    if options.name and len(chosen) > 1:
        raise InputError(f"{timeline.sheet.source} has several series, so 'name' cannot apply. Pick one with 'keep'.")
    names = [_name(series, role, stem, named, len(chosen) == 1) for series in chosen]
    if twice := repeated(names):
        raise InputError(f"{timeline.sheet.source} has several series for {quoted(twice[0])}. Keep one of them.")
    return dict(zip([options.name] if options.name and len(chosen) == 1 else names, chosen, strict=True))


def _name(series: Series, role: str, stem: str, named: bool, alone: bool) -> str:
    panel = role in PANEL_ROLES
    if panel and series.code:
        return series.code
    return stem if panel and alone and not named and means(series.name, "close", "value", role) else series.name


def _one_for_each_institution(timeline: Timeline, role: str, named: bool) -> list[Series]:
    coded = any(series.code for series in timeline.series)
    figures = with_figures(timeline)
    wanted = timeline.sheet.options.file_column
    if not coded and named:
        return timeline.series
    words = list(dict.fromkeys(series.field.word for series in figures))
    wanted = next((series.field.word for series in figures if series.field.name == wanted), wanted)
    if wanted in words and (coded or means(wanted, "close", "quote", role)):
        return [series for series in figures if series.field.word == wanted]
    found = measure(timeline, "close" if role == "prices" else role)
    if not found and words == [RATIO]:
        raise InputError(f"{timeline.sheet.source} holds shares or changes, and the table '{role}' needs the levels.")
    if found or len(words) < 2 or not (coded or measure(timeline, "close")):
        return found or figures or timeline.series
    doubt = f"{timeline.sheet.source} has several columns of values, and none is plainly for the table '{role}'."
    raise Question(timeline.sheet.source, doubt, "file_column", dict.fromkeys(words, ""))


def _fixed(timeline: Timeline, role: str) -> dict[str, Series]:
    sheet = timeline.sheet
    main = MAIN_COLUMN[role]
    optional = ("volume", "rate") if role == "market" else ()
    given = {name: header for name, header in sheet.options.columns.items() if name not in ("date", "institution")}
    if unknown := [name for name in given if name not in (main, *optional)]:
        raise InputError(f"The role '{role}' has no column {quoted(unknown[0])}. Use: {', '.join((main, *optional))}.")
    exact = [series for series in timeline.series if series.name == main]
    if wanted := given.get(main) or (None if exact and role != "market" else sheet.options.file_column):
        found = [by_name(timeline, wanted)]
    else:
        found = measure(timeline, main) or with_figures(timeline)
        if not means(found[0].field.word if found else "", main) and role == "market":
            found = [series for series in found if not means(series.field.word, *optional)]
    if not found:
        raise InputError(
            f"{sheet.source} has no column '{main}', which the table '{role}' needs. Its columns are "
            f"{notes.names(sheet.headers, 8)}. Add it, or name it with --set file_column=NAME."
        )
    if len(found) > 1 or (role == "market" and not wanted and means(found[0].field.word, "quote")):
        doubt = f"{sheet.source} has no single column '{main}', which the table '{role}' needs."
        raise Question(sheet.source, doubt, "file_column", {series.name: "" for series in found})
    chosen = {main: found[0]}
    for name in optional:
        if given.get(name):
            chosen[name] = by_name(timeline, given[name])
        elif name not in given:
            alike = [s for s in measure(timeline, name) if s.code == found[0].code and s is not found[0]]
            if alike:
                chosen[name] = alike[0]
            elif texts := [field for field in timeline.fields if fold(field.name) == name]:
                sheet.numbers(texts[0])  # The table's own column must not be passed over because it holds text.
    return chosen
