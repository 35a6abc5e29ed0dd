"""The outlook in sentences."""

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import KEYS, noun
from ews.outlook.record import Record
from ews.outlook.standing import Standing
from ews.text import capital, counted, day, listed, number, percent, some
from ews_app.table import interval

HIGH_RANK = 0.75  # From here a predictor is named as a driver.
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_DRIVERS = {
    "credit_gap": "credit relative to its trend",
    "household_credit": "growth in household credit",
    "business_credit": "growth in business credit",
    "house_prices": "growth in house prices",
    "share_prices": "growth in share prices",
    "yield_curve": "short rates relative to long ones",
}
_VERDICTS = {
    "green": "no unusual build-up of the kind that has come before banking crises",
    "amber": "a build-up of the kind that has come before banking crises",
    "red": "a strong build-up of the kind that has come before banking crises",
}
SCORE_HELP = "The mean of six ranks among all countries' earlier values. 0.5 is ordinary. It is no probability."
AUC_HELP = "How often a quarter before a crisis scored higher than a calm one. 0.5 is chance, and 1 is perfect."


def horizon(result: Outlook) -> str:
    years, rest = divmod(result.horizon, 4)
    return counted(result.horizon, "quarter") if rest else f"{_COUNTS[years - 1]} year{'s' * (years > 1)}"


def title(result: Outlook) -> str:
    return f"the outlook for {result.latest.country}" if result.named else "the outlook"


def alarm(latest: Standing) -> bool | None:
    return True if latest.status in ("amber", "red") else False if latest.all_clear else None


def held(latest: Standing) -> str:
    return f"{_COUNTS[len(latest.predictors) - len(latest.missing) - 1]} of its six predictors"


def answer_sentence(result: Outlook) -> str:
    latest = result.latest
    start = f"On {day(latest.date)} {title(result)}"
    if latest.status is None:
        return f"{start} {'cannot be given' if latest.score is None else 'gave no verdict'}. {latest.reason}"
    if latest.in_crisis:
        return f"{start} was {latest.status}, but a banking crisis was under way, which it does not measure."
    lacking = f" It lacks {_COUNTS[len(latest.missing) - 1]} of its six predictors." if latest.missing else ""
    if latest.still_warned:
        return (
            f"{start} was green, but it warned in {latest.warned_on:%B %Y}, and a warning runs for {horizon(result)}: "
            f"the score falls as a boom ends, before the bust.{lacking}"
        )
    return f"{start} was {latest.status}: the data show {_VERDICTS[latest.status]}.{lacking}"


def _frequencies(record: Record, status: str) -> tuple[str, str] | None:
    """What followed this colour, and what followed those that it is set against."""
    other, name = ("amber_or_red", "amber or red") if status == "green" else ("green", "green")
    own, against = record.followed[status].share, record.followed[other].share
    if own is None:
        return None
    return percent(own, 0), "" if against is None else f", against {percent(against, 0)} when {name}"


def followed_sentence(result: Outlook) -> str:
    """What has followed today's colour, in whole sentences. It is empty where there is no colour."""
    status, record, whole = result.latest.status, result.record, result.hindsight
    if status is None:
        return ""
    where, within = f"across {counted(result.reference_countries, 'country', 'countries')}", horizon(result)
    if result.latest.missing:
        where = "across countries scored on the same predictors"
    if then := _frequencies(record, status):
        lead = f"On the record known then, {where}" if whole else capital(where)
        text = f"{lead}, a crisis began within {within} in {then[0]} of such quarters{then[1]}."
        if record.interval is None:
            text += " That is too little evidence to tell from chance."
        elif not record.beats_chance:
            text += f" The outlook {'had' if whole else 'has'} done no better than chance."
    else:
        text = record.reason or f"No {status} quarter {'could then' if whole else 'can yet'} be judged."
    if whole and (later := _frequencies(whole, status)):
        what = f"it was {later[0]}" if then else f"a crisis began within {within} in {later[0]} of such quarters"
        doubt = "" if whole.beats_chance else ", and no better than chance"
        text += f" With hindsight, on data to {whole.known_on.year}, {what}{later[1]}{doubt}."
    return text


def drivers_sentence(result: Outlook) -> str:
    """The predictors that stand highest. It is empty where there is no score."""
    latest = result.latest
    if latest.score is None:
        return ""
    ranks = sorted(((rank, key) for key, rank in latest.predictors.items() if rank is not None), reverse=True)
    high = [(rank, key) for rank, key in ranks if rank >= HIGH_RANK][:3]
    first, *others = high or ranks[:1]
    named = [
        f"{_DRIVERS[first[1]]} (above {percent(first[0], 0)} of earlier readings)",
        *(f"{_DRIVERS[key]} ({percent(rank, 0)})" for rank, key in others),
    ]
    if not high:
        text = f"No predictor stands out; the highest is {named[0]}."
    elif latest.status in ("amber", "red"):
        text = f"It is driven by {listed(named)}."
    else:
        text = f"Worth watching: {listed(named)}."
    return text + (f" It cannot see {listed(map(noun, latest.missing))}." if latest.missing else "")


def countries_sentence(result: Outlook) -> str:
    by_status = {
        status: [one.country for one in result.countries if one.status == status]
        for status in ("red", "amber", "green", None)
    }

    def told(status: str | None) -> str:
        names = by_status[status]
        verb = ("is" if len(names) == 1 else "are") if status else ("has" if len(names) == 1 else "have")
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


def record_sentence(record: Record) -> str:
    if record.auc is None or record.start is None or record.end is None:
        return record.reason or ""
    verdict = record.reason or f"That is {'' if record.beats_chance else 'no '}better than chance."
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


def colours_sentence(record: Record) -> str:
    if record.colours_start is None or record.hit_rate is None or record.false_alarm_rate is None:
        return ""
    text = (
        f"From {record.colours_start.year}, the outlook was amber or red in {percent(record.hit_rate, 0)} of the "
        f"quarters before a crisis, and in {percent(record.false_alarm_rate, 0)} of the others."
    )
    crises = counted(record.crises_judged, "crisis", "crises")
    return text + (f" It warned of {record.crises_warned} of {crises}." if record.crises_judged else "")
