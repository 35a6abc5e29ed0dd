"""An indicator's threshold and its record, in words."""

from ews.calibration.calibrating import Calibration, Score
from ews.calibration.crises import Crises
from ews.evaluation.thresholds import Performance
from ews.text import counted, number, percent, some
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.indicators import reading_sentence
from ews_app.parts.signal.figures import AUC_HELP
from ews_app.table import interval

_REAL_TIME = "Each year's threshold is chosen from the crises that were known before it, once there were three."
_LEFT_OUT = "Each country's threshold is chosen from the other countries."


def _doubt(score: Score) -> str:
    if score.useful:
        return ""
    if score.real_time is None:
        return "There are too few crises to test it"
    if any((test.usefulness or 0) <= 0 for test in (score.real_time, score.left_out) if test):
        return "It was no help on unseen crises"
    return "The threshold is fragile" if score.fragile else "Its record could still be luck"


def answer(result: Calibration) -> Answer:
    """Silence is green only from an indicator that has proved itself."""
    warning = result.reading.warning
    lead = reading_sentence(result.reading)
    if result.in_crisis and not warning:
        return Answer("But a crisis is under way, and the threshold is set to warn only beforehand.", lead=lead)
    if not (doubt := _doubt(result.score)):
        return Answer("Its record beats chance, on unseen crises too.", lead=lead, alarm=warning)
    if warning:
        return Answer(f"{doubt}, so this warning is weak evidence.", lead=lead, alarm=True, amber=True)
    return Answer(f"{doubt}, so its silence is no all-clear.", lead=lead)


def _rates(label: str, test: Performance | None, about: str, mark: str = "") -> KeyFigure:
    if test is None:
        return KeyFigure(label, "–", "too few crises", about)
    return KeyFigure(
        label, f"{percent(test.hit_rate, 0)} hits", f"{percent(test.false_alarm_rate, 0)} false alarms{mark}", about
    )


def figures(result: Calibration) -> list[KeyFigure]:
    score = result.score
    crises = result.crises
    lead = f"typically {number(crises['lead_months'].median(), 0)} months ahead" if crises["caught"].any() else ""
    hindsight = "The share of the periods before a crisis that had a warning, and of the calm ones."
    found = [
        KeyFigure("Crises caught", f"{crises['caught'].sum()} of {len(crises)}", lead),
        _rates("With hindsight", score.performance, hindsight),
        _rates("In real time", score.real_time, _REAL_TIME),
    ]
    if result.reading.country:
        found.append(_rates("Each country left out", score.left_out, _LEFT_OUT, "; fragile" if score.fragile else ""))
    picked = f" It allows for a choice among {score.tried} columns." if score.tried > 1 else ""
    note = f"{interval(score.interval)}; 0.5 is chance" if score.interval else "too few crises to tell from chance"
    return [*found, KeyFigure("AUC", number(score.auc), note, f"{AUC_HELP} The interval is 95%.{picked}")]


def caption(result: Calibration, crises: Crises) -> str:
    reading = result.reading
    whose = f" of {crises.of}" if crises.of else ""
    said = f"A warning is right {result.months[0]} to {result.months[1]} months before a crisis{whose}."
    judged = result.thresholds["date"]
    said += f" It is judged from {judged.min():%Y} to {judged.max():%Y}."
    if reading.country and reading.current:
        some_of = f": {some(reading.warned, 6)}" if reading.warned else ""
        countries = counted(reading.current, "country", "countries")
        said += f" It now warns in {len(reading.warned) or 'none'} of {countries}{some_of}."
    return said
