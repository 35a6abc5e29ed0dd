"""Waterfalls of an outcome's causes, the tornado, and the levers."""

import numpy as np
import pandas as pd

from ews_app.charts import BLUE, GREY, VERMILION, Figure, alt, rows, spec, tips
from ews_app.parts.bars import HEIGHT, bar_label, bars, marks, ranked_axis, value_axis
from ews_app.parts.scenario.outcomes import Units
from ews_app.topics.why import text
from scenarios.outcomes import FLOORS
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.tornado import Sensitivity

MOST_ASSUMPTIONS = 6


def waterfall(result: Attribution, parts: pd.Series, units: Units) -> Figure:
    steps = result.baseline + np.append(0, parts.cumsum())
    worse = -parts if units.outcome in FLOORS else parts
    table = {
        "name": ["With no shock", *parts.index, "In the scenario"],
        "start": [0, *steps[:-1], 0],
        "end": [*steps, result.stressed],
        "text": [units.text(result.baseline), *map(units.change, parts), units.text(result.stressed)],
        "colour": [GREY, *np.where(worse > 0, VERMILION, BLUE), GREY],
    }
    return bars(pd.DataFrame(table), units.label)


@spec
def _tornado_spec(title: str, value_format: str) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return value_axis(field, title, value_format, zero=False)

    colour = alt.Color("side:N", scale=alt.Scale(domain=["low", "high"], range=[BLUE, VERMILION]), legend=None)
    base = rows("bars").encode(y=ranked_axis(), yOffset=alt.YOffset("side:N", sort=["low", "high"]))
    hover = tips(name="Assumption", text="Set", end=(title, value_format))
    drawn = base.mark_bar().encode(x=x("start"), x2="end:Q", color=colour, tooltip=hover)
    return alt.LayerChart(layer=[drawn, *marks(x("at")), bar_label(base).encode(x=x("right"))], height=HEIGHT - 50)


def tornado(result: Sensitivity, units: Units) -> Figure:
    """Each bar runs from the outcome as assumed to that at one end of an assumption's range."""
    table = text.tornado_rows(result.ranges.head(MOST_ASSUMPTIONS), units.money)
    factor, title, value_format = units.axis(table["most"])
    assumed = factor * result.stressed
    sides = pd.concat(
        pd.DataFrame(
            {
                "name": table["label"],
                "side": end,
                "text": table[end].map(str),
                "end": factor * table[f"at_{end}"],
            }
        )
        for end in ("low", "high")
    )
    data = {
        "bars": sides.assign(start=assumed, right=sides["end"].clip(lower=assumed), rank=sides.index),
        "marks": pd.DataFrame({"at": [assumed], "text": "As assumed"}),
    }
    return Figure(_tornado_spec(title, value_format), data, f"{title} over each assumption's range")


def levers_chart(result: PolicyResult, units: Units) -> Figure:
    values = result.cases["value"]
    table = {
        "name": values.index.map(text.case_labels(result)),
        "start": 0.0,
        "end": values.to_numpy(),
        "text": list(map(units.text, values)),
        "colour": [{"baseline": GREY, "no_action": VERMILION}.get(case, BLUE) for case in values.index],
    }
    return bars(pd.DataFrame(table), units.label, {f"Limit: {units.limit(result.limit)}": result.limit.value})
