"""The survey probit's fit, and a verdict."""

from ews.cautions import Concern
from ews.stress_index.validation import Validation
from ews.text import counted, day, number, p_value, percent
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.stress_index.text import likelihood

AUC_HELP = "The chance that the index was higher on a stressed day than on a calm one. 0.5 is a coin toss."
_PROBABILITY_HELP = "How likely a day with this level of the index is to lie in an event that counts as stress."
SIGNIFICANCE = 0.05
# The least AUC, and the least by which the share of stressed days that are flagged must exceed that of calm days.
_GRADES = ((0.8, 0.5, "Yes: the index agrees well with"), (0.7, 0.25, "Partly: the index agrees fairly well with"))


def answer(result: Validation) -> Answer:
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
    counts = result.classification
    flags = f"{percent(counts.hit_rate, 0)} of stressed days, and {percent(counts.false_alarm_rate, 0)} of calm ones"
    return Answer(f"With hindsight it flags {flags}.", lead=f"{opening} {judges}.", brief="Does it match known stress?")


def figures(result: Validation) -> list[KeyFigure]:
    note = f"{'above' if result.signal else 'below'} the cut-off" + (", with hindsight" if result.hindsight else "")
    days = counted(int(result.fit.statistics["stress_days"]), "day")
    return [
        KeyFigure("Probability of stress", likelihood(result.probability), note, _PROBABILITY_HELP),
        KeyFigure("Threshold of the index", number(result.threshold), "on a scale of 0 to 1", result.reason),
        KeyFigure("AUC", number(result.fit.auc), "0.5 is chance", AUC_HELP),
        KeyFigure("Judged on", counted(result.fit.episodes, "episode"), f"of stress, {days} in all"),
    ]


def probability_sentence(result: Validation) -> str:
    stands = f"On {day(result.date)} the probability of stress was {likelihood(result.probability)}"
    passes = f"It passes {percent(result.cutoff, 0)} when the index exceeds {number(result.threshold)}."
    return f"{stands}{', with hindsight' if result.hindsight else ''}. {result.reason or passes}"


def poor_fit(result: Validation) -> str:
    least = min((test.p for test in (result.fit.hosmer_lemeshow, result.fit.andrews) if test.p is not None), default=1)
    text = f"Read the probabilities of stress as rough: they fail a test of fit (p-value {p_value(least)})."
    return Concern.MODEL.mark(text) if least < SIGNIFICANCE else ""
