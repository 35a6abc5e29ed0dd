"""Who lacks most, and the shortfall through time."""

import pandas as pd

from ews.institutions.listing import distinct_names
from ews.systemic.past import ShortfallPast
from ews_app.charts import BLUE, PALETTE, Figure, alt, lines, rows, spec, tips

MOST_BARS = 12
_SRISK = "SRISK, in the study's money unit"
_AXES = {
    "srisk": (_SRISK, ",.3~r"),
    "lrmes": ("LRMES: market cap lost in the crash", ".1~%"),
    "mes": ("MES: loss on the market's worst days", ".1~%"),
    "delta_covar": ("Delta-CoVaR: the others' further loss", ".1~%"),
    "market_leverage": ("Liabilities over market cap", ",.3~r"),
}


@spec
def _bars_spec(count: int) -> alt.Chart:
    return (
        rows("bars")
        .mark_bar(color=BLUE)
        .encode(
            x=alt.X("value:Q", title=_SRISK, axis=alt.Axis(format=",.3~r", tickCount=6)),
            y=alt.Y("label:N", title=None, sort=None, axis=alt.Axis(labelLimit=240, labelOverlap=False)),
            tooltip=tips(label="Institution", sector="Sector", value=("SRISK", ",.4~r")),
        )
        .properties(height=90 + 22 * count)
    )


def shortfall_chart(institutions: pd.DataFrame) -> Figure | None:
    if (short := institutions[institutions["srisk"] > 0].head(MOST_BARS)).empty:
        return None
    bars = pd.DataFrame({"label": distinct_names(short), "sector": short["sector"], "value": short["srisk"]})
    return Figure(_bars_spec(len(bars)), {"bars": bars}, "The largest capital shortfalls")


def past_panels(past: ShortfallPast, events: pd.DataFrame | None) -> dict[str, Figure]:
    def line(name: str, title: str, value_format: str) -> Figure:
        return lines(past.system[[name]].set_axis(["All listed"], axis=1), title, events, value_format=value_format)

    return {
        "Shortfall": line("srisk_to_liabilities", "Share of liabilities", ".1~%"),
        "Market leverage": line("market_leverage", *_AXES["market_leverage"]),
    }


def sectors_chart(sectors: pd.DataFrame, measure: str, events: pd.DataFrame | None) -> Figure | None:
    """The largest sectors, as many as there are colours."""
    largest = sectors.groupby("sector")["total_liabilities"].mean().nlargest(len(PALETTE)).index
    wide = sectors.pivot(index="date", columns="sector", values=measure)[sorted(largest)].dropna(axis=1, how="all")
    title, value_format = _AXES[measure]
    return None if wide.empty else lines(wide, title, events, value_format=value_format, height=340)
