"""Why an outcome moves: by shock, and by channel."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.results import Result
from scenarios.engine.batch import Batch
from scenarios.engine.channels import Channels
from scenarios.engine.outcomes import read
from scenarios.outcomes import Subject
from scenarios.questions.inquiry import Inquiry, question
from scenarios.scenario import Scenario

CHANNELS = ("direct_loss", "volatility", "own_sales", "others_sales", "defaults")


@dataclass(frozen=True)
class Attribution(Result):
    """`shocks` and `channels` each add up to `stressed` less `baseline`, for the subject.

    `institutions` has everyone's `baseline` and `stressed`; `by_shock` and `by_channel` have the same rows.
    """

    scenario: Scenario
    date: pd.Timestamp
    subject: Subject
    baseline: float
    stressed: float
    shocks: pd.Series
    channels: pd.Series
    institutions: pd.DataFrame
    by_shock: pd.DataFrame
    by_channel: pd.DataFrame
    warnings: tuple[str, ...]


def shapley(worth: Array) -> Array:
    """Each player's mean marginal worth over all orders. Row i of `worth` is the coalition whose bits are set in i."""
    players = len(worth).bit_length() - 1
    coalitions = np.arange(len(worth))
    weights = np.array([1 / (players * math.comb(players - 1, size)) for size in range(players)])
    values = np.zeros((players, *worth.shape[1:]))
    for player in range(players):
        without = coalitions[coalitions >> player & 1 == 0]
        values[player] = weights[np.bitwise_count(without)] @ (worth[without | 1 << player] - worth[without])
    return values


@question
def attribute(inquiry: Inquiry) -> Attribution:
    """Shapley values of the shocks, and the bridge through the channels, in a fixed order.

    Parameters: `scenario`, `outcome`, `outcome_for`.
    Returns: the change from `baseline` to `stressed`, split by `shocks` and by `channels`.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import Scenario, attribute
    >>> result = attribute(open_study(), Scenario({"rates": 200, "equity": 30}))
    >>> result.shocks.idxmax()
    'rates'
    """
    names = inquiry.scenario.shock_names
    column = inquiry.subject.column
    batch = inquiry.batch
    stressed = inquiry.run(batch)
    worth = read(stressed, inquiry.subject.outcome)
    if names:
        coalitions = np.arange(2 ** len(names) - 1)  # All but that of every shock, which has been run.
        members = batch.scaled({name: coalitions >> bit & 1 for bit, name in enumerate(names)})
        worth = np.vstack([inquiry.values(members, task="Trying every combination of shocks"), worth])
    no_sales = Channels(sellers="nobody", defaults=False)
    between = [
        inquiry.values(batch.without("volatility"), no_sales),
        inquiry.values(batch, no_sales),
        inquiry.values(batch, Channels(sellers="own", defaults=False)),
    ]
    if inquiry.system.has_lenders:
        # What is lost on banks that have no capital before any shock is in the baseline, and stays in each stage.
        standing = worth[:1] - inquiry.values(Batch(), Channels(defaults=False))
        between.append(inquiry.values(batch, Channels(defaults=False)))
        between = [stage + standing for stage in between]
    stages = [worth[:1], *between, worth[-1:]]
    steps = list(CHANNELS[: len(stages) - 1])
    shocks = shapley(worth)
    channels = np.diff(np.concatenate(stages), axis=0)
    return Attribution(
        scenario=inquiry.scenario,
        date=inquiry.group.date,
        subject=inquiry.subject,
        baseline=float(worth[0, column]),
        stressed=float(worth[-1, column]),
        shocks=pd.Series(shocks[:, column], index=names),
        channels=pd.Series(channels[:, column], index=steps),
        institutions=inquiry.who.assign(baseline=worth[0, 1:], stressed=worth[-1, 1:]),
        by_shock=pd.DataFrame(shocks[:, 1:].T, columns=names),
        by_channel=pd.DataFrame(channels[:, 1:].T, columns=steps),
        warnings=inquiry.notes(stressed),
    )
