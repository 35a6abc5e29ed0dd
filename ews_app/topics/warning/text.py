"""Where a signal stands against its thresholds."""

from ews.evaluation import Record
from ews.signals import Signal
from ews.text import capital, day, percent
from ews.warning.assessment import Assessment
from ews.warning.calibration import ThresholdSpread
from ews_app.blocks import Answer, KeyFigure


def answer(result: Assessment, tested: Record | None) -> Answer:
    """A quiet signal is green only if it beats chance both on the whole sample and in its back-test, `tested`."""
    latest = result.latest
    signal = result.subject
    value = signal.text(latest.value)
    if latest.status is None:
        unseen = result.by_level and not result.signal.evidence.events
        told = "The sample holds no decline this large. Choose a smaller one below." if unseen else latest.reason
        return Answer(told or "", lead=f"{capital(signal.noun)} stands at {value}, and has no threshold.")
    side = "has reached" if latest.signal else "is below"
    lead = f"The threshold is {signal.text(latest.threshold)}, and {signal.noun} {side} it, at {value}."
    if not result.signal.evidence.beats_chance:
        doubt = "Its record cannot be told from chance"
    elif not (tested and tested.beats_chance):
        doubt = "Its back-test cannot be told from chance"
    else:
        proven = "Its record beats chance, in the back-test too."
        return Answer(proven, lead=lead, alarm=latest.signal, amber=latest.status == "amber")
    if not latest.signal:
        return Answer(f"{doubt}, so its silence is no all-clear.", lead=lead)
    return Answer(f"{doubt}, so this warning is weak evidence.", lead=lead, alarm=True, amber=latest.status == "amber")


def standing_figures(result: Assessment) -> list[KeyFigure]:
    latest = result.latest
    signal = result.subject
    red = "no red" if latest.red_threshold is None else f"red from {signal.text(latest.red_threshold)}"
    if latest.threshold is not None and latest.red_threshold == latest.threshold:
        red = "every warning is red"
    return [
        KeyFigure(signal.label, signal.text(latest.value), f"on {day(latest.date)}", signal.help),
        KeyFigure("Threshold", signal.text(latest.threshold), red),
    ]


def spread_sentence(spread: ThresholdSpread, signal: Signal) -> str:
    if spread.interval is None:
        return spread.reason or ""
    share = spread.share_signalling or 0
    failed = f" On {spread.failed} more, the rule found none." if spread.failed else ""
    return (
        f"On {len(spread.thresholds):,} resampled histories, nine thresholds in ten lie in the band from "
        f"{' to '.join(map(signal.text, spread.interval))}, and {percent(share, 1 if 0.99 < share < 1 else 0)} of them "
        f"make today's value a warning.{failed}"
    )
