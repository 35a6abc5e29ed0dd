"""A signal's reading and record in sentences."""

from collections.abc import Iterable

from ews.evaluation import Record
from ews.evaluation.thresholds import Performance
from ews.parameters import Settings
from ews.signals import OPTION, Signal
from ews.text import counted, day, number, percent
from ews.warning.assessment import Assessment
from ews.warning.events import price_fall
from ews.warning.labels import on_listed_crises
from ews.warning.record import SignalRecord
from ews.warning.rules import rule_of
from ews_app.blocks import KeyFigure

AUC_HELP = "The chance that the signal was higher before a decline or crisis than in a calm period. 0.5 is a coin toss."
USEFULNESS_HELP = "The share of the loss saved over always or never warning. 1 is perfect; 0 or less is no use."
SAMPLING_LABELS = {
    "calendar_quarters": "Calendar quarters",
    "one_month_later": "Quarters ending a month later",
    "two_months_later": "Quarters ending two months later",
    "monthly": "Every month",
}


def short(signal: Signal) -> str:
    return "the option" if signal.name == OPTION else signal.noun


def tally_figures(scored: Performance, suffix: str = "") -> list[KeyFigure]:
    events = "no events" if scored.hit_rate is None else f"{percent(scored.hit_rate, 0)} of events"
    calm = f"{percent(scored.false_alarm_rate, 0)} of calm periods"
    return [
        KeyFigure(f"Hits{suffix}", f"{scored.hits} of {scored.hits + scored.misses}", events),
        KeyFigure(f"False alarms{suffix}", f"{scored.false_alarms} of {scored.false_alarms + scored.quiet}", calm),
    ]


def period(settings: Settings) -> str:
    return "month" if settings["frequency"] == "monthly" else "quarter"


def chance_sentence(result: Assessment) -> str:
    """Empty unless the signal's record could be luck."""
    evidence = result.signal.evidence
    if evidence.beats_chance or result.latest.status is None:
        return ""
    so = "its silence is no all-clear" if result.latest.status == "green" else "it is weak evidence"
    if evidence.interval is None:
        return f"It has too few past events to tell it from chance, so {so}."
    low, high = map(number, evidence.interval)
    return (
        f"On these data it cannot be told from chance (AUC {number(evidence.auc.value, 3)}, "
        f"95% interval {low} to {high}), so {so}."
    )


def untested_sentence(result: Assessment, tested: Record | None) -> str:
    """Empty unless an all-clear would rest on the whole sample alone."""
    if alarm(result) is not False or (tested and tested.beats_chance):
        return ""
    return "Its back-test cannot tell it from chance, so its silence is no all-clear."


def alarm(result: Assessment) -> bool | None:
    """A signal that may be luck gives no all-clear."""
    return result.latest.signal or (None if chance_sentence(result) else result.latest.signal)


def signal_sentence(result: Assessment) -> str:
    return f"{_standing(result)} {chance_sentence(result)}".strip()


def _standing(result: Assessment) -> str:
    latest = result.latest
    spelt = result.subject.text
    stands = f"{result.subject.noun} stood at {spelt(latest.value)} on {day(latest.date)}"
    threshold = spelt(latest.threshold)
    red = spelt(latest.red_threshold)
    if latest.status is None:
        return f"No signal can be given: {stands}, but it has no threshold. {latest.reason}"
    if latest.status == "green":
        return f"No warning: {stands}, below its threshold of {threshold}."
    if latest.status == "red":
        both = f"its threshold of {threshold}" + (f" and the red one of {red}" if red != threshold else "")
        return f"Warning (red): {stands}, at or above {both}."
    short_of_red = "" if latest.red_threshold is None else f" but below the red one of {red}"
    return f"Warning (amber): {stands}, at or above its threshold of {threshold}{short_of_red}."


def tally(scored: Performance, decline: float | None, settings: Settings) -> str:
    """What a signal caught and how often it was wrong. `decline` is None where the level moves."""
    events = scored.hits + scored.misses
    unit = period(settings)
    if settings["labels"] == "lead":
        caught = f"{counted(events, unit)} in the {settings['lead_months']} months before a crisis"
    else:
        within = f"within {counted(settings['horizon_months'], 'month')}"
        if decline is None:
            caught = f"{counted(events, 'unusually large decline')} {within}"
        else:
            caught = f"{counted(events, 'decline')} of over {percent(decline)} {within}"
    calm = counted(scored.false_alarms + scored.quiet, f"calm {unit}")
    return f"signalled {scored.hits} of {caught}, and raised a false alarm in {scored.false_alarms} of {calm}"


def record_sentence(result: Assessment, settings: Settings) -> str:
    evidence = result.signal.evidence
    scored = result.signal.performance
    if scored is not None and evidence.events:
        manual = rule_of(result.subject, settings).method == "manual"
        whose = "On the whole sample, your" if manual else "With hindsight, this"
        return f"{whose} threshold {tally(scored, evidence.decline, settings)}."
    if result.lead is None:
        within = counted(settings["horizon_months"], "month")
        held = f"{counted(evidence.events, 'decline')} of over {percent(evidence.decline)} within {within}"
    else:
        held = f"{counted(evidence.events, period(settings))} in the run-up to a crisis"
    remedy = "" if evidence.events or on_listed_crises(settings) else " Quantiles give levels that it has seen."
    return f"The sample holds {held}.{remedy}"


def logs_sentence(decline: float) -> str:
    return f"Declines are measured in logs: {percent(decline)} is a fall of {percent(price_fall(decline))} in price."


def outcome_note(result: Assessment, settings: Settings) -> str:
    if on_listed_crises(settings):
        return f"The crises are the study's own, and scoring starts in {result.observations.index.min():%B %Y}."
    return logs_sentence(result.signal.evidence.decline)


def phases(values: Iterable[float | None]) -> str:
    first, second, third, monthly = ("undefined" if value is None else number(value) for value in values)
    return (
        f"{first} on calendar quarters, {second} and {third} on quarters that end one and two months later, and "
        f"{monthly} on every month"
    )


def samplings_sentence(result: Assessment) -> str:
    return (
        f"The AUC depends on the dates sampled: {phases(a.value for a in result.signal.evidence.samplings.values())}."
    )


def span_of(record: Record) -> str:
    return f"{record.start:%B %Y} to {record.end:%B %Y}"


def at_the_time_sentence(result: SignalRecord, settings: Settings) -> str:
    record = result.record
    levels = result.steps["level"].dropna()
    if not record.events:
        calm = counted(record.observations, f"calm {period(settings)}")
        return (
            f"No event fell in the years that can be back-tested, {span_of(record)}, so only false alarms can be "
            f"counted: {record.performance.false_alarms} in {calm}."
        )
    decline = levels.iloc[0] if levels.nunique() == 1 else None
    caught = tally(record.performance, decline, settings)
    if result.manual:
        return f"From {span_of(record)}, your threshold {caught}."
    return f"Chosen from what was known at the time, from {span_of(record)}, the threshold {caught}."


def with_hindsight(record: Record) -> Performance | None:
    """None where even hindsight gives no threshold."""
    if record.hindsight is None or record.hindsight.performance.threshold is None:
        return None
    return record.hindsight.performance


def optimism_sentence(result: SignalRecord) -> str:
    then = result.record.performance.usefulness
    later = with_hindsight(result.record)
    if then is None or later is None:
        return ""
    verdict = " That is no better than always or never warning." if then <= 0 else ""
    best = "for the best one with hindsight" if result.manual else "with hindsight"
    return f"Its usefulness was {number(then)}, against {number(later.usefulness)} {best}.{verdict}"
