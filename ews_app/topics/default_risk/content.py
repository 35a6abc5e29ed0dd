"""The evidence on distance to default: whether it warned of failures, and which ratios explain it."""

from functools import partial

from ews.institutions import explain_distance, failure_record
from ews.institutions.failures import FailureRecord, scored_failures
from ews.institutions.inputs import require_listed
from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import auc_table
from ews_app.topics.default_risk import drivers, failures

_KEYS = ("variables", "dropped", "size_cutoff", "descriptives", "vif", "regressions", "coefficients")
_CONTROLS: tuple[str | b.Widget, ...] = (
    *("regression_outcome", "regression_model", "regression_clusters", "interbank_series"),
    *(b.Widget(name, typed=True) for name in ("vif_limit", "regression_size_cutoff")),
    *("regression_crisis_start", "regression_crisis_end"),
)


def content(study: Study, settings: Settings) -> b.Blocks:
    require_listed(study)  # Both parts need them, so they are asked for once.
    yield b.Tabs("default_risk_view", {"failures": _quickly, "ratios": explained})


def _quickly(study: Study, settings: Settings) -> b.Blocks:
    """The slow measures wait until their fold is opened."""
    yield from _told(scored_failures(study, settings, slow=False))
    yield b.fold("Every measure, at every horizon", lambda: _scores(failure_record(study, settings)))


def warned(study: Study, settings: Settings) -> b.Blocks:
    record = failure_record(study, settings)
    yield b.Data(lambda: {"failure_scores": record.scores, "failures": record.failures})
    yield from _told(record)
    yield auc_table(record)


def _told(record: FailureRecord) -> b.Blocks:
    yield b.Cautions(*record.warnings)
    yield from failures.verdict(record)
    yield b.tables(failures.failures_table(record))


def _scores(record: FailureRecord) -> b.Blocks:
    return [auc_table(record), failures.detail_table(record)]


def explained(study: Study, settings: Settings) -> b.Blocks:
    yield b.adjust("Change the regression", b.Controls(*_CONTROLS))
    result = explain_distance(study, settings)
    yield b.Data(
        lambda: {name: getattr(result, name) for name in _KEYS} | {"correlations": result.correlations.to_dict()}
    )
    yield b.Cautions(*result.warnings)
    yield from drivers.verdict(result, settings)
    regressions: list[b.Block] = [
        drivers.coefficients_table(result, settings),
        drivers.splits_table(result, Money.of(study, settings), settings),
        b.only(b.DETAIL, drivers.outcomes_table(result, settings)),
    ]
    yield b.fold("The regressions, by size and period", lambda: regressions)
    yield b.fold("The variables", partial(drivers.variables_tables, result), b.DETAIL)
