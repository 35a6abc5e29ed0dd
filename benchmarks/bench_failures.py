"""`ews failures` against pandas and one scikit-learn fit, and how it grows with the banks. All are whole processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import Ratio, Skipped
from ews.study.saving import study_files
from tests.simulated_reports import simulated_reports
from tests.support import ROOT, SHARED

_PLAIN = """
import sys
import pandas as pd
from sklearn.linear_model import LogisticRegression

rows = pd.read_csv(sys.argv[1] + "/balance_sheets.csv", parse_dates=["date"])
rows = rows.merge(pd.read_csv(sys.argv[1] + "/institutions.csv", parse_dates=["failed_on"]))
names = "tier1_capital non_performing_loans past_due_loans net_income cash brokered_deposits construction_loans"
ratios = rows[names.split()].div(rows["total_assets"], axis=0).fillna(0)
failed = (rows["failed_on"] - rows["date"]).dt.days <= 410
LogisticRegression(C=0.1).fit((ratios - ratios.mean()) / ratios.std(), failed)
"""
_Seconds = tuple[float, float]


def _seconds(*arguments: str) -> _Seconds:
    """The least wall time and the least CPU time of three runs."""
    runs = []
    for _ in range(3):
        wall = time.perf_counter()
        cpu = sum(os.times()[2:4])
        subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, capture_output=True)
        runs.append((time.perf_counter() - wall, sum(os.times()[2:4]) - cpu))
    return min(wall for wall, _ in runs), min(cpu for _, cpu in runs)


def _command(study: Path) -> _Seconds:
    return _seconds("-m", "ews_app", "failures", str(study), "--json")


def _ratios(name: str, ours: _Seconds, base: _Seconds, at_most: float) -> Iterator[Ratio]:
    for clock, mine, other in zip(("wall", "CPU"), ours, base, strict=True):
        if other:  # Windows does not count a child's CPU time.
            yield Ratio(f"{name}, {clock} time", mine / other, at_most, detail=f"{mine:.2f} s and {other:.2f} s")


def _simulated(banks: int) -> _Seconds:
    with tempfile.TemporaryDirectory() as folder:
        for name, content in study_files(simulated_reports(banks)).items():
            Path(folder, name).write_bytes(content)
        return _command(Path(folder))


def measure() -> Iterator[Ratio]:
    yield from _ratios("ews failures on 20,000 simulated banks / on 2,000", _simulated(20_000), _simulated(2_000), 12)
    if not (study := SHARED / "studies" / "us_banks_2008").is_dir():
        raise Skipped("needs the study us_banks_2008 (set EWS_SHARED)")
    yield from _ratios("ews failures / read_csv and one fit", _command(study), _seconds("-c", _PLAIN, str(study)), 5)
