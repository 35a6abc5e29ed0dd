"""A logit with a ridge penalty on its slopes, by Newton's method.

The first page needs it. Importing scikit-learn there would take half a second, and 40 MB of a small host's memory.
"""

import numpy as np
from scipy.special import expit

from ews.arrays import Array
from ews.errors import CannotCompute

_MOST_STEPS = 200
_TOLERANCE = 1e-12


def ridge_logit(inputs: Array, events: Array, c: float) -> tuple[float, Array]:
    """The intercept and slopes that minimise `c` times the log loss plus half the squared slopes, as scikit-learn's."""
    design = np.vstack([np.ones(len(inputs)), inputs.T])
    penalty = np.r_[0.0, np.full(inputs.shape[1], 1 / c)]
    outcomes = events.astype(float)

    def loss(weights: Array) -> float:
        odds = weights @ design
        return float(np.logaddexp(0, odds).sum() - outcomes @ odds + penalty @ weights**2 / 2)

    weights = np.r_[np.log(outcomes.sum() / (1 - outcomes).sum()), np.zeros(inputs.shape[1])]
    current = loss(weights)
    for _ in range(_MOST_STEPS):
        chances = expit(weights @ design)
        gradient = design @ (chances - outcomes) + penalty * weights
        step = np.linalg.solve((design * (chances * (1 - chances))) @ design.T + np.diag(penalty), gradient)
        if gradient @ step < _TOLERANCE * (1 + current):
            weights = weights - step
            return float(weights[0]), weights[1:]
        while (trial := loss(weights - step)) > current:  # Far from the optimum, a full step overshoots.
            step = step / 2
        weights = weights - step
        current = trial
    raise CannotCompute("The logit did not converge.")
