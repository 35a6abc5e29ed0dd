"""Granger tests between every pair of series in a system, and the counts made from them."""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from ews.arrays import Array
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.stats.regression import Equations


@dataclass(frozen=True)
class Links(CompactRepr):
    """`tests` has a row for each `source` and `target`; `sectors` counts those that are a `link` under the rule.

    A link is `firm` when it passes false-discovery control both on the usual test and on the robust one.
    The tests of a model that is not `stable` mean nothing, so it has no links and its counts are NaN.
    """

    tests: pd.DataFrame
    sectors: pd.DataFrame
    level: float
    rule: str
    stable: bool

    @property
    def found(self) -> pd.DataFrame:
        return self.tests[self.tests["link"]]


def granger_tests(fit: Equations, names: list[str], terms: list[Array]) -> pd.DataFrame:
    """Whether each source's past helps to predict each target, given the past of all the rest.

    `terms` are each series' positions in the design. `sign` is that of the sum of the source's coefficients.
    """
    rows = []
    for source, target in permutations(range(len(names)), 2):
        f, p = fit.exclusion(target, terms[source])
        rows.append(
            {
                "source": names[source],
                "target": names[target],
                "sign": int(np.sign(fit.coefficients[terms[source], target].sum())),
                "f": f,
                "chi_square": f * len(terms[source]),
                "p": p,
                "robust_p": fit.exclusion(target, terms[source], robust=True)[1],
            }
        )
    return pd.DataFrame(rows)


def joint_tests(fit: Equations, terms: list[Array]) -> list[float]:
    """For each series, the p-value of all the others' past together."""
    return [fit.exclusion(own, np.concatenate(terms[:own] + terms[own + 1 :]))[1] for own in range(len(terms))]


def judged(tests: pd.DataFrame, settings: Settings, stable: Array | bool) -> pd.DataFrame:
    """One family of tests with `adjusted_p`, `firm` and `link`. Both need a `stable` model, and firm any `whole_p`."""
    from scipy.stats import false_discovery_control

    level = settings.fraction("link_significance")
    adjusted = false_discovery_control(tests["p"].to_numpy())
    firm = stable & (adjusted < level) & (false_discovery_control(tests["robust_p"].to_numpy()) < level)
    if "whole_p" in tests:
        firm &= tests["whole_p"].to_numpy() < level
    passed = {"single": tests["p"] < level, "false_discovery": adjusted < level, "firm": firm}
    return tests.assign(adjusted_p=adjusted, stable=stable, firm=firm, link=stable & passed[settings["link_rule"]])


def count_links(tests: pd.DataFrame, names: list[str], joint_p: list[float], settings: Settings, stable: bool) -> Links:
    tests = judged(tests, settings, stable)
    influence, dependence = (tests.groupby(end)["link"].sum()[names].to_numpy() for end in ("source", "target"))
    sectors = pd.DataFrame(
        {
            "sector": names,
            "influence": influence,
            "dependence": dependence,
            "interconnection": influence + dependence,
            "net_influence": influence - dependence,
            "joint_p": joint_p,
        }
    )
    if not stable:
        sectors = sectors[["sector"]].reindex(columns=sectors.columns)
    return Links(tests, sectors, settings.fraction("link_significance"), settings["link_rule"], stable)
