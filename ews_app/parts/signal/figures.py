"""A signal's record as key figures."""

from ews.evaluation.thresholds import Performance
from ews.parameters import Settings
from ews.text import counted, number, percent
from ews_app.blocks import KeyFigure
from ews_app.table import interval

AUC_HELP = "The chance that the signal was higher before a decline or crisis than in a calm period. 0.5 is a coin toss."
USEFULNESS_HELP = "The share of the loss saved over always or never warning. 1 is perfect; 0 or less is no use."


def period(settings: Settings) -> str:
    return "month" if settings["frequency"] == "monthly" else "quarter"


def events_in_words(decline: float | None, settings: Settings) -> str:
    """What the signal is scored on. `decline` is None where the level moves."""
    if settings["labels"] == "lead":
        return f"{period(settings)}s in the {settings['lead_months']} months before a crisis"
    declines = "unusually large declines" if decline is None else f"declines of over {percent(decline)}"
    return f"{declines} within {counted(settings['horizon_months'], 'month')}"


def tally_figures(scored: Performance, decline: float | None, settings: Settings, caught: str) -> list[KeyFigure]:
    return [
        KeyFigure(caught, f"{scored.hits} of {scored.hits + scored.misses}", events_in_words(decline, settings)),
        KeyFigure(
            "False alarms",
            f"{scored.false_alarms} of {scored.false_alarms + scored.quiet}",
            f"calm {period(settings)}s",
        ),
    ]


def auc_figure(area: float | None, bounds: tuple[float, float] | None) -> KeyFigure:
    note = f"{interval(bounds)}; 0.5 is chance" if bounds else "too few events to tell from chance"
    return KeyFigure("AUC", number(area), note, f"{AUC_HELP} The interval is 95%.")
