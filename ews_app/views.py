"""The screen's state: the tab that is open, or what a chart spans. It travels in the address, and changes no figure.

A view is declared like a parameter, so that it has a widget and a check, but it is in no `Settings`.
"""

from ews.parameters import Choice, Number, Parameter, lookup

_DECLARED = (
    Choice(
        "why_view",
        "Question on the Why page",
        "causes",
        "Which part of that page a link opens.",
        options={"causes": "What drives it?", "assumptions": "How sure is it?", "levers": "What helps?"},
    ),
    Choice(
        "reverse_view",
        "Question on the reverse test page",
        "multiple",
        "Which part of that page a link opens.",
        options={
            "multiple": "How much of this scenario?",
            "mix": "Most plausible mix",
            "map": "Map of two shocks",
            "distribution": "How likely?",
        },
    ),
    Choice(
        "compare_view",
        "Question on the comparison page",
        "scenarios",
        "Which part of that page a link opens.",
        options={
            "scenarios": "Side by side",
            "replay": "Replay a past period",
            "backtest": "Did the model get it right?",
        },
    ),
    Choice(
        "default_risk_view",
        "Question on the default risk page",
        "failures",
        "Which part of that page a link opens.",
        options={"failures": "Did it warn of failures?", "ratios": "Which ratios explain it?"},
    ),
    Number(
        "index_chart_years",
        "Years shown",
        0,
        "The index's charts show this many of the latest years; 0 shows all. It changes no estimate.",
        unit="years",
        low=0,
        high=100,
        whole=True,
    ),
    Choice(
        "systemic_measure",
        "Measure through time",
        "srisk",
        "What the chart by sector shows.",
        options={
            "srisk": "SRISK",
            "lrmes": "LRMES",
            "mes": "MES",
            "delta_covar": "Delta-CoVaR",
            "market_leverage": "Market leverage",
        },
    ),
)
VIEWS: dict[str, Parameter] = {view.name: view for view in _DECLARED}


def view_or_parameter(name: str) -> Parameter:
    return VIEWS[name] if name in VIEWS else lookup(name)
