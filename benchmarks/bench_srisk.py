"""The monthly history of SRISK against its GARCH fits alone in `arch`."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from arch import arch_model

from benchmarks import Ratio, best_time, real_study
from ews.institutions.inputs import month_ends
from ews.systemic.beta import estimations
from ews.systemic.returns import daily_returns
from ews.systemic.shortfall import srisk_history


def measure() -> Iterator[Ratio]:
    study = real_study("us_financials")
    returns = daily_returns(study)
    dates = month_ends(study)
    tasks = estimations(returns, dates, np.array([returns.current(d) for d in dates]))
    distinct = {row[:count].tobytes(): 100 * row[:count] for _, _, pair, count, _ in tasks for row in pair}

    def in_arch() -> None:
        with warnings.catch_warnings(action="ignore"):
            for series in distinct.values():
                arch_model(series, mean="zero", o=1, rescale=False).fit(disp="off", show_warning=False)

    ours, theirs = best_time(lambda: srisk_history(replace(study, _fits={})), 3), best_time(in_arch, 3)
    detail = f"{ours:.2f} s against {theirs:.2f} s, for {len(distinct)} fits and {len(dates)} months"
    yield Ratio("Monthly SRISK, against its GARCH fits in arch alone", ours / theirs, at_most=1.5, detail=detail)
