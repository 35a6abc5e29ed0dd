"""The outlook's answer, what drives it, and what has followed such scores."""

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import noun
from ews.outlook.record import OutlookRecord
from ews.outlook.standing import Standing
from ews.text import capital, counted, day, listed, percent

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


def horizon(result: Outlook) -> str:
    years, rest = divmod(result.horizon, 4)
    if rest:
        return counted(result.horizon, "quarter")
    return "one year" if years == 1 else f"{_COUNTS[years - 1]} years"


def title(result: Outlook) -> str:
    return f"the outlook for {result.latest.country}" if result.named else "the outlook"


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


def _frequencies(record: OutlookRecord, status: str) -> tuple[str, str] | None:
    """What followed this colour, and what followed those that it is set against."""
    others = ["amber", "red"] if status == "green" else ["green"]
    own = record.frequency(status)
    against = record.frequency(*others)
    if own is None:
        return None
    return percent(own, 0), "" if against is None else f", against {percent(against, 0)} when {' or '.join(others)}"


def followed_sentence(result: Outlook) -> str:
    """What has followed today's colour, in whole sentences. It is empty where there is no colour."""
    status = result.latest.status
    record = result.record
    whole = result.hindsight
    if status is None:
        return ""
    where = f"across {counted(result.reference_countries, 'country', 'countries')}"
    within = horizon(result)
    if result.latest.missing:
        where = "across countries scored on the same predictors"
    if then := _frequencies(record, status):
        lead = f"On the record known then, {where}" if whole else capital(where)
        text = f"{lead}, a crisis began within {within} in {then[0]} of such quarters{then[1]}."
        if record.interval is None:
            text += " That is too little evidence to tell from chance."
        elif not record.beats_chance:
            text += f" That record {'could not' if whole else 'cannot'} be told from chance."
    else:
        text = record.reason or f"No {status} quarter {'could then' if whole else 'can yet'} be judged."
    if whole and (later := _frequencies(whole, status)):
        what = f"it was {later[0]}" if then else f"a crisis began within {within} in {later[0]} of such quarters"
        doubt = "" if whole.beats_chance else ", which cannot be told from chance"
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
