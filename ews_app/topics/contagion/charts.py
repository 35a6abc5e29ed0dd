"""The failures as losses grow, the bridge of capital, and the network as a sorted matrix."""

from typing import Any

import numpy as np
import pandas as pd

from ews.money import Money
from ews.network.exposures import Network
from ews_app.charts import BLUE, GREY, LEGEND, VERMILION, Figure, alt, by_series, rows, spec, tips
from ews_app.parts.bars import HEIGHT, INK, bars, marks
from ews_app.topics.contagion import text
from scenarios.questions.contagion import STEPS, Contagion

MOST_DRAWN = 100
_SIDES = ("lent", "borrowed")
_EDGES = [0.02, 0.1, 0.25, 0.5, 1]  # Of the lender's capital.
_BANDS = ["Under 2%", "2 to 10%", "10 to 25%", "25 to 50%", "50 to 100%", "Over 100%"]
_SHADES = ["#e3edf5", "#a9cde6", "#4f9fd3", "#0b5d96", "#e69f00", "#a63600"]


@spec
def _curve_spec() -> alt.LayerChart:
    def x(field: str) -> alt.X:
        return alt.X(f"{field}:Q", title="Credit losses, share of assets", axis=alt.Axis(format="%", tickCount=5))

    y = alt.Y("banks:Q", title="Banks that fail", axis=alt.Axis(format=",d", tickMinStep=1))
    hover = tips(series="Fail", credit_loss=("Credit losses", ".2%"), banks=("Banks", ",d"))
    legend = LEGEND | {"orient": "bottom", "columns": {"expr": "max(1, floor(width / 140))"}}
    lines = rows("lines").mark_line(strokeWidth=2).encode(x=x("credit_loss"), y=y, tooltip=hover, **by_series(legend))
    return alt.LayerChart(layer=[lines, *marks(x("at"))], height=HEIGHT)


def curve_chart(result: Contagion, curve: pd.DataFrame) -> Figure:
    scenario = result.scenario
    labels = text.curve_labels(result)
    lines = curve.rename(columns=labels).melt("credit_loss", list(labels.values()), "series", "banks")
    parts = [part for part in (scenario, *scenario.parts) if "credit_loss" in part.shocks]
    at = sum(part.shocks["credit_loss"] for part in parts) / 100
    shown = 0 < at <= curve["credit_loss"].max() and not any(part.targeted for part in parts)
    data = {"lines": lines, "marks": pd.DataFrame({"at": [float(at)], "text": ["This scenario"]})[: int(shown)]}
    return Figure(_curve_spec(), data, "The number of banks that fail, against the credit loss")


def bridge_chart(result: Contagion, money: Money) -> Figure:
    """It goes on from the milder least loss to the harsher."""
    bridge = result.bridge
    (mild, harsh) = text.sides(result).values()
    steps = [
        *((text.BRIDGE[name], bridge[name]) for name in STEPS[:2]),
        (f"Defaults at {text.least(mild)}", mild.default_loss),
        (f"Left at {text.least(mild)}", None),
        (f"More defaults at {text.least(harsh)}", harsh.default_loss - mild.default_loss),
        (f"Left at {text.least(harsh)}", None),
    ]
    level = bridge["capital"]
    drawn = []
    for name, loss in [("Capital", None), *steps]:
        if loss is None:
            drawn.append((name, 0.0, level, money.text(level), GREY))
        else:
            drawn.append((name, level, level - loss, money.text(-loss), VERMILION if loss > 0 else BLUE))
            level -= loss
    table = pd.DataFrame(drawn, columns=["name", "start", "end", "text", "colour"])
    return bars(table, "All banks' capital")


def alone_chart(result: Contagion, money: Money) -> Figure:
    top = text.costliest(result).head(10)
    costs = top["cost_alone"]
    table = {"name": top["name"], "start": 0.0, "end": costs, "text": costs.map(money.text), "colour": BLUE}
    return bars(pd.DataFrame(table), "The other banks' loss")


@spec
def _matrix_spec(lenders: int, borrowers: int) -> alt.LayerChart:
    """Names are marks, not axes, so that their order is in the data."""
    step = min(26, max(11, 700 // lenders))
    x = alt.X("x:Q", axis=None, scale=alt.Scale(domain=[0, borrowers], nice=False))
    y = alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[0, lenders], nice=False, reverse=True))
    legend = alt.Legend(title="Share of the lender's capital", orient="bottom", columns={"expr": "floor(width / 95)"})
    shade = alt.Color("band:N", scale=alt.Scale(domain=_BANDS, range=_SHADES), legend=legend)
    hover = tips(lender="Lender", borrower="Borrower", amount=("Loan", ",.4~r"), share=("Of its capital", ".1%"))
    cells = rows("cells").transform_calculate(x2="datum.x + 0.92", y2="datum.y + 0.92")
    down, across = (rows(name).transform_calculate(x="datum.at + 0.46", y="datum.at + 0.46") for name in _SIDES)
    first_down, first_across = (rows(name).transform_filter("datum.first") for name in _SIDES)
    label: Any = {"color": INK, "fontSize": min(12, step - 1)}
    upright: Any = label | {"angle": 270, "fontSize": min(12, 800 // borrowers)}
    layers = [
        down.mark_rule(color=GREY, opacity=0.12).encode(y=y),
        across.mark_rule(color=GREY, opacity=0.12).encode(x=x),
        cells.mark_rect().encode(x=x, x2="x2:Q", y=y, y2="y2:Q", color=shade, tooltip=hover),
        down.mark_text(align="right", dx=-4, limit=150, **label).encode(x=alt.value(0), y=y, text="name:N"),
        across.mark_text(align="left", dx=4, limit=130, **upright).encode(x=x, y=alt.value(0), text="name:N"),
        first_across.transform_calculate(x="datum.at").mark_rule(color=GREY).encode(x=x),
        (starts := first_down.transform_calculate(y="datum.at")).mark_rule(color=GREY).encode(y=y),
        starts.mark_text(align="left", baseline="top", dx=5, fontWeight="bold", **label).encode(
            x=alt.value("width"), y=y, text="group:N"
        ),
    ]
    return alt.LayerChart(layer=layers, height=200 + step * lenders)


def _drawn(result: Contagion, amount: str) -> pd.DataFrame:
    """Those with most of it, by their round at the harsher least loss and then by what they owe."""
    banks = text.named(result).assign(wave=result.institutions[f"{[*text.sides(result)][-1]}round"])
    banks = banks[banks[amount] > 0].nlargest(MOST_DRAWN, amount)
    banks = banks.sort_values(["wave", "borrowed", "lent"], ascending=[True, False, False], ignore_index=True)
    group = banks["wave"].map(text.round_label)
    return banks.assign(at=banks.index, group=group, first=~group.duplicated() & bool(result.failed_directly))


def matrix_chart(result: Contagion, found: Network) -> Figure | None:
    lenders, borrowers = sides = [_drawn(result, amount) for amount in _SIDES]
    if lenders.empty:
        return None
    loans = found.claims.among(*(pd.Index(found.rows["institution"]).get_indexer(s["institution"]) for s in sides))
    y, x = np.nonzero(loans)
    share = loans[y, x] / lenders["capital"].where(lenders["capital"] > 0).to_numpy()[y]
    names = {"lender": lenders["name"].to_numpy()[y], "borrower": borrowers["name"].to_numpy()[x]}
    cells = pd.DataFrame({"x": x, "y": y, **names, "amount": loans[y, x], "share": share})
    data = {name: side[["name", "at", "group", "first"]] for name, side in zip(_SIDES, sides, strict=True)}
    data["cells"] = cells.assign(band=np.array(_BANDS)[np.searchsorted(_EDGES, share)])
    about = "Each bank's loans to each other, as a share of its capital"
    return Figure(_matrix_spec(len(lenders), len(borrowers)), data, about)


def matrix_note(result: Contagion) -> str:
    note = "A row is a lender and a column a borrower, so a strong column is a bank that could hurt many."
    if (result.institutions[list(_SIDES)] > 0).sum().max() > MOST_DRAWN:
        note += f" Only the {MOST_DRAWN} largest of each are drawn."
    return note
