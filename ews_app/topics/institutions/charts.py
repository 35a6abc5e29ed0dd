"""One institution's history, and its place among its peers."""

import pandas as pd

from ews.money import Money
from ews_app.charts import BLUE, GREY, Figure, alt, date_tip, lines, rows, spec, tips
from ews_app.parts.institutions.charts import Events, dated_columns, with_levels
from ews_app.topics.institutions.tables import PEER_MEASURES


def market_charts(past: pd.DataFrame, events: Events, money: Money) -> dict[str, Figure]:
    def probabilities(**labels: str) -> Figure:
        figure = lines(dated_columns(past, **labels), "Within a year", events, value_format=".2~%")
        return with_levels(figure, (0.01, ""))  # So that a calm period is not magnified.

    distances = dated_columns(past, distance_to_default="Theoretical (TDD)", edd="Empirical (EDD)")
    assets = dated_columns(past, asset_value="Implied by the share price", default_point="Default point")
    factor, unit = money.scale(past["asset_value"])
    return {
        "Distance to default": lines(distances, "Standard deviations", events),
        "Default probability": probabilities(pd="Theoretical (TPD)", epd="Empirical (EPD)"),
        "Assets": lines(assets * factor, unit if money.unit else "Amount", events, value_format=",.4~r", zero=False),
        "Default for want of value, or of cash": probabilities(economic_pd="Economic PD", liquidity_pd="Liquidity PD"),
    }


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
