"""Does the index agree with what experts call a crisis?"""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.arrays import runs
from ews.cautions import FEW_EPISODES, Concern
from ews.errors import CannotCompute
from ews.evaluation.thresholds import Performance, confusion
from ews.parameters import Settings
from ews.results import CompactRepr, Result
from ews.stats.probit import ChiSquare, Probit, andrews, calibration, fit_probit, hosmer_lemeshow
from ews.stats.roc import auc
from ews.stress_index.index import MODELS, stress_index
from ews.stress_index.survey import rated_events, stressed_days
from ews.study.study import Study
from ews.text import counted

HAC_DAYS = 120  # Robust errors allow for dependence between trading days up to this far apart.
UNCOVERED_YEARS = 5


@dataclass(frozen=True)
class SurveyFit(CompactRepr):
    """What holds whatever the probability's cut-off. `episodes` counts the separate runs of stressed days."""

    probit: Probit
    dates: pd.DatetimeIndex
    events: pd.DataFrame
    episodes: int
    statistics: dict[str, float]
    auc: float | None
    calibration: pd.DataFrame
    hosmer_lemeshow: ChiSquare
    andrews: ChiSquare
    andrews_outer_product: ChiSquare
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Validation(Result):
    """`probability` is that of the latest day. `threshold` is the index at which the probability passes `cutoff`.

    `classification` counts the days of the `fit` by what the experts said and what the model says.
    `hindsight` says what an as-of view takes from later days; it is among the `warnings` too.
    """

    fit: SurveyFit
    cutoff: float
    classification: Performance
    threshold: float | None
    date: pd.Timestamp
    probability: float
    hindsight: str | None
    warnings: tuple[str, ...]

    @property
    def signal(self) -> bool:
        return self.probability > self.cutoff

    @property
    def reason(self) -> str | None:
        """Why there is no threshold."""
        if self.threshold is not None:
            return None
        if self.fit.probit.coefficients[1] <= 0:
            return "The index has no threshold: it was lower on stressed days than on calm ones."
        return "The index has no threshold: between 0 and 1, its probability of stress never crosses the cut-off."


@analysis
def survey_fit(study: Study, settings: Settings) -> SurveyFit:
    events, warnings = rated_events(study, settings)
    values = stress_index(study, settings).values
    if settings["validation_start"] is not None:
        values = values.loc[pd.Timestamp(settings["validation_start"]) :]
    stressed = stressed_days(events, values.index)
    lags = min(HAC_DAYS, len(values) // 4)
    probit = fit_probit(values.to_numpy(), stressed, lags)
    episodes = len(runs(stressed))
    if episodes < FEW_EPISODES:
        warnings.append(
            Concern.EPISODES.mark(f"Fewer than five separate episodes of stress ({episodes}): the probit is fragile.")
        )
    if lags < HAC_DAYS:
        warnings.append(f"The robust errors allow for {lags} days of dependence, a quarter of this short sample.")
    if values.index[0] + pd.DateOffset(years=UNCOVERED_YEARS) < events["start"].min():
        warnings.append(
            Concern.MODEL.mark(
                f"The index begins in {values.index[0].year} and the events in {events['start'].min().year}. "
                "The years between count as calm. If the events do not cover them, validate from a later date."
            )
        )
    during = [values.loc[start:end] for start, end in zip(events["start"], events["end"], strict=True)]
    return SurveyFit(
        probit=probit,
        dates=values.index,
        events=events.assign(mean_index=[d.mean() for d in during], peak_index=[d.max() for d in during]),
        episodes=episodes,
        statistics=probit.statistics(),
        auc=auc(probit.index, stressed).value,
        calibration=calibration(probit),
        hosmer_lemeshow=hosmer_lemeshow(probit),
        andrews=andrews(probit),
        andrews_outer_product=andrews(probit, outer_product=True),
        warnings=tuple(warnings),
    )


def _hindsight(events: pd.DataFrame) -> str:
    """A study does not say when its events were chosen or rated, so an as-of view cannot leave that out."""
    running = int(events["under_way"].sum())
    including = f", including {counted(running, 'event')} still under way then" if running else ""
    return Concern.HINDSIGHT.mark(
        "The index's threshold and probability of stress rest on events that may have been "
        f"{'chosen and rated' if events['rating'].notna().any() else 'chosen'} after the as-of date{including}."
    )


@analysis
def validate(study: Study, settings: Settings) -> Validation:
    """Fit a probit of the experts' stressed days on the index, and read the latest day's probability.

    Parameters: `rating_cutoff`, `probability_cutoff`.
    Returns: the `fit`, today's `probability` and the index's `threshold`.
    Source: Iachini and Nobili (2014); docs/methods/stress-index.md.

    Example:
    >>> from ews import open_study
    >>> from ews.stress_index import validate
    >>> round(validate(open_study(), {"correlation": "ewma"}).threshold, 2)
    0.76
    """
    index = stress_index(study, settings)
    fit = survey_fit(study, settings)
    cutoff = settings.fraction("probability_cutoff")
    hindsight = None if study.as_of is None else _hindsight(fit.events)
    return Validation(
        fit=fit,
        cutoff=cutoff,
        classification=confusion(fit.probit.probability(fit.probit.index) > cutoff, fit.probit.stressed),
        threshold=fit.probit.level_at(cutoff),
        date=index.date,
        probability=float(fit.probit.probability(index.latest)),
        hindsight=hindsight,
        warnings=(*index.warnings, *fit.warnings, *filter(None, [hindsight])),
    )


def validation_by_model(study: Study, settings: Settings) -> dict[str, Validation | str]:
    """The paper's Table B.7: for each correlation model its validation, or the reason why there is none."""
    results: dict[str, Validation | str] = {}
    for model in MODELS:
        try:
            results[model] = validate(study, settings.updated({"correlation": model}))
        except CannotCompute as error:
            results[model] = str(error)
    return results
