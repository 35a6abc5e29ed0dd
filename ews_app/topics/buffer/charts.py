"""The guide through time under the outlook's warnings, and the gap that it follows."""

import pandas as pd

from ews.buffer.guide import FULL_BUFFER, LOWER_GAP, UPPER_GAP, BufferGuide
from ews.outlook.assessment import Outlook
from ews_app.charts import (
    BLUE,
    GREEN,
    LEGEND,
    ORANGE,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    lines,
    rows,
    shaded_events,
    shading,
    spec,
    tips,
)

_MARKS = {"green": "Outlook green", "amber": "Outlook amber", "red": "Outlook red"}
_ROW = FULL_BUFFER + 0.25  # The outlook's marks run above the highest guide.


@spec
def _guide_spec(marked: bool) -> alt.LayerChart:
    axis = alt.Axis(values=[0, 0.5, 1, 1.5, 2, FULL_BUFFER], format=".1f")
    scale = alt.Scale(domain=[0, _ROW + 0.15], nice=False)
    y = alt.Y("guide:Q", title="% of risk-weighted assets", axis=axis, scale=scale)
    hover = [date_tip(title="Quarter"), *tips(guide=("Guide, %", ".2f"), credit_gap=("Credit gap", ".1f"))]
    guide = rows("guide").encode(x=date_axis(), y=y, tooltip=hover)
    layers = [shading(), guide.mark_area(color=BLUE, opacity=0.15), guide.mark_line(color=BLUE, strokeWidth=1.8)]
    if marked:
        names = list(_MARKS.values())

        def by_colour(*values: str | int) -> dict:
            return {"shorthand": "status:N", "scale": alt.Scale(domain=names, range=list(values)), "legend": LEGEND}

        marks = rows("marks").mark_point(filled=True, opacity=1)
        layers.append(
            marks.encode(
                x=date_axis(),
                y=y,
                color=alt.Color(**by_colour(GREEN, ORANGE, VERMILION)),
                shape=alt.Shape(**by_colour("circle", "circle", "triangle-up")),
                size=alt.Size(**by_colour(8, 40, 60)),
                tooltip=[date_tip(), *tips(status="Colour", score=("Score", ".2f"))],
            )
        )
    return alt.LayerChart(layer=layers, height=320)


def _unbridged(result: BufferGuide) -> pd.DataFrame:
    """The history, with an empty row wherever over a year is missing, so that no line bridges it."""
    own = result.history.set_index("date")
    resumed = own.index[own.index.diff() > pd.Timedelta(days=366)]
    return own.reindex(own.index.union(resumed - pd.offsets.QuarterEnd())).rename_axis("date")


def _crises(result: BufferGuide) -> pd.DataFrame:
    return result.crises.assign(name="Banking crisis")


def guide_chart(result: BufferGuide, beside: Outlook | None) -> Figure:
    own = _unbridged(result)
    dates = pd.Series([own.index[0], max([own.index[-1], *result.crises["end"]])])
    data = {"guide": own.reset_index(), "shaded": shaded_events(_crises(result), dates)}
    if beside:
        past = beside.history[(beside.history["country"] == result.country) & (beside.history["date"] >= dates[0])]
        if len(past := past.dropna(subset="status")):
            data["marks"] = past[["date", "score"]].assign(status=past["status"].map(_MARKS), guide=_ROW)
    return Figure(_guide_spec("marks" in data), data, "The Basel guide over time, under the outlook's colours")


def gap_chart(result: BufferGuide) -> Figure:
    gap = result.history.set_index("date")[["credit_gap"]].rename(columns={"credit_gap": "Credit gap"})
    wide = gap.assign(**{"The full buffer": UPPER_GAP, "A buffer begins": LOWER_GAP})
    return lines(wide, "Points of GDP", _crises(result))
