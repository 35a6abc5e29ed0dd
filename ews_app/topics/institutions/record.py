"""Whether each view foresaw the failures, and where the watch list should stop."""

from typing import Any

import pandas as pd

from ews.errors import CannotCompute
from ews.institutions import failure_probability, watch_threshold
from ews.institutions.failures import FEW_FAILURES
from ews.institutions.listing import distinct_names
from ews.institutions.threshold import WatchThreshold
from ews.institutions.yearly_record import YearlyRecord, yearly_record
from ews.parameters import Settings
from ews.study import Study
from ews.text import MISSING, absent, counted, number, percent
from ews_app import blocks as b
from ews_app.parts.institutions import lists
from ews_app.topics.institutions import record_tables, tables, text
from ews_app.topics.institutions.record_tables import LABELS

_OF_RULE = {
    "usefulness": "failure_miss_weight",
    "false_alarm_cap": "failure_false_alarm_cap",
    "capacity": "failure_capacity",
    "manual": "failure_threshold",
}
_AUC = "The chance that a bank that failed ranked worse than one that did not."
_NO_RECORD = "No failure followed a year that can be judged."


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", lambda: _by_year(study, settings), b.EVERYWHERE)
    yield b.fold("Where should the list stop?", lambda: _threshold(study, settings))
    yield b.fold("How the reports' model weighs each ratio", lambda: _model(study, settings), b.DETAIL)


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
    yield text.reports_answer(risk)
    flagged = risk.institutions["institution"].isin(watch_threshold(study, settings).flagged)
    rows = risk.institutions.assign(label=distinct_names, reports_flagged=flagged, last_seen=pd.NaT)
    yield lists.in_terminal(tables.of_reports(risk, rows.assign(reports_rank=rows.index + 1)))
    yield from content(study, settings)


def _against(pooled: dict[str, Any]) -> str:
    """The better of the two yardsticks that need no model."""
    plain = {"the Texas ratio": pooled["texas_auc"], "leverage": pooled["leverage_auc"]}
    if not (known := {name: area for name, area in plain.items() if not absent(area)}):
        return ""
    best = max(known, key=known.__getitem__)
    return f", against {number(known[best])} for {best}"


def _sample(pooled: dict[str, Any]) -> str:
    doubt = ", too few to rely on" if pooled["failures"] < FEW_FAILURES else ""
    return counted(pooled["failures"], "failure") + doubt


def caption(view: str, study: Study, settings: Settings) -> b.Blocks:
    try:
        pooled = yearly_record(study, settings).pooled(view)
    except CannotCompute:
        pooled = None
    said = "None: no failure followed a year that can be judged."
    if pooled:
        said = f"An AUC of {number(pooled['auc'])}{_against(pooled)}, on {_sample(pooled)}. A coin toss scores 0.5."
    yield b.Caption(said, lead="Its record.")


def _answer(record: YearlyRecord) -> b.Answer:
    """Of the first view that enough failures can judge, or else of that with most."""
    brief = "The record"
    if not (judged := {view: pooled for view in LABELS if (pooled := record.pooled(view))}):
        return b.Answer(_NO_RECORD, lead="No view has a record.", brief=brief)
    view = max(judged, key=lambda view: min(judged[view]["failures"], FEW_FAILURES))
    pooled = judged[view]
    subject = {"reports": "Reports", "market": "The market", "run": "The breaking run"}[view]
    lead = f"{subject} ranked past failures with an AUC of {number(pooled['auc'])}{_against(pooled)}."
    return b.Answer(f"A coin toss scores 0.5. This rests on {_sample(pooled)}.", lead=lead, brief=brief)


def _figure(record: YearlyRecord, view: str) -> b.KeyFigure:
    label = f"{LABELS[view]}: AUC"
    if (pooled := record.pooled(view)) is None:
        return b.KeyFigure(label, MISSING, "no record", record.absent.get(view, _NO_RECORD))
    return b.KeyFigure(label, number(pooled["auc"]), f"on {_sample(pooled)}", _AUC)


def _by_year(study: Study, settings: Settings) -> b.Blocks:
    record = yearly_record(study, settings)
    yield b.Data(lambda: {"record": record.of("reports"), "views": record.years, "views_absent": record.absent})
    yield b.Cautions(*record.warnings)
    yield _answer(record)
    yield b.Figures(*(_figure(record, view) for view in LABELS))
    yield record_tables.views_table(record)


def _threshold(study: Study, settings: Settings) -> b.Blocks:
    own = _OF_RULE.get(settings["failure_rule"])
    widgets = [b.Widget(own, typed=own == "failure_capacity")] if own else []
    yield b.Controls("failure_rule", *widgets, b.Widget("failure_horizon", typed=True))
    chosen = watch_threshold(study, settings)
    yield b.Data(lambda: {"threshold": vars(chosen)})
    yield b.Cautions(*failure_probability(study, settings).warnings)
    yield _threshold_sentence(chosen)
    try:
        record = yearly_record(study, settings)
    except CannotCompute:  # The record's own section says why.
        return
    yield record_tables.flags_table(record)


def _threshold_sentence(chosen: WatchThreshold) -> str:
    if chosen.probability is None:
        return f"The rule finds no threshold, so no bank is flagged. {chosen.reason}"
    said = f"A threshold of {percent(chosen.probability, 2)} flags {counted(len(chosen.flagged), 'bank')}."
    if chosen.hit_rate is None:
        return said
    whose = "other banks'" if chosen.shipped else "this study's"
    return (
        f"{said} With hindsight, the rule flags {percent(chosen.hit_rate, 0)} of {whose} reports before a failure, and "
        f"{percent(chosen.false_alarm_rate)} of the others."
    )


def _model(study: Study, settings: Settings) -> b.Blocks:
    yield record_tables.model_table(failure_probability(study, settings))
