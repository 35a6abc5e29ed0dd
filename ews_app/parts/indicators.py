"""Where a calibrated indicator stands, in words."""

from ews.calibration.watching import Reading
from ews.text import day, number, significant


def figure(value: float) -> str:
    return number(value, 0) if abs(value) >= 1000 else significant(value, 3)


def reading_sentence(reading: Reading) -> str:
    if reading.value is None:
        return reading.reason or ""
    subject = reading.indicator.label + (f" in {reading.country}" if reading.country else "")
    threshold = figure(reading.threshold)
    if reading.warning is None:
        return f"The threshold is {threshold}. {subject} has no value since {day(reading.date)}."
    side = "has reached" if reading.warning else "is above" if reading.indicator.low else "is below"
    return f"{subject}, at {figure(reading.value)}, {side} its threshold of {threshold}."
