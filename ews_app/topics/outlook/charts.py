"""The outlook through time, its predictors by year, and who stands where."""

import pandas as pd

from ews.outlook.assessment import Outlook
from ews.outlook.predictors import KEYS, LABELS
from ews_app.charts import (
    BLUE,
    GREEN,
    GREY,
    LEGEND,
    ORANGE,
    VERMILION,
    Figure,
    alt,
    date_axis,
    date_tip,
    rows,
    shaded_events,
    shading,
    spec,
    tips,
)

_LINES = {"score": "Score", "amber": "Amber from", "red": "Red from"}
_COLOURS = {"red": VERMILION, "amber": ORANGE, "green": GREEN, "no colour": GREY}


def _by_quarter(result: Outlook) -> pd.DataFrame:
    """The chosen country's history, with empty rows where it has no score, so that no line bridges a gap."""
    own = result.history[result.history["country"] == result.latest.country].set_index("date")
    return own if own.empty else own.reindex(pd.date_range(own.index[0], result.latest.date, freq="QE", name="date"))


@spec
def _score_spec() -> alt.LayerChart:
    y = alt.Y("value:Q", title="Score, from 0 to 1", scale=alt.Scale(domain=[0, 1]))
    names = list(_LINES.values())
    lines = rows("lines").mark_line(strokeWidth=1.8)
    lines = lines.encode(
        x=date_axis(),
        y=y,
        color=alt.Color("series:N", scale=alt.Scale(domain=names, range=[BLUE, ORANGE, VERMILION]), legend=LEGEND),
        strokeDash=alt.StrokeDash(
            "series:N", scale=alt.Scale(domain=names, range=[[1, 0], [6, 4], [2, 3]]), legend=LEGEND
        ),
        tooltip=[date_tip(), *tips(series="Series", value=("Value", ".2f"))],
    )
    hover = [date_tip(), *tips(value=("Score", ".2f"), status="Colour")]
    marks = [
        rows("marks")
        .transform_filter(f"datum.status == '{status}'")
        .mark_point(filled=True, opacity=1, color=colour, shape=shape, size=size)
        .encode(x=date_axis(), y=y, tooltip=hover)
        for status, colour, shape, size in (
            ("green", BLUE, "circle", 8),
            ("amber", ORANGE, "circle", 36),
            ("red", VERMILION, "triangle-up", 56),
        )
    ]
    return alt.LayerChart(layer=[shading(), lines, *marks], height=340)


def score_chart(result: Outlook) -> Figure | None:
    if (own := _by_quarter(result)).empty:
        return None
    lines = own[list(_LINES)].rename(columns=_LINES).reset_index().melt("date", var_name="series")
    marks = own.dropna(subset="status").rename(columns={"score": "value"})[["value", "status"]].reset_index()
    dates = pd.Series([own.index[0], max([own.index[-1], *result.crises["end"]])])
    shaded = shaded_events(result.crises.assign(name="Banking crisis"), dates)
    data = {"lines": lines, "marks": marks.astype({"status": str}), "shaded": shaded}
    return Figure(_score_spec(), data, "The outlook's score and thresholds over time, with banking crises shaded")


@spec
def _heat_spec() -> alt.Chart:
    scale = alt.Scale(domain=[0, 0.5, 1], range=[BLUE, "#f3f1ec", VERMILION], interpolate="rgb")
    years = alt.Axis(labelAngle=0, labelOverlap=True, labelSeparation=8)
    return (
        rows("cells")
        .mark_rect()
        .encode(
            x=alt.X("year:O", title=None, axis=years),
            y=alt.Y("predictor:N", title=None, scale=alt.Scale(domain=list(LABELS.values())), axis={"labelLimit": 160}),
            color=alt.Color(
                "rank:Q", scale=scale, legend=alt.Legend(title=None, format=".0%", orient="top", gradientLength=160)
            ),
            tooltip=tips(predictor="Predictor", year="Year", rank=("Rank", ".0%")),
        )
        .properties(height=340)
    )


def heat_map(result: Outlook) -> Figure | None:
    if (own := _by_quarter(result)).empty:
        return None
    last = own[KEYS].groupby(own.index.year.rename("year")).last().rename(columns=LABELS)
    cells = last.reset_index().melt("year", var_name="predictor", value_name="rank")
    return Figure(_heat_spec(), {"cells": cells}, "Each predictor's rank, year by year")


@spec
def _countries_spec(count: int) -> alt.LayerChart:
    x = alt.X("score:Q", title="Score, from 0 to 1", scale=alt.Scale(domain=[0, 1]))
    bars = rows("bars").encode(
        x=x,
        y=alt.Y("country:N", title=None, sort=None, axis=alt.Axis(labelLimit=200, labelOverlap=False)),
        tooltip=tips(country="Country", score=("Score", ".2f"), status="Colour"),
    )
    colour = alt.Color("status:N", scale=alt.Scale(domain=list(_COLOURS), range=list(_COLOURS.values())), legend=None)
    labels = bars.mark_text(align="left", dx=4, color="currentColor").encode(text="label:N")
    return alt.LayerChart(layer=[bars.mark_bar().encode(color=colour), labels], height=70 + 20 * count)


def countries_chart(result: Outlook) -> Figure | None:
    found = [
        (one.country, one.score, status, f"{status}, on {6 - len(one.missing)} predictors" if one.missing else status)
        for one in result.countries
        if one.score is not None
        for status in [one.status or "no colour"]
    ]
    bars = pd.DataFrame(found, columns=["country", "score", "status", "label"])
    return Figure(_countries_spec(len(bars)), {"bars": bars}, "Each country's score and colour") if found else None
