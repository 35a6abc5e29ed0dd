"""A signal's record, thresholds and signal."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ews.parameters import Settings
from ews.parameters.spelling import setting
from ews.signals import OPTION, Signal
from ews.text import counted, day, listed, number, percent
from ews.warning.assessment import Assessment
from ews.warning.calibration import RuleResult, ThresholdSpread
from ews.warning.criteria import Criteria
from ews.warning.dominance import SIGNIFICANCE, Dominance
from ews.warning.events import price_fall
from ews.warning.labels import on_listed_crises
from ews.warning.record import Record
from ews.warning.thresholds import Performance, for_signal
from ews_app.blocks import KeyFigure
from ews_app.table import Column, Table

AUC_HELP = "The chance that the signal was higher before a decline or crisis than in a calm period. 0.5 is a coin toss."
USEFULNESS_HELP = "The share of the loss saved over always or never warning. 1 is perfect; 0 or less is no use."
SAMPLING_LABELS = {
    "calendar_quarters": "Calendar quarters",
    "one_month_later": "Quarters ending a month later",
    "two_months_later": "Quarters ending two months later",
    "monthly": "Every month",
}
VERDICTS = {True: "Holds", False: "Fails", None: "Cannot be judged"}

DECLINE = Column("decline", "Decline over", "percent", 1, "A fall in the log of the index over the horizon.")
OBSERVATIONS = Column("observations", "Observations", "number", 0)
EVENTS = Column("events", "Events", "number", 0, "Observations on which a signal would have been right.")
EPISODES = Column("episodes", "Episodes", "number", 0, "Runs of consecutive events.")
AUC = Column("auc", "AUC", "number", 3, AUC_HELP)
INTERVAL = Column("interval", "95% interval", "interval", help="DeLong's, which treats observations as independent.")
BLOCK_INTERVAL = Column(
    "block", "Block interval", "interval", help="95%, from resampled two-year blocks: it allows for clustering."
)
P_VALUE = Column("p", "p against 0.5", "p", help="How often a useless signal would lie this far from 0.5, by DeLong.")
HIT_RATE = Column("hit_rate", "Hit rate", "percent", 0, "The share of events that carried a signal.")
FALSE_ALARM_RATE = Column("false_alarm_rate", "False-alarm rate", "percent", 0, "The share of calm periods that did.")
USEFULNESS = Column("usefulness", "Usefulness", "number", 2, USEFULNESS_HELP)
PRECISION = Column("precision", "Precision", "percent", 0, "The share of signals that were right.")
CONFUSION = (
    Column("hits", "Hits", "number", 0),
    Column("misses", "Misses", "number", 0),
    Column("false_alarms", "False alarms", "number", 0),
    Column("quiet", "Rightly quiet", "number", 0),
    HIT_RATE,
    FALSE_ALARM_RATE,
    PRECISION,
    USEFULNESS,
)


def scores(performance: Performance | None) -> dict[str, Any]:
    return vars(performance) if performance else {}


def short(signal: Signal) -> str:
    return "the option" if signal.name == OPTION else signal.noun


def level_column(signal: Signal, key: str = "threshold", label: str = "Threshold") -> Column:
    return Column(key, label, "percent", 1) if signal.percent else Column(key, label, "number")


def if_by_level(settings: Settings, *columns: Column) -> tuple[Column, ...]:
    """Columns that mean nothing where the events are the run-ups to the study's own crises."""
    return () if on_listed_crises(settings) else columns


def standing_note(signal: Signal) -> str:
    """What a signal other than the option is, and whether the threshold found here is used anywhere else."""
    if signal.moves:
        return f"{signal.help} The first page and the briefing judge it by its own model, not by this threshold."
    if signal.name == OPTION:
        return ""
    return signal.help if signal.watched else f"{signal.help} It is not on the first page."


def use_note(signal: Signal, settings: Settings) -> str:
    everywhere = signal.watched and not signal.moves
    note = (
        "The first page, the scenarios and the link all use this threshold."
        if everywhere
        else "The link keeps this threshold."
    )
    if for_signal(settings, signal)["threshold_rule"] == "manual":
        return note
    return f"{note} One rule serves all signals, and chooses afresh as data arrive: 'Set it myself' keeps this number."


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
        f"On these data it did no better than chance (AUC {number(evidence.auc.value, 3)}, "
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
    latest, spelt = result.latest, result.subject.text
    stands = f"{result.subject.noun} stood at {spelt(latest.value)} on {day(latest.date)}"
    threshold, red = spelt(latest.threshold), spelt(latest.red_threshold)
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
    events, unit = scored.hits + scored.misses, period(settings)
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
    evidence, scored = result.signal.evidence, result.signal.performance
    if scored is not None and evidence.events:
        manual = for_signal(settings, result.subject)["threshold_rule"] == "manual"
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


def spread_sentence(spread: ThresholdSpread, signal: Signal) -> str:
    if spread.interval is None:
        return spread.reason or ""
    share = spread.share_signalling
    agree = "None" if share == 0 else "All" if share == 1 else percent(share, 1 if (share or 0) > 0.99 else 0)
    failed = f" On {spread.failed} more, the rule found none." if spread.failed else ""
    return (
        f"On {len(spread.thresholds):,} histories resampled in two-year blocks, nine thresholds in ten lie from "
        f"{' to '.join(map(signal.text, spread.interval))}, with a median of {signal.text(spread.median)}. {agree} of "
        f"them would make today's value a warning.{failed}"
    )


def levels_table(result: Assessment, settings: Settings) -> Table:
    found = [level.evidence for level in result.levels]
    rows = [
        vars(e)
        | {"fall": price_fall(e.decline), "auc": e.auc.value, "p": e.auc.p}
        | {"interval": e.auc.interval, "block": e.block_interval}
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
        BLOCK_INTERVAL,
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
    amber, red = result.signal.performance, result.signal.red
    rows = [{"colour": name, **vars(scored)} for name, scored in (("Amber or red", amber), ("Red", red)) if scored]
    note = ""
    if amber and red is None:
        note = "The sample is too thin to give a red threshold. Set one yourself."
    elif amber and red and red.threshold == amber.threshold:
        note = "The chosen threshold is already as strict as red, so every warning is red."
    elif red and red.precision is None:
        note = "No scored date reached red, so it has no record."
    elif amber and red and (red.precision or 0) <= (amber.precision or 0):
        note = "Red has been rarer than amber, but no more often right."
    return Table.of(
        "Amber and red", rows, [Column("colour", "Warning"), level_column(result.subject), *CONFUSION], note
    )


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


def stability_detail(criteria: Criteria) -> str:
    return f"It falls at {listed(percent(level) for level in criteria.breaks_at)}." if criteria.breaks_at else ""


def _dominance_detail(dominance: Dominance) -> str:
    comparisons = [one for contest in dominance.contests for one in contest.levels.values()]
    tested = [one.difference.p for one in comparisons if one.difference.p is not None]
    leads = sum((one.difference.value or 0) > 0 for one in comparisons)
    if all(one.difference.value is None for one in comparisons):
        return ""
    apart = sum(p < SIGNIFICANCE for p in tested)
    test = f" The paired test finds a real difference, either way, in {apart or 'none'} of them." if tested else ""
    return f"It leads in {leads} of {counted(len(comparisons), 'comparison')}.{test}"


def criteria_table(result: Assessment, dominance: Dominance | None) -> Table:
    """The third criterion is there if its contests are given."""
    criteria = result.criteria
    bounds = {
        True: "The lower 95% bound does too.",
        False: "The lower 95% bound does not, at one level or more.",
        None: "Some levels have no interval.",
    }
    timing, falls = bounds[criteria.timing_lower_bound] if criteria.timing else "", stability_detail(criteria)
    rows = [
        ("1. Timing", "The AUC exceeds 0.5 at every level", VERDICTS[criteria.timing], timing),
        ("2. Stability", "The AUC does not fall as declines deepen", VERDICTS[criteria.stability], falls),
    ]
    if dominance is not None:
        test = "The AUC exceeds that of the paper's other volatility windows at every level"
        rows.append(("3. Dominance", test, VERDICTS[dominance.holds], _dominance_detail(dominance)))
    columns = [Column(key, key.capitalize()) for key in ("criterion", "test", "verdict", "detail")]
    return Table.of("Criteria", rows, columns, criteria.reason or "")


def history_table(result: Assessment) -> Table:
    signal, rows = result.subject, result.values.to_frame().join(result.history["volatility"]).reset_index()
    columns = [Column("date", "Date", "date"), level_column(signal, "value", signal.label)]
    if signal.name == OPTION:
        columns.append(Column("volatility", "Index volatility", "percent", 1))
    return Table(f"{signal.label} by day", rows, columns, signal.help)


def episodes_of(title: str, episodes: pd.DataFrame, lead: int | None) -> Table:
    columns = [
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("decline", "Largest decline", "percent", 1, DECLINE.help),
        Column("caught", "Caught", "flag"),
        Column("notice_months", "Notice (months)", "number", 0),
    ]
    if lead is None:
        note = (
            "Notice is how long the signal had been on when the fall began; the calm periods in that time count as "
            "false alarms. Below zero, it came on during the episode."
        )
    else:
        note = (
            f"Notice runs from the first signal in the {lead} months before the crisis. A crisis whose run-up lies "
            "wholly in an earlier one, or in its aftermath, is not scored."
        )
    return Table(title, episodes, columns, note)


def episodes_table(result: Assessment) -> Table:
    return episodes_of("Episodes of decline" if result.lead is None else "Crises", result.signal.episodes, result.lead)
