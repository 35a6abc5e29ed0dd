"""One institution: the reasons for its place, and its history against its peers'."""

from functools import partial

from ews.institutions import all_banks, failure_probability, watch_threshold
from ews.institutions.listing import with_shares
from ews.institutions.peers import against_peers
from ews.institutions.views import selection
from ews.parameters import Settings
from ews.study import Study
from ews_app import blocks as b
from ews_app.parts.institutions import controls
from ews_app.topics.institutions import bank_text, charts, market, tables


def content(view: str, study: Study, settings: Settings) -> b.Blocks:
    banks = all_banks(study, settings)
    ranked = selection(study, settings, view)
    code, name = controls.chosen(study, settings, ranked)
    yield controls.chooser(study, settings, ranked)
    yield b.Context(f"{name}.", implied=True)
    if banks.market_alone:
        yield b.Answer(market.sentence(study, settings, code))
        yield from market.detail(study, settings, code)
        return
    yield b.Answer(bank_text.place_sentence(banks, code))
    listed = "market" in banks.views and code in with_shares(study)["institution"].to_numpy()
    if listed:
        yield b.Section("", lambda: [b.Text(market.sentence(study, settings, code), lead="The market.")])
    own = banks.institutions[banks.institutions["institution"] == code]
    folded = view != "market" and bool(own[["reports_rank", "run_rank"]].notna().any(axis=None))
    for _, row in own.iterrows():
        if "market" in banks.views and not listed:
            yield b.Text(row["market_reason"], lead="The market.")
        if "reports" in banks.views:
            risk = failure_probability(study, settings)
            chosen = watch_threshold(study, settings)
            yield b.Text(row["reports_reason"] or bank_text.reports_sentence(row, risk, chosen), lead="Its reports.")
        if "run" in banks.views:
            yield b.Text(row["run_reason"] or bank_text.run_sentence(row, banks), lead="A run.")
    yield b.Section("", partial(_history, study, settings, code), late="Reading its earlier reports")
    if listed:
        yield b.Section("What its share price says", partial(market.detail, study, settings, code), folded=folded)


def _history(study: Study, settings: Settings, code: str) -> b.Blocks:
    peers = against_peers(study, settings, code)
    if len(peers.history):
        yield b.Chart(partial(charts.peers_charts, peers.history), bank_text.peers_note(peers))
        yield b.tables(tables.against_peers(peers))
