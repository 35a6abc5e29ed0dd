"""Tables: a signal out of sample, and against its challengers."""

from typing import Any

from ews.evaluation import Record
from ews.parameters import Settings
from ews.signals import Signal
from ews.text import counted, listed
from ews.warning.assessment import Assessment
from ews.warning.backtesting import Backtest
from ews.warning.challengers import label
from ews.warning.record import SignalRecord
from ews_app.parts.signal.document import with_hindsight
from ews_app.parts.signal.tables import (
    AUC,
    COMPARISON,
    CONFUSION,
    EVENTS,
    FALSE_ALARM_RATE,
    HIT_RATE,
    INTERVAL,
    OBSERVATIONS,
    PAIRED_P,
    ROBUST_INTERVAL,
    SAMPLING_LABELS,
    USEFULNESS,
    comparison_row,
    episodes_of,
    if_by_level,
    level_column,
    scores,
)
from ews_app.table import Column, Table

_RATES = [HIT_RATE, FALSE_ALARM_RATE, USEFULNESS]


def _row(record: Record) -> dict[str, Any]:
    bounds = {"interval": record.delong.interval, "robust": record.interval}
    return vars(record) | scores(record.performance) | bounds


def optimism_table(result: SignalRecord, whole: Assessment) -> Table:
    record = result.record
    evidence = whole.signal.evidence
    rows = [
        {"how": "By you" if result.manual else "At the time", **_row(record)},
        {"how": "With hindsight, same dates", **vars(record.hindsight), **scores(with_hindsight(record))},
    ]
    how = "By you, whole sample" if result.manual else "With hindsight, whole sample"
    rows.append({"how": how, **vars(evidence), "auc": evidence.auc.value} | scores(whole.signal.performance))
    columns = [Column("how", "Threshold chosen"), OBSERVATIONS, EVENTS, AUC, CONFUSION[0], CONFUSION[2], *_RATES]
    return Table.of("Out of sample beside in sample", rows, columns)


def samplings_table(result: SignalRecord) -> Table:
    rows = [{"dates": SAMPLING_LABELS[name], **(_row(one) if one else {})} for name, one in result.samplings.items()]
    columns = [Column("dates", "Dates"), OBSERVATIONS, EVENTS, AUC, INTERVAL, ROBUST_INTERVAL, *_RATES]
    return Table.of("Back-test on other observation dates", rows, columns)


def episodes_table(result: SignalRecord, whole: Assessment) -> Table:
    return episodes_of("Episodes out of sample", result.episodes, whole.lead)


def ranking_table(result: Backtest) -> Table:
    rows = [
        _row(entry.record)
        | {"rank": entry.rank, "name": label(entry.name)}
        | {"p": entry.against_option.difference.p if entry.against_option else None}
        | {"later": entry.record.hindsight and entry.record.hindsight.performance.usefulness}
        for entry in result.ranked
    ]
    later = "Usefulness when the threshold, and any model, is fitted to the outcomes of these very dates."
    columns = [
        Column("rank", "Place", "number", 0),
        Column("name", "Signal"),
        AUC,
        INTERVAL,
        ROBUST_INTERVAL,
        PAIRED_P,
        *_RATES,
        Column("later", "With hindsight", "number", 2, later),
    ]
    shared = result.entry().record
    note = f"All on the same {counted(shared.observations, 'date')}, with {counted(shared.events, 'event')}."
    if result.left_out:
        note += f" Not ranked, for lack of data or of a record on these dates: {listed(map(label, result.left_out))}."
    return Table.of("Signals ranked out of sample", rows, columns, note)


def head_to_head_table(result: Backtest) -> Table:
    rows = [{"rival": label(name), **comparison_row(one)} for name, one in result.head_to_head.items()]
    note = "Each pair uses all the back-test's dates on which the rival has a value."
    return Table.of("Against each challenger", rows, [Column("rival", "Rival"), *COMPARISON], note)


def steps_table(result: SignalRecord, signal: Signal, settings: Settings) -> Table:
    steps = result.steps.dropna(subset="threshold").reset_index()
    columns = [
        Column("date", "Date", "date"),
        level_column(signal, "value", signal.label),
        level_column(signal, label="Threshold then"),
        Column("signal", "Signal", "flag"),
        *if_by_level(settings, Column("level", "Level then", "percent", 1)),
        Column("decline", "Decline that followed", "percent", 1),
        Column("event", "Event", "flag"),
    ]
    return Table("Every signal at the time", steps.assign(signal=steps["value"] >= steps["threshold"]), columns)
