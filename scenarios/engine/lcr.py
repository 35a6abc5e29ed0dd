"""The LCR under a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.arrays import Array
from ews.errors import CannotCompute
from ews.institutions.basel import basel_returns, coverage, has_covered
from ews.institutions.factors import LEVELS
from ews.institutions.ratios import latest_items, latest_returns
from ews.parameters import Settings
from ews.study.study import Study
from scenarios.engine.listed import Listed
from scenarios.engine.market import report_effects

_RUN_OFFS = {"deposits": "deposit_runoff", "wholesale": "wholesale_runoff"}
# Category of securities: the sums that a haircut on them lowers.
_SECURITIES = {level: (level,) for level in LEVELS} | {"level1_covered": ("level1", "level1_covered")}


@dataclass(frozen=True)
class _Position:
    """Arrays by institution, with a last element of NaN that stands for anyone without items.

    `amounts` are unweighted, by category and factor. `itemised` is 0 where only total outflows are given.
    """

    places: dict[str, int]
    sums: dict[str, Array]
    amounts: dict[tuple[str, float], Array]
    itemised: Array
    caps: dict[str, float]


@analysis
def _position(study: Study, settings: Settings) -> _Position | None:
    try:
        returns = latest_returns(study, settings, "lcr").set_index("institution").drop(columns="date")
    except CannotCompute:
        return None
    items = latest_items(study, settings, "lcr")

    def padded(values: pd.Series) -> Array:
        return np.append(values.reindex(returns.index, fill_value=0).to_numpy(float), np.nan)

    moved = items[items["category"].isin([*_SECURITIES, *_RUN_OFFS])].groupby(["category", "factor"])
    totals = items.loc[items["item"] == "outflows", "institution"]
    return _Position(
        places={name: place for place, name in enumerate(returns.index)},
        sums={name: padded(column) for name, column in returns.items()},
        amounts={key: padded(rows.groupby("institution")["amount"].sum()) for key, rows in moved},
        itemised=np.append(~returns.index.isin(totals), np.nan),
        caps=basel_returns(study, settings).caps,
    )


def stressed_lcr(study: Study, settings: Settings, listed: Listed, shocks: Mapping[str, Array]) -> Array | None:
    """The LCR of `listed.rows` under shocks that are fractions, as scenarios by institutions.

    The haircut adds its points to that of every liquid asset but cash. Each item of deposits or wholesale funding
    runs off at the larger of its own rate and the scenario's, and collateral calls are further outflows. Where
    only total outflows are given, they are at least the scenario's run-off of the balance sheet. The US add-on
    for maturity mismatch stays as reported, on top of that. Where there are maturities, rates revalue the securities
    as they do the bank's whole portfolio, and a run of the uninsured counts as a share of all its deposits.

    An institution without usable items gets NaN. The result is None where the study has no items.
    """
    position = _position(study, settings) if "liquidity_items" in study.tables else None
    if position is None:
        return None
    order = np.array([position.places.get(name, -1) for name in listed.rows["institution"].tolist()])
    sums = {name: values[order] for name, values in position.sums.items()}
    covered = has_covered(sums)  # As reported: a haircut that wipes the bonds out does not lift their limit.
    haircut, deposits, wholesale = (shocks[name] for name in ("haircut", *_RUN_OFFS.values()))
    further, fall = report_effects(listed, shocks)
    deposits = deposits + further / np.where(listed["deposits"] > 0, listed["deposits"], np.inf)
    rates = {"deposits": deposits, "wholesale": wholesale}
    for (category, factor), amounts in position.amounts.items():
        if category in _SECURITIES:
            lost = amounts[order] * (np.minimum(haircut, factor) + fall * np.maximum(factor - haircut, 0))
            sums |= {name: sums[name] - lost for name in _SECURITIES[category]}
        else:
            sums["outflows"] = sums["outflows"] + amounts[order] * np.maximum(rates[category] - factor, 0)
    run = deposits * listed["deposits"] + wholesale * listed["unsecured_wholesale"]
    outflows = np.maximum(sums["outflows"], run * (1 - position.itemised[order]))
    lcr = coverage(sums | {"outflows": outflows + haircut * listed["secured_funding"]}, position.caps, covered)["lcr"]
    return np.broadcast_to(lcr, np.broadcast_shapes((1, len(order)), *map(np.shape, shocks.values()))).copy()
