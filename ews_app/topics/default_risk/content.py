"""The evidence on distance to default: whether it warned of failures, and which ratios explain it."""

from ews.institutions import explain_distance, failure_record
from ews.institutions.failures import FailureRecord, scored_failures
from ews.institutions.inputs import require_listed
from ews.measures import measures
from ews.parameters import Settings
from ews.study import Study
from ews.text import listed
from ews_app import blocks as b
from ews_app.parts.institutions.tables import auc_table
from ews_app.topics.default_risk import drivers, failures
from ews_app.topics.default_risk.charts import effects_chart

_KEYS = ("variables", "dropped", "size_cutoff", "descriptives", "vif", "regressions", "coefficients")
_SPLITS = (
    "interbank_series",
    "vif_limit",
    "regression_size_cutoff",
    "regression_crisis_start",
    "regression_crisis_end",
)


def content(study: Study, settings: Settings) -> b.Blocks:
    require_listed(study)  # Both parts need them, so they are asked for once.
    yield b.adjust("Change the variables and the splits", b.Controls(*_SPLITS, typed=True))
    yield b.Section("Did it warn of failures?", lambda: _quickly(study, settings), b.PAGE)
    yield b.Section("Did it warn of failures?", lambda: warned(study, settings), b.WORKBOOK)
    yield b.Section("Which ratios explain it?", lambda: explained(study, settings))


def _quickly(study: Study, settings: Settings) -> b.Blocks:
    yield from _told(scored_failures(study, settings, slow=False))
    slow = listed(measure.label for measure in measures().values() if measure.slow)
    yield b.fold(f"With {slow} too", lambda: [auc_table(failure_record(study, settings))])


def warned(study: Study, settings: Settings) -> b.Blocks:
    return _told(failure_record(study, settings))


def _told(record: FailureRecord) -> b.Blocks:
    yield b.Data(lambda: {"failure_scores": record.scores, "failures": record.failures})
    yield b.Cautions(*record.warnings)
    yield b.Answer(failures.failures_sentence(record))
    yield failures.failures_table(record)
    yield auc_table(record)
    yield b.tables(failures.detail_table(record), outlets=b.DETAIL)


def explained(study: Study, settings: Settings) -> b.Blocks:
    yield b.Controls("regression_outcome", "regression_model", "regression_clusters", below=True)
    result = explain_distance(study, settings)
    outcome = settings["regression_outcome"]
    yield b.Data(
        lambda: {name: getattr(result, name) for name in _KEYS} | {"correlations": result.correlations.to_dict()}
    )
    yield b.Cautions(*result.warnings)
    yield b.Answer(drivers.drivers_sentence(result, settings))
    if len(terms := drivers.chosen(result, settings)[1]):
        factor, unit = drivers.scale(outcome)
        title = f"Change, {unit}"
        note = f"The change in {drivers.SHORT[outcome]} per standard deviation of each. Bars are 95% intervals."
        yield b.Chart(lambda: effects_chart(terms, factor, title), note)
        yield b.Caption(drivers.CAVEAT)
        yield drivers.coefficients_table(result, settings)
    yield b.fold("By size and period", lambda: [drivers.splits_table(result, settings)])
    yield b.fold("All four measures", lambda: [drivers.outcomes_table(result, settings)])
    yield from map(b.tables, (drivers.correlations_table(result), drivers.vif_table(result)))
    yield b.tables(drivers.descriptives_table(result), outlets=b.DETAIL)
