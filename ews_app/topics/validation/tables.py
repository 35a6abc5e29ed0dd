"""Tables: the survey probit: the paper's Tables B.1, B.2, B.3 and B.7, and a verdict."""

from collections.abc import Mapping

import pandas as pd

from ews.stats.probit import ChiSquare
from ews.stress_index.index import MODELS
from ews.stress_index.validation import Validation
from ews.text import percent
from ews_app.table import Column, Kind, Quantity, Table

_STATISTICS = {
    "observations": ("Days", 0),
    "calm_days": ("Calm days", 0),
    "stress_days": ("Stressed days", 0),
    "mcfadden": ("McFadden R²", 4),
    "loglik": ("Log-likelihood", 2),
    "restricted_loglik": ("Log-likelihood without the index", 2),
    "average_loglik": ("Log-likelihood per day", 4),
    "deviance": ("Deviance", 2),
    "restricted_deviance": ("Deviance without the index", 2),
    "lr_statistic": ("Likelihood ratio", 2),
    "lr_p": ("p-value of the likelihood ratio", 4),
    "aic": ("Akaike criterion, per day", 4),
    "schwarz": ("Schwarz criterion, per day", 4),
    "hannan_quinn": ("Hannan-Quinn criterion, per day", 4),
    "dependent_mean": ("Mean of the stress flag", 4),
    "dependent_sd": ("Standard deviation of the stress flag", 4),
    "sum_squared_residuals": ("Sum of squared residuals", 2),
    "regression_se": ("Standard error of the regression", 4),
}
_TERMS = {"constant": "Constant", "slope": "Stress index"}
_TERM_COLUMNS = {
    "coefficient": "Coefficient",
    "se": "Standard error",
    "z": "z",
    "p": "p-value",
    "hac_se": "Robust error",
    "hac_z": "Robust z",
    "hac_p": "Robust p-value",
}


def _kind(key: str) -> Kind:
    return "p" if key in ("p", "hac_p", "lr_p") else "number"


def coefficients_table(result: Validation) -> Table:
    terms = result.fit.probit.terms()
    columns = [Column("term", "Term"), *(Column(key, label, _kind(key), 4) for key, label in _TERM_COLUMNS.items())]
    note = "Quote the robust (HAC) errors: the plain ones, which the paper gives, take each day as fresh evidence."
    return Table("Probit coefficients", terms.assign(term=terms["term"].map(_TERMS)), columns, note)


def statistics_table(result: Validation) -> Table:
    figures = result.fit.statistics
    rows = [(label, Quantity(figures[key], _kind(key), digits)) for key, (label, digits) in _STATISTICS.items()]
    rows.append(("AUC", Quantity(result.fit.auc, digits=4)))
    return Table.of("Probit statistics", rows, [Column("name", "Statistic"), Column("value", "Value")])


def classification_table(result: Validation) -> Table:
    counts = result.classification
    frame = pd.DataFrame(
        {
            "days": ["Calm", "Stressed", "All"],
            "quiet": [counts.quiet, counts.misses, counts.quiet + counts.misses],
            "flagged": [counts.false_alarms, counts.hits, counts.false_alarms + counts.hits],
            "right": [counts.quiet / (counts.quiet + counts.false_alarms), counts.hit_rate, counts.share_correct],
        }
    )
    columns = [
        Column("days", "Days that were"),
        Column("quiet", "Not flagged", "number", 0),
        Column("flagged", "Flagged", "number", 0),
        Column("total", "Total", "number", 0),
        Column("right", "Share correct", "percent"),
    ]
    note = (
        f"A day is flagged when its probability exceeds {percent(result.cutoff, 0)}. Never flagging any would be "
        f"right on {percent(1 - result.fit.statistics['dependent_mean'])} of days."
    )
    frame = frame.assign(total=frame["quiet"] + frame["flagged"])
    return Table("Classification of days", frame, columns, note)


def _tests(result: Validation) -> dict[str, ChiSquare]:
    return {"Hosmer-Lemeshow": result.fit.hosmer_lemeshow, "Andrews": result.fit.andrews}


def tests_table(result: Validation) -> Table:
    rows = [(name, test.statistic, test.df, test.p) for name, test in _tests(result).items()]
    columns = [
        Column("test", "Test"),
        Column("statistic", "Statistic", "number"),
        Column("df", "Degrees of freedom", "number", 0),
        Column("p", "p-value", "p"),
    ]
    notes = [
        "A small p-value means poor fit. Both tests take days as independent, which makes them too strict.",
        *dict.fromkeys(test.reason for test in _tests(result).values() if test.reason),
    ]
    return Table.of("Tests of fit", rows, columns, " ".join(notes))


def _model_column(result: Validation) -> dict[str, Quantity]:
    cells = {
        "AUC": Quantity(result.fit.auc, digits=3),
        "McFadden R²": Quantity(result.fit.statistics["mcfadden"], digits=3),
        "Share of days correct": Quantity(result.classification.share_correct, "percent", 1),
        "Threshold of the index": Quantity(result.threshold, digits=3),
    }
    for term in result.fit.probit.terms().to_dict("records"):
        shown = {key: label.lower() for key, label in _TERM_COLUMNS.items() if key != "hac_z"}
        cells |= {
            f"{_TERMS[term['term']]}: {label}": Quantity(term[key], _kind(key), 4) for key, label in shown.items()
        }
    for name, test in _tests(result).items():
        cells |= {name: Quantity(test.statistic), f"{name}: p-value": Quantity(test.p, "p")}
    return cells


def models_table(results: Mapping[str, Validation | str]) -> Table:
    fitted = {name: _model_column(result) for name, result in results.items() if not isinstance(result, str)}
    frame = pd.DataFrame(fitted, columns=list(results)).reset_index(names="figure")
    reasons = [f"{MODELS[name]}: {result}" for name, result in results.items() if isinstance(result, str)]
    columns = [Column("figure", "Figure"), *(Column(name, MODELS[name]) for name in results)]
    return Table("The probit by correlation model", frame, columns, " ".join(reasons))


def events_table(result: Validation) -> Table:
    events = result.fit.events
    note = "An event under way at the as-of date goes unnamed, and any rating of it was made with hindsight."
    columns = [
        Column("name", "Event"),
        Column("start", "From", "date"),
        Column("end", "To", "date"),
        Column("rating", "Mean rating", "number", 3, "1 is not stressful, 2 somewhat and 3 very."),
        Column("rating_sd", "Deviation", "number", 3),
        Column("answers", "Answers", "number", 0, "Without those who did not know."),
        Column("stressed", "Counts as stress", "flag"),
        Column("mean_index", "Mean index", "number"),
        Column("peak_index", "Peak index", "number"),
    ]
    shown = [column for column in columns if events[column.key].notna().any()]
    return Table("Events beside the index", events, shown, note if events["under_way"].any() else "")
