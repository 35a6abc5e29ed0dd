"""The outlook in sentences and key figures."""

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import LEAST_PREDICTORS, noun
from ews.outlook.record import OutlookRecord
from ews.text import capital, counted, listed, number, percent, some
from ews_app.blocks import Answer, KeyFigure
from ews_app.table import interval

SCORE_HELP = "The mean of six ranks among all countries' earlier values. 0.5 is ordinary. It is no probability."
AUC_HELP = "How often a quarter before a crisis scored higher than a calm one. 0.5 is chance, and 1 is perfect."
HIGH_RANK = 0.75  # From here a predictor is named as a driver.


def horizon(result: Outlook) -> str:
    years, rest = divmod(result.horizon, 4)
    return counted(result.horizon, "quarter") if rest else counted(years, "year")


def answer(result: Outlook) -> Answer:
    """Green is no all-clear during a crisis, or while an earlier warning runs."""
    latest = result.latest
    subject = f"The outlook for {latest.country}" if result.named else "The outlook"
    lead = f"{subject} is {latest.status}."
    if latest.score is None:
        lead = f"{subject} cannot be given."
        told = f"A score needs {LEAST_PREDICTORS} of the six predictors, and it has {6 - len(latest.missing)}."
    elif latest.status is None:
        lead = f"{subject} has no colour."
        told = latest.reason or ""
    elif latest.in_crisis:
        lead = f"{subject} is {latest.status}, but a banking crisis is under way."
        told = "It reads the build-up to one, and usually falls once it has begun."
    elif latest.still_warned:
        lead = f"{subject} is green, but its warning of {latest.warned_on:%B %Y} still runs."
        told = "The score falls as a boom ends, before the bust."
    else:
        told = _followed(result)
    alarm = True if latest.status in ("amber", "red") else False if latest.all_clear else None
    return Answer(told, lead=lead, alarm=alarm, amber=latest.status == "amber", brief="Years ahead")


def _followed(result: Outlook) -> str:
    """What has followed this colour, on the record known at the as-of date."""
    record = result.record
    status = result.latest.status or ""
    others = ["amber", "red"] if status == "green" else ["green"]
    own = record.frequency(status)
    against = record.frequency(*others)
    if own is None:
        return f"No earlier {status} quarter can be judged, so it has no record."
    beside = "" if against is None else f", against {percent(against, 0)} when {' or '.join(others)}"
    doubt = "" if record.beats_chance else " That could be chance."
    return f"A crisis followed {percent(own, 0)} of such quarters within {horizon(result)}{beside}.{doubt}"


def figures(result: Outlook) -> list[KeyFigure]:
    latest = result.latest
    record = result.record
    lacking = f", on {6 - len(latest.missing)} of 6 predictors" if latest.missing else ""
    rate = record.performance.false_alarm_rate
    alarms = "" if rate is None else f"in all countries; false alarms in {percent(rate, 0)} of calm quarters"
    warned = f"{record.crises_warned} of {record.crises_judged}" if record.crises_judged else "No record"
    found = [
        KeyFigure("Score", number(latest.score), f"{latest.date:%B %Y}{lacking}", SCORE_HELP),
        KeyFigure("Amber from", number(latest.amber), f"red from {number(latest.red)}"),
        KeyFigure("Crises warned of", warned, alarms),
        _auc_figure("AUC, as known then" if result.hindsight else "AUC", record),
    ]
    return [*found, _auc_figure("AUC, with hindsight", result.hindsight)] if result.hindsight else found


def _auc_figure(label: str, record: OutlookRecord) -> KeyFigure:
    note = f"{interval(record.interval)}; 0.5 is chance" if record.interval else "too few crises to tell from chance"
    return KeyFigure(label, number(record.auc), note, AUC_HELP)


def drivers_sentence(result: Outlook) -> str:
    """It is empty where there is no score."""
    if result.latest.score is None:
        return ""
    ranks = sorted(((rank, key) for key, rank in result.latest.predictors.items() if rank is not None), reverse=True)
    high = [f"{noun(key)} ({percent(rank, 0)})" for rank, key in ranks[:3] if rank >= HIGH_RANK]
    return f"Highest against earlier readings: {listed(high)}." if high else "No predictor stands out."


def countries_sentence(result: Outlook) -> str:
    groups: dict[str, list[str]] = {"Red": [], "Amber": [], "Green, but no all-clear": [], "No colour": []}
    for one in result.countries:
        if not one.all_clear:
            group = "Green, but no all-clear" if one.status == "green" else (one.status or "no colour").capitalize()
            groups[group].append(one.country)
    clear = sum(one.all_clear for one in result.countries)
    named = [f"{group}: {some(names, 6)}." for group, names in groups.items() if names]
    return " ".join([*named, f"Green: {clear} of {len(result.countries)} countries."])


def record_sentence(result: Outlook) -> str:
    record = result.record
    if record.auc is None or record.start is None or record.end is None:
        return record.reason or ""
    verdict = "better than chance" if record.beats_chance else "which cannot be told from chance"
    countries = counted(result.reference_countries, "country", "countries")
    source = "BIS and OECD series and Laeven and Valencia's crises" if result.shipped else "this study's data"
    beside = [f"the credit gap alone had {number(record.credit_gap_auc)}"] if record.credit_gap_auc else []
    if result.hindsight and result.hindsight.auc:
        beside.append(f"with hindsight the score has {number(result.hindsight.auc)}")
    return (
        f"From {record.start.year} to {record.end.year}, on {source} for {countries}, its AUC was "
        f"{number(record.auc)}, {verdict}. {capital(listed(beside)) + '.' if beside else ''}"
    ).strip()
