"""The series that a spillover analysis runs on: sector means of a measure, or the user's own, over a period."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.calendar import DAYS_A_YEAR
from ews.errors import CannotCompute, check_names
from ews.institutions.amihud import amihud
from ews.institutions.calibration import discount_history
from ews.institutions.listing import with_shares
from ews.parameters import Settings
from ews.parameters.order import check_order
from ews.results import CompactRepr
from ews.study.study import Study
from ews.text import day, number

MIN_OBSERVATIONS = 24
MAX_SERIES = 40
MAX_WINDOWS = 400
WINDOW_YEARS = 3
FLAT = 1e-7  # A deviation below this share of the level is rounding error, which standardising would make a signal.
CALM_RANGE = 0.0025  # A discount that moved by less than this has seen no stress.
LONGEST_GAP = 5
MOST_MISSING = 0.1
_STEPS = {"day": 4, "week": 10, "month": 45, "quarter": 135, "year": np.inf}  # The most days between observations.


@dataclass(frozen=True)
class Panel(CompactRepr):
    """`values` has no gaps. `measure` is discount, amihud or series; `step` is the time between rows, as a noun.

    `calm` are the sectors whose discount hardly moved.
    """

    values: pd.DataFrame
    measure: str
    scale: str
    step: str
    left_out: dict[str, str]
    calm: list[str]
    warnings: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return list(self.values.columns)

    @property
    def nouns(self) -> str:
        return "series" if self.measure == "series" else "sectors"

    @property
    def described(self) -> str:
        """Which series these are, and over what period."""
        what = {"discount": "Sectors' liquidity discounts", "amihud": "Sectors' Amihud measures"}.get(
            self.measure, "Your series"
        )
        return f"{what} ({self.scale}), {day(self.values.index[0])} to {day(self.values.index[-1])}"

    def require_several(self, purpose: str) -> None:
        if len(self.names) < 2:
            others = "".join(f" {name} is left out: {reason}" for name, reason in self.left_out.items())
            raise CannotCompute(f"{purpose} needs two {self.nouns} or more, and there is only {self.names[0]}.{others}")


def chosen_measure(study: Study, settings: Settings) -> str:
    measure: str = settings["spillover_measure"]
    if measure != "auto":
        return measure
    return "series" if "series" in study.tables else "discount"


def by_institution(study: Study, settings: Settings, measure: str) -> pd.DataFrame:
    """The discount or Amihud's measure: month ends by institutions."""
    if measure == "amihud":
        return amihud(study, settings)
    rows = discount_history(study, settings).institutions
    return rows.pivot(index="date", columns="institution", values="discount").asfreq("ME")


def in_period(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    start, end = (date and pd.Timestamp(date) for date in (settings["spillover_start"], settings["spillover_end"]))
    check_order(settings, "spillover_start", "spillover_end")
    return table.loc[start:end]


def period_around(start: pd.Timestamp, end: pd.Timestamp, dates: pd.Index) -> tuple[pd.Timestamp, pd.Timestamp]:
    """An event's months, widened evenly to three years and kept within `dates`: most crises are too short to fit."""
    first, last, earliest, latest = (date.to_period("M") for date in (start, end, dates[0], dates[-1]))
    first = max(first, earliest)
    last = min(last, latest)
    span = (last - first).n + 1
    months = max(12 * WINDOW_YEARS, span)
    first = max(earliest, min(first - (months - span) // 2, latest - (months - 1)))
    return first.start_time, min(first + (months - 1), latest).end_time.normalize()


def is_flat(values: Array) -> Array:
    """For each series, along the last axis but one, whether it moves by no more than rounding error."""
    return values.std(axis=-2) <= FLAT * np.abs(values).max(axis=-2)


def is_spiky(values: Array) -> Array:
    """For each column, whether a tenth of its rows hold four fifths of its variance. Normal data give 44%."""
    squares = np.sort((values - values.mean(axis=0)) ** 2, axis=0)
    return squares[-max(1, len(values) // 10) :].sum(axis=0) > 0.8 * squares.sum(axis=0)


@analysis
def all_series(study: Study, settings: Settings) -> pd.DataFrame:
    """Every sector's mean by month, or the user's series as they are dated, before any choice of period."""
    measure = chosen_measure(study, settings)
    if measure == "series":
        return study.require("A spillover analysis of your own series", "series")[0].dropna(how="all")
    values = by_institution(study, settings, measure)
    sectors = with_shares(study).set_index("institution")["sector"]
    means = values[sorted(values.columns)].T.groupby(sectors).mean().T
    return means.reindex(columns=sorted(set(sectors)))


def _too_short(count: int, unit: str) -> CannotCompute:
    return CannotCompute(
        f"Spillovers need at least {MIN_OBSERVATIONS} {unit}, and this sample has {count}. "
        "Choose a longer period or a later as-of date."
    )


def _fault(series: pd.Series, ragged: int) -> str | None:
    """Why a series cannot be used over its index. It may lack its last `ragged` values."""
    held = np.flatnonzero(series.notna())
    if not len(held):
        return "it has no values in this period."
    if len(series) - 1 - held[-1] > ragged:
        return f"it ends on {series.index[held[-1]]:%Y-%m-%d}. End the period there to include it."
    if held[0] > MOST_MISSING * len(series):
        return f"it begins on {series.index[held[0]]:%Y-%m-%d}. Start the period there to include it."
    gaps = np.diff(held) - 1
    if gaps.max(initial=0) > LONGEST_GAP or gaps.sum() > MOST_MISSING * len(series):
        return f"it lacks {gaps.sum():,} of {len(series):,} values."
    return None


def _complete(table: pd.DataFrame, ragged: int) -> tuple[pd.DataFrame, dict[str, str], list[str]]:
    """The usable series without gaps, the reason for each other, and notes on what was mended."""
    left_out = {name: fault for name in table if (fault := _fault(table[name], ragged))}
    table = table.drop(columns=list(left_out))
    if table.columns.empty:
        return table, left_out, []
    values = table.ffill(limit_area="inside").dropna()
    notes = []
    if filled := int(table.loc[values.index].isna().sum().sum()):
        notes.append(f"Missing values take the one before them: {filled:,} in all.")
    if lost := len(table) - len(values):
        notes.append(f"Dates at the ends of the period that not every series covers are dropped: {lost:,} in all.")
    flat = values.columns[is_flat(values.to_numpy())]
    return values.drop(columns=flat), left_out | dict.fromkeys(flat, "it does not move in this period."), notes


def _cautions(values: pd.DataFrame, calm: list[str], step: str) -> list[str]:
    cautions = []
    if calm:
        cautions.append(
            f"The discount moved by under {100 * CALM_RANGE:g} of a percentage point in {', '.join(calm)}. "
            "Findings on such small movements say little about a crisis."
        )
    days = np.diff(values.index) / np.timedelta64(1, "D")
    if days.max() > max(14, 2.5 * np.median(days)):
        cautions.append(
            f"The dates are uneven, with a gap of {number(days.max(), 0)} days. Each row counts as one {step}."
        )
    return cautions


@analysis
def level_panel(study: Study, settings: Settings) -> Panel:
    """The chosen series over the chosen period, in levels or logarithms."""
    table = all_series(study, settings)
    measure = chosen_measure(study, settings)
    own = measure == "series"
    unit = "observations" if measure == "series" else "months"
    if chosen := settings["spillover_sectors"]:
        check_names("spillover_sectors", chosen, table.columns)
        table = table[[name for name in table if name in chosen]]
    table = in_period(table, settings)
    held = table.dropna(how="all")
    if len(held) < MIN_OBSERVATIONS:
        raise _too_short(len(held), unit)
    # The user's series are published on different days, so they may differ a little in where they end.
    values, left_out, notes = _complete(held if own else held.asfreq("ME"), ragged=3 if own else 0)
    omissions = [f"{name} is left out: {reason}" for name, reason in left_out.items()]
    if values.columns.empty:
        raise CannotCompute(f"Nothing is left to study in this period. {' '.join(omissions[:6])}")
    if len(values) < MIN_OBSERVATIONS:
        raise _too_short(len(values), unit)
    if values.shape[1] > MAX_SERIES:
        raise CannotCompute(
            f"Spillovers take up to {MAX_SERIES} sectors or series, and there are {values.shape[1]}. Choose fewer."
        )
    days = np.median(np.diff(values.index) / np.timedelta64(1, "D"))
    step = next(noun for noun, most in _STEPS.items() if days <= most)
    calm = list(values.columns[values.max() - values.min() < CALM_RANGE]) if measure == "discount" else []
    warnings = [*omissions, *notes, *_cautions(values, calm, step)]
    scale = "logs" if settings["spillover_scale"] == "logs" else "levels"
    if scale == "logs":
        if len(bad := values.columns[values.min() <= 0]):
            raise CannotCompute(f"Logarithms need values above zero, unlike those of {', '.join(bad)}. Use levels.")
        values = np.log(values)
    if len(spiky := values.columns[is_spiky(values.to_numpy())]):
        warnings.append(
            f"A few extreme {step}s hold most of the movement in {', '.join(spiky)}. The findings rest on "
            "those, and the usual tests find links too easily in such data."
        )
    return Panel(values.rename_axis(index="date", columns=None), measure, scale, step, left_out, calm, tuple(warnings))


@analysis
def panel(study: Study, settings: Settings) -> Panel:
    """As `level_panel`, differenced if changes are asked for."""
    levels = level_panel(study, settings)
    if settings["spillover_scale"] != "changes":
        return levels
    changes = levels.values.diff().iloc[1:]
    if len(steady := changes.columns[is_flat(changes.to_numpy())]):
        raise CannotCompute(f"The change in {', '.join(steady)} is always the same. Leave it out, or use levels.")
    return replace(levels, values=changes, scale="changes")


def for_var(study: Study, settings: Settings) -> Settings:
    """Settings with the form of the series settled: unless one is chosen, that whose VAR is stable at most dates."""
    if settings["spillover_scale"] != "auto":
        return settings
    levels = level_panel(study, settings)
    if levels.measure == "discount":
        return settings.updated({"spillover_scale": "changes"})
    in_logs = levels.measure == "amihud" and (levels.values > 0).all(axis=None)
    return settings.updated({"spillover_scale": "logs"}) if in_logs else settings


def var_panel(study: Study, settings: Settings) -> Panel:
    return panel(study, for_var(study, settings))


def rolling_windows(data: Panel, settings: Settings) -> tuple[int, Array]:
    """The length of a rolling window, and the row at which each stops. Long samples are stepped through."""
    dates = data.values.index
    a_year = (len(dates) - 1) * DAYS_A_YEAR / (dates[-1] - dates[0]).days
    length = settings["spillover_window"] or max(MIN_OBSERVATIONS, round(WINDOW_YEARS * a_year))
    if length >= len(dates):
        raise CannotCompute(
            f"A rolling window of {length:,} {data.step}s needs a longer sample than these {len(dates):,}."
        )
    stride = -(-(len(dates) - length + 1) // MAX_WINDOWS)
    return length, np.arange(len(dates), length - 1, -stride)[::-1]


def calm_windows(data: Panel, settings: Settings) -> pd.Series:
    """By each window's last date, whether every sector's discount stayed all but still in it."""
    length, stops = rolling_windows(data, settings)
    levels = {"levels": data.values, "logs": np.exp(data.values.clip(upper=0)), "changes": data.values.cumsum()}
    moved = np.array([np.ptp(levels[data.scale].to_numpy()[stop - length : stop], axis=0).max() for stop in stops])
    return pd.Series((moved < CALM_RANGE) & (data.measure == "discount"), data.values.index[stops - 1], name="calm")
