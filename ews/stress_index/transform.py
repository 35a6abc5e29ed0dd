"""From indicators to a sub-index for each segment: ranks in the empirical distribution, then their mean."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.cautions import Concern
from ews.errors import CannotCompute, quoted
from ews.parameters import Settings
from ews.stress_index.inputs import Inputs, index_inputs
from ews.study.study import Study

FEWEST_DAYS = 200


@dataclass(frozen=True)
class SubIndices:
    """`values` holds the days on which every segment has an indicator, and `ranks` those days' indicators.

    The first `burn_in` days of a recursive index only serve to estimate correlations; a full sample has none.
    """

    values: pd.DataFrame
    ranks: pd.DataFrame
    burn_in: int
    warnings: tuple[str, ...]


def segment_means(ranks: pd.DataFrame, segments: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({name: ranks[segments.index[segments == name]].mean(axis=1) for name in segments.unique()})


def _recursive_ranks(values: pd.DataFrame, segments: pd.Series, years: int) -> tuple[pd.DataFrame, pd.Timestamp]:
    """Ranks on the past alone, and the first day on which each segment has an indicator with enough of a past.

    Earlier days are ranked among themselves, which uses nothing later than that first day.
    """
    seasoned = values.notna().idxmax() + pd.DateOffset(years=years)
    varied = (values.cummax() > values.cummin()).idxmax()
    ready = seasoned.where(seasoned > varied, varied)
    start = ready.groupby(segments).min().max()
    ranks = values.expanding().rank(method="max", pct=True)
    early = values.index < start
    ranks[early] = values[early].rank(method="max", pct=True)
    for name in ready.index[ready > start]:
        ranks.loc[values.index < ready[name], name] = float("nan")
    return ranks, start


def _varying(inputs: Inputs) -> tuple[pd.DataFrame, list[str]]:
    """An indicator that never moves would rank at the top every day, so it is left out."""
    values = inputs.values * inputs.signs
    segments = inputs.segments["segment"]
    varies = values.max() > values.min()
    for segment in segments.unique():
        if not varies[segments == segment].any():
            raise CannotCompute(
                f"Every indicator of the segment {quoted(segment)} is flat or empty up to this date, so its days "
                "cannot be ranked. Correct the data, or leave the segment out."
            )
    flat = ", ".join(map(quoted, varies.index[~varies]))
    return values.loc[:, varies], [f"Flat or empty, and so left out of the index: {flat}."] if flat else []


@analysis
def sub_indices(study: Study, settings: Settings) -> SubIndices:
    inputs = index_inputs(study, settings)
    values, warnings = _varying(inputs)
    segments = inputs.segments.loc[values.columns, "segment"]
    if settings["sample"] == "recursive":
        ranks, start = _recursive_ranks(values, segments, settings["burn_in_years"])
    else:
        ranks = values.rank(method="max", pct=True)
        start = None
    every_day = segment_means(ranks, segments)[inputs.segments["segment"].unique()]
    means = every_day.dropna()
    if len(means) < FEWEST_DAYS:
        raise CannotCompute(
            f"The sample is too short: the index needs {FEWEST_DAYS} days on which every segment has an indicator, "
            f"and has {len(means)}. Give a longer daily history, or a later as-of date."
        )
    burn_in = 0 if start is None else int((means.index < start).sum())
    if start is not None and not FEWEST_DAYS <= burn_in < len(means):
        raise CannotCompute(
            f"The sample is too short for the recursive index, which would begin on {start:%Y-%m-%d} and needs "
            f"{FEWEST_DAYS} days before that. Change the burn-in, give a longer daily history, or use the full sample."
        )
    if skipped := len(every_day.loc[means.index[burn_in] : means.index[-1]]) - len(means) + burn_in:
        warnings.append(f"Days without an index, because a whole segment has no data: {skipped}.")
    if absent := [quoted(name) for name in ranks if pd.isna(ranks.loc[means.index[-1], name])]:
        warnings.append(
            Concern.DATA.mark(f"The latest value of the index is without {', '.join(absent)}, for lack of data.")
        )
    return SubIndices(means, ranks.loc[means.index], burn_in, (*inputs.warnings, *warnings))
