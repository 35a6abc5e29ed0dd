"""The outlook in sentences."""

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import KEYS, noun
from ews.outlook.record import OutlookRecord
from ews.outlook.standing import Standing
from ews.text import counted, day, listed, number, percent, some
from ews_app.table import interval

SCORE_HELP = "The mean of six ranks among all countries' earlier values. 0.5 is ordinary. It is no probability."
AUC_HELP = "How often a quarter before a crisis scored higher than a calm one. 0.5 is chance, and 1 is perfect."


def alarm(latest: Standing) -> bool | None:
    if latest.status in ("amber", "red"):
        return True
    return False if latest.all_clear else None


def countries_sentence(result: Outlook) -> str:
    by_status = {
        status: [one.country for one in result.countries if one.status == status]
        for status in ("red", "amber", "green", None)
    }

    def told(status: str | None) -> str:
        names = by_status[status]
        singular, plural = ("is", "are") if status else ("has", "have")
        verb = singular if len(names) == 1 else plural
        return f"{len(names)} {verb} {status or 'no colour'}" + (f" ({some(names, 6)})" if status != "green" else "")

    doubtful = [one.country for one in result.countries if one.status == "green" and not one.all_clear]
    doubt = f" Green is no all-clear for {some(doubtful, 6)}." if doubtful else ""
    if len(by_status["green"]) == len(result.countries):
        return f"All {len(result.countries)} countries were green on {day(result.latest.date)}.{doubt}"
    parts = listed(told(status) for status, names in by_status.items() if names)
    return f"Of {len(result.countries)} countries on {day(result.latest.date)}, {parts}.{doubt}"


def source_sentence(result: Outlook) -> str:
    countries = counted(result.reference_countries, "country", "countries")
    source = f"the shipped reference of {countries}" if result.shipped else f"this study's {countries}"
    text = f"Ranks, thresholds and the record come from {source}, each year from the years before."
    if len(keys := result.latest.judged_on) < len(KEYS):
        text += f" For thresholds and the record, they are scored on {listed(map(noun, keys))} alone."
    if result.shipped:
        text += " The reference is computed from BIS and OECD series and from Laeven and Valencia's crises."
    return text


def record_sentence(record: OutlookRecord) -> str:
    if record.auc is None or record.start is None or record.end is None:
        return record.reason or ""
    verdict = record.reason or "That cannot be told from chance."
    if record.beats_chance:
        verdict = "That is better than chance."
    spread = f" (95% interval {interval(record.interval)})" if record.interval else ""
    text = (
        f"From {record.start.year} to {record.end.year} the score's AUC was {number(record.auc)}{spread}, where 0.5 is "
        f"chance and 1 is perfect. {verdict}"
    )
    if record.credit_gap_auc is not None:
        text += f" The credit gap alone had {number(record.credit_gap_auc)}."
    if len(eras := record.eras.dropna(subset="auc")) == 2:
        text += f" The score had {listed(f'{number(era.auc)} {era.period.lower()}' for era in eras.itertuples())}."
    return text


def colours_sentence(record: OutlookRecord) -> str:
    rates = record.performance
    if record.colours_start is None or rates.hit_rate is None or rates.false_alarm_rate is None:
        return ""
    text = (
        f"From {record.colours_start.year}, the outlook was amber or red in {percent(rates.hit_rate, 0)} of the "
        f"quarters before a crisis, and in {percent(rates.false_alarm_rate, 0)} of the others."
    )
    crises = counted(record.crises_judged, "crisis", "crises")
    return text + (f" It warned of {record.crises_warned} of {crises}." if record.crises_judged else "")
