"""Tables: a signal's record, thresholds and signal."""

from collections.abc import Iterable

from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.signals import OPTION, Signal
from ews.text import listed, percent
from ews.warning.assessment import Assessment
from ews.warning.calibration import RuleResult
from ews.warning.dominance import Dominance
from ews.warning.events import price_fall
from ews.warning.labels import on_listed_crises
from ews_app.parts.signal.tables import (
    AUC,
    CONFUSION,
    DECLINE,
    EPISODES,
    EVENTS,
    INTERVAL,
    OBSERVATIONS,
    P_VALUE,
    ROBUST_INTERVAL,
    SAMPLING_LABELS,
    VERDICTS,
    episodes_of,
    if_by_level,
    level_column,
    scores,
)
from ews_app.table import Column, Table


def levels_table(result: Assessment, settings: Settings) -> Table:
    found = [level.evidence for level in result.levels]
    rows = [
        vars(e)
        | {"fall": price_fall(e.decline), "auc": e.auc.value, "p": e.auc.p}
        | {"interval": e.auc.interval, "robust": e.interval}
        for e in found
    ]
    fall = Column("fall", "Fall in price", "percent", 1, "The same decline as a share of the price.")
    columns = [
        *if_by_level(settings, DECLINE, fall),
        OBSERVATIONS,
        EVENTS,
        EPISODES,
        AUC,
        INTERVAL,
        ROBUST_INTERVAL,
        P_VALUE,
    ]
    if on_listed_crises(settings):
        return Table.of("AUC on the study's own crises", rows, columns, found[0].auc.reason or "")
    reasons = " ".join(f"At {percent(e.decline)}: {e.auc.reason}" for e in found if e.auc.reason)
    return Table.of("AUC at each decline level", rows, columns, reasons)


def thresholds_table(result: Assessment) -> Table:
    rows = [{"decline": level.evidence.decline, **scores(level.performance)} for level in result.levels]
    reasons = [f"At {percent(level.evidence.decline)}: {level.reason}" for level in result.levels if level.reason]
    return Table.of(
        "Threshold at each decline level", rows, [DECLINE, level_column(result.subject), *CONFUSION], " ".join(reasons)
    )


def colours_table(result: Assessment) -> Table:
    amber = result.signal.performance
    red = result.signal.red
    rows = [{"colour": name, **vars(scored)} for name, scored in (("Amber or red", amber), ("Red", red)) if scored]
    return Table.of("Amber and red", rows, [Column("colour", "Warning"), level_column(result.subject), *CONFUSION])


def rules_table(rules: Iterable[RuleResult], signal: Signal) -> Table:
    named = {setting("threshold_rule", rule.rule): rule for rule in rules}
    rows = [{"rule": name, "signal": rule.signal, **scores(rule.performance)} for name, rule in named.items()]
    columns = [Column("rule", "Rule"), level_column(signal), *CONFUSION[4:], Column("signal", "Warning today", "flag")]
    reasons = " ".join(f"{name}: {rule.reason}" for name, rule in named.items() if rule.reason)
    return Table.of("Threshold under each rule", rows, columns, reasons)


def samplings_table(result: Assessment, settings: Settings) -> Table:
    rows = [
        {"decline": v.evidence.decline, **{name: area.value for name, area in v.evidence.samplings.items()}}
        for v in result.levels
    ]
    columns = [
        *if_by_level(settings, DECLINE),
        *(Column(name, label, "number", 3) for name, label in SAMPLING_LABELS.items()),
    ]
    return Table.of("AUC on other observation dates", rows, columns)


def criteria_table(result: Assessment, dominance: Dominance | None) -> Table:
    """The third criterion is there if its contests are given."""
    criteria = result.criteria
    bounds = {
        True: "The lower 95% bound does too.",
        False: "The lower 95% bound does not, at one level or more.",
        None: "Some levels have no interval.",
    }
    timing = bounds[criteria.timing_lower_bound] if criteria.timing else ""
    falls = f"It falls at {listed(map(percent, criteria.breaks_at))}." if criteria.breaks_at else ""
    rows = [
        ("1. Timing", "The AUC exceeds 0.5 at every level", VERDICTS[criteria.timing], timing),
        ("2. Stability", "The AUC does not fall as declines deepen", VERDICTS[criteria.stability], falls),
    ]
    if dominance is not None:
        test = "The AUC exceeds other volatility windows' at every level"
        rows.append(("3. Dominance", test, VERDICTS[dominance.holds], "The Evidence page has the paired tests."))
    columns = [Column(key, key.capitalize()) for key in ("criterion", "test", "verdict", "detail")]
    return Table.of("Criteria", rows, columns, criteria.reason or "")


def history_table(result: Assessment) -> Table:
    signal = result.subject
    rows = result.values.to_frame().join(result.history["volatility"]).reset_index()
    columns = [Column("date", "Date", "date"), level_column(signal, "value", signal.label)]
    if signal.name == OPTION:
        columns.append(Column("volatility", "Index volatility", "percent", 1))
    return Table(f"{signal.label} by day", rows, columns, signal.help)


def episodes_table(result: Assessment) -> Table:
    return episodes_of("Episodes of decline" if result.lead is None else "Crises", result.signal.episodes, result.lead)
