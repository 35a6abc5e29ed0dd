"""The probability of failure from banks' reports: who ranks worst, and how the model weighs each ratio."""

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.threshold import WatchThreshold
from ews.text import counted, day, percent


def risk_sentence(risk: FailureRisk) -> str:
    rows = risk.institutions
    first = rows.iloc[0]
    hindsight = " This is hindsight: the model was fitted to later failures." if risk.hindsight else ""
    return (
        f"Of {counted(len(rows), 'bank')} on {day(risk.date)}, {first['name']} is likeliest to fail within "
        f"{risk.months} months, at {percent(first['probability'])}; the median bank is at "
        f"{percent(rows['probability'].median(), 2)}.{hindsight}"
    )


def threshold_sentence(chosen: WatchThreshold) -> str:
    if chosen.probability is None:
        return f"No bank is flagged, because the rule finds no threshold. {chosen.reason}"
    banks = counted(len(chosen.flagged), "bank")
    level = percent(chosen.probability, 2)
    if chosen.rule == "capacity":
        today = f"The list holds the riskiest {banks}, down to a probability of {level}."
        rule = "taking each quarter's riskiest"
    else:
        today = f"The threshold is a probability of {level}, and flags {banks}."
        rule = "that threshold"
    if chosen.hit_rate is None:
        return f"{today} The study has too few past failures to say what a list of that length would catch."
    if chosen.shipped:
        whose = "other banks' reports that the shipped model"
        caught = f"{percent(chosen.hit_rate, 0)} of those"
    else:
        whose = "reports that the model"
        caught = f"{chosen.caught:,} of the {chosen.before_failure:,}"
    return (
        f"{today} On the {whose} was fitted to, {rule} flags {caught} that came before a failure, and "
        f"{percent(chosen.false_alarm_rate)} of the others."
    )
