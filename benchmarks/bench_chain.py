"""The chain on a batch of scenarios: its cost against one Geske pricing of the same batch, and its memory."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks import Ratio, best_time, real_study
from ews import Study
from ews.institutions.geske import Debts
from scenarios import presets, stress_batch
from scenarios.engine.listed import listed_institutions

SCENARIOS = 10_000


def _batch(count: int) -> pd.DataFrame:
    """Every shock at once, each between nothing and its size in the severest presets: all of them sell assets."""
    most = {**presets()["market_turmoil"].shocks, **presets()["severe_crisis"].shocks}
    return pd.DataFrame(np.random.default_rng(0).uniform(size=(count, len(most))), columns=list(most)) * pd.Series(most)


def _against_pricing(study: Study, date: str) -> Ratio:
    parameters = {"as_of": date}
    shocks = _batch(SCENARIOS)
    base = listed_institutions(study, parameters)
    volatility = base.debts.volatility * (1 + shocks[["volatility"]].to_numpy() / 100)
    assets = base["geske_asset_value"] * (1 - shocks[["credit_loss"]].to_numpy() / 100)

    def price() -> None:
        Debts.at(base.debts.k1, base.debts.k2, base.debts.rate, volatility).spread(assets, "total")

    chain, pricing = best_time(partial(stress_batch, study, shocks, parameters), 3), best_time(price)
    name = f"{SCENARIOS:,} scenarios at {date}, against one Geske pricing of them"
    return Ratio(name, chain / pricing, at_most=15, detail=f"{chain:.2f} s and {pricing:.2f} s")


def _peak_bytes(study: Study, count: int) -> int:
    shocks = _batch(count)
    tracemalloc.start()
    stress_batch(study, shocks)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Ratio]:
    study = real_study("us_financials")
    for date in ("2019-12-31", "2008-08-31"):
        yield _against_pricing(study, date)
    listed_institutions(study)
    small, large = (_peak_bytes(study, count) for count in (SCENARIOS // 4, SCENARIOS * 2))
    detail = f"{large / 1e6:.0f} MB and {small / 1e6:.0f} MB"
    yield Ratio("Peak memory of eight times as many scenarios", large / small, at_most=2, detail=detail)
