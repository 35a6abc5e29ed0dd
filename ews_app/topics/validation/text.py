"""The survey probit's fit, and a verdict."""

from ews.cautions import Concern
from ews.stress_index.validation import Validation
from ews.text import day, number, p_value, percent
from ews_app.parts.stress_index.probit_text import likelihood, record_sentence

AUC_HELP = "The chance that the index was higher on a stressed day than on a calm one. 0.5 is a coin toss."
MCFADDEN_HELP = "How much of the events the index explains, from 0 to 1. From 0.2 up is usually read as good."
SIGNIFICANCE = 0.05
# The least AUC, and the least by which the share of stressed days that are flagged must exceed that of calm days.
_GRADES = ((0.8, 0.5, "Yes: the index agrees well with"), (0.7, 0.25, "Partly: the index agrees fairly well with"))


def verdict(result: Validation) -> str:
    """Graded by the AUC and the hits, provided that the slope is positive beyond chance on robust errors."""
    fit = result.fit
    slope = result.fit.probit.terms().iloc[1]
    judges = "the listed events" if fit.events["rating"].isna().all() else "the ratings"
    lead = result.classification.usefulness or 0  # At equal weights, the hit rate less the false-alarm rate.
    earned = (words for least_auc, least_lead, words in _GRADES if (fit.auc or 0) >= least_auc and lead >= least_lead)
    opening = next(earned, "Weakly: the index only loosely follows")
    if slope["coefficient"] <= 0:
        opening = "No: the index runs against"
    elif slope["hac_p"] >= SIGNIFICANCE:
        opening = "Not proven: chance could explain how far the index follows"
    elif result.classification.hits < result.classification.misses:
        judges += f", {'and' if opening.startswith('Weakly') else 'but'} at this cut-off it misses most stressed days"
    ranks = f"It ranks a stressed day above a calm one {percent(fit.auc, 0)} of the time."
    return f"{opening} {judges}. {ranks} {record_sentence(result)}"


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
