"""What the pages on institutions share: the filters, the choice of one institution, and long lists."""

from dataclasses import replace

import pandas as pd

from ews.institutions.listing import distinct_names, in_sectors, listing
from ews.institutions.views import matching
from ews.institutions.watch import chosen_institution
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions.tables import left_out_table
from ews_app.table import Table

FEW = 15  # The rows shown of a long list.
WHOLE = 40  # The longest list that is shown whole.
MOST_OFFERED = 300  # In the choice of one institution. A search finds the rest.


def _afresh(name: str, options: list[str] | None = None) -> b.Widget:
    return b.Widget(name, options, also=lambda _: {"watch_institution": ""})


def _sectors(study: Study, settings: Settings) -> list[b.Widget]:
    sectors = list(listing(study)["sector"].unique())
    if len(sectors) > 1 or settings["watch_sectors"]:
        return [_afresh("watch_sectors", sectors)]
    return []


def sector_filter(study: Study, settings: Settings) -> b.Block:
    widgets = _sectors(study, settings)
    if len(listing(study)) > WHOLE or settings["watch_search"]:
        widgets.insert(0, _afresh("watch_search"))
    return b.Controls(*widgets, across=2, below=True) if widgets else None


def filtered(study: Study, settings: Settings, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that `sector_filter` leaves."""
    found = matching(_labelled(study), settings["watch_search"])["institution"]
    return in_sectors(study, settings, rows[rows["institution"].isin(found)].reset_index(drop=True))


def filters(study: Study, settings: Settings, below: bool = True) -> b.Block:
    return b.Controls(_afresh("watch_search"), _afresh("watch_size"), *_sectors(study, settings), below=below)


def _labelled(study: Study) -> pd.DataFrame:
    return listing(study).assign(label=distinct_names)


def chosen(study: Study, settings: Settings, ranked: pd.DataFrame) -> tuple[str, str]:
    """The code and name of the institution shown in detail."""
    code = chosen_institution(study, settings) or next(iter(_offered(study, settings, ranked)))
    return code, _labelled(study).set_index("institution")["label"].get(code, code)


def _offered(study: Study, settings: Settings, ranked: pd.DataFrame) -> dict[str, str]:
    """The `ranked` institutions, then those of their sectors that are not measured, as a failed one is not."""
    everyone = _labelled(study)
    rest = in_sectors(study, settings, everyone)
    found = matching(rest, settings["watch_search"])
    codes = pd.concat([ranked["institution"], (found if len(found) else rest)["institution"]]).unique()[:MOST_OFFERED]
    labels = dict(zip(everyone["institution"], everyone["label"], strict=True))
    return {code: labels.get(code, code) for code in codes}


def chooser(study: Study, settings: Settings, ranked: pd.DataFrame) -> b.Controls:
    """The empty choice follows the top of the list."""
    names = _offered(study, settings, ranked)
    (code, name) = chosen(study, settings, ranked)
    options = {"": f"First on the list: {next(iter(names.values()))}", **names, code: name}
    about = (
        f"The first {MOST_OFFERED} are offered. Search the list for another." if len(names) == MOST_OFFERED else None
    )
    return b.Controls(b.Widget("watch_institution", options, help=about))


def in_detail(settings: Settings) -> b.Outlet:
    """A command shows one institution only if it is named."""
    return ~b.NOTE if settings["watch_institution"] else b.DETAIL


def with_codes(study: Study, table: Table) -> Table:
    """With the code beside a name that repeats in the study."""
    labels = table.frame["institution"].map(_labelled(study).set_index("institution")["label"])
    return replace(table, frame=table.frame.assign(name=labels.fillna(table.frame["name"])))


def first_rows(table: Table, rest: str) -> Table:
    if (count := len(table.frame)) <= WHOLE:
        return table
    return replace(
        table, frame=table.frame.head(FEW), note=f"The first {FEW} of {count:,}; {rest}. {table.note}".strip()
    )


def worst_few(table: Table, clickable: bool = True) -> b.Blocks:
    """The top of a list of institutions, with the rest on offer."""
    if count := len(table.frame):
        top = first_rows(table, "all are below")
        yield b.only(b.PAGE, b.Custom("parts.institutions", "clickable", top) if clickable else top)
        if count > WHOLE:
            yield b.fold(f"{table.title}: all {count:,}", lambda: [table], b.PAGE)
        yield b.only(b.TERMINAL, first_rows(table, "--json gives all"))
        yield b.only(b.WORKBOOK, table)


def left_out(rows: pd.DataFrame, title: str = "Left out") -> b.Block:
    table = left_out_table(rows, title)
    shown = b.only(b.DETAIL, table), b.only(b.TERMINAL, first_rows(table, "the page has all"))
    return b.Section(f"{title} ({len(rows):,})", lambda: shown, folded=len(rows) > 5)
