"""Days that a time zone has moved: midnight in Tokyo is 15:00 of the day before in UTC."""

import re
from collections.abc import Sequence

import numpy as np

from ews.arrays import Array
from ews.errors import quoted

_LATE = re.compile(r"[t ](1\d|2[0-3]):([03]0|15)(?::00(?:\.0+)?)? ?(z|utc|gmt|\+00(?::?00)?)?$", re.IGNORECASE)
_THURSDAY, _FRIDAY, _SATURDAY, _SUNDAY = 0, 1, 2, 3  # Counted from 1970-01-01.


def days_early(source: str, cells: Sequence[str], days: Array, notes: list[str]) -> Array:
    """One day for each date that stands for the next day's midnight, and else none.

    A late hour may as well be a real close, as 21:00 is New York's. The weekdays tell: a week that runs from Sunday to
    Thursday, or in the Gulf from Saturday to Wednesday, is a day early. Each hour is judged alone, since a file may
    join several exchanges.
    """
    found = [_LATE.search(cell) for cell in cells]
    hours = np.array([f"{late[1]}:{late[2]}" if late else "" for late in found])
    weekdays = days.astype(np.int64) % 7
    shifted = np.zeros(len(cells), bool)
    unsure = np.zeros(len(cells), bool)
    for hour in set(hours) - {""}:
        held = set(weekdays[rows := hours == hour])
        if _FRIDAY not in held and (held & {_SATURDAY, _SUNDAY}) and not {_THURSDAY, _SATURDAY} <= held:
            shifted |= rows
        elif _FRIDAY not in held or (rows.sum() > 1 and np.median(np.abs(np.diff(days[rows].astype(np.int64)))) > 8):
            unsure |= rows
    daily = len(days) > 4 and np.median(np.abs(np.diff(days.astype(np.int64)))) < 2
    if shifted.any() and (daily or len(set(weekdays)) == 1):
        shifted |= unsure  # A few days of summer time.
        first = int(shifted.argmax())
        notes.append(
            f"{source}: times such as {quoted(cells[first])} look like midnight east of Greenwich, since the week "
            f"starts a day early. Each was put on the next day, this one on {days[first] + np.timedelta64(1, 'D')}."
        )
        return shifted.astype("timedelta64[D]")
    if utc := [
        cell for cell, late, doubt in zip(cells, found, unsure | shifted, strict=True) if doubt and late and late[3]
    ]:
        notes.append(
            f"{source}: times such as {quoted(utc[0])} may be midnight east of Greenwich, and then the dates are a day "
            "early. They were taken as they stand. If so, export them in the exchange's own time."
        )
    return np.zeros(len(cells), "timedelta64[D]")
