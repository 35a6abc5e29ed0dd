"""Tables: regimes: today's, the paper's Tables B.4 to B.6, and the dated episodes."""

import pandas as pd

from ews.parameters.spelling import setting
from ews.stress_index.regime_fits import AIC_MARGIN, Candidate, shortlist
from ews.stress_index.regime_split import Split
from ews.stress_index.regimes import Regimes
from ews.text import counted
from ews_app.table import Column, Table

RCM_HELP = "The regime classification measure: 0 if every period's regime is certain, 100 if none can be told."
_PARAMETERS = {
    "intercept": "Level (intercept)",
    "slope": "Persistence (slope)",
    "sigma": "Volatility (sigma)",
    "stay": "Chance of staying",
    "log_sigma": "Log of sigma",
    "logit_stay": "Logit of staying",
}


def probabilities(result: Split) -> pd.DataFrame:
    """`date`, `value`, and the stress regime's `smoothed` and `filtered` probability."""
    columns = {"value": result.values[1:], "smoothed": result.smoothed["stress"], "filtered": result.filtered["stress"]}
    return pd.DataFrame(columns).reset_index(names="date")


def model_name(candidate: Candidate) -> str:
    return setting("regime_specification", candidate.specification.name)


def specifications_table(result: Regimes) -> Table:
    close = shortlist(result.candidates)
    rows = [
        (model_name(c), c.parameters, c.loglik, c.aic, c.rcm, c in close, c is result.chosen) for c in result.candidates
    ]
    columns = [
        Column("name", "Regimes differ in"),
        Column("parameters", "Parameters", "number", 0),
        Column("loglik", "Log-likelihood", "number", 2, "Higher is a closer fit."),
        Column("aic", "AIC", "number", 2, "The fit, less a penalty for each parameter. Lower is better."),
        Column("rcm", "RCM", "number", 2, RCM_HELP),
        Column("close", "Fits well", "flag", help=f"Within {AIC_MARGIN} of the best AIC."),
        Column("chosen", "Chosen", "flag", help="Unless you choose, the lowest RCM among those that fit well."),
    ]
    reasons = " ".join(f"{model_name(c)}: {c.reason}" for c in result.candidates if c.reason)
    return Table.of("The five regime models", rows, columns, reasons)


def transitions_table(result: Split) -> Table:
    names = list(result.summary["regime"])
    frame = result.summary.join(pd.DataFrame(result.model.transitions, columns=names))
    columns = [
        Column("regime", "Regime"),
        Column("mean", "Mean level", "number", 3),
        Column("share", "Share of the sample", "percent", 0),
        *(Column(name, f"Next {result.period}: {name}", "percent", 1) for name in names),
        Column("duration", f"Expected length ({result.period}s)", "number", 1),
    ]
    return Table("Transitions and durations", frame.assign(regime=frame["regime"].str.capitalize()), columns)


def episodes_table(result: Split) -> Table:
    columns = [
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("periods", f"Length ({result.period}s)", "number", 0),
        Column("peak", "Worst level", "number", 3),
        Column("ongoing", "Still going on", "flag"),
    ]
    note = f"{counted(len(result.episodes), 'spell')} in which, with hindsight, stress was the likeliest regime."
    return Table("Episodes of the stress regime", result.episodes.iloc[::-1], columns, note)


def estimates_table(result: Regimes) -> Table:
    rows = result.estimates()
    frame = rows.assign(parameter=rows["parameter"].map(_PARAMETERS), regime=rows["regime"].str.capitalize())
    columns = [
        Column("parameter", "Parameter"),
        Column("regime", "Regime"),
        Column("estimate", "Estimate", "number", 4),
        Column("se", "Standard error", "number", 4),
        Column("z", "z", "number"),
        Column("p", "p-value", "p"),
    ]
    return Table("Parameters of the regime model", frame, columns, "The paper prints the logs and the logits.")


def probabilities_table(result: Split) -> Table:
    columns = [
        Column("date", f"{result.period.capitalize()} to", "date"),
        Column("value", "Level", "number", 3),
        Column("filtered", "At the time (filtered)", "percent", 1),
        Column("smoothed", "With hindsight (smoothed)", "percent", 1),
    ]
    return Table("Stress regime by date", probabilities(result).iloc[::-1], columns)
