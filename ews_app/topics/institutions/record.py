"""Whether each view foresaw the failures, and where the watch list should stop."""

from ews.errors import CannotCompute
from ews.institutions import failure_probability, watch_threshold
from ews.institutions.yearly_record import yearly_record
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.topics.institutions import model_tables, model_text, record_tables, record_text

_MODEL = ("failure_horizon",)
_OF_RULE = {
    "usefulness": "failure_miss_weight",
    "false_alarm_cap": "failure_false_alarm_cap",
    "capacity": "failure_capacity",
    "manual": "failure_threshold",
}


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the reports' model", b.Controls(*_MODEL, typed=True))
    yield b.Section("Which view foresaw the failures?", lambda: by_year(study, settings), b.EVERYWHERE)
    yield b.Section("Where should the watch list stop?", lambda: threshold(study, settings))


def caption(view: str, study: Study, settings: Settings) -> b.Blocks:
    views = [] if view == "all" else [view]
    try:
        said = record_text.record_sentence(yearly_record(study, settings), *views)
    except CannotCompute as error:
        said = str(error)
    yield b.Caption(said, lead="The record.")


def riskiest(study: Study, settings: Settings) -> b.Blocks:
    """What `ews failures` says."""
    risk = failure_probability(study, settings)
    model = {name: getattr(risk.model, name) for name in ("intercept", "as_of", "reports", "failures")}
    yield b.Data(
        lambda: {
            **{name: getattr(risk, name) for name in ("date", "months", "shipped", "hindsight")},
            "institutions": risk.institutions.assign(no_capital=risk.institutions["texas_ratio"] == float("inf")),
            "left_out": risk.left_out,
            "model": {**model, "source": risk.model.source or None, "terms": risk.model.terms.reset_index()},
            **{"record": [], "views": [], "views_absent": {}},  # These stand where the study has no record.
        }
    )
    yield b.Cautions(*risk.warnings)
    yield b.Answer(model_text.risk_sentence(risk))
    yield b.Section(
        "", lambda: [model_tables.riskiest_table(risk, watch_threshold(study, settings), settings)], b.TERMINAL
    )
    yield from content(study, settings)


def by_year(study: Study, settings: Settings) -> b.Blocks:
    record = yearly_record(study, settings)
    yield b.Data(lambda: {"record": record.of("reports"), "views": record.years, "views_absent": record.absent})
    yield b.Cautions(*record.warnings)
    yield b.Answer(record_text.record_sentence(record), brief="The record of each view")
    yield record_tables.views_table(record)
    if record.absent:
        yield b.Caption(record_text.absent_sentence(record))


def threshold(study: Study, settings: Settings) -> b.Blocks:
    own = _OF_RULE.get(settings["failure_rule"])
    yield b.Controls("failure_rule", *[b.Widget(own, typed=own == "failure_capacity")] if own else [], across=2)
    risk = failure_probability(study, settings)
    chosen = watch_threshold(study, settings)
    yield b.Data(lambda: {"threshold": vars(chosen)})
    yield b.Cautions(*risk.warnings)
    yield model_text.threshold_sentence(chosen)
    yield b.Section("", lambda: _caught(study, settings))
    yield b.tables(model_tables.model_table(risk), outlets=b.DETAIL)


def _caught(study: Study, settings: Settings) -> b.Blocks:
    try:
        record = yearly_record(study, settings)
    except CannotCompute:  # The record's own section says why.
        return
    yield record_text.flags_sentence(record)
    yield record_tables.flags_table(record)
