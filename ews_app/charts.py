"""The visual language that all charts share.

A chart is a Vega-Lite spec and named tables. Specs hold no data, so each is built once (`@spec`), a moved slider
sends only new rows, and Altair's row limit never applies. Field names are ours, never the user's: names from a
study are values in a long table. Dates carry no time zone, so that no browser shifts them by a day.
"""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from ews.study import Study


class _Altair:
    """Imported when the first chart is built, so that a command, which draws none, does not wait for it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module("altair"), name)


if TYPE_CHECKING:
    import altair as alt
else:
    alt = _Altair()

# Okabe and Ito's palette, which colour-blind readers can tell apart on light and dark backgrounds.
BLUE = "#0f7fc0"
VERMILION = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#8a8f98"
PALETTE = [BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY, "#b3a800"]
DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 3], [4, 4], [1, 3], [10, 2, 4, 2]]
LEGEND: Any = {"title": None, "orient": "top", "labelLimit": 280, "columns": {"expr": "max(1, floor(width / 190))"}}


@dataclass(frozen=True)
class Figure:
    """`description` says what the chart shows, for readers who cannot see it."""

    spec: dict[str, Any]
    data: dict[str, pd.DataFrame]
    description: str

    def of(self, study: Study) -> Figure:
        """A chart of a fictional study says so itself, since it may be copied out alone."""
        if not study.fictional:
            return self
        stamp: dict[str, Any] = {"text": "Fictional study", "orient": "bottom", "anchor": "end", "frame": "bounds"}
        stamp |= {"fontSize": 10, "fontWeight": "normal", "offset": 0}
        return replace(self, spec=self.spec | {"title": stamp})


def spec(build: Callable[..., Any]) -> Callable[..., dict[str, Any]]:
    """Turn a function that returns an Altair chart into one that returns its spec, built once."""

    @functools.lru_cache(maxsize=64)
    def built(*args: Any) -> dict[str, Any]:
        result = build(*args).to_dict(validate=False)
        result.get("config", {}).pop("view", None)  # Altair's default size would override the container's.
        return result

    return built


def rows(name: str) -> alt.Chart:
    """A chart on the figure's table of this name."""
    return alt.Chart(alt.NamedData(name))


def date_axis(field: str = "date") -> alt.X:
    """Every label has its year: a narrow chart drops some, and could be left with months alone."""
    spelt = {"year": "%Y", "quarter": "%b %Y", "month": "%b %Y", "week": "%-d %b %Y", "date": "%-d %b %Y"}
    axis = alt.Axis(format=spelt, formatType="time", tickCount=8, labelOverlap=True, labelSeparation=8)
    return alt.X(f"{field}:T", title=None, axis=axis)


def tips(**fields: str | tuple[str, str]) -> list[alt.Tooltip]:
    """A text field by its title, and a number by its title and format."""
    return [
        alt.Tooltip(f"{name}:N", title=how)
        if isinstance(how, str)
        else alt.Tooltip(f"{name}:Q", title=how[0], format=how[1])
        for name, how in fields.items()
    ]


def by_series(legend: Any = LEGEND) -> dict[str, Any]:
    """Lines told apart by colour and by dash."""
    return {
        "color": alt.Color("series:N", scale=alt.Scale(range=PALETTE), legend=legend, sort=None),
        "strokeDash": alt.StrokeDash("series:N", scale=alt.Scale(range=DASHES), legend=legend, sort=None),
    }


def date_tip(field: str = "date", title: str = "Date") -> alt.Tooltip:
    return alt.Tooltip(f"{field}:T", title=title, format="%Y-%m-%d")


def shading(name: str = "shaded") -> alt.Chart:
    """Grey bands for a table of `name`, `start` and `end`, such as `shaded_events` gives."""
    hover = [alt.Tooltip("name:N", title="Period"), date_tip("start", "From"), date_tip("end", "To")]
    return rows(name).mark_rect(color=GREY, opacity=0.22).encode(x=date_axis("start"), x2="end:T", tooltip=hover)


def shaded_events(events: pd.DataFrame | None, dates: pd.Index | pd.Series) -> pd.DataFrame:
    """The events that overlap a chart's dates, cut to fit them."""
    if events is None:
        return pd.DataFrame({"name": pd.Series(dtype="str"), "start": dates[:0], "end": dates[:0]})
    first, last = dates.min(), dates.max()
    inside = events.loc[(events["end"] >= first) & (events["start"] <= last), ["name", "start", "end"]]
    return inside.assign(start=inside["start"].clip(lower=first), end=inside["end"].clip(upper=last))


def thinned(series: pd.Series, most: int = 1500) -> pd.Series:
    """At most about `most` points of a long series, keeping each stretch's extremes and both ends."""
    series = series.dropna()
    if len(series) <= most:
        return series
    stretches = series.groupby(pd.RangeIndex(len(series)) * (most // 2) // len(series))
    kept = pd.Index(stretches.idxmin()).union(pd.Index(stretches.idxmax())).union(series.index[[0, -1]])
    return series.loc[kept].rename_axis(series.index.name)


@spec
def _lines_spec(title: str, value_format: str, zero: bool, height: int) -> alt.LayerChart:
    y = alt.Y("value:Q", title=title, axis=alt.Axis(format=value_format), scale=alt.Scale(zero=zero))
    lines = (
        rows("lines")
        .mark_line(strokeWidth=1.6)
        .encode(
            x=date_axis(),
            y=y,
            tooltip=[*tips(series="Series"), date_tip(), *tips(value=(title, value_format))],
            **by_series(),
        )
    )
    return alt.LayerChart(layer=[shading(), lines], height=height)


def lines(
    wide: pd.DataFrame,
    title: str,
    events: pd.DataFrame | None = None,
    *,
    value_format: str = ".2~f",
    zero: bool = True,
    height: int = 300,
) -> Figure:
    """A line for each column of a table indexed by date, told apart by colour and dash, with events shaded."""
    series = [thinned(wide[name]) for name in wide]
    long = pd.concat(pd.DataFrame({"date": s.index, "series": str(s.name), "value": s.to_numpy()}) for s in series)
    data = {"lines": long.reset_index(drop=True), "shaded": shaded_events(events, long["date"])}
    return Figure(_lines_spec(title, value_format, zero, height), data, f"{title} over time")
