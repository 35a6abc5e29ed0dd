"""The market's view: the listed institutions by distance to default, one of them in detail, and all by month."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from ews.errors import EwsError
from ews.institutions import calibrate, history, liquidity_ratios, watch_list
from ews.institutions.calibration import system_figures
from ews.institutions.listing import in_sectors
from ews.institutions.system import departures
from ews.institutions.views import selection
from ews.institutions.watch import institution_history
from ews.measures import measures
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import counted, some
from ews_app import blocks as b
from ews_app.parts.institutions import controls
from ews_app.parts.institutions.tables import standing_table
from ews_app.parts.institutions.text import PD_CAVEAT, departures_sentence, state_sentence, system_cards
from ews_app.topics.institutions import charts, columns, market_tables, market_text

_KEYS = [
    *("institution", "name", "sector", "market_cap", "equity_volatility", "asset_value", "asset_volatility"),
    *("default_point", "distance_to_default", "pd", "edd", "epd", "spread", "discount", "discount_capped"),
    *("economic_pd", "liquidity_pd", "balance_sheet_date", "short_term_assumed"),
]
_PANELS = (
    ((charts.distance_chart, market_text.DISTANCES_NOTE), (charts.pd_chart, PD_CAVEAT)),
    ((charts.assets_chart, market_text.ASSETS_NOTE), (charts.liquidity_pd_chart, market_text.LIQUIDITY_PD_NOTE)),
)


def listing(study: Study, settings: Settings, brief: str = "Watch list") -> b.Blocks:
    result = watch_list(study, settings)
    labels = selection(study, settings, "market")[["institution", "label"]]
    result = replace(result, institutions=result.institutions.merge(labels))
    whole = result.calibration
    rows = result.institutions
    left_out = result.left_out
    listed = [name for name, measure in measures().items() if measure.listed]
    further = ["market_discount", "rank", "distance_change", "pd_change", *listed, "flags", "trend", "last_seen"]
    keys = dict.fromkeys([*_KEYS, *further])
    everyone = whole.institutions
    gone = departures(study, settings.updated({"watch_sectors": ()}))
    system = system_figures(everyone) | {"market_discount": everyone["market_discount"].mean()}
    document = {"date": whole.date, "system": system, "departures": gone and vars(gone)}
    yield b.Data(lambda: document | {"institutions": rows[list(keys)], "left_out": left_out[["institution", "reason"]]})
    state = state_sentence(everyone, gone)
    caveats = b.Cautions(PD_CAVEAT)
    # It follows the third light's sentence, which has named the weakest.
    yield b.BriefingSentence(
        "Institutions", state_sentence(everyone, gone, closest=False), system_cards(everyone, gone)
    )
    yield b.Cautions(*result.warnings)
    yield b.only(~b.JSON, caveats)
    yield b.only(b.TERMINAL | b.WORKBOOK, state)
    yield b.Answer(market_text.watch_sentence(result), brief=brief)
    if len(rows):
        table = market_tables.watch_table(result, settings)
        changes = rows["distance_change"].dropna()
        measured = rows[rows["last_seen"].isna()]
        yield b.Figures(
            b.KeyFigure("Flagged", f"{rows['flags'].map(bool).sum()} of {len(rows)}", f"{len(left_out)} left out"),
            b.KeyFigure("Closer to default", f"{(changes < 0).sum()} of {len(changes)}", "than a quarter ago"),
            *(system_cards(measured, result.departures, "PD") if len(measured) else ()),
        )
        yield b.only(b.PAGE, departures_sentence(result.departures))
        yield from controls.worst_few(table)
        few = table.excerpt(
            ["label", "last_seen", "distance_change", "why", *(name for name in listed if name != "nsfr")]
        )
        yield b.only(b.NOTE, b.NoteTable(replace(few, title="Closest to default")))
    yield controls.left_out(left_out)
    if len(left_out):
        absent = (
            f"{counted(len(left_out), 'institution')} left out (the workbook says why): {some(left_out['name'], 10)}."
        )
        yield b.only(b.NOTE, b.Cautions(absent))


def sentence(study: Study, settings: Settings, institution: str) -> str:
    watched = watch_list(study, settings.updated({"watch_sectors": ()}))
    return market_text.institution_sentence(institution_history(study, settings, institution), watched)


def detail(study: Study, settings: Settings, institution: str) -> b.Blocks:
    past = institution_history(study, settings, institution)
    events = events_to_shade(study, settings)
    yield from (b.Row(*(b.Chart(partial(c, past.institutions, events), note) for c, note in row)) for row in _PANELS)
    with suppress(EwsError):  # The cautions say why there are no ratios, if it is for a fault.
        standing = standing_table(liquidity_ratios(study, settings), institution)
        yield b.Section(standing.title, lambda: [standing])
    yield b.Section("What was given, and what was assumed", lambda: [market_tables.inputs_table(past, settings)])
    yield b.fold(
        "Figures by month",
        lambda: [market_tables.history_table(past.institutions.iloc[::-1], "One institution by month")],
        b.DETAIL,
    )


def by_month(study: Study, settings: Settings) -> b.Blocks:
    rows = in_sectors(study, settings, history(study, settings).institutions)
    return [
        b.Data(lambda: {"history": rows[["date", *_KEYS]]}),
        market_tables.history_table(rows, "Institutions by month"),
    ]


def in_workbook(study: Study, settings: Settings) -> b.Blocks:
    yield columns.institutions_table(calibrate(study, settings))
    yield from by_month(study, settings)
