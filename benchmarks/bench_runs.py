"""How a scenario on every bank, and each question asked of it, grows with the number of simulated banks."""

import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from benchmarks import Ratio
from ews import Study
from scenarios import attribute, outcome_map, presets, reverse_stress, run_risk, try_levers
from tests.simulated_reports import simulated_reports

_LIVES = (0.25, 2.0, 5.0, 12.0)
_ASKED = {"outcome": "banks_sunk"}


def simulated(banks: int) -> Study:
    """Two quarters of reports with deposits and maturities, after yields rose from 1% to 4%."""
    study = simulated_reports(banks, quarters=2)
    random = np.random.default_rng(0)
    sheets = study.tables["balance_sheets"]
    deposits = 0.85 * sheets["total_liabilities"]
    sheets = sheets.assign(
        loans=0.65 * sheets["total_assets"],
        deposits=deposits,
        uninsured_deposits=deposits * random.uniform(0.1, 0.8, len(sheets)),
    )
    held = sheets.melt(["date", "institution"], ["securities", "loans"], "kind", "amount")
    shares = random.dirichlet(np.ones(len(_LIVES)), len(held)).T
    parts = [held.assign(years=life, amount=held["amount"] * share) for life, share in zip(_LIVES, shares, strict=True)]
    days = pd.date_range(end=study.today, periods=1500, name="date", unit="ns")
    yields = pd.DataFrame(dict.fromkeys(("1y", "10y"), np.linspace(1, 4, len(days))), days)
    return study.with_tables(balance_sheets=sheets, maturities=pd.concat(parts, ignore_index=True), yields=yields)


def _cpu_seconds(question: Callable[..., object], study: Study) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        question(study.with_tables(), presets()["march_2023"], _ASKED)  # A copy remembers no result.
        times.append(time.process_time() - start)
    return min(times)


def measure() -> Iterator[Ratio]:
    studies = simulated(20_000), simulated(2_000)
    questions: list[Callable[..., object]] = [run_risk, attribute, try_levers, reverse_stress, outcome_map]
    for question in questions:
        many, few = (_cpu_seconds(question, study) for study in studies)
        name = f"{question.__name__} on 20,000 simulated banks / on 2,000"
        yield Ratio(name, many / few, at_most=12, detail=f"{many:.2f} s and {few:.2f} s of CPU")
