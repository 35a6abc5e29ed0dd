"""Are we in the stress regime now? A Markov-switching model of the level answers, beside the paper's five."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ews.analysis import analysis
from ews.calendar import STALE_DAYS
from ews.cautions import Concern
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.parameters import Settings
from ews.results import Result
from ews.stats.markov import (
    LEVEL,
    Likelihood,
    Switching,
    fit_switching,
)
from ews.stress_index.index import stress_index
from ews.stress_index.regime_fits import (
    AIC_MARGIN,
    FEWEST_PER_REGIME,
    Candidate,
    beats_one_regime,
    fit_candidate,
    fit_candidates,
    shortlist,
)
from ews.stress_index.regime_split import Split, split_by, split_cautions
from ews.study.study import Study

NO_LEVEL = "No regime is named: the model of the level has no fit with regimes that differ and each vary."


@dataclass(frozen=True)
class Regimes(Result):
    """Today's `regime` and `probability` are those of `level`, the model of the level; or None, with a `reason`.

    `paper` is the split by the `chosen` one of the paper's `candidates`, and `errors` are its standard errors.
    """

    level: Split | None
    paper: Split
    candidates: tuple[Candidate, ...]
    chosen: Candidate
    errors: Switching | None
    warnings: tuple[str, ...]

    @property
    def values(self) -> pd.Series:
        return self.paper.values

    @property
    def date(self) -> pd.Timestamp:
        return self.paper.date

    @property
    def reason(self) -> str | None:
        return self.level.reason if self.level else NO_LEVEL

    @property
    def regime(self) -> str | None:
        return self.level.regime if self.level and self.level.distinct else None

    @property
    def probability(self) -> float | None:
        return self.level.probability if self.level and self.level.distinct else None

    def estimates(self) -> pd.DataFrame:
        """The paper's Table B.5: each parameter with its error; then log sigma and the logit of staying, as it has."""
        model = self.paper.model
        blank = np.full_like(model.transitions, np.nan)
        errors = self.errors or Switching(blank[0], blank[0], blank[0], blank)
        stay, stay_error = np.diag(model.transitions), np.diag(errors.transitions)
        switches = self.chosen.specification
        terms = {
            "intercept": (model.intercept, errors.intercept, switches.intercept),
            "slope": (model.slope, errors.slope, switches.slope),
            "sigma": (model.sigma, errors.sigma, switches.variance),
            "stay": (stay, stay_error, True),
            "log_sigma": (np.log(model.sigma), errors.sigma / model.sigma, switches.variance),
            "logit_stay": (np.log(stay / (1 - stay)), stay_error / (stay * (1 - stay)), True),
        }
        rows = [
            (term, regime, values[i], se[i])
            for term, (values, se, differs) in terms.items()
            for i, regime in enumerate(self.paper.filtered if differs else ["all"])
        ]
        table = pd.DataFrame(rows, columns=["parameter", "regime", "estimate", "se"])
        z = (table["estimate"] / table["se"]).where(~table["parameter"].isin(["sigma", "stay"]))
        return table.assign(z=z, p=2 * ndtr(-z.abs()))


def weekly_means(series: pd.Series) -> pd.Series:
    """Monday to Sunday, dated at each week's last observation. A slower series stays as it is."""
    series = series.dropna()
    weeks = series.index.to_period("W")
    return series.groupby(weeks).mean().set_axis(series.index[~weeks.duplicated(keep="last")])


def _subject(study: Study, settings: Settings) -> tuple[pd.Series, str | None, tuple[str, ...]]:
    name = settings["regime_series"]
    if not name:
        index = stress_index(study, settings)
        return index.values, None, index.warnings
    (table,) = study.require("Finding regimes in a series of your own", "series")
    if name not in table:
        raise InputError(f"The table 'series' has no column {quoted(name)}. {suggestion(name, table)}")
    return table[name], name, ()


@analysis
def _fits(study: Study, settings: Settings) -> tuple[pd.Series, tuple[Candidate, ...], Candidate]:
    """The weekly means, the paper's five fits and that of the level."""
    values = weekly_means(_subject(study, settings)[0])
    x = values.to_numpy()
    count = settings["regime_count"]
    seed = settings["seed"]
    return values, fit_candidates(x, count, seed), fit_candidate(x, LEVEL, count, seed, ())


def _gaps(series: pd.Series, values: pd.Series, today: pd.Timestamp | None) -> list[str]:
    steps = values.index.diff().days[1:].to_series()
    days = series.dropna().index.to_period("W").value_counts()
    gaps = int((steps > 2.5 * steps.median()).sum())
    late = (today or values.index[-1]) - values.index[-1]
    warnings = []
    if gaps:
        warnings.append(f"Gaps in the series, whose two sides are taken as consecutive: {gaps}.")
    if late.days > steps.median() + STALE_DAYS:
        text = f"The latest regime is for {values.index[-1]:%Y-%m-%d}: later values are missing."
        warnings.append(Concern.DATA.mark(text))
    if days.sort_index().iloc[-1] < days.median() / 2:
        warnings.append("The latest week has only just begun, so its mean is noisier and its regime may yet change.")
    return warnings


def _sign(subject: str | None, settings: Settings) -> int:
    return -1 if subject and settings["regime_stress_when"] == "low" else 1


@analysis
def _level(study: Study, settings: Settings) -> Split | None:
    """Any persistent series has high and low spells, so one of the paper's models must find regimes too."""
    series, subject, inherited = _subject(study, settings)
    values, candidates, fit = _fits(study, settings)
    if fit.model is None:
        return None
    x = values.to_numpy()
    distinct = beats_one_regime(x, fit) and any(beats_one_regime(x, candidate) for candidate in candidates)
    split = split_by(subject, values, fit.model, _sign(subject, settings), distinct)
    return replace(split, warnings=(*inherited, *_gaps(series, values, study.today), *split_cautions(split)))


@analysis
def find_regimes(study: Study, settings: Settings) -> Regimes:
    """Split the stress index, or the user's series, into regimes. Stress is the one with the highest mean.

    Parameters: `regime_count`, `regime_series`.
    Returns: today's `regime` and its `probability`, or a `reason`.
    Source: Iachini and Nobili (2014); docs/methods/stress-index.md.

    Example:
    >>> from ews import open_study
    >>> from ews.stress_index import find_regimes
    >>> find_regimes(open_study(), {"as_of": "2008-10-31", "correlation": "ewma"}).regime
    'stress'
    """
    series, subject, inherited = _subject(study, settings)
    values, candidates, _ = _fits(study, settings)
    wanted = settings["regime_specification"]
    close = shortlist(candidates)
    chosen = next((c for c in candidates if c.specification.name == wanted), (close or candidates)[0])
    if chosen.model is None:
        raise CannotCompute(f"The regime model has no fit. {chosen.reason} Try fewer regimes, or another model.")
    x = values.to_numpy()
    level = _level(study, settings)
    paper = split_by(subject, values, chosen.model, _sign(subject, settings), beats_one_regime(x, chosen))
    errors = Likelihood(x, chosen.specification, len(paper.summary)).errors(paper.model)
    doubts = split_cautions(paper)
    if errors is None:
        doubts.append("There are no standard errors, because the likelihood is flat at the peak.")
    if chosen not in close:
        doubts.append(f"The specification that you chose fits far worse than the best: over {AIC_MARGIN} in AIC.")
    reworded = (Concern.of(text).mark(f"In the paper's model, {text[0].lower()}{text[1:]}") for text in doubts)
    paper = replace(paper, warnings=tuple(reworded))
    warnings = level.warnings if level else (*inherited, *_gaps(series, values, study.today))
    return Regimes(level, paper, candidates, chosen, errors, (*warnings, *paper.warnings))


def index_regimes(study: Study, settings: Settings) -> Split:
    """The regimes in the level of the stress index, whichever series the settings choose."""
    if level := _level(study, settings.updated({"regime_series": ""})):
        return level
    raise CannotCompute(NO_LEVEL)


def stressed_by_earlier_fit(series: pd.Series, year: int, settings: Settings) -> pd.Series:
    """Whether each week was outside the calm regime of the level, by a fit to earlier years and the weeks up to it."""
    values = weekly_means(series)
    count = settings["regime_count"]
    past = weekly_means(series[series.index.year < year]).to_numpy()
    if len(past) < FEWEST_PER_REGIME * count:
        raise CannotCompute("There are too few earlier weeks.")
    model = fit_switching(past, LEVEL, count, 2, settings["seed"])
    filtered = model.reordered(np.argsort(model.intercept)).infer(values.to_numpy()).filtered
    return pd.Series(filtered.argmax(axis=1) > 0, values.index[1:])
