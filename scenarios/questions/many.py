"""The system's outcomes in each of many scenarios."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import Parameters
from ews.errors import InputError
from ews.study.study import Study
from scenarios.engine.batch import EVERYONE, Batch
from scenarios.engine.outcomes import available, read
from scenarios.engine.run import runs
from scenarios.engine.system import System
from scenarios.questions.inquiry import checked_scenario
from scenarios.scenario import Scenario, prepare_scenario


def stress_batch(study: Study, shocks: Mapping[str, Any] | pd.DataFrame, parameters: Parameters = None) -> pd.DataFrame:
    """The system's outcomes, a row a scenario. `shocks` has a column of sizes for each shock, and they hit everyone.

    Parameters: `shocks`.
    Returns: a table with a column for each outcome.
    Source: docs/scenarios.md.

    Example:
    >>> from ews import open_study
    >>> from scenarios import stress_batch
    >>> stress_batch(open_study(), {"equity": [0, 25, 50]})["pd"].round(3).tolist()
    [0.001, 0.004, 0.031]
    """
    study, settings = prepare_scenario(study, Scenario(), parameters)
    try:
        table = pd.DataFrame(shocks).astype(float)
    except (ValueError, TypeError):
        raise InputError("Give each shock a list of numbers, all of the same length.") from None
    if table.empty:
        raise InputError("The batch holds no scenario. Give at least one shock a list of sizes.")
    for extreme in (table.min(skipna=False), table.max(skipna=False)):
        Scenario(extreme.to_dict())  # Refuses an unknown name, and a size out of range.
    system = System.whole(study, settings).or_refusal()
    checked_scenario(system)
    batch = Batch().plus(EVERYONE, {name: table[name].to_numpy() for name in table})
    outcomes = available(system)
    pieces = [
        np.column_stack([read(state, outcome)[:, 0] for outcome in outcomes])
        for state in runs(system, batch, task="Running scenarios")
    ]
    return pd.DataFrame(np.concatenate(pieces), index=table.index, columns=outcomes)
