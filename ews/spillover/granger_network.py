"""Who moves whom: Granger links between sectors, and how each responds to another's shock (Yeh and Yang)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, check_names
from ews.parameters import Settings
from ews.results import Result
from ews.spillover.components import FACTORS, systemic_parts
from ews.spillover.sector_series import Panel, for_var, var_panel
from ews.stats.granger import Links, count_links, granger_tests, joint_tests
from ews.stats.var import Var, fit_var, response_bands
from ews.study.study import Study

BASES = {"whole": "whole series", "non_systemic": "non-systemic parts"}
UNSTABLE = (
    "The model is unstable in this period: in it a shock would grow without end, so it cannot say who moves whom."
)


@dataclass(frozen=True)
class Network(Result):
    """`basis` is `non_systemic` or `whole`: the series behind the links, the `correlations` and the responses.

    `links` are the Granger tests in a VAR of the series in `panel`, with so many `lags`. It is `stable` if its
    `largest_root` is below 1. Otherwise it has no links, and its counts of influence are NaN.
    """

    panel: Panel
    basis: str
    lags: int
    largest_root: float
    stable: bool
    links: Links
    correlations: pd.DataFrame
    warnings: tuple[str, ...]


@analysis
def whole_var(study: Study, settings: Settings) -> Var:
    data = var_panel(study, settings)
    data.require_several("Finding who moves whom")
    return fit_var(data.values, settings["var_lags"])


@analysis
def _link_var(study: Study, settings: Settings) -> Var:
    whole = whole_var(study, settings)  # First, so that trouble is reported under the sectors' own names.
    if settings["link_basis"] == "whole":
        return whole
    if len(whole.names) <= FACTORS:
        raise CannotCompute(
            f"Taking two common factors out of two {var_panel(study, settings).nouns} takes out every link too. "
            "Look for links in the whole series."
        )
    return fit_var(systemic_parts(study, for_var(study, settings)).non_systemic, settings["var_lags"])


@analysis
def network(study: Study, settings: Settings) -> Network:
    """Granger tests between the sectors, with each one's influence and dependence.

    Parameters: `spillover_measure`, `link_rule`, `var_lags`.
    Returns: the `links`, and whether the model is `stable`.
    Source: Yeh and Yang (2022); docs/methods/spillover.md.

    Example:
    >>> from ews import open_study
    >>> from ews.spillover import network
    >>> links = network(open_study(), {"spillover_measure": "amihud"}).links
    >>> len(links.found), len(links.tests)
    (4, 12)
    """
    data = var_panel(study, settings)
    model = _link_var(study, settings)
    basis = settings["link_basis"]
    tests = granger_tests(model.fit, model.names, model.terms)
    warnings = list(data.warnings)
    if basis == "non_systemic":
        whole = whole_var(study, settings)
        tests["whole_p"] = granger_tests(whole.fit, whole.names, whole.terms)["p"] if whole.stable else np.nan
        warnings.append(
            "Taking out the common factors can hide true links and create false ones. A link between non-systemic "
            "parts counts as firm only if the whole series show it too."
        )
    links = count_links(tests, model.names, joint_tests(model.fit, model.terms), settings, model.stable)
    correlations = pd.DataFrame(np.corrcoef(model.values.T), model.names, model.names)
    return Network(data, basis, model.lags, model.largest_root, model.stable, links, correlations, tuple(warnings))


def non_systemic_network(study: Study, settings: Settings) -> Network:
    """Yeh and Yang's own network, whichever basis the settings choose."""
    return network(study, settings.updated({"link_basis": "non_systemic"}))


def shocked_sector(result: Network, settings: Settings) -> str:
    """The sector in `response_to`, or else the one with the most net influence, and then the strongest tests."""
    if not result.stable:
        raise CannotCompute("The model is unstable in this period, so its responses are not drawn.")
    if chosen := settings["response_to"]:
        if reason := result.panel.left_out.get(chosen):
            raise CannotCompute(f"No shock to {chosen} can be drawn: {reason}")
        check_names("response_to", [chosen], result.panel.names)
        return chosen
    sectors = result.links.sectors.set_index("sector")
    ranked = sectors.assign(strength=result.links.tests.groupby("source")["f"].sum())
    return ranked.sort_values(["net_influence", "influence", "strength"]).index[-1]


@analysis
def sector_responses(study: Study, settings: Settings, shock: str | None = None) -> pd.DataFrame:
    """Every sector's generalised response to a typical shock in one, or else in each, with 95% bands."""
    model = _link_var(study, settings)
    return response_bands(model, model.names if shock is None else [shock], settings)
