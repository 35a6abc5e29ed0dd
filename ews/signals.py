"""What every market-wide signal declares. The declarations are in `ews.catalogue`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.calendar import STALE_DAYS
from ews.catalogue import declared
from ews.errors import CannotCompute, InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews.parameters.order import out_of_order
from ews.results import CompactRepr
from ews.study.study import Study
from ews.text import number, percent

OPTION = "illiquidity_option"
# Challengers that are fitted to the signals in the back-test, and have no history of their own.
MODELS = {"logit": "Penalised logit", "tree_ensemble": "Tree ensemble"}
Shocks = Mapping[str, float]


@dataclass(frozen=True)
class SignalMove(CompactRepr):
    """A figure before and after a scenario, against its threshold. `probability` says to show it in percent.

    `reached_by` names the scenario's shocks that can move it. It is None where that was not asked: with no shock.
    """

    name: str
    label: str
    baseline: float | None = None
    stressed: float | None = None
    threshold: float | None = None
    probability: bool = False
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    reached_by: tuple[str, ...] | None = None

    def signal(self, value: float | None) -> bool | None:
        return None if value is None or self.threshold is None else bool(value >= self.threshold)

    @property
    def unreached(self) -> bool:
        return self.reached_by == () and self.baseline is not None

    @property
    def warns_under_stress(self) -> bool | None:
        """None where the scenario cannot say: a signal that no shock reaches is not thereby quiet."""
        return self.signal(self.stressed) or (None if self.unreached else self.signal(self.stressed))


@dataclass(frozen=True)
class Signal(CompactRepr):
    """`history(study, settings)` gives each value under the day on which it became known.

    Higher always means more risk: taking the direction from the data would lift noise above an AUC of 0.5. With
    `percent` the values are fractions, shown and typed in percent. Every signal is a challenger in the back-test,
    and can be calibrated. A `watched` one is also on the first page, in the briefing's finding under its `topic`,
    and in scenarios, where `shocked(study, settings, shocks)` gives its latest value under shocks in fractions.
    A signal whose thresholds come from a model of its own gives a scenario's rows itself, as `moves`. One that
    is not meant to warn of market declines says so in its `caveat`, and is a challenger only where it is named.
    The fitted challengers learn from each `feature`.
    """

    name: str
    label: str
    history: Callable[[Study, Settings], pd.Series]
    help: str = ""
    _: KW_ONLY
    unit: str = ""
    percent: bool = False
    article: str = "the"
    topic: str = ""
    watched: bool = True
    feature: bool = True
    caveat: str = ""
    shocked: Callable[[Study, Settings, Shocks], float] | None = None
    moves: Callable[[Study, Settings, Shocks], tuple[SignalMove, ...]] | None = None

    @property
    def noun(self) -> str:
        """The label as it stands inside a sentence."""
        if self.history is not getattr(signals().get(self.name), "history", None):
            return f"your series '{self.name}'"
        label = self.label if self.label[1:2].isupper() else self.label[0].lower() + self.label[1:]
        return f"{self.article} {label}".strip()

    @property
    def scale(self) -> int:
        """What people type, for a value of one."""
        return 100 if self.percent else 1

    def text(self, value: float | None) -> str:
        return percent(value) if self.percent else number(value)

    def known(self, study: Study, settings: Settings) -> pd.Series:
        """The history up to the as-of date, without gaps. A publication lag may put later values in it."""
        values = self.history(study, settings).replace([np.inf, -np.inf], np.nan).dropna().sort_index()
        if (values := values.loc[: study.today]).empty:
            raise CannotCompute(f"There is no value of {self.noun} yet.")
        return values.rename("value").rename_axis("date")


def signals() -> dict[str, Signal]:
    return declared("SIGNALS")


def watched() -> list[Signal]:
    return [signal for signal in signals().values() if signal.watched]


def own_series(study: Study) -> dict[str, str]:
    """The columns of the table `series`, by their names as signals, which never clash with the declared ones."""
    taken = {*MODELS, *MODELS.values(), *signals(), *(signal.label for signal in signals().values())}
    return {f"{column} (yours)" if column in taken else column: column for column in study.tables.get("series", ())}


def _own_history(column: str, study: Study, settings: Settings) -> pd.Series:
    series = study.tables["series"][column]
    if column in settings["low_means_risk"]:
        series = -series
    return series.shift(settings["series_lag_days"], freq="D")


def signals_of(study: Study) -> dict[str, Signal]:
    """The declared signals, and then the user's own series."""
    about = "One of your own series. Its sign is reversed if it is among those for which low means risk."
    return signals() | {
        name: Signal(name, name, partial(_own_history, column), about, watched=False)
        for name, column in own_series(study).items()
    }


def chosen_signal(study: Study, settings: Settings) -> Signal:
    """The signal that the parameter `signal` names."""
    name = settings["signal"] or OPTION
    known = signals_of(study)
    if name not in known:
        raise InputError(f"'signal' names {quoted(name)}, which this study does not have. {suggestion(name, known)}")
    return known[name]


def own_thresholds(settings: Settings) -> dict[str, dict[str, float]]:
    """`signal_thresholds`, checked. A bare number is an amber threshold."""
    given = settings.structure("signal_thresholds") or {}
    if isinstance(given, dict):
        found = {name: own if isinstance(own, dict) else {"amber": own} for name, own in given.items()}
        entries = [entry for own in found.values() for entry in own.items()]
        if all(key in ("amber", "red") and type(x) in (int, float) and abs(x) < math.inf for key, x in entries):
            if OPTION in found:
                raise InputError("The option's own thresholds are 'threshold' and 'red_threshold'. Set those instead.")
            for name, own in found.items():
                if own.get("amber", -math.inf) > own.get("red", math.inf):
                    label = signals()[name].noun if name in signals() else quoted(name)
                    raise out_of_order(f"Amber for {label} ({own['amber']:g})", f"its red ({own['red']:g})")
            return found
    raise InputError(f"'signal_thresholds' cannot be {quoted(given)}. Give {lookup('signal_thresholds').allowed}.")


def spacing(series: pd.Series) -> Array:
    """At each date, the usual days between the series' recent values."""
    return series.index.to_series().diff().dt.days.rolling(9, min_periods=1).median().fillna(0).to_numpy()


def known_on(series: pd.Series, dates: pd.DatetimeIndex) -> Array:
    """The latest value on or before each date. It lapses once the next is overdue by the series' own past rhythm."""
    series = series.dropna()
    if series.empty:
        return np.full(len(dates), np.nan)
    latest = series.index.searchsorted(dates, side="right") - 1
    age = (dates - series.index[latest]).days.to_numpy()
    current = (latest >= 0) & (age <= spacing(series)[latest] + 2 * STALE_DAYS)
    return np.where(current, series.to_numpy()[latest], np.nan)
