"""The watch list's tables of all views, of the reports and of a run, and one bank against its peers."""

import numpy as np
import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.peers import Peers
from ews.institutions.views import MARKET_FLAGS, Banks
from ews.measures import measures
from ews.money import Money
from ews.parameters import Settings
from ews.text import capital
from ews_app.parts.institutions.tables import SECTOR
from ews_app.parts.institutions.text import PD_CAVEAT
from ews_app.table import Column, Table, money_column
from ews_app.topics.institutions.text import driver_words, flag_words

PEER_MEASURES = {
    "probability": "Chance of failure",
    "tier1_ratio": "Tier 1 / assets",
    "bad_assets_ratio": "Bad loans / assets",
    "breaking_run": "Breaking run",
    "marked_capital": "Marked capital",
}
LABEL = Column("label", "Institution")  # The name, with the code beside one that repeats.
_PD = Column("pd", "Market PD", "percent", 2, PD_CAVEAT)
_PROBABILITY = Column("probability", "Failure risk", "percent", 2, "The chance of failure, from the bank's report.")
_RUN = Column("breaking_run", "Breaking run", "percent", 0, f"{measures()['breaking_run'].help} Lower is worse.")
_MARKED = Column("marked_capital", "Marked capital", "percent", 1, "Tier 1 less the unrealised loss, over assets.")


def last_seen_column(rows: pd.DataFrame) -> list[Column]:
    about = "It has dropped out of the data while flagged, and keeps that day's figures for two quarters."
    return [Column("last_seen", "Last seen", "date", help=about)] if rows["last_seen"].notna().any() else []


def _flagged_by(views: list[str], flags: list[str], breaches: list[str]) -> str:
    """In few words, since the list shares its row with the chosen bank's reasons."""
    words = {view: view for view in views}
    if "market" in views and MARKET_FLAGS.intersection(flags) == {"fall"}:
        words["market"] = "market fall"
    if breaches:
        words["minimums"] = f"low {flag_words(breaches)}" if len(breaches) == 1 else "minimums"
    return capital(", ".join(words.values()))


def all_views(banks: Banks, rows: pd.DataFrame, money: Money) -> Table:
    figures = {"market": _PD, "reports": _PROBABILITY, "run": _RUN}
    columns = [LABEL, Column("why", "Flagged by"), *(figures[view] for view in banks.views)]
    columns += [money_column("total_assets", "Assets", money), *last_seen_column(rows), SECTOR]
    why = map(_flagged_by, rows["flagged_by"], rows["flags"], rows["breaches"])
    return Table("Every bank", rows.assign(why=list(why)), columns, "A dash means no figure, not that all is well.")


def of_reports(risk: FailureRisk, rows: pd.DataFrame) -> Table:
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
        _PROBABILITY,
        Column("reports_flagged", "Flagged", "flag"),
        *last_seen_column(rows),
        Column("texas_ratio", "Texas ratio", "percent", 0, measures()["texas_ratio"].help),
        Column("tier1_ratio", "Tier 1 / assets", "percent", 1),
        Column("why", "Driven by"),
    ]
    frame = rows.assign(why=why, texas_ratio=rows["texas_ratio"].mask(gone))
    return Table("Likeliest to fail", frame, columns)


def of_runs(rows: pd.DataFrame, money: Money, settings: Settings) -> Table:
    shares = rows[["unrealised_loss", "uninsured_deposits"]].div(rows["total_assets"], axis=0)
    columns = [
        Column("run_rank", "Rank", "number", 0, "Among banks of every size."),
        LABEL,
        _RUN,
        Column("run_flagged", "Flagged", "flag"),
        *last_seen_column(rows),
        _MARKED,
        Column("breaks", "It uses up"),
        Column("unrealised_loss", "Loss / assets", "percent", 1, "Unrealised, on securities and loans."),
        Column("uninsured_deposits", "Uninsured / assets", "percent", 0),
        money_column("total_assets", "Assets", money),
    ]
    note = (
        f"Flagged: a breaking run under 100%, or under {settings['watch_run']:g}% with marked capital under "
        f"{settings['minimum_leverage']:g}%. The rule was chosen knowing the runs of 2023."
    )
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
