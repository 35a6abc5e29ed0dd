"""Every signal's colour through time."""

from collections.abc import Sequence

import pandas as pd

from ews.lights.board import Light
from ews_app.charts import GREEN, ORANGE, VERMILION, Figure, alt, date_axis, date_tip, rows, spec, tips

MOST_YEARS = 30
NOTE = (
    "Each colour as it was known at the time: taller is worse, and a gap means no colour. Thresholds come from earlier "
    "outcomes only. The stress index is read by models fitted at each new year, and reports and runs once a year."
)
_HEIGHTS = {"green": 0.16, "amber": 0.32, "red": 0.48}


@spec
def _strip_spec(count: int) -> alt.LayerChart:
    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", axis=None, scale=alt.Scale(domain=[0, count], nice=False))

    scale = alt.Scale(domain=["Green", "Amber", "Red"], range=[GREEN, ORANGE, VERMILION])
    spans = rows("spans").mark_rect()
    spans = spans.encode(
        x=date_axis("start"),
        x2="end:T",
        y=y("base"),
        y2="top:Q",
        color=alt.Color("colour:N", scale=scale, legend=alt.Legend(title=None, orient="bottom")),
        tooltip=[*tips(label="Signal", colour="Colour"), date_tip("start", "From"), date_tip("end", "To")],
    )
    names = rows("names").mark_text(align="left", baseline="bottom", x=0, color="#7a808a", fontWeight="bold")
    return alt.LayerChart(layer=[spans, names.encode(y=y("top"), text="label:N")], height=62 * count + 80)


def _spans(colours: pd.Series, today: pd.Timestamp) -> pd.DataFrame:
    """A colour stands until the next is due, and runs of one colour are joined."""
    starts = colours.index.to_series()
    step = starts.diff().median() if len(starts) > 1 else pd.Timedelta(days=31)
    following = starts.shift(-1).fillna(today)
    ends = following.where(following - starts <= 1.5 * step, starts + step)
    run = ((colours != colours.shift()) | (starts != ends.shift())).cumsum()
    table = pd.DataFrame({"start": starts, "end": ends, "colour": colours.astype(str)})
    return table.groupby(run.to_numpy()).agg({"start": "first", "end": "last", "colour": "first"})


def strip_chart(lights: Sequence[Light], today: pd.Timestamp) -> Figure | None:
    shown = [(light, gauge) for light in lights for gauge in light.gauges if len(gauge.colours)]
    begun = sorted(gauge.colours.index[0] for _, gauge in shown)
    # One long history would squeeze the others into a corner.
    first = max([today - pd.DateOffset(years=MOST_YEARS), *(date - pd.DateOffset(years=3) for date in begun[1:2])])
    spans = []
    names = []
    for base, (light, gauge) in enumerate(reversed(shown)):
        label = f"{light.question} {gauge.label}" + ("" if gauge.qualifies else " (unproven)")
        part = _spans(gauge.colours, today).query("end > @first")
        part = part.assign(start=part["start"].clip(lower=first), top=base + part["colour"].map(_HEIGHTS))
        spans.append(part.assign(label=gauge.label, base=base, colour=part["colour"].str.capitalize()))
        names.append((label, base + 0.5))
    if not spans or (every := pd.concat(spans, ignore_index=True)).empty:
        return None
    data = {"spans": every, "names": pd.DataFrame(names, columns=["label", "top"])}
    return Figure(_strip_spec(len(shown)), data, "The colour of each signal over time")
