"""Tables: who moves whom?"""

import pandas as pd

from ews.spillover.diebold_yilmaz import Connectedness
from ews.spillover.granger_network import BASES, Network
from ews.spillover.sector_series import Panel
from ews.stats.granger import Links
from ews.text import counted
from ews_app.table import Column, Table
from ews_app.topics.spillover.columns import (
    FIRM_HELP,
    TEST_COLUMNS,
    graded,
    name_column,
    p_column,
    response_columns,
    square_table,
)
from ews_app.topics.spillover.text import noun, unit


def every_table(data: Panel, links: Links, whose: str = "") -> list[Table]:
    return [
        influence_table(data, links, f"Influence and dependence{whose}"),
        _tests_table(links, f"Granger tests{whose}"),
    ]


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


def _tests_table(links: Links, title: str) -> Table:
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
    title = f"Correlations of the {BASES[result.basis]}"
    heading = noun(result.panel).capitalize()
    return square_table(title, result.correlations, heading, Column("", "", "number"), note)


def responses_table(data: Panel, responses: pd.DataFrame) -> Table:
    shown = unit(data.measure, data.scale)
    rows = responses.assign(**responses[["response", "low", "high"]] * shown.factor)
    columns = [Column("shock", "Shock to"), Column("series", "Response of"), *response_columns(rows, data.step)]
    return Table("Impulse responses", rows, columns, f"In {shown.change}, after a shock of one standard deviation.")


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
