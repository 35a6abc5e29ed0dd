"""How the monthly history of KMV and Geske grows with a study, on simulated institutions."""

import multiprocessing
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

from benchmarks import Ratio, Skipped
from ews import Study
from ews.institutions import history


def simulated(institutions: int, years: int) -> Study:
    """Banks with a tenth of their assets as equity, through calm years and a crisis in every fifth."""
    random = np.random.default_rng(0)
    days = pd.bdate_range(f"{2020 - years}-01-01", "2019-12-31", name="date", unit="ns")
    names = [f"B{n}" for n in range(institutions)]
    daily = np.where(days.year % 5 == 3, 0.045, 0.015)[:, None] * random.standard_normal((len(days), institutions))
    logs = pd.DataFrame(daily.cumsum(axis=0), days, names)
    prices = np.exp(logs - logs.ewm(halflife=500).mean())
    quarters = pd.date_range(days[0] - pd.offsets.QuarterEnd(), days[-1], freq="QE", unit="ns")
    sheets = pd.MultiIndex.from_product([quarters, names], names=["date", "institution"]).to_frame(index=False)
    tables = {
        "institutions": pd.DataFrame({"institution": names, "sector": "Simulated banks"}),
        "prices": prices,
        "market_caps": 100 * prices,
        "balance_sheets": sheets.assign(total_assets=1000.0, total_liabilities=900.0),
    }
    return Study("Simulated", tables, fictional=True)


def _cpu_seconds(institutions: int, years: int) -> float:
    study = simulated(institutions, years)
    times = []
    for _ in range(3):
        start = time.process_time()
        history(study.with_tables())  # A copy remembers no result.
        times.append(time.process_time() - start)
    return min(times)


def _large() -> tuple[int, float, float, float]:
    """Windows fitted, wall and CPU seconds, and this process's peak memory in GB."""
    import resource

    study = simulated(1000, 20)
    wall = time.perf_counter()
    cpu = time.process_time()
    fitted = len(history(study).institutions)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    return fitted, time.perf_counter() - wall, time.process_time() - cpu, peak


def measure() -> Iterator[Ratio]:
    base = _cpu_seconds(30, 5)
    for name, size in {"institutions": (300, 5), "years": (30, 50)}.items():
        seconds = _cpu_seconds(*size)
        detail = f"{seconds:.2f} s of CPU against {base:.2f} s for 30 institutions over 5 years"
        yield Ratio(f"History of ten times the {name}", seconds / base, at_most=12, detail=detail)
    if sys.platform == "win32":
        raise Skipped("peak memory is measured on Linux and macOS")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        fitted, wall, cpu, peak = pool.submit(_large).result()
    yield Ratio("Peak GB for 1,000 institutions over 20 years", peak, at_most=2, detail=f"{fitted:,} windows")
    cores = min(os.cpu_count() or 1, 4)
    detail = f"{cpu:.1f} s of CPU in {wall:.1f} s; needs an idle machine"
    yield Ratio(f"Share of {cores} cores kept busy by it", cpu / wall / cores, at_least=0.7, detail=detail)
