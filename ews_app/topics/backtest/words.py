"""A signal out of sample, and against its challengers."""

from typing import Any

from ews.parameters import Settings
from ews.signals import MODELS, OPTION, Signal, signals
from ews.text import capital, counted, listed, number
from ews.warning.assessment import Assessment
from ews.warning.backtesting import Backtest
from ews.warning.challengers import label
from ews.warning.record import Record, SignalRecord
from ews_app.table import Column, Table
from ews_app.topics.evidence.words import COMPARISON, PAIRED_P, comparison_row
from ews_app.topics.warning.words import (
    AUC,
    BLOCK_INTERVAL,
    CONFUSION,
    EVENTS,
    FALSE_ALARM_RATE,
    HIT_RATE,
    INTERVAL,
    OBSERVATIONS,
    SAMPLING_LABELS,
    USEFULNESS,
    episodes_of,
    if_by_level,
    level_column,
    period,
    phases,
    scores,
    short,
    tally,
)

_RATES = [HIT_RATE, FALSE_ALARM_RATE, USEFULNESS]


def _span(record: Record) -> str:
    return f"{record.start:%B %Y} to {record.end:%B %Y}"


def _in_prose(name: str) -> str:
    if name in MODELS:
        return f"the {MODELS[name].lower()}"
    return signals()[name].noun if name in signals() else f"your series '{name}'"


def at_the_time_sentence(result: SignalRecord, settings: Settings) -> str:
    record, levels = result.record, result.steps["level"].dropna()
    if not record.events:
        calm = counted(record.observations, f"calm {period(settings)}")
        return (
            f"No event fell in the years that can be back-tested, {_span(record)}, so only false alarms can be "
            f"counted: {record.performance.false_alarms} in {calm}."
        )
    decline = levels.iloc[0] if levels.nunique() == 1 else None
    caught = tally(record.performance, decline, settings)
    if result.manual:
        return f"From {_span(record)}, your threshold {caught}."
    return f"Chosen from what was known at the time, from {_span(record)}, the threshold {caught}."


def optimism_sentence(result: SignalRecord) -> str:
    then, later = result.record.performance.usefulness, result.record.hindsight
    if then is None or later is None:
        return ""
    verdict = " That is no better than always or never warning." if then <= 0 else ""
    best = "for the best one with hindsight" if result.manual else "with hindsight"
    return f"Its usefulness was {number(then)}, against {number(later.usefulness)} {best}.{verdict}"


def samplings_sentence(result: SignalRecord) -> str:
    values = (record.auc.value if record else None for record in result.samplings.values())
    return f"Out of sample, too, the AUC depends on the dates: {phases(values)}."


def ranking_sentence(result: Backtest) -> str:
    own, rivals = result.entry(), [entry for entry in result.ranked if entry.name != result.subject.name]
    subject = short(result.subject)
    area = number(own.record.auc.value)
    if not rivals:
        return f"No challenger can be ranked beside {subject} on this study."
    if own.rank is None:
        return f"The signals cannot be ranked. {own.record.auc.reason}"
    equals = [_in_prose(entry.name) for entry in rivals if entry.rank == own.rank]
    level_with = f", level with {listed(equals)}" if equals else ""
    other = next((entry for entry in rivals if entry.rank != own.rank), None)
    field = f"of {len(result.ranked)}, with an AUC of {area}{level_with}"
    if own.rank == 1:
        sentence = f"{capital(subject)} ranks first {field}."
    else:
        sentence = f"{capital(subject)} does not win: it ranks number {own.rank} {field}."
    if other is None or other.against_option is None:
        return sentence
    if other.against_option.significant:
        clear = "the difference is more than chance would explain"
    else:
        clear = "this sample cannot tell the two apart"
    place = "Next comes" if own.rank == 1 else "The best is"
    return f"{sentence} {place} {_in_prose(other.name)}, at {number(other.record.auc.value)}; {clear}."


def volatility_sentence(result: Backtest) -> str:
    if not {OPTION, "volatility"} <= set(result.values):
        return ""
    if result.constant_rate:
        return "The interest rate is constant here, so the option ranks dates exactly as plain volatility does."
    return "At a constant rate the option would rank dates exactly as plain volatility does: only rates set them apart."


def _row(record: Record) -> dict[str, Any]:
    bounds = {"interval": record.auc.interval, "block": record.block_interval}
    return vars(record) | scores(record.performance) | {"auc": record.auc.value} | bounds


def optimism_table(result: SignalRecord, whole: Assessment) -> Table:
    record, evidence = result.record, whole.signal.evidence
    rows = [
        {"how": "By you" if result.manual else "At the time", **_row(record)},
        {"how": "With hindsight, same dates", **vars(record), "auc": record.hindsight_auc, **scores(record.hindsight)},
    ]
    how = "By you, whole sample" if result.manual else "With hindsight, whole sample"
    rows.append({"how": how, **vars(evidence), "auc": evidence.auc.value} | scores(whole.signal.performance))
    columns = [Column("how", "Threshold chosen"), OBSERVATIONS, EVENTS, AUC, CONFUSION[0], CONFUSION[2], *_RATES]
    note = "The AUC needs no threshold, so it changes only with the dates. The last row is the threshold page's."
    return Table.of("Out of sample beside in sample", rows, columns, note)


def samplings_table(result: SignalRecord) -> Table:
    rows = [{"dates": SAMPLING_LABELS[name], **(_row(one) if one else {})} for name, one in result.samplings.items()]
    columns = [Column("dates", "Dates"), OBSERVATIONS, EVENTS, AUC, INTERVAL, BLOCK_INTERVAL, *_RATES]
    return Table.of("Back-test on other observation dates", rows, columns)


def episodes_table(result: SignalRecord, whole: Assessment) -> Table:
    return episodes_of("Episodes out of sample", result.episodes, whole.lead)


def ranking_table(result: Backtest) -> Table:
    rows = [
        _row(entry.record)
        | {"rank": entry.rank, "name": label(entry.name)}
        | {"p": entry.against_option.difference.p if entry.against_option else None}
        | {"later": entry.record.hindsight.usefulness if entry.record.hindsight else None}
        for entry in result.ranked
    ]
    later = "Usefulness when the threshold, and any model, is fitted to the outcomes of these very dates."
    columns = [
        Column("rank", "Place", "number", 0),
        Column("name", "Signal"),
        AUC,
        INTERVAL,
        BLOCK_INTERVAL,
        PAIRED_P,
        *_RATES,
        Column("later", "With hindsight", "number", 2, later),
    ]
    shared = result.entry().record
    note = (
        f"All on the same {counted(shared.observations, 'date')}, {_span(shared)}, with "
        f"{counted(shared.events, 'event')} in {counted(shared.episodes, 'episode')}. "
        f"Each p is against {short(result.subject)}."
    )
    return Table.of("Signals ranked out of sample", rows, columns, note)


def left_out_sentences(result: Backtest) -> list[str]:
    return [f"Not ranked: {_in_prose(name)}. {reason}" for name, reason in result.left_out.items()]


def head_to_head_table(result: Backtest) -> Table:
    rows = [{"rival": label(name), **comparison_row(one)} for name, one in result.head_to_head.items()]
    note = "An AUC needs no threshold, so each pair uses all the back-test's dates on which the rival has a value."
    title = f"{capital(short(result.subject))} against each challenger"
    return Table.of(title, rows, [Column("rival", "Rival"), *COMPARISON], note)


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
