"""One institution's history, and its place among its peers."""

import pandas as pd

from ews_app.charts import BLUE, GREY, Figure, alt, date_tip, lines, rows, spec, tips
from ews_app.parts.institutions.charts import Events, dated_columns, with_levels
from ews_app.topics.institutions.bank_text import PEER_MEASURES


def distance_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    series = dated_columns(past, distance_to_default="Theoretical (TDD)", edd="Empirical (EDD)")
    return lines(series, "Distance to default, standard deviations", events)


def _probabilities(series: pd.DataFrame, events: Events) -> Figure:
    return with_levels(lines(series, "One-year probability of default", events, value_format=".2~%"), (0.01, ""))


def pd_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    return _probabilities(dated_columns(past, pd="Theoretical (TPD)", epd="Empirical (EPD)"), events)


def liquidity_pd_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    return _probabilities(dated_columns(past, economic_pd="Economic PD", liquidity_pd="Liquidity PD"), events)


def assets_chart(past: pd.DataFrame, events: Events = None) -> Figure:
    series = dated_columns(past, asset_value="Asset value", default_point="Default point")
    return lines(series, "In the study's money unit", events, value_format=",.4~r", zero=False)


@spec
def _peers_spec() -> alt.LayerChart:
    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title=None, axis=alt.Axis(format=".2~%", tickCount=5), scale=alt.Scale(zero=False))

    dates = alt.X("date:T", title=None, axis=alt.Axis(format="%b %Y", tickCount=4, labelOverlap=True))
    base = rows("peers").encode(x=dates)
    told = tips(own=("This bank", ".2%"), median=("Peers' median", ".2%"))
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
