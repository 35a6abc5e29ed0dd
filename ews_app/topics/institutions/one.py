"""One institution: the reasons for its place, and its history."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from ews.institutions import all_banks, failure_probability
from ews.institutions.failure_risk import FailureRisk
from ews.institutions.listing import with_shares
from ews.institutions.peers import against_peers
from ews.institutions.views import MARKET_FLAGS
from ews.institutions.watch import chosen_institution, institution_history
from ews.money import Money
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import absent, listed, number, percent
from ews_app import blocks as b
from ews_app.parts.institutions.lists import labels
from ews_app.topics.institutions import charts, market_tables, tables, text

_SUBJECTS = {"market": "The market", "reports": "Its reports", "run": "A run"}
_MARKET_FLAGS = {
    "pd": "Its PD is high.",
    "fall": "Its distance fell sharply in three months.",
    "discount": "Its discount is at the cap.",
}


def chosen(study: Study, settings: Settings, shown: Sequence[pd.DataFrame]) -> str:
    """The bank that was clicked or named; else the first that is `shown`."""
    first = (rows["institution"].iloc[0] for rows in shown if len(rows))
    return chosen_institution(study, settings) or next(first)


def card(study: Study, settings: Settings, code: str) -> b.Card:
    hint = None if settings["watch_institution"] else b.Caption("Click a row to see another bank.")
    return b.Card(labels(study)[code], *_reasons(study, settings, code), hint)


def in_full(study: Study, settings: Settings, code: str) -> b.Blocks:
    name = labels(study)[code]
    yield b.Context(f"{name}.", implied=True)
    yield b.Section(name, lambda: [*_reasons(study, settings, code), *history(study, settings, code)])


def _reasons(study: Study, settings: Settings, code: str) -> Iterator[b.Text]:
    banks = all_banks(study, settings)
    for reason in banks.left_out.loc[banks.left_out["institution"] == code, "reason"]:
        yield b.Text(reason, lead="Not on the list.")
    for _, row in banks.institutions[banks.institutions["institution"] == code].iterrows():
        if row["breaches"]:
            yield b.Text(f"{text.flag_words(row['breaches'])}.", lead="Under a minimum:")
        for view in banks.views:
            rank = row[f"{view}_rank"]
            if absent(rank):
                said = row[f"{view}_reason"]
            else:
                said = f"Rank {number(rank, 0)} of {banks.institutions[f'{view}_rank'].count():,}. "
                if view == "reports":
                    said += _reports(row, failure_probability(study, settings))
                else:
                    said += _market(row) if view == "market" else _run(row)
            yield b.Text(said, lead=_SUBJECTS[view] + (": flagged." if row[f"{view}_flagged"] else "."))


def _market(row: pd.Series) -> str:
    said = f"A PD of {percent(row['pd'], 2)}, at a distance to default of {number(row['distance_to_default'])}."
    return " ".join([said, *(_MARKET_FLAGS[flag] for flag in row["flags"] if flag in MARKET_FLAGS)])


def _reports(row: pd.Series, risk: FailureRisk) -> str:
    said = f"A chance of failure of {percent(row['probability'], 2)}"
    if risk.hindsight:
        said += ", with hindsight"
    if row["drivers"] and row["reports_flagged"]:
        said += f", raised by {listed(map(text.driver_words(risk).__getitem__, row['drivers']))}"
    return f"{said}. Ratios missing: {len(row['imputed'])} of 7." if row["imputed"] else f"{said}."


def _run(row: pd.Series) -> str:
    marked = f"After unrealised losses, capital is {percent(row['marked_capital'])} of assets."
    if row["breaking_run"] == 0:
        return f"Its capital is gone already. {marked}"
    return f"It breaks at a run of {percent(row['breaking_run'], 0)} of uninsured deposits. {marked}"


def history(study: Study, settings: Settings, code: str) -> b.Blocks:
    views = all_banks(study, settings).views
    if {"reports", "run"} & set(views):
        yield b.Section("", partial(_against_peers, study, settings, code))
    if "market" in views and code in with_shares(study)["institution"].to_numpy():
        yield b.Section("", partial(_in_the_market, study, settings, code))


def _against_peers(study: Study, settings: Settings, code: str) -> b.Blocks:
    peers = against_peers(study, settings, code)
    if len(peers.history):
        who = peers.sector or "all banks"
        note = f"Against its peers ({who}): the dashed line is their median, and the band holds four in five."
        yield b.Chart(partial(charts.peers_charts, peers.history), note)
        yield b.only(b.WORKBOOK, tables.against_peers(peers))


def _in_the_market(study: Study, settings: Settings, code: str) -> b.Blocks:
    past = institution_history(study, settings, code)
    money = Money.of(study, settings)
    panels = partial(charts.market_charts, past.institutions, events_to_shade(study, settings), money)
    yield b.Chart(panels, "A low liquidity PD is no comfort: Lehman's was 4% in August 2008.")
    yield market_tables.inputs_table(past, money, settings)
    yield b.only(b.DETAIL, market_tables.history_table(past.institutions.iloc[::-1], money, "One institution by month"))
