"""A scenario's outcome by institution and by sector."""

import numpy as np
import pandas as pd

from ews.institutions.discount import FLOOR
from ews.institutions.listing import distinct_names
from ews_app.charts import (
    BLUE,
    GREEN,
    GREY,
    LEGEND,
    ORANGE,
    PALETTE,
    PURPLE,
    SKY,
    VERMILION,
    Figure,
    alt,
    rows,
    spec,
    tips,
)
from ews_app.parts.institutions.text import MOST_INSTITUTIONS
from ews_app.parts.scenario.bank_text import LADDER_LABELS
from scenarios.questions.impact import Impact
from scenarios.sector_paths import HORIZON, Spillover

MOST_PANELS = 4
_PANEL = HORIZON + 2  # A sector's months, and a gap before the next.
_SHAPES = ["circle", "diamond", "square", "triangle-up", "cross"]
_DOT_LEGEND = LEGEND | {"labelLimit": 150, "columns": {"expr": "max(1, floor(width / 130))"}}


def ranked_axis(field: str = "name") -> alt.Y:
    """Rows in the order of their `rank`."""
    axis = alt.Axis(labelLimit=220, labelOverlap=False, labelFlush=False)
    return alt.Y(f"{field}:N", title=None, sort=alt.EncodingSortField("rank", op="min"), axis=axis)


@spec
def _dots_spec(title: str, value_format: str, count: int) -> alt.LayerChart:
    x = alt.X("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=5))
    base = rows("sides").encode(x=x, y=ranked_axis())
    points = base.mark_point(filled=True, size=70, opacity=0.9).encode(
        color=alt.Color("side:N", scale=alt.Scale(range=PALETTE), legend=_DOT_LEGEND, sort=None),
        shape=alt.Shape("side:N", scale=alt.Scale(range=_SHAPES), legend=_DOT_LEGEND, sort=None),
        tooltip=tips(name="Institution", side="Case", value=(title, ".2%" if value_format.endswith("p") else ".2f")),
    )
    line = base.mark_line(color=GREY, strokeWidth=1.2).encode(detail="name:N")
    return alt.LayerChart(layer=[line, points], height=110 + 19 * count)


def dots(institutions: pd.DataFrame, cases: dict[str, pd.Series], title: str, value_format: str = ".3~p") -> Figure:
    """A row for each of the first institutions, with a mark for each case, told apart by colour and shape."""
    shown = institutions.head(MOST_INSTITUTIONS)
    names = distinct_names(shown).to_numpy()
    rank = np.arange(len(shown))
    sides = pd.DataFrame(
        {
            "name": np.tile(names, len(cases)),
            "side": np.repeat(list(cases), len(shown)),
            "value": np.concatenate([values.reindex(shown.index).to_numpy() for values in cases.values()]),
            "rank": np.tile(rank, len(cases)),
        }
    )
    description = f"{title} of each institution: {', '.join(cases)}"
    return Figure(_dots_spec(title, value_format, len(shown)), {"sides": sides}, description)


def change_chart(impact: Impact, measure: str, title: str) -> Figure:
    """Baseline and stressed values of the institutions closest to default under stress."""
    cases = {"Baseline": impact.baseline[measure], "Stressed": impact.stressed[measure]}
    return dots(
        impact.stressed[["institution", "name", "distance_to_default"]].sort_values("distance_to_default"), cases, title
    )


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

    shown = {"baseline": "Baseline", "stressed": "Stressed", "low": "Band, low", "high": "Band, high"}
    hover = [
        *tips(sector="Sector", month=("Month", "")),
        *(alt.Tooltip(f"{k}:Q", title=v, format=".2%") for k, v in shown.items()),
    ]
    path = rows("path").encode(x=x, detail="sector:N")
    names = path.transform_filter("datum.month == 0").mark_text(
        align="left",
        baseline="bottom",
        dy=-4,
        color=GREY,
        fontSize=13,
        fontWeight="bold",
        limit={"expr": f"width / {panels} - 12"},
    )
    layers = [
        path.mark_area(color=VERMILION, opacity=0.18).encode(y=y("low"), y2="high:Q", tooltip=hover),
        path.mark_line(color=GREY, strokeDash=[1, 3], strokeWidth=1).encode(y=y("floor")),
        path.mark_line(color=BLUE, strokeDash=[6, 3]).encode(y=y("baseline"), tooltip=hover),
        path.mark_line(color=VERMILION).encode(y=y("stressed"), tooltip=hover),
        names.encode(y=y("top"), text="sector:N"),
    ]
    return alt.LayerChart(layer=layers, height=260)


PATH_KEY = "Solid: stressed, in a 90% band. Dashed: baseline. Dotted: the model's floor."


def paths_chart(spillover: Spillover, row: int) -> Figure:
    """One row of sectors. All rows are on one scale."""
    paths = spillover.paths
    panels = min(len(spillover.matrix), MOST_PANELS)
    columns = {name: paths[name].to_numpy() for name in ("sector", "month", "baseline", "stressed", "low", "high")}
    place = pd.factorize(columns["sector"])[0]
    top = max(columns[name].max() for name in ("high", "baseline"))
    columns["x"] = place % panels * _PANEL + columns["month"]
    shown = {name: column[place // panels == row] for name, column in columns.items()}
    path = pd.DataFrame({**shown, "top": 1.05 * top, "floor": FLOOR})
    description = f"Liquidity discount of {', '.join(dict.fromkeys(shown['sector']))} over twelve months"
    return Figure(_paths_spec(panels), {"path": path}, description)


_SOURCE_COLOURS = dict(zip(LADDER_LABELS.values(), (ORANGE, PURPLE, SKY, GREY), strict=True))


@spec
def _ladder_spec(days: int, sources: tuple[str, ...]) -> alt.LayerChart:
    scale = alt.Scale(domain=[0, days + 0.5], nice=False)
    x = alt.X("day:Q", title="Day of the run", scale=scale, axis=alt.Axis(tickMinStep=1, tickCount=10, grid=False))

    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title="Share of total assets", axis=alt.Axis(format=".0%", tickCount=5))

    colours = alt.Scale(domain=list(sources), range=[_SOURCE_COLOURS[name] for name in sources])
    steps = (
        rows("steps")
        .mark_rect(opacity=0.55)
        .encode(
            x=x,
            x2="until:Q",
            y=y("low"),
            y2="high:Q",
            color=alt.Color("source:N", scale=colours, legend=_DOT_LEGEND),
            tooltip=tips(source="Source", share=("Of assets", ".1%")),
        )
    )
    path = rows("days").encode(x=x)
    end = rows("end").encode(x=x)
    layers = [
        steps,
        path.mark_line(color=VERMILION, strokeWidth=3).encode(y=y("needed")),
        path.mark_line(color=GREEN, strokeWidth=2.5, strokeDash=[6, 3]).encode(y=y("capital")),
        end.mark_rule(color=GREY, strokeDash=[2, 2], strokeWidth=1.5),
        end.mark_text(baseline="bottom", dy=-3, color=GREY, fontWeight="bold", fontSize=12).encode(
            y=alt.value(0), text="text:N"
        ),
    ]
    return alt.LayerChart(layer=layers, height=320)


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
    data = {
        "steps": steps,
        "days": pd.DataFrame({"day": day, "needed": shares["needed"], "capital": shares["capital"]}),
        "end": pd.DataFrame(end).head(int(bool(bank["ends"]))),
    }
    return Figure(_ladder_spec(last, tuple(steps["source"])), data, f"The cash ladder of {bank['name']}")
