"""The survey probit: the paper's Tables B.1, B.2, B.3 and B.7, and a verdict."""

from collections.abc import Mapping

import pandas as pd

from ews.cautions import Concern
from ews.stats.probit import ChiSquare
from ews.stress_index.index import MODELS
from ews.stress_index.validation import Validation
from ews.text import counted, day, number, p_value, percent
from ews_app.blocks import KeyFigure
from ews_app.table import Column, Kind, Quantity, Table

PROBABILITY_HELP = "How likely a day with this level of the index is to lie in an event that counts as stress."
AUC_HELP = "The chance that the index was higher on a stressed day than on a calm one. 0.5 is a coin toss."
MCFADDEN_HELP = "How much of the events the index explains, from 0 to 1. From 0.2 up is usually read as good."
SIGNIFICANCE = 0.05
# The least AUC, and the least by which the share of stressed days that are flagged must exceed that of calm days.
_GRADES = ((0.8, 0.5, "Yes: the index agrees well with"), (0.7, 0.25, "Partly: the index agrees fairly well with"))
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


def likelihood(probability: float) -> str:
    """No model is certain, so a probability never rounds to all or nothing."""
    return ">99%" if probability > 0.995 else "<1%" if probability < 0.005 else percent(probability, 0)


def chance(probability: float) -> Quantity:
    return Quantity(probability, "percent", 1, shown=likelihood(probability))


def probability_figure(result: Validation) -> KeyFigure:
    note = f"{'above' if result.signal else 'below'} the cut-off of {percent(result.cutoff, 0)}"
    if result.hindsight:
        note += ", with hindsight"
    return KeyFigure("Probability of stress", likelihood(result.probability), note, PROBABILITY_HELP)


def verdict(result: Validation) -> str:
    """Graded by the AUC and the hits, provided that the slope is positive beyond chance on robust errors."""
    fit, slope = result.fit, result.fit.probit.terms().iloc[1]
    judges = "the listed events" if fit.events["rating"].isna().all() else "the ratings"
    lead = result.classification.hit_rate - result.classification.false_alarm_rate
    earned = (words for least_auc, least_lead, words in _GRADES if (fit.auc or 0) >= least_auc and lead >= least_lead)
    opening = next(earned, "Weakly: the index only loosely follows")
    if slope["coefficient"] <= 0:
        opening = "No: the index runs against"
    elif slope["hac_p"] >= SIGNIFICANCE:
        opening = "Not proven: chance could explain how far the index follows"
    elif result.classification.hit_rate < 0.5:
        judges += f", {'and' if opening.startswith('Weakly') else 'but'} at this cut-off it misses most stressed days"
    ranks = f"It ranks a stressed day above a calm one {percent(fit.auc, 0)} of the time."
    return f"{opening} {judges}. {ranks} {record_sentence(result)}"


def record_sentence(result: Validation) -> str:
    counts = result.classification
    return (
        f"With hindsight the index flags {percent(counts.hit_rate, 0)} of "
        f"{counted(counts.hits + counts.misses, 'stressed day')} in {counted(result.fit.episodes, 'episode')}, "
        f"and {percent(counts.false_alarm_rate, 0)} of calm days."
    )


def probability_sentence(result: Validation) -> str:
    stands = f"On {day(result.date)} the probability of stress was {likelihood(result.probability)}."
    passes = f"It passes {percent(result.cutoff, 0)} when the index exceeds {number(result.threshold)}."
    return f"{stands} {result.reason or passes} {result.hindsight or ''}".strip()


def fit_sentence(result: Validation) -> str:
    tests = {"Hosmer-Lemeshow": result.fit.hosmer_lemeshow.p, "Andrews": result.fit.andrews.p}
    known = {name: p for name, p in tests.items() if p is not None}
    if not known:
        return result.fit.hosmer_lemeshow.reason or ""
    values = "; ".join(f"{name} p-value {p_value(p)}" for name, p in known.items())
    if min(known.values()) >= SIGNIFICANCE:
        return f"The probabilities match how often stress occurred: no test of fit rejects them ({values})."
    return Concern.MODEL.mark(
        f"Read the probabilities as rough: they fail a test of fit ({values}; small means poor fit). "
        "The tests take days as independent, which makes them too strict."
    )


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
            "correct": [counts.quiet, counts.hits, counts.quiet + counts.hits],
            "right": [1 - counts.false_alarm_rate, counts.hit_rate, counts.share_correct],
        }
    )
    columns = [
        Column("days", "Days that were"),
        Column("quiet", "Not flagged", "number", 0),
        Column("flagged", "Flagged", "number", 0),
        Column("total", "Total", "number", 0),
        Column("correct", "Correct", "number", 0),
        Column("right", "Share correct", "percent"),
        Column("wrong", "Share incorrect", "percent"),
    ]
    note = (
        f"A day is flagged when its probability exceeds {percent(result.cutoff, 0)}. Never flagging any would be "
        f"right on {percent(1 - result.fit.statistics['dependent_mean'])} of days."
    )
    frame = frame.assign(total=frame["quiet"] + frame["flagged"], wrong=1 - frame["right"])
    return Table("Classification of days", frame, columns, note)


def _tests(result: Validation) -> dict[str, ChiSquare]:
    fit = result.fit
    return {
        "Hosmer-Lemeshow": fit.hosmer_lemeshow,
        "Andrews": fit.andrews,
        "Andrews, outer product": fit.andrews_outer_product,
    }


def tests_table(result: Validation) -> Table:
    rows = [(name, test.statistic, test.df, test.p) for name, test in _tests(result).items()]
    columns = [
        Column("test", "Test"),
        Column("statistic", "Statistic", "number"),
        Column("df", "Degrees of freedom", "number", 0),
        Column("p", "p-value", "p"),
    ]
    notes = [
        "A small p-value means poor fit. The outer-product form of Andrews' test often rejects true models: "
        "it is here only for comparison with other software.",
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
    return Table("Events beside the index", events, shown, note * bool(events["under_way"].any()))
