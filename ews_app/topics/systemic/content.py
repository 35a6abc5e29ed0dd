"""Who would lack capital in a crash, whether that is much, and where. The history's fits come last."""

from dataclasses import replace
from functools import partial

from ews.cautions import Concern
from ews.institutions import failure_record
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.systemic import systemic_risk
from ews.systemic.past import shortfall_past, through_time
from ews.systemic.shortfall import totals
from ews.text import counted
from ews_app import blocks as b
from ews_app.parts.institutions.controls import left_out
from ews_app.parts.institutions.tables import auc_table
from ews_app.parts.lights import shortfall
from ews_app.topics.systemic import charts, tables, text

_MODEL = (
    "srisk_beta",
    "systemic_tail",
    "mes_months",
    "covar_months",
)
_TESTED = ("srisk", "srisk_to_cap", "lrmes", "mes", "delta_covar", "market_leverage", "distance_to_default")
_WAITING = "Estimating each year's betas"


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the estimation", b.Controls(*_MODEL))
    result = systemic_risk(study, settings)
    yield b.Data(
        lambda: {
            key: getattr(result, key) for key in ("date", "institutions", "sectors", "system", "left_out", "failed")
        }
    )
    yield b.Cautions(*result.warnings, Concern.MODEL.mark(text.CAVEAT))
    yield b.Answer(text.answer_sentence(result, settings), brief="Who would bring others down?")
    yield b.Figures(*text.cards(result))
    yield b.Controls("srisk_fall", "srisk_capital", across=2)
    yield b.Chart(lambda: charts.shortfall_chart(result.institutions))
    yield tables.institutions_table(result, settings)
    yield left_out(result.left_out)
    past = partial(_against_its_past, study, settings)
    yield b.Section("Is that much?", past, b.EVERYWHERE, late=_WAITING, key="past", nulls=["lower", "months"])
    yield b.Section("", partial(shortfall.record, study, settings), b.EVERYWHERE, late="Judging its record")
    yield b.Section("By sector", partial(_by_sector, study, settings))
    yield b.fold("Did these measures single out the failures?", partial(_failures, study, settings), b.PAGE)
    yield b.fold("Figures by month", partial(by_month, study, settings), b.DETAIL)


def _against_its_past(study: Study, settings: Settings) -> b.Blocks:
    past = shortfall_past(study, settings)
    events = events_to_shade(study, settings)
    yield b.Data(lambda: vars(past) | {"system": past.system.reset_index()})
    yield b.Text(text.past_sentence(past), brief="Against its own past")
    note = "Each month uses only what was known then. A failed institution leaves the total."
    yield b.Chart(lambda: charts.past_panels(past, events), note)


def _by_sector(study: Study, settings: Settings) -> b.Blocks:
    def chart(measure: str) -> b.Blocks:
        rows = through_time(study, settings, tails=measure in ("mes", "delta_covar"))
        sectors = totals(rows, ["date", "sector"]).reset_index()
        events = events_to_shade(study, settings)
        yield b.Chart(lambda: charts.sectors_chart(sectors, measure, events))

    yield tables.sectors_table(systemic_risk(study, settings))
    yield b.Controls("systemic_measure")
    yield b.Viewed("systemic_measure", lambda measure: b.Section("", lambda: chart(measure), b.PAGE, late=_WAITING))


def _failures(study: Study, settings: Settings) -> b.Blocks:
    record = failure_record(study, settings)
    yield (
        f"This rests on {counted(len(record.failures), 'failure')}. These measures are meant to show the cost of a "
        "failure to others, not its chance; market leverage and distance to default stand beside them."
    )
    yield auc_table(replace(record, scores=record.scores[record.scores["measure"].isin(_TESTED)]))


def by_month(study: Study, settings: Settings) -> b.Blocks:
    rows = through_time(study, settings, tails=True)
    yield b.Data(lambda: {"history": rows})
    yield tables.months_table(rows.iloc[::-1])
    yield b.Section("", lambda: [tables.system_table(shortfall_past(study, settings))])
