"""A penalised logit and a random forest over the signals, fitted on the past alone.

Nothing is tuned: with a dozen events, a search over settings would only fit noise. Both classes weigh the same
in each fit, so that a score means the same before and after a crisis has changed the share of events.
"""

import numpy as np

from ews import progress
from ews.analysis import analysis
from ews.arrays import Array
from ews.evaluation import Rule
from ews.parameters import Settings
from ews.study.study import Study
from ews.warning.challengers import contenders, label
from ews.warning.rules import TRAINING_EVENTS
from ews.warning.walk import walk

TREES = 60
REFIT_MONTHS = 12  # Thresholds are chosen anew at every date.


def fitted_scores(model: str, features: Array, training: Array, events: Array, seed: int, *, bagged: bool) -> Array:
    """Fit on the rows `training`, and score every row. A missing feature takes its mean in training.

    If `bagged`, the forest scores a training row by the trees that did not see it: it remembers its own rows
    too well for a threshold to be chosen on them.
    """
    from sklearn.ensemble import RandomForestClassifier
    from sklearn.linear_model import LogisticRegression

    spread = np.nanstd(features[training], axis=0)
    scaled = np.nan_to_num((features - np.nanmean(features[training], axis=0)) / np.where(spread > 0, spread, np.inf))
    if model == "logit":
        logit = LogisticRegression(class_weight="balanced", solver="newton-cholesky").fit(scaled[training], events)
        return logit.predict_proba(scaled)[:, 1]
    forest = RandomForestClassifier(
        TREES, max_depth=3, min_samples_leaf=3, class_weight="balanced_subsample", oob_score=bagged, random_state=seed
    ).fit(scaled[training], events)
    scores = forest.predict_proba(scaled)[:, 1]
    if bagged:
        scores[training] = forest.oob_decision_function_[:, 1]
    return scores


@analysis
def scores_at_the_time(study: Study, settings: Settings, model: str) -> list[Array]:
    """For each date, every date's score under the model in force then; all NaN while there is none.

    A signal joins once its own history holds enough events, and leaves when it has no current value. The
    last training label is complete by the date of the fit, which leaves a gap of at least one horizon.
    """
    path = walk(study, settings)
    values = contenders(study, settings).features.to_numpy()
    months = path.sample.months
    task = f"Back-testing the {label(model).lower()}"
    nothing = np.full(len(months), np.nan)
    enough = Rule(least_events=TRAINING_EVENTS).can_learn_from
    history = []
    scores = nothing
    in_use = [0]
    due = -np.inf
    for step, month in enumerate(months):
        seen = [path.seen_at(step, column) for column in values.T]
        ready = [place for place, one in enumerate(seen) if not np.isnan(one.value[step]) and enough(one)]
        if 0 not in ready:  # The chosen signal comes first.
            history.append(nothing)
            continue
        if month >= due or ready != in_use:
            progress.report(task, step, len(months))
            training = seen[0].scorable
            events = seen[0].events[training]
            scores = fitted_scores(model, values[:, ready], training, events, settings["seed"], bagged=True)
            in_use = ready
            due = month + REFIT_MONTHS
        history.append(scores)
    progress.report(task, 1, 1)
    return history


@analysis
def scores_with_hindsight(study: Study, settings: Settings, model: str, steps: tuple[int, ...]) -> Array:
    """The scores of these dates from a model fitted to their own outcomes."""
    features = contenders(study, settings).features.iloc[list(steps)].dropna(axis="columns", how="all").to_numpy()
    events = walk(study, settings).outcomes[list(steps)] == 1
    return fitted_scores(model, features, np.ones(len(steps), bool), events, settings["seed"], bagged=False)
