"""The columns and tables of a signal's record."""

from typing import Any

import pandas as pd

from ews.evaluation.thresholds import Performance
from ews.parameters import Settings
from ews.signals import Signal
from ews.warning.dominance import AucComparison, Dominance
from ews.warning.labels import on_listed_crises
from ews_app.parts.signal.figures import AUC_HELP, USEFULNESS_HELP
from ews_app.table import Column, Table

VERDICTS = {True: "Holds", False: "Fails", None: "Cannot be judged"}
SAMPLING_LABELS = {
    "calendar_quarters": "Calendar quarters",
    "one_month_later": "Quarters a month later",
    "two_months_later": "Quarters two months later",
    "monthly": "Every month",
}

DECLINE = Column("decline", "Decline over", "percent", 1, "A fall in the log of the index over the horizon.")
OBSERVATIONS = Column("observations", "Observations", "number", 0)
EVENTS = Column("events", "Events", "number", 0, "Observations on which a signal would have been right.")
EPISODES = Column("episodes", "Episodes", "number", 0, "Runs of consecutive events.")
AUC = Column("auc", "AUC", "number", 3, AUC_HELP)
INTERVAL = Column("interval", "95% interval", "interval", help="DeLong's, which treats observations as independent.")
ROBUST_INTERVAL = Column(
    "robust", "Robust interval", "interval", help="95%. It allows for a signal that persists, and for runs of events."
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


def level_column(signal: Signal, key: str = "threshold", label: str = "Threshold") -> Column:
    return Column(key, label, "percent", 1) if signal.percent else Column(key, label, "number")


def if_by_level(settings: Settings, *columns: Column) -> tuple[Column, ...]:
    """Columns that mean nothing where the events are the run-ups to the study's own crises."""
    return () if on_listed_crises(settings) else columns


def episodes_of(title: str, episodes: pd.DataFrame, lead: int | None) -> Table:
    columns = [
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("decline", "Largest decline", "percent", 1, DECLINE.help),
        Column("caught", "Caught", "flag"),
        Column("notice_months", "Notice (months)", "number", 0),
    ]
    if lead is None:
        note = "Notice is how long the signal had been on when the fall began. Below zero, it came on later."
    else:
        note = f"Notice runs from the first signal in the {lead} months before the crisis."
    return Table(title, episodes, columns, note)


PAIRED_P = Column("p", "Paired p", "p", help="How often equally good signals would differ this much, by DeLong's test.")
COMPARISON = [
    OBSERVATIONS,
    EVENTS,
    Column("option_auc", "Its AUC", "number", 3, AUC_HELP),
    Column("rival_auc", "Rival's AUC", "number", 3),
    Column("lead", "Its lead", "number", 3),
    Column("robust", "Robust interval", "interval", help="95% for the lead, allowing for persistence."),
    PAIRED_P,
]


def comparison_row(comparison: AucComparison) -> dict[str, Any]:
    difference = comparison.difference
    lead = {"lead": difference.value, "robust": comparison.interval, "p": difference.p}
    return vars(comparison) | lead


def dominance_table(title: str, dominance: Dominance, settings: Settings) -> Table:
    rows = [
        {"rival": contest.label, "verdict": VERDICTS[contest.holds], "decline": level, **comparison_row(comparison)}
        for contest in dominance.contests
        for level, comparison in contest.levels.items()
    ]
    columns = [Column("rival", "Rival"), Column("verdict", "Criterion 3"), *if_by_level(settings, DECLINE), *COMPARISON]
    note = "Each pair is compared on the dates that both have. Criterion 3 holds if the signal leads at every level."
    return Table.of(title, rows, columns, note)
