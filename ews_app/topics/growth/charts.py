"""The fan of growth ahead, and past forecasts against what followed."""

import pandas as pd

from ews.systemic.coverage import Coverage
from ews.systemic.growth import GrowthAtRisk
from ews.systemic.quarters import YEAR
from ews.text import number
from ews_app.charts import BLUE, Figure, alt, by_series, date_axis, date_tip, lines, rows, spec, tips

_TITLE = "Growth, % a year"
_SHOWN_QUARTERS = 12


@spec
def _fan_spec() -> alt.LayerChart:
    def y(field: str) -> alt.Y:
        return alt.Y(f"{field}:Q", title=_TITLE)

    hover = [date_tip(title="Until"), *tips(q5=("5% quantile", ".1f"), q50=("Median", ".1f"), q95=("95%", ".1f"))]
    bands = [
        rows("fan").mark_area(color=BLUE, opacity=0.17).encode(x=date_axis(), y=y(low), y2=f"{high}:Q", tooltip=hover)
        for low, high in (("q5", "q95"), ("q25", "q75"))
    ]
    hover = [*tips(series="Series"), date_tip(), *tips(value=(_TITLE, ".1f"))]
    paths = rows("lines").mark_line(strokeWidth=2).encode(x=date_axis(), y=y("value"), tooltip=hover, **by_series())
    return alt.LayerChart(layer=[*bands, paths], height=380)


def fan_chart(result: GrowthAtRisk) -> Figure:
    fan = result.fan.pivot(index="horizon", columns="quantile", values="growth").rename(
        columns=lambda q: f"q{number(100 * q, 0)}"
    )
    fan.loc[0] = result.growth
    fan = fan.sort_index().rename(lambda ahead: result.date + pd.offsets.QuarterEnd(ahead)).rename_axis("date")
    past = result.quarters.table["growth"].loc[: result.date].tail(_SHOWN_QUARTERS).dropna()
    label = "Growth on a year before" if result.quarters.kind == "yearly" else "Each quarter's growth"
    paths = pd.concat({label: past, "5% quantile": fan["q5"], "Median": fan["q50"]}, names=["series"])
    data = {"fan": fan.reset_index(), "lines": paths.rename("value").reset_index()}
    return Figure(_fan_spec(), data, "Past growth, and the fan of mean growth over the next four quarters")


def record_chart(record: Coverage, events: pd.DataFrame | None) -> Figure:
    year = record.forecasts[record.forecasts["horizon"] == YEAR].set_index("date")
    shown = year[["outcome", "low"]].set_axis(["Growth over the next year", "Its 5% quantile, as forecast"], axis=1)
    return lines(shown, _TITLE, events, value_format=".1~f", height=380)
