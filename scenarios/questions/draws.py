"""How likely a breach is, if the next three months are drawn from the market's past."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.results import Result
from scenarios.engine.outcomes import read
from scenarios.engine.run import runs
from scenarios.history.moves import History, shock_history
from scenarios.history.resampling import draw_changes, pace, target
from scenarios.notes import answers
from scenarios.questions.inquiry import Inquiry, question
from scenarios.questions.limits import Limit, chosen_limit
from scenarios.questions.plausible import held_part, market_moves
from scenarios.scenario import Scenario

PERCENTILES = (1, 5, 25, 50, 75, 95, 99)


@dataclass(frozen=True)
class Distribution(Result):
    """`values` has the subject's outcome in each draw, and `chance` is the share of them in breach.

    `institutions` has each one's own `chance`. `held` is the part of the scenario that is added to every draw.
    `scale` is the volatility to which the draws are scaled, as a multiple of the average; None if they are not.
    """

    date: pd.Timestamp
    limit: Limit
    history: History
    held: Scenario
    values: Array
    percentiles: pd.Series
    chance: float
    institutions: pd.DataFrame
    warnings: tuple[str, ...]
    scale: float | None = None


@question
def distribution(inquiry: Inquiry) -> Distribution:
    """The outcome over seeded draws of three-month market moves, with the shocks that have no history held.

    Parameters: `scenario`, `outcome`, `outcome_limit`, `scenario_draws`.
    Returns: the `chance` of a breach, and `percentiles` of the outcome.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import distribution
    >>> round(distribution(open_study(), None, {"as_of": "2008-08-31", "outcome_limit": 3}).chance, 2)
    0.16
    """
    settings = inquiry.settings
    limit = chosen_limit(inquiry)
    history = shock_history(inquiry.study, settings)
    draws = settings["scenario_draws"]
    held, warnings = held_part(inquiry.scenario, history)
    market = pace(inquiry.study, settings)
    drawn = draw_changes(history, market, settings, history.end, draws)
    distinct, place, repeats = np.unique(drawn, axis=0, return_inverse=True, return_counts=True)

    subject = np.empty(len(distinct))
    breaches = np.zeros(len(inquiry.who) + 1)
    spirals = 0
    done = 0
    moves = market_moves(inquiry.batch, history.factors, distinct)
    for state in runs(inquiry.system, moves, task="Running the draws"):
        values = read(state, limit.subject.outcome)
        rows = slice(done, done + len(values))
        subject[rows] = values[:, limit.subject.column]
        breaches += repeats[rows] @ limit.breached_by_each(values)
        spirals += int(repeats[rows] @ state.spirals)
        done = rows.stop

    if spirals:
        warnings.append(answers.spirals_among(spirals, draws, "draws"))
    scale = target(market.recent, history.end, settings["scenario_scaling"]) / market.recent.mean()
    scaled = settings["scenario_scaling"] != "none" and np.isfinite(scale)
    warnings.append(answers.draws_rest_on(history, scaled))
    values = subject[place]
    today = inquiry.baseline[1:]
    institutions = inquiry.who.assign(baseline=today, chance=np.where(np.isnan(today), np.nan, breaches[1:] / draws))
    return Distribution(
        date=inquiry.group.date,
        limit=limit,
        history=history,
        held=held,
        scale=float(scale) if scaled else None,
        values=values,
        percentiles=pd.Series(np.percentile(values, PERCENTILES, method="inverted_cdf"), index=PERCENTILES),
        chance=float(breaches[limit.subject.column] / draws),
        institutions=institutions.sort_values(["chance", "institution"], ascending=[False, True], ignore_index=True),
        warnings=inquiry.notes_on_many(moves, *warnings),
    )
