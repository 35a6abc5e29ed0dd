"""The regressions' effects."""

import pandas as pd

from ews_app.charts import GREY, Figure, alt, rows, spec
from ews_app.parts.institutions.charts import dots_layer

_CLEAR_STATES = ("Could be chance", "Significant at 5%")


@spec
def _effects_spec(title: str, count: int) -> alt.LayerChart:
    dots, level, y = dots_layer(title, ".2~f", _CLEAR_STATES, True)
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
