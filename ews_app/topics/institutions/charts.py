"""One institution's history, the liquidity index, the ratios and the regressions."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from ews.institutions.discount import FLOOR
from ews.institutions.index import Averages, LiquidityIndex
from ews.institutions.listing import distinct_names
from ews.institutions.traditional import RATIOS
from ews.text import percent
from ews_app.charts import BLUE, GREY, LEGEND, VERMILION, Figure, alt, date_tip, lines, rows, spec, tips
from ews_app.topics.institutions.bank_words import PEER_MEASURES
from ews_app.topics.institutions.words import MOST_INSTITUTIONS
from ews_app.topics.liquidity_index.words import LABELS, amihud_unit

Events: TypeAlias = pd.DataFrame | None


@spec
def _level_spec() -> alt.LayerChart:
    level = rows("level").encode(y="value:Q")
    rule = level.mark_rule(color=GREY, strokeDash=[4, 4]).encode(
        opacity=alt.condition("datum.label", alt.value(1), alt.value(0))
    )
    return alt.LayerChart(layer=[rule, level.mark_text(color=GREY, align="left", x=4, dy=-8).encode(text="label:N")])


def _with_levels(figure: Figure, *levels: tuple[float, str]) -> Figure:
    """Labelled lines across a time chart. One without a label is unseen, and only keeps its value on the axis."""
    layer = {key: part for key, part in _level_spec().items() if key in ("data", "layer")}
    return replace(
        figure,
        spec={**figure.spec, "layer": [*figure.spec["layer"], layer]},
        data={**figure.data, "level": pd.DataFrame(levels, columns=["value", "label"])},
    )


def _columns(table: pd.DataFrame, **labels: str) -> pd.DataFrame:
    return table.set_index("date")[list(labels)].rename(columns=labels)


def distance_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    series = _columns(past, distance_to_default="Theoretical (TDD)", edd="Empirical (EDD)")
    return lines(series, "Distance to default, standard deviations", events)


def _probabilities(series: pd.DataFrame, events: Events) -> Figure:
    return _with_levels(lines(series, "One-year probability of default", events, value_format=".2~%"), (0.01, ""))


def pd_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    return _probabilities(_columns(past, pd="Theoretical (TPD)", epd="Empirical (EPD)"), events)


def liquidity_pd_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    return _probabilities(_columns(past, economic_pd="Economic PD", liquidity_pd="Liquidity PD"), events)


def assets_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    series = _columns(past, asset_value="Asset value", default_point="Default point")
    return lines(series, "In the study's money unit", events, value_format=",.4~r", zero=False)


@spec
def _peers_spec() -> alt.LayerChart:
    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title=None, axis=alt.Axis(format=".2~%", tickCount=5), scale=alt.Scale(zero=False))

    dates = alt.X("date:T", title=None, axis=alt.Axis(format="%b %Y", tickCount=4, labelOverlap=True))
    base, told = rows("peers").encode(x=dates), tips(own=("This bank", ".2%"), median=("Peers' median", ".2%"))
    layers = [
        base.mark_area(color=GREY, opacity=0.2).encode(y=y("low"), y2="high:Q"),
        base.mark_line(color=GREY, strokeDash=[4, 4]).encode(y=y("median")),
        base.mark_line(color=BLUE, point={"color": BLUE}).encode(y=y("own"), tooltip=[date_tip(), *told]),
    ]
    return alt.LayerChart(layer=layers, height=190)


def peers_charts(history: pd.DataFrame) -> dict[str, Figure]:
    parts = {label: history[history["measure"] == name] for name, label in PEER_MEASURES.items()}
    return {
        label: Figure(_peers_spec(), {"peers": part}, f"{label} of the bank and its peers, by quarter")
        for label, part in parts.items()
        if len(part)
    }


def _index_lines(series: pd.DataFrame, events: Events) -> Figure:
    figure = lines(series, "Share of value kept", events, value_format=".2~%", zero=False, height=320)
    ceiling = (1 - FLOOR, f"Highest that the model allows: {percent(1 - FLOOR, 2)}")
    # Room for the label above the line, and no magnifying of a calm period below it.
    return _with_levels(figure, ceiling, (1.0, ""), (0.97, ""))


def _by_sector(averages: Averages, weighting: str) -> pd.DataFrame:
    return averages.sectors.pivot(index="date", columns="sector", values=weighting)


def index_chart(result: LiquidityIndex, events: Events = None) -> Figure:
    return _index_lines(_columns(result.chosen.system, **LABELS), events)


def sector_index_chart(result: LiquidityIndex, weighting: str, events: Events = None) -> Figure:
    return _index_lines(_by_sector(result.chosen, weighting), events)


def market_chart(chosen: Averages, market: Averages, weighting: str, events: Events = None) -> Figure:
    sides = {"From share prices": chosen, "From CDS premiums": market}
    series = {label: side.system.set_index("date")[weighting] for label, side in sides.items()}
    return _index_lines(pd.DataFrame(series), events)


def amihud_chart(averages: Averages, weighting: str | None = None, events: Events = None) -> Figure:
    """The system under every weighting, or the sectors under one."""
    factor, unit = amihud_unit(averages)
    series = _columns(averages.system, **LABELS) if weighting is None else _by_sector(averages, weighting)
    return lines(series * factor, f"Price move, {unit}", events, value_format=",.3~r", height=320)


def ratio_history_chart(past: pd.DataFrame, minimum: float, events: Events = None) -> Figure | None:
    series = past.filter(["lcr", "nsfr"]).rename(columns=str.upper).dropna(how="all")
    if len(series) < 2:
        return None
    figure = lines(series, "Ratio at each report", events, value_format=".1~%", height=400)
    return _with_levels(figure, (minimum, f"Minimum LCR {percent(minimum, 0)}"))


def _dots(title: str, value_format: str, states: tuple[str, str], zero: bool) -> tuple[alt.Chart, alt.Chart, alt.Y]:
    """A row for each `label` in order of `place`, with a mark that shows its `state`; and a line across them."""
    x = alt.X("value:Q", title=title, axis=alt.Axis(format=value_format, tickCount=6), scale=alt.Scale(zero=zero))
    y = alt.Y(
        "label:N",
        title=None,
        sort=alt.EncodingSortField("place", op="min"),
        axis=alt.Axis(labelLimit=220, labelOverlap=False, grid=True),
    )
    dots = (
        rows("dots")
        .mark_point(filled=True, size=80, opacity=1)
        .encode(
            x=x,
            y=y,
            color=alt.Color("state:N", scale=alt.Scale(domain=states, range=[BLUE, VERMILION]), legend=LEGEND),
            shape=alt.Shape("state:N", scale=alt.Scale(domain=states, range=["circle", "diamond"]), legend=LEGEND),
            tooltip=tips(label="Name", value=(title, value_format)),
        )
    )
    return dots, rows("level").mark_rule(color=GREY, strokeDash=[4, 4], strokeWidth=1.5).encode(x=x), y


_MINIMUM_STATES = ("Meets the minimum", "Under the minimum")
_CLEAR_STATES = ("Could be chance", "Significant at 5%")


@spec
def _ratio_spec(title: str, count: int) -> alt.LayerChart:
    dots, level, _ = _dots(title, ".1~%", _MINIMUM_STATES, False)
    return alt.LayerChart(layer=[level, dots], height=120 + 18 * count)


def ratio_chart(institutions: pd.DataFrame, ratio: str, minimum: float) -> Figure | None:
    """The lowest institutions against the minimum."""
    shown = institutions.dropna(subset=ratio).nsmallest(MOST_INSTITUTIONS, ratio)
    if shown.empty:
        return None
    names = distinct_names(shown)
    states = [_MINIMUM_STATES[ratio in breaches] for breaches in shown["breaches"]]
    dots = pd.DataFrame({"label": names, "value": shown[ratio], "state": states, "place": range(len(shown))})
    data = {"dots": dots, "level": pd.DataFrame({"value": [minimum]})}
    title = RATIOS[ratio].label
    return Figure(_ratio_spec(title, len(shown)), data, f"{title} of each institution, against the minimum")


@spec
def _effects_spec(title: str, count: int) -> alt.LayerChart:
    dots, level, y = _dots(title, ".2~f", _CLEAR_STATES, True)
    span = rows("dots").mark_rule(color=GREY, strokeWidth=2).encode(x=alt.X("low:Q", title=title), x2="high:Q", y=y)
    return alt.LayerChart(layer=[level, span, dots], height=130 + 26 * count)


def effects_chart(terms: pd.DataFrame, factor: float, title: str) -> Figure:
    """Each variable's effect per standard deviation, with its 95% interval."""
    terms = terms.dropna(subset="effect")
    dots = (factor * terms[["effect", "effect_low", "effect_high"]]).set_axis(["value", "low", "high"], axis=1)
    states = [_CLEAR_STATES[int(p < 0.05)] for p in terms["p"]]
    dots = dots.assign(label=terms["label"], state=states, place=-terms["effect"].abs())
    data = {"dots": dots, "level": pd.DataFrame({"value": [0.0]})}
    return Figure(_effects_spec(title, len(dots)), data, f"{title}, with 95% intervals")
