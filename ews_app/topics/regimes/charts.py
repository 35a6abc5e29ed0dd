"""The regimes over time, and their probabilities."""

import pandas as pd

from ews.stress_index.regime_split import Split
from ews_app.charts import BLUE, LEGEND, VERMILION, Figure, alt, date_axis, date_tip, rows, shaded_events, spec, tips
from ews_app.parts.stress_index.charts import INDEX_TITLE, UNIT, level_data, level_spec, recent
from ews_app.topics.regimes.tables import probabilities


def regimes_chart(result: Split, events: pd.DataFrame | None, years: int = 0) -> Figure:
    data = level_data(recent(result.values, years), events, None)
    episodes = result.episodes.assign(name="Stress regime") if len(result.episodes) else None
    data["episodes"] = shaded_events(episodes, data["line"]["date"])
    own = result.subject is not None
    chart = level_spec("Your series" if own else INDEX_TITLE, not own, 380, True)
    return Figure(chart, data, "The series over time, with bars over the episodes of the stress regime")


@spec
def _probabilities_spec() -> alt.LayerChart:
    axis = alt.Axis(format=".0%", tickCount=3)
    hover = [date_tip(), *tips(filtered=("At the time", ".0%"), smoothed=("With hindsight", ".0%"))]
    names = {"smoothed": "Area: with hindsight (smoothed)", "filtered": "Line: at the time (filtered)"}
    scale = alt.Scale(domain=list(names.values()), range=[VERMILION, BLUE])
    area, line = (
        rows("probabilities")
        .transform_calculate(kind=repr(name))
        .encode(
            x=date_axis(),
            y=alt.Y(f"{field}:Q", title="Probability of stress regime", scale=UNIT, axis=axis),
            color=alt.Color("kind:N", scale=scale, legend=LEGEND),
            tooltip=hover,
        )
        for field, name in names.items()
    )
    layers = [area.mark_area(opacity=0.45), line.mark_line(strokeWidth=0.9, strokeJoin="round")]
    return alt.LayerChart(layer=layers, height=240)


def probabilities_chart(result: Split, years: int = 0) -> Figure:
    shown = recent(probabilities(result).set_index("date"), years).reset_index()
    data = {"probabilities": shown}
    return Figure(_probabilities_spec(), data, "The probability of the stress regime, at the time and with hindsight")
