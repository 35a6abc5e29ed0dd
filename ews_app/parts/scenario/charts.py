"""A scenario's outcome by institution and by sector."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ews.institutions.listing import distinct_names
from ews.text import percent
from ews_app.charts import (
    BLUE,
    GREY,
    LEGEND,
    ORANGE,
    PALETTE,
    PURPLE,
    SKY,
    VERMILION,
    Figure,
    alt,
    by_series,
    rows,
    spec,
    tips,
)
from ews_app.parts.bars import HEIGHT, INK, ON_PHONE, bar_label, marks, ranked_axis
from ews_app.parts.scenario.bank_text import LADDER_LABELS
from ews_app.parts.scenario.listed_text import CALM_PD
from scenarios.questions.impact import Impact
from scenarios.sector_paths import HORIZON, Spillover

MOST_ROWS = 10
MOST_SECTORS = 6
MOST_PANELS = 4
_PANEL = HORIZON + 2  # A sector's months, and a gap before the next.
_SHAPES = ["circle", "diamond", "square", "triangle-up", "cross"]
_KEY = LEGEND | {"orient": "bottom", "offset": 6, "columns": {"expr": f"{ON_PHONE} ? 1 : 3"}}


@spec
def _dots_spec(title: str, value_format: str) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        scale = alt.Scale(domain={"unionWith": [0, 0.001]})
        return alt.X(f"{field}:Q", title=title, scale=scale, axis=alt.Axis(format=value_format, tickCount=4))

    points = (
        rows("sides")
        .mark_point(filled=True, size=90, opacity=1)
        .encode(
            x=x("value"),
            y=ranked_axis(),
            color=alt.Color("side:N", scale=alt.Scale(range=PALETTE), legend=_KEY, sort=None),
            shape=alt.Shape("side:N", scale=alt.Scale(range=_SHAPES), legend=_KEY, sort=None),
            tooltip=tips(name="Institution", side="Case", value=(title, value_format)),
        )
    )
    span = rows("spans").encode(y=ranked_axis())
    line = span.mark_rule(color=GREY, strokeWidth=1.5).encode(x=x("low"), x2="high:Q")
    return alt.LayerChart(layer=[line, points, bar_label(span, 9).encode(x=x("high"))], height=HEIGHT)


def dots(
    shown: pd.DataFrame, cases: dict[str, Any], title: str, value_format: str = ".3~p", labels: Iterable[str] = ()
) -> Figure:
    """A row for each institution, with a mark for each case's figure, told apart by colour and shape."""
    names = distinct_names(shown).to_numpy()
    rank = np.arange(len(shown))
    values = np.array(list(cases.values()), dtype=float)
    sides = {"name": np.tile(names, len(cases)), "rank": np.tile(rank, len(cases)), "value": values.ravel()}
    spans = {"name": names, "rank": rank, "low": np.fmin.reduce(values), "high": np.fmax.reduce(values)}
    data = {
        "sides": pd.DataFrame({**sides, "side": np.repeat(list(cases), len(shown))}),
        "spans": pd.DataFrame({**spans, "text": list(labels) or ""}),
    }
    return Figure(_dots_spec(title, value_format), data, f"{title} of each institution: {', '.join(cases)}")


def listed_chart(impact: Impact) -> Figure:
    stressed = impact.stressed
    after = stressed["pd"].to_numpy()
    losses = stressed["loss_to_market_cap"].to_numpy()
    if after.max() < CALM_PD and losses.max() > 0:
        title = "Loss, against equity at market value"
        before = np.zeros(len(losses))
        after = losses
        order = -losses
    else:
        title = "Default probability"
        before = impact.baseline["pd"].to_numpy()
        order = stressed["distance_to_default"].to_numpy()
    worst = order.argsort(kind="stable")[:MOST_ROWS]
    cases = {"Today": before[worst], "After the shock": after[worst]}
    return dots(stressed[["institution", "name"]].take(worst), cases, title, labels=map(percent, after[worst]))


def banks_chart(largest: pd.DataFrame) -> Figure:
    shown = largest.head(MOST_ROWS)
    labels = {
        "reported_capital_ratio": "Today",
        "capital_ratio": "After the shock",
        "marked_capital": "Marked to market",
    }
    cases = {label: shown[key] for key, label in labels.items() if shown[key].notna().any()}
    fates = np.select([shown["ends"] != "", shown["shortfall"] > 0], ["sunk", "short"], "")
    return dots(shown, cases, "Tier 1, share of assets", labels=fates)


@spec
def _spread_spec(title: str) -> alt.Chart:
    x = alt.X("month:Q", title="Months ahead", axis=alt.Axis(values=list(range(0, HORIZON + 1, 3))))
    y = alt.Y("value:Q", title=title, scale=alt.Scale(domain={"unionWith": [0, 0.1]}), axis=alt.Axis(tickCount=5))
    hover = tips(series="Sector", month=("Month", "d"), value=(title, ".2f"))
    lines = rows("lines").mark_line(strokeWidth=2.5).encode(x=x, y=y, tooltip=hover, **by_series(_KEY))
    return lines.properties(height=HEIGHT)


def spread_chart(spillover: Spillover, shocked: bool) -> Figure:
    """What the shock adds to the discount of the sectors that it moves most; with no shock, the discount itself."""
    paths = spillover.paths
    values = 100 * (paths["stressed"] - paths["baseline"] if shocked else paths["baseline"]).to_numpy()
    peaks = np.abs(values).reshape(len(spillover.matrix), -1).max(axis=1)
    drawn = np.repeat(peaks.argsort()[::-1].argsort() < MOST_SECTORS, HORIZON + 1)
    lines = pd.DataFrame({"series": paths["sector"], "month": paths["month"], "value": values})[drawn]
    title = "Added discount (points)" if shocked else "Discount with no shock (%)"
    return Figure(_spread_spec(title), {"lines": lines}, f"{title} of each sector over twelve months")


@spec
def _paths_spec(panels: int) -> alt.LayerChart:
    """Panels side by side along one axis: Vega-Lite's own facets cannot fit a container's width."""
    ticks = [panel * _PANEL + month for panel in range(panels) for month in range(0, HORIZON + 1, 3)]
    x = alt.X(
        "x:Q",
        title="Months after the shock",
        scale=alt.Scale(domain=[0, ticks[-1]], nice=False),
        axis=alt.Axis(values=ticks, labelExpr=f"datum.value % {_PANEL}", labelOverlap=False),
    )

    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title="Liquidity discount", axis=alt.Axis(format=".1~%", tickCount=5))

    path = rows("path").encode(x=x, detail="sector:N")
    names = path.transform_filter("datum.month == 0").mark_text(
        align="left", baseline="bottom", dy=-4, color=INK, fontSize=13, limit={"expr": f"width / {panels} - 12"}
    )
    layers = [
        path.mark_area(color=VERMILION, opacity=0.18).encode(y=y("low"), y2="high:Q"),
        path.mark_line(color=BLUE, strokeDash=[6, 3]).encode(y=y("baseline")),
        path.mark_line(color=VERMILION).encode(y=y("stressed")),
        names.encode(y=y("top"), text="sector:N"),
    ]
    return alt.LayerChart(layer=layers, height=260)


def paths_chart(spillover: Spillover, row: int) -> Figure:
    """One row of sectors. All rows are on one scale."""
    paths = spillover.paths
    panels = min(len(spillover.matrix), MOST_PANELS)
    columns = {name: paths[name].to_numpy() for name in ("sector", "month", "baseline", "stressed", "low", "high")}
    place = pd.factorize(columns["sector"])[0]
    top = max(columns[name].max() for name in ("high", "baseline"))
    columns["x"] = place % panels * _PANEL + columns["month"]
    shown = {name: column[place // panels == row] for name, column in columns.items()}
    path = pd.DataFrame({**shown, "top": 1.05 * top})
    description = f"Liquidity discount of {', '.join(dict.fromkeys(shown['sector']))} over twelve months"
    return Figure(_paths_spec(panels), {"path": path}, description)


_SOURCE_COLOURS = dict(zip(LADDER_LABELS.values(), (ORANGE, PURPLE, SKY, GREY), strict=True))


@spec
def _ladder_spec(days: int, sources: tuple[str, ...]) -> alt.LayerChart:
    scale = alt.Scale(domain=[0, days + 0.5], nice=False)
    x = alt.X("day:Q", title="Day of the run", scale=scale, axis=alt.Axis(tickMinStep=1, tickCount=10, grid=False))

    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title="Share of its assets", axis=alt.Axis(format=".0%", tickCount=5))

    colours = alt.Scale(domain=list(sources), range=[_SOURCE_COLOURS[name] for name in sources])
    steps = (
        rows("steps")
        .mark_rect(opacity=0.55)
        .encode(
            x=x,
            x2="until:Q",
            y=y("low"),
            y2="high:Q",
            color=alt.Color("source:N", scale=colours, legend=_KEY),
            tooltip=tips(source="Source", share=("Of assets", ".1%")),
        )
    )
    dashes = alt.StrokeDash("series:N", scale=alt.Scale(range=[[1, 0], [5, 3]]), legend=_KEY, sort=None)
    lines = rows("days").mark_line(color=INK, strokeWidth=2.5).encode(x=x, y=y("share"), strokeDash=dashes)
    return alt.LayerChart(layer=[steps, lines, *marks(x)], height=HEIGHT)


def ladder_chart(bank: pd.Series, days: pd.DataFrame) -> Figure:
    """Each source is one block, from the day that it opens."""
    day = days["day"].to_numpy()
    last = int(days["day"].iloc[-1])
    shares = {key: days[key].to_numpy() / bank["total_assets"] for key in (*LADDER_LABELS, "needed", "capital")}
    sources = [key for key in LADDER_LABELS if key == "cash" or shares[key].any()]
    most = np.array([shares[key][-1] for key in sources])
    steps = pd.DataFrame(
        {
            "source": [LADDER_LABELS[key] for key in sources],
            "day": [max(day[(shares[key] > 0).argmax()] - 0.5, 0.0) for key in sources],
            "until": last + 0.5,
            "share": most,
            "low": most.cumsum() - most,
            "high": most.cumsum(),
        }
    )
    end = {"day": [bank["survival_days"] + 1], "text": "Out of cash" if bank["ends"] == "cash" else "Capital gone"}
    lines = {"day": np.tile(day, 2), "share": np.append(shares["needed"], shares["capital"])}
    data = {
        "steps": steps,
        "days": pd.DataFrame({**lines, "series": np.repeat(["Cash needed", "Tier 1 left"], len(day))}),
        "marks": pd.DataFrame(end).head(int(bool(bank["ends"]))),
    }
    return Figure(_ladder_spec(last, tuple(steps["source"])), data, f"The cash ladder of {bank['name']}")
