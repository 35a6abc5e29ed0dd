"""Waterfalls of an outcome's causes, the tornado, and the levers."""

import numpy as np
import pandas as pd

from ews_app.charts import BLUE, GREY, LEGEND, VERMILION, Figure, alt, rows, spec, tips
from ews_app.parts.bars import bar_label, bars, marks, value_axis
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.charts import ranked_axis
from ews_app.topics.why import text
from scenarios.outcomes import FLOORS
from scenarios.questions.attribution import Attribution
from scenarios.questions.levers import PolicyResult
from scenarios.questions.tornado import Sensitivity


def _waterfall(result: Attribution, parts: pd.Series) -> Figure:
    outcome = result.subject.outcome
    steps = result.baseline + np.append(0, parts.cumsum())
    worse = -parts if outcome in FLOORS else parts
    table = pd.DataFrame(
        {
            "name": ["Baseline", *parts.index, "Stressed"],
            "start": [0, *steps[:-1], 0],
            "end": [*steps, result.stressed],
            "text": [
                outcomes.value(outcome, result.baseline),
                *(outcomes.change(outcome, part) for part in parts),
                outcomes.value(outcome, result.stressed),
            ],
            "colour": [GREY, *np.where(worse > 0, VERMILION, BLUE), GREY],
        }
    )
    return bars(table, outcomes.label(outcome), outcomes.axis_format(outcome))


def shocks_chart(result: Attribution) -> Figure:
    return _waterfall(result, text.shock_parts(result))


def bridge_chart(result: Attribution) -> Figure:
    return _waterfall(result, text.channel_parts(result))


@spec
def _tornado_spec(title: str, value_format: str, count: int) -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return value_axis(field, title, value_format, zero=False)

    ends = alt.Scale(domain=["Low", "High"], range=[BLUE, VERMILION])
    base = rows("bars").encode(y=ranked_axis(), yOffset=alt.YOffset("side:N", sort=["Low", "High"]))
    hover = tips(name="Assumption", text="Set to", end=(title, value_format))
    colour = alt.Color("side:N", scale=ends, legend=LEGEND)
    layers = [
        base.mark_bar().encode(x=x("start"), x2="end:Q", color=colour, tooltip=hover),
        bar_label(base.transform_filter("datum.end >= datum.start")).encode(x=x("end"), text="text:N"),
        # Past the line, because the left end is often too near the axis to leave room.
        bar_label(base.transform_filter("datum.end < datum.start")).encode(x=x("start"), text="text:N"),
        base.mark_point(opacity=0).encode(x=x("room")),
        *marks(x("at")),
    ]
    return alt.LayerChart(layer=layers, height=130 + 36 * count)


def tornado_chart(result: Sensitivity) -> Figure:
    outcome = result.subject.outcome
    table = text.tornado_rows(result.ranges)
    sides = pd.concat(
        pd.DataFrame(
            {"name": table["label"], "side": end.capitalize(), "text": table[end].map(str), "end": table[f"at_{end}"]}
        )
        for end in ("low", "high")
    )
    room = np.maximum(sides["end"], result.stressed) + 0.25 * (sides["end"] - result.stressed).abs().max()
    data = {
        "bars": sides.assign(start=result.stressed, room=room, rank=sides.index).reset_index(drop=True),
        "marks": pd.DataFrame(
            {"at": [result.stressed], "text": f"As assumed: {outcomes.value(outcome, result.stressed)}"}
        ),
    }
    title = outcomes.label(outcome)
    return Figure(
        _tornado_spec(title, outcomes.axis_format(outcome), len(table)), data, f"{title} over each assumption's range"
    )


def levers_chart(result: PolicyResult) -> Figure:
    outcome = result.limit.subject.outcome
    values = result.cases["value"]
    table = pd.DataFrame(
        {
            "name": values.index.map(text.case_labels(result)),
            "start": 0.0,
            "end": values.to_numpy(),
            "text": [outcomes.value(outcome, value) for value in values],
            "colour": [{"baseline": GREY, "no_action": VERMILION}.get(case, BLUE) for case in values.index],
        }
    )
    limit = {f"Limit: {outcomes.limit_value(result.limit)}": result.limit.value}
    return bars(table, outcomes.label(outcome), outcomes.axis_format(outcome), limit)
