"""Who moves whom?"""

import numpy as np
import pandas as pd

from ews.parameters import Settings
from ews.spillover.diebold_yilmaz import Connectedness, RollingConnectedness
from ews.spillover.granger_network import BASES, UNSTABLE, Network
from ews.spillover.sector_series import Panel
from ews.stats.granger import Links
from ews.text import counted, percent, some
from ews_app.table import Column, Table
from ews_app.topics.spillover.words.shared import (
    calm_sentence,
    name_column,
    noun,
    p_column,
    sized,
    square_table,
    unit,
    when,
    with_calm,
)

FIRM, TENTATIVE, NONE, UNJUDGED = "Firm", "Tentative", "None", "Unstable"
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
TEST_COLUMNS = [
    Column("f", "F", "number"),
    p_column(),
    p_column("adjusted_p", "Adjusted p", "After false-discovery control over all these tests."),
    p_column("robust_p", "Robust p", "With errors (HC3) that keep a few extreme observations from deciding the test."),
]


def graded(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests with their `evidence`, and the `effect` of each link in words."""
    effect = pd.Series(np.where(tests["sign"] < 0, "Lowers", "Raises"), tests.index).where(tests["link"])
    evidence = np.select([~tests["stable"], tests["firm"], tests["link"]], [UNJUDGED, FIRM, TENTATIVE], NONE)
    return tests.assign(evidence=evidence, effect=effect)


def answer(data: Panel, links: Links) -> str:
    return with_calm(data, _findings(data, links)) if links.stable else UNSTABLE


def _findings(data: Panel, links: Links) -> str:
    found, possible = links.found, len(links.tests)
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
    data, net = result.panel, result.sectors.set_index("sector")["net"]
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


def influence_table(data: Panel, links: Links, title: str = "Influence and dependence") -> Table:
    columns = [
        name_column(data),
        Column("influence", "Influence", "number", 0, "How many others it moves."),
        Column("dependence", "Dependence", "number", 0, "How many others move it."),
        Column("interconnection", "Interconnection", "number", 0, "Influence plus dependence."),
        Column("net_influence", "Net influence", "number", 0, "Influence less dependence."),
        p_column("joint_p", "p, all others", "The usual test of whether all the others together help to predict it."),
    ]
    tentative = int((~links.found["firm"]).sum())
    return Table(
        title, links.sectors, columns, f"Includes {counted(tentative, 'tentative link')}." if tentative else ""
    )


def tests_table(links: Links, title: str = "Granger tests") -> Table:
    columns = [
        Column("source", "From"),
        Column("target", "To"),
        Column("evidence", "Link", help=FIRM_HELP),
        Column("effect", "Effect", help="The sign of the sum of the coefficients."),
        *TEST_COLUMNS,
    ]
    if "whole_p" in links.tests:
        columns.append(p_column("whole_p", "p, whole series", "The same test before the factors are taken out."))
    return Table(title, graded(links.tests), columns)


def correlations_table(result: Network) -> Table:
    note = f"What the {result.panel.nouns} share within the same {result.panel.step}, which no link captures."
    title, heading = f"Correlations of the {BASES[result.basis]}", noun(result.panel).capitalize()
    return square_table(title, result.correlations, heading, Column("", "", "number"), note)


def responses_table(data: Panel, responses: pd.DataFrame) -> Table:
    shown = unit(data.measure, data.scale)
    rows = responses.assign(**responses[["response", "low", "high"]] * shown.factor)
    columns = [Column("shock", "Shock to"), Column("series", "Response of"), *response_columns(rows, data.step)]
    return Table("Impulse responses", rows, columns, f"In {shown.change}, after a shock of one standard deviation.")


def response_columns(rows: pd.DataFrame, step: str) -> list[Column]:
    labels = {"response": "Response", "low": "95% band, low", "high": "95% band, high"}
    digits = sized(rows, "response", "").digits
    return [
        Column("step", f"{step.capitalize()}s after", "number", 0),
        *(Column(key, label, "number", digits) for key, label in labels.items()),
    ]


def directions_table(result: Connectedness) -> Table:
    columns = [
        name_column(result.panel),
        Column("from_others", "From others", "percent", 2, "The share of its own uncertainty that others cause."),
        Column("to_others", "To others", "percent", 2, "The sum of its shares in the others'. It can pass 100%."),
        Column("net", "Net", "percent", 2),
    ]
    note = f"From a model of the whole series with {counted(result.lags, 'lag')}."
    return Table("Connectedness", result.sectors, columns, note)


def decomposition_table(result: Connectedness) -> Table:
    note = "Each row's uncertainty, split by where the shocks arose. Rows add up to 100%."
    return square_table("Sources of uncertainty", result.shares, "Uncertainty in", Column("", "", "percent"), note)
