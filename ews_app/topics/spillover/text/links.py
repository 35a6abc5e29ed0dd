"""Who moves whom?"""

import numpy as np
import pandas as pd

from ews.parameters import Settings
from ews.spillover.diebold_yilmaz import Connectedness, RollingConnectedness
from ews.spillover.granger_network import BASES, UNSTABLE, Network
from ews.spillover.sector_series import Panel
from ews.stats.granger import Links
from ews.text import counted, percent, some
from ews_app.topics.spillover.text.shared import calm_sentence, noun, when, with_calm

FIRM = "Firm"
TENTATIVE = "Tentative"
NONE = "None"
UNJUDGED = "Unstable"
LINK_HELP = (
    "One has a link to another when its past helps to predict the other (Granger's test). That is no proof of cause."
)
FIRM_HELP = (
    "A firm link still passes when a few extreme observations cannot decide the test, and after allowing for the "
    "number of tests made. A tentative one passes the usual test only."
)
CONNECTEDNESS_HELP = (
    "Diebold and Yilmaz's measure: the share of forecast errors that is due to shocks elsewhere. It includes shocks "
    "that strike several at once."
)


def graded(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests with their `evidence`, and the `effect` of each link in words."""
    effect = pd.Series(np.where(tests["sign"] < 0, "Lowers", "Raises"), tests.index).where(tests["link"])
    evidence = np.select([~tests["stable"], tests["firm"], tests["link"]], [UNJUDGED, FIRM, TENTATIVE], NONE)
    return tests.assign(evidence=evidence, effect=effect)


def answer(data: Panel, links: Links) -> str:
    return with_calm(data, _findings(data, links)) if links.stable else UNSTABLE


def _findings(data: Panel, links: Links) -> str:
    found = links.found
    possible = len(links.tests)
    firm = found[found["firm"]].sort_values("robust_p")
    if found.empty:
        return (
            f"There is no sign that one {noun(data)} moves another: none of the {possible} possible links passes "
            + ("its test." if links.rule == "single" else "the stricter test chosen.")
        )
    if firm.empty:
        return (
            f"There is no firm evidence that one {noun(data)} moves another. The usual test finds {len(found)} of "
            f"{possible} possible links, but all are tentative: chance or a few extreme {data.step}s could lie "
            "behind them."
        )
    pairs = some([f"from {row.source} to {row.target}" for row in firm.itertuples()], 3)
    rest = len(found) - len(firm)
    opening = f"{len(firm)} of {possible} possible links {'is' if len(firm) == 1 else 'are'} firm: {pairs}."
    opening += f" {rest} more {'is' if rest == 1 else 'are'} tentative." if rest else ""
    net = firm["source"].value_counts().sub(firm["target"].value_counts(), fill_value=0)
    if not net.any():
        return f"{opening} On the firm links, each {noun(data)} moves as many as move it."
    most, least = (some(list(net.index[net == value])) for value in (net.max(), net.min()))
    return f"{opening} On the firm links, the most net influence lies with {most}, and the least with {least}."


def advice(result: Network, settings: Settings) -> str:
    """Where to look next, when the model's discount gives only tentative links."""
    found = result.links.found
    if result.panel.measure == "discount" and not result.stable:
        return "Amihud's measure is stable more often."
    if result.panel.measure != "discount" or settings["spread_basis"] == "market" or found.empty or found["firm"].any():
        return ""
    return (
        "The discount sits at its floor in most months. Amihud's measure, or the discount on CDS premiums, may give "
        "the tests more to go on."
    )


def model_sentence(result: Network) -> str:
    return (
        f"A model (VAR) of the {BASES[result.basis]} with {counted(result.lags, 'lag')}, tested at "
        f"{100 * result.links.level:g}%."
    )


def _chance(by_chance: float | None, sample: str) -> str:
    return "" if by_chance is None else f" Unrelated series would show about {percent(by_chance, 0)} in {sample}."


def connectedness_sentence(result: Connectedness) -> str:
    data = result.panel
    net = result.sectors.set_index("sector")["net"]
    return (
        f"On average, {percent(result.total)} of the uncertainty about a {noun(data)} "
        f"{counted(result.steps, data.step)} ahead comes from shocks to the others."
        f"{_chance(result.by_chance, 'a sample of this size')} The largest net giver is "
        f"{net.idxmax()}, and the largest net receiver {net.idxmin()}."
    )


def rolling_sentence(data: Panel, rolling: RollingConnectedness) -> str:
    total = rolling.total.dropna()
    gaps = len(rolling.total) - len(total)
    return (
        f"In windows of {counted(rolling.window, data.step)} with {counted(rolling.lags, 'lag')}, connectedness was "
        f"{percent(total.iloc[-1], 0)} in {when(data, total.index[-1])}, and highest, at {percent(total.max(), 0)}, "
        f"in {when(data, total.idxmax())}.{_chance(rolling.by_chance, 'such a window')}"
        + calm_sentence(total, rolling.calm)
        + (f" It is not given for {counted(gaps, 'window')} with an unstable or unfittable model." if gaps else "")
    )


def clear_moves(responses: pd.DataFrame, step: str) -> list[str]:
    """In words, each series whose largest response after the shock's own step has a band clear of zero."""
    later = responses[responses["step"] > 0]
    peaks = later.loc[later["response"].abs().groupby(later["series"], sort=False).idxmax()]
    return [
        f"a {'rise' if peak.low > 0 else 'fall'} in {peak.series} (largest after {counted(peak.step, step)})"
        for peak in peaks[(peaks["low"] > 0) | (peaks["high"] < 0)].itertuples()
    ]


def responses_sentence(data: Panel, responses: pd.DataFrame, shock: str) -> str:
    moves = clear_moves(responses[(responses["shock"] == shock) & (responses["series"] != shock)], data.step)
    if not moves:
        return f"After a typical shock to {shock}, no other {noun(data)}'s largest later move is clear of zero."
    return f"A typical shock to {shock} has been followed by {some(moves)}."
