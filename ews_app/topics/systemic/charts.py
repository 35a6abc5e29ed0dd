"""Who lacks most, and the shortfall through time."""

import pandas as pd

from ews.institutions.listing import distinct_names
from ews.money import Money
from ews.systemic.past import ShortfallPast
from ews_app.charts import BLUE, PALETTE, Figure, alt, lines, rows, spec, tips

MOST_BARS = 10
_HEIGHT = 320
_AXES = {
    "lrmes": ("LRMES: market cap lost in the crash", ".1~%"),
    "mes": ("MES: loss on the market's worst days", ".1~%"),
    "delta_covar": ("Delta-CoVaR: the others' further loss", ".1~%"),
    "market_leverage": ("Liabilities over market cap", ",.3~r"),
}


def _scaled(amounts: pd.Series, money: Money) -> tuple[pd.Series, str]:
    factor, unit = money.scale(amounts)
    return amounts * factor, f"Shortfall ({unit})" if money.unit else "Shortfall"


@spec
def _bars_spec(title: str) -> alt.Chart:
    return (
        rows("bars")
        .mark_bar(color=BLUE, height=16)
        .encode(
            x=alt.X("value:Q", title=title, axis=alt.Axis(format=",.3~r", tickCount=6)),
            y=alt.Y("label:N", title=None, sort=None, axis=alt.Axis(labelLimit=240, labelOverlap=False)),
            tooltip=tips(label="Institution", sector="Sector", value=(title, ",.3~r")),
        )
        .properties(height=_HEIGHT)
    )


def shortfall_chart(institutions: pd.DataFrame, money: Money) -> Figure | None:
    if (short := institutions[institutions["srisk"] > 0].head(MOST_BARS)).empty:
        return None
    values, title = _scaled(short["srisk"], money)
    bars = pd.DataFrame({"label": distinct_names(short), "sector": short["sector"], "value": values})
    return Figure(_bars_spec(title), {"bars": bars}, "The largest capital shortfalls")


def past_chart(past: ShortfallPast, events: pd.DataFrame | None) -> Figure:
    series = past.system[["srisk_to_liabilities"]].set_axis(["The system's shortfall"], axis=1)
    return lines(series, "Share of liabilities", events, value_format=".1~%", height=_HEIGHT)


def sectors_chart(sectors: pd.DataFrame, measure: str, money: Money, events: pd.DataFrame | None) -> Figure | None:
    """The largest sectors, as many as there are colours."""
    amounts, title = _scaled(sectors["srisk"], money)
    title, value_format = _AXES.get(measure, (title, ",.3~r"))
    largest = sectors.groupby("sector")["total_liabilities"].mean().nlargest(len(PALETTE)).index
    wide = sectors.assign(srisk=amounts).pivot(index="date", columns="sector", values=measure)
    wide = wide[sorted(largest)].dropna(axis=1, how="all")
    return None if wide.empty else lines(wide, title, events, value_format=value_format, height=_HEIGHT)
