"""Long lists of institutions: whole on a page and in a file, and their first rows in a terminal."""

from dataclasses import replace

import pandas as pd

from ews.institutions.listing import distinct_names, listing
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.table import Column, Table

FEW = 15  # The rows that a terminal shows of a long list.
WHOLE = 40  # The longest list that it shows whole.


def labels(study: Study) -> pd.Series:
    """By code, each name, with the code beside one that repeats in the study."""
    everyone = listing(study)
    return distinct_names(everyone).set_axis(everyone["institution"])


def identified(table: Table, date: pd.Timestamp) -> Table:
    """With the code and the date in each row, so that its file stands alone."""
    columns = [*table.columns, Column("institution", "Code"), Column("as_of", "As of", "date")]
    return replace(table, frame=table.frame.assign(as_of=date), columns=columns)


def in_terminal(table: Table, rest: str = "--json gives all") -> b.Section:
    if (count := len(table.frame)) > WHOLE:
        note = f"The first {FEW} of {count:,}; {rest}. {table.note}".strip()
        table = replace(table, frame=table.frame.head(FEW), note=note)
    return b.only(b.TERMINAL, table)


def long_list(table: Table, date: pd.Timestamp) -> b.Blocks:
    return [b.only(b.DETAIL, identified(table, date)), in_terminal(table)]


def left_out(rows: pd.DataFrame, title: str = "Left out") -> b.Blocks:
    table = left_out_table(rows, title)
    return [b.only(b.DETAIL, table), in_terminal(table, "the page has all")]


def in_detail(settings: Settings) -> b.Outlet:
    """A command shows one institution only if it is named."""
    return ~b.NOTE if settings["watch_institution"] else b.DETAIL
