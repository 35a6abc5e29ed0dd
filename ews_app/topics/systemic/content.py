"""Who would lack capital in a crash, whether that is much, and where. The history's fits come last."""

from dataclasses import replace
from functools import partial

from ews.cautions import Concern
from ews.institutions import failure_record
from ews.money import Money
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.systemic import systemic_risk
from ews.systemic.past import shortfall_past, through_time
from ews.systemic.shortfall import totals
from ews_app import blocks as b
from ews_app.parts.institutions import lists
from ews_app.parts.institutions.tables import auc_table
from ews_app.parts.lights import shortfall
from ews_app.topics.systemic import charts, tables, text

_MODEL = ("srisk_beta", "systemic_tail", "mes_months", "covar_months")
_KEYS = ("date", "institutions", "sectors", "system", "left_out", "failed")
_TESTED = ("srisk", "srisk_to_cap", "lrmes", "mes", "delta_covar", "market_leverage", "distance_to_default")
_WAITING = "Estimating each year's betas"


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the estimation", b.Controls(*_MODEL, across=4))
    result = systemic_risk(study, settings)
    money = Money.of(study, settings)
    yield b.Data(lambda: {key: getattr(result, key) for key in _KEYS})
    yield b.Cautions(*result.warnings, Concern.MODEL.mark(text.CAVEAT))
    yield text.answer(result, money, settings)
    yield b.Figures(*text.figures(result, money))
    if result.failed:
        yield b.Caption(text.failed_sentence(result), brief="Failures")
    yield b.Controls("srisk_fall", "srisk_capital", across=2)
    past = partial(_against_its_past, study, settings)
    yield b.Row(
        b.Chart(partial(charts.shortfall_chart, result.institutions, money)),
        b.Section("", past, b.EVERYWHERE, late=_WAITING, key="past", nulls=["lower", "months"]),
    )
    yield b.Section("", partial(shortfall.record, study, settings), b.EVERYWHERE, late="Judging its record")
    everyone = lists.long_list(tables.institutions_table(result, money), result.date)
    yield b.fold("Every institution", lambda: [*everyone, b.only(b.DETAIL, *lists.left_out(result.left_out))])
    yield b.fold("By sector and by month", partial(_by_sector, study, settings), b.DETAIL)
    yield b.fold("Did these measures single out the failures?", partial(_failures, study, settings), b.PAGE)


def _against_its_past(study: Study, settings: Settings) -> b.Blocks:
    past = shortfall_past(study, settings)
    yield b.Data(lambda: vars(past) | {"system": past.system.reset_index()})
    yield b.Chart(lambda: charts.past_chart(past, events_to_shade(study, settings)))
    yield b.Caption(text.past_sentence(past), brief="Against its own past")


def _by_sector(study: Study, settings: Settings) -> b.Blocks:
    money = Money.of(study, settings)

    def chart(measure: str) -> b.Chart:
        sectors = totals(through_time(study, settings, tails=True), ["date", "sector"]).reset_index()
        return b.Chart(lambda: charts.sectors_chart(sectors, measure, money, events_to_shade(study, settings)))

    yield tables.sectors_table(systemic_risk(study, settings), money)
    yield b.Controls("systemic_measure")
    yield b.Viewed("systemic_measure", chart)
    yield from by_month(study, settings)


def _failures(study: Study, settings: Settings) -> b.Blocks:
    record = failure_record(study, settings)
    yield "These measures are meant to show the cost of a failure to others, not its chance."
    yield auc_table(replace(record, scores=record.scores[record.scores["measure"].isin(_TESTED)]))


def by_month(study: Study, settings: Settings) -> b.Blocks:
    rows = through_time(study, settings, tails=True)
    money = Money.of(study, settings)
    yield b.Data(lambda: {"history": rows})
    yield tables.months_table(rows.iloc[::-1], money)
    yield b.Section("", lambda: [tables.system_table(shortfall_past(study, settings), money)])
