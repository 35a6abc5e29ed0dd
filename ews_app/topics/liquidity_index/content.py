"""The liquidity index, beside Amihud's measure."""

from functools import partial

from ews.institutions import liquidity_index
from ews.institutions.index import amihud_index
from ews.institutions.inputs import require_listed
from ews.money import Money
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews_app import blocks as b
from ews_app.topics.liquidity_index import charts, tables, text

_MODEL = ("liquidity_weighting", "spread_basis", "equity_volatility", "short_term_share", "discount_cap")


def content(study: Study, settings: Settings) -> b.Blocks:
    # Both measures need the institutions, so they are asked for once.
    if "institutions" not in study.tables and "traded_values" not in study.tables:
        require_listed(study)
    yield b.adjust("Change the model", b.Controls(*_MODEL))
    yield b.Section("", partial(_index, study, settings))
    yield b.Data(lambda: {"amihud": None})
    yield b.fold("How far do trades move prices? Amihud's measure", partial(_amihud, study, settings))


def _index(study: Study, settings: Settings) -> b.Blocks:
    result = liquidity_index(study, settings)
    weighting = settings["liquidity_weighting"]
    sides = {"": result.chosen, "market_": result.market}
    yield b.Data(lambda: {f"{key}liquidity_index": side and vars(side) for key, side in sides.items()})
    yield b.Cautions(*result.warnings)
    yield text.answer(result, weighting)
    yield b.Figures(*text.figures(result, weighting))
    panels = partial(charts.index_panels, result, weighting, events_to_shade(study, settings))
    yield b.Chart(panels, "Lower is less liquid. Periods of stress are shaded.")
    monthly = b.only(b.DETAIL, tables.index_table(result, by_month=True))
    yield b.fold("The index by sector and by month", lambda: [tables.index_table(result), monthly])


def _amihud(study: Study, settings: Settings) -> b.Blocks:
    measure = amihud_index(study, settings)
    unit = text.amihud_unit(measure, Money.of(study, settings))
    yield b.Data(lambda: {"amihud": vars(measure)})
    events = events_to_shade(study, settings)
    panels = partial(charts.amihud_panels, measure, settings["liquidity_weighting"], unit, events)
    yield b.Chart(panels, "Higher is less liquid. It drifts down as trading grows.")
    yield tables.amihud_table(measure, unit)
    yield b.only(b.DETAIL, tables.amihud_table(measure, unit, by_month=True))
