"""The BEKK likelihood against the same recursion in a Python loop, and a slider's move against the first fits."""

from collections.abc import Iterator

import numpy as np

from benchmarks import Ratio, best_time
from ews import open_study
from ews.arrays import Array
from ews.stats.bekk_dcc import Bekk, fit_bekk
from ews.stress_index import stress_index
from scenarios.scenario import SHOCKS
from scenarios.signal_moves import move_signals


def looped_loglik(model: Bekk, x: Array) -> float:
    constant, arch, garch = model.root @ model.root.T, *(np.outer(v, v) for v in (model.arch, model.garch))
    covariance = model.first
    total = x.size * np.log(2 * np.pi)
    for day in x.T:
        total += np.linalg.slogdet(covariance)[1] + day @ np.linalg.solve(covariance, day)
        covariance = constant + arch * np.outer(day, day) + garch * covariance
    return -total / 2


def measure() -> Iterator[Ratio]:
    x = np.ascontiguousarray(stress_index(open_study()).sub_indices.to_numpy().T) - 0.5
    model = fit_bekk(x)
    np.testing.assert_allclose(model.loglik(x), looped_loglik(model, x), rtol=1e-9)
    fast, slow = best_time(lambda: model.loglik(x), 50), best_time(lambda: looped_loglik(model, x))
    detail = f"{1000 * fast:.2f} ms against {1000 * slow:.0f} ms, for {len(x)} segments and {x.shape[1]:,} days"
    yield Ratio("BEKK likelihood, times as fast as a Python loop", slow / fast, at_least=30, detail=detail)

    study = open_study()
    shocks = iter(np.linspace(0, 1, 21))

    def move() -> object:
        return move_signals(study, study.settings, dict.fromkeys(SHOCKS, 0.0) | {"volatility": next(shocks)})

    first, later = best_time(move, 1), best_time(move, 20)
    detail = f"{1000 * later:.1f} ms against {first:.2f} s"
    yield Ratio("Moving the market-wide indicators, as a share of their first fits", later / first, 0.02, detail=detail)
