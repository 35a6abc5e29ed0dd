"""The watch list's tables of all views, of the reports and of a run, and one bank against its peers."""

import numpy as np
import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.peers import Peers
from ews.institutions.views import MARKET_FLAGS, Banks
from ews.measures import measures
from ews.parameters import Settings
from ews.text import capital, day
from ews_app.parts.institutions.tables import SECTOR
from ews_app.parts.institutions.text import PD_CAVEAT
from ews_app.table import Column, Table
from ews_app.topics.institutions.bank_text import PEER_MEASURES, driver_words, run_rule
from ews_app.topics.institutions.columns import LABEL, last_seen_column
from ews_app.topics.institutions.market_text import flag_words

_ASSETS = Column("total_assets", "Assets", "number", 0, "In the study's money unit.")
_RUN = Column("breaking_run", "Breaking run", "percent", 0, f"{measures()['breaking_run'].help} Lower is worse.")
_MARKED = Column("marked_capital", "Marked capital", "percent", 1, "Tier 1 less the unrealised loss, over assets.")


def _probability(settings: Settings) -> Column:
    about = f"From the bank's report, within {settings['failure_horizon']} months. It does not see a run."
    return Column("probability", "Failure probability", "percent", 2, about)


def _flagged_by(views: list[str], flags: list[str], breaches: list[str]) -> str:
    def told(view: str) -> str:
        if view == "market":
            return f"market ({flag_words([flag for flag in flags if flag in MARKET_FLAGS])})"
        return f"minimum ({flag_words(breaches)})" if view == "minimums" else view

    return capital(", ".join(map(told, views)))


def all_views(banks: Banks, rows: pd.DataFrame, settings: Settings) -> Table:
    figures = {
        "market": [Column("pd", "Market's PD", "percent", 2, PD_CAVEAT)],
        "reports": [_probability(settings)],
        "run": [_RUN, _MARKED],
    }
    shown = [column for view in banks.views for column in figures[view]]
    columns = [LABEL, Column("why", "Flagged by"), *last_seen_column(rows), *shown, _ASSETS, SECTOR]
    note = "A dash means that the view has no figure, not that all is well."
    if len(banks.views) > 1:
        note = f"Those flagged by most views come first, and of those the largest. {note}"
    why = map(_flagged_by, rows["flagged_by"], rows["flags"], rows["breaches"])
    return Table("Every bank", rows.assign(why=list(why)), columns, note)


def of_reports(risk: FailureRisk, rows: pd.DataFrame, settings: Settings) -> Table:
    gone = np.isinf(rows["texas_ratio"].astype(float))
    words = driver_words(risk)

    def driven_by(no_capital: bool, drivers: list[str], missing: list[str]) -> str:
        causes = [words[name] for name in drivers]
        said = capital(", ".join(["no capital left", *causes] if no_capital else causes))
        return f"{said} ({len(missing)} missing)" if missing else said

    why = list(map(driven_by, gone, rows["drivers"], rows["imputed"]))
    columns = [
        Column("reports_rank", "Rank", "number", 0, "Among all banks."),
        LABEL,
        _probability(settings),
        Column("reports_flagged", "Flagged", "flag"),
        *last_seen_column(rows),
        Column("texas_ratio", "Texas ratio", "percent", 0, measures()["texas_ratio"].help),
        Column("tier1_ratio", "Tier 1 / assets", "percent", 1),
        Column("why", "Driven by"),
    ]
    frame = rows.assign(why=why, texas_ratio=rows["texas_ratio"].mask(gone))
    return Table("Likeliest to fail", frame, columns, f"Reports of {day(risk.institutions['report_date'].max())}.")


def of_runs(rows: pd.DataFrame, settings: Settings) -> Table:
    shares = rows[["unrealised_loss", "uninsured_deposits"]].div(rows["total_assets"], axis=0)
    columns = [
        Column("run_rank", "Rank", "number", 0, "Among banks of every size."),
        LABEL,
        _RUN,
        Column("run_flagged", "Flagged", "flag"),
        *last_seen_column(rows),
        Column("breaks", "It uses up"),
        _MARKED,
        Column("unrealised_loss", "Loss / assets", "percent", 1, "Unrealised, on securities and loans."),
        Column("uninsured_deposits", "Uninsured / assets", "percent", 0),
        _ASSETS,
    ]
    note = f"{_RUN.help} {run_rule(settings)}"
    return Table("Nearest to breaking in a run", rows.assign(**shares), columns, note)


def against_peers(peers: Peers) -> Table:
    rows = peers.history.sort_values(["measure", "date"], ascending=[True, False])
    columns = [
        Column("measure", "Measure"),
        Column("date", "Known on", "date"),
        Column("own", "This bank", "percent"),
        Column("low", "Peers' 10th percentile", "percent"),
        Column("median", "Peers' median", "percent"),
        Column("high", "Peers' 90th percentile", "percent"),
    ]
    return Table("Against its peers, by quarter", rows.assign(measure=rows["measure"].map(PEER_MEASURES)), columns)
