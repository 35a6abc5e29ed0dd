"""Opening the demo, with its checks, against pandas parsing the same files and nothing more."""

from collections.abc import Iterator

import pandas as pd

from benchmarks import Ratio, best_time
from ews import open_study
from ews.reading.opening import DEMO, bundled_studies


def measure() -> Iterator[Ratio]:
    paths = sorted(bundled_studies()[DEMO].glob("*.csv"))
    bare, ours = best_time(lambda: [pd.read_csv(path) for path in paths]), best_time(open_study)
    yield Ratio("Open the demo / pandas.read_csv", ours / bare, at_most=5, detail=f"{ours:.3f} s and {bare:.3f} s")
