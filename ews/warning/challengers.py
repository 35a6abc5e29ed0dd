"""The signals that the chosen one competes with, each as it was known on the observation dates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, InputError, MissingTable, quoted, suggestion
from ews.parameters import Settings
from ews.signals import MODELS, chosen_signal, own_series, signals, signals_of
from ews.study.columns import own_columns
from ews.study.study import Study
from ews.warning.events import values_on
from ews.warning.labels import sample_of

MOST_CHALLENGERS = 40


@dataclass(frozen=True)
class Contenders:
    """`values` has the sample's dates, and a column for the chosen signal and then each that needs no fitting.

    `models` are the fitted challengers that were asked for. `absent` gives the reason for each that has no values.
    """

    values: pd.DataFrame
    models: tuple[str, ...]
    absent: dict[str, str]

    @property
    def features(self) -> pd.DataFrame:
        """What the models learn from. The chosen signal is always first."""
        apart = [name for name in self.values.columns[1:] if name in signals() and not signals()[name].feature]
        return self.values.drop(columns=apart)


def label(name: str) -> str:
    return signals()[name].label if name in signals() else MODELS.get(name, name)


def available(study: Study) -> list[str]:
    return [*signals(), *MODELS, *own_series(study)]


def _checked(parameter: str, settings: Settings, known: list[str]) -> tuple[str, ...]:
    for name in settings[parameter]:
        if name not in known:
            remedy = suggestion(name, known) if known else "The study has no series of your own."
            raise InputError(f"'{parameter}' names {quoted(name)}, which this study does not have. {remedy}")
    return settings[parameter]


@analysis
def contenders(study: Study, settings: Settings) -> Contenders:
    sample = sample_of(study, settings)
    subject = chosen_signal(study, settings)
    every = available(study)
    only_by_name = {name for name, signal in signals().items() if signal.caveat}
    asked = _checked("challengers", settings, every) or set(every) - only_by_name
    _checked("low_means_risk", settings, [*own_series(study).values(), *own_columns(study)])
    wanted = [name for name in every if name in asked and name != subject.name]
    if len(wanted) > MOST_CHALLENGERS:
        raise InputError(f"There are {len(wanted)} challengers. Name at most {MOST_CHALLENGERS} in 'challengers'.")
    columns = {subject.name: sample.rows["value"].to_numpy()}
    absent = {}
    for signal in (signal for name, signal in signals_of(study).items() if name in wanted):
        try:
            values = np.where(sample.observed, values_on(study, settings, signal, sample.rows), np.nan)
        except (MissingTable, CannotCompute) as error:
            absent[signal.name] = str(error)
            continue
        if np.isnan(values).all():
            absent[signal.name] = f"It has no value on any date on which {subject.noun} is observed."
        else:
            columns[signal.name] = values
    return Contenders(pd.DataFrame(columns, sample.rows.index), tuple(n for n in wanted if n in MODELS), absent)
