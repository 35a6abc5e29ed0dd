"""Every bank in one list, as the market, its reports and a run see it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ews.analysis import analysis
from ews.cautions import Concern
from ews.errors import CannotCompute, MissingTable
from ews.institutions.books import has_books
from ews.institutions.carried import last_priced, last_reported
from ews.institutions.failure_risk import failure_probability, has_reports
from ews.institutions.inputs import require_listed
from ews.institutions.listing import IDENTITY, in_sectors, with_shares
from ews.institutions.minimums import breaches_of
from ews.institutions.reports import latest_reports
from ews.institutions.runs import breaking_runs, run_flags
from ews.institutions.sizes import sizes
from ews.institutions.threshold import watch_threshold
from ews.institutions.watch import watch_list
from ews.parameters import Settings
from ews.results import Result
from ews.study.study import Study

MANY_BANKS = 1000
# The settings that choose only which rows a list shows, as they stand when it shows all.
UNFILTERED = {"watch_sectors": (), "watch_search": "", "watch_size": "automatic"}
MARKET_FLAGS = {"pd", "fall", "discount"}
FIGURES = {"market": "pd", "reports": "probability", "run": "breaking_run"}
_WORST_FIRST = {
    "market": ("distance_to_default", True),
    "reports": ("probability", False),
    "run": ("breaking_run", True),
}
_HEADINGS = {"market": "Market's PD", "reports": "Failure probability", "run": "Breaking run"}
_COLUMNS = {
    "market": ["distance_to_default", "pd", "flags"],
    "reports": ["probability", "texas_ratio", "tier1_ratio", "bad_assets_ratio", "drivers", "imputed"],
    "run": ["breaking_run", "breaks", "marked_capital", "unrealised_loss", "uninsured_deposits"],
}


@dataclass(frozen=True)
class Banks(Result):
    """`institutions` has each living bank that any of the `views` can measure; `absent` says why a view cannot.

    For each view it has the figures, `<view>_rank` (1 is worst), `<view>_flagged` and, where there is no figure,
    `<view>_reason`. `breaches` lists the regulatory minimums that it is under. `flagged_by` lists the views that flag
    it, and `minimums` for a breach. A bank that a view flagged when it last saw it keeps those figures for two
    quarters, with no rank, and has a `last_seen`.

    Those flagged by most views come first, and of those the largest. A fall in distance alone counts as half a view,
    and a breach as one where no view flags the bank. The others follow by their worst place in any view. With a sole
    view the flagged come first, in its order. `assets` are those of the whole system on `date`, and `left_out` has
    the banks that no view measures, each with its `reason`.
    """

    date: pd.Timestamp
    views: tuple[str, ...]
    institutions: pd.DataFrame
    left_out: pd.DataFrame
    absent: dict[str, str]
    warnings: tuple[str, ...]
    assets: float

    @property
    def market_alone(self) -> bool:
        """Whether the market's own list shows all that there is to show."""
        rows = self.institutions
        return self.views == ("market",) and bool(rows["pd"].notna().all() and rows["market_rank"].notna().any())


@dataclass(frozen=True)
class View:
    """`rows` are in the order of their `figure`, and have `flagged`. `reasons` are for the banks without one.

    A `blind` view could flag no bank, however weak.
    """

    date: pd.Timestamp
    figure: str
    rows: pd.DataFrame
    reasons: pd.DataFrame
    warnings: tuple[str, ...]
    blind: bool = False


def _market_as_last_seen(study: Study, rows: pd.DataFrame) -> View:
    """The view where no listed institution can be measured today."""
    on = rows[["flag_pd", "flag_fall", "discount_capped"]].to_numpy(bool)
    rows = rows.assign(flags=[np.array(["pd", "fall", "discount"])[row].tolist() for row in on])
    reasons = with_shares(study).assign(reason="No listed institution can be measured on this date.")
    return View(study.today, FIGURES["market"], rows, reasons, ())


def _market(study: Study, settings: Settings) -> View:
    try:
        found = watch_list(study, settings.updated({"watch_sectors": ()}))
    except CannotCompute:
        if (unseen := last_priced(study, settings, discount=True)) is None or not unseen["flagged"].any():
            raise
        return _market_as_last_seen(study, unseen[unseen["flagged"]])
    rows = found.institutions.assign(flagged=~found.institutions["flags"].map(MARKET_FLAGS.isdisjoint))
    return View(found.calibration.date, FIGURES["market"], rows, found.left_out, found.warnings)


def _reports(study: Study, settings: Settings) -> View:
    risk = failure_probability(study, settings)
    chosen = watch_threshold(study, settings)
    rows = risk.institutions.assign(flagged=risk.institutions["institution"].isin(chosen.flagged))
    blind = chosen.probability is None
    warnings = risk.warnings
    if blind:
        warnings += (Concern.MODEL.mark(f"The reports flag no bank, for want of a threshold. {chosen.reason}"),)
    return View(risk.date, FIGURES["reports"], rows, risk.left_out, warnings, blind)


def _run(study: Study, settings: Settings) -> View:
    runs = breaking_runs(study, settings)
    rows = runs.institutions.assign(flagged=run_flags(runs.institutions, settings))
    if rows["breaking_run"].isna().all():
        raise CannotCompute(f"No bank has a breaking run. {rows['reason'].mode().iloc[0]}")
    reasons = pd.concat([runs.left_out, rows[rows["reason"] != ""]])
    return View(runs.date, FIGURES["run"], rows, reasons, runs.warnings)


VIEWS: dict[str, Callable[[Study, Settings], View]] = {"market": _market, "reports": _reports, "run": _run}


def offered(study: Study, settings: Settings) -> list[str]:
    """The views for which the study has the columns. Only the market's is asked for where it has none."""
    others = {"reports": has_reports(study, settings), "run": has_books(study.tables)}
    return list(VIEWS) if any(others.values()) else ["market"]


@analysis
def with_carried(study: Study, settings: Settings, name: str) -> View:
    """A view, whose rows gain `last_seen`, with the banks that it flagged when it last saw them."""
    view = VIEWS[name](study, settings)
    if name == "market":  # The watch list has its own.
        return view

    def measure(then: Study) -> pd.DataFrame:
        return VIEWS[name](then, settings).rows.dropna(subset=view.figure)

    unseen = last_reported(study, settings, view.rows.dropna(subset=view.figure), measure)
    rows = pd.concat([view.rows.assign(last_seen=pd.NaT), *(rows[rows["flagged"]] for rows in unseen)])
    return replace(view, rows=rows.drop_duplicates("institution", keep="last").reset_index(drop=True))


def _beside(everyone: pd.DataFrame, name: str, view: View | None, absent: str) -> pd.DataFrame:
    if view is None:
        empty = dict.fromkeys([*_COLUMNS[name], f"{name}_rank"], np.nan)
        return everyone.assign(**empty, **{f"{name}_flagged": False, f"{name}_reason": absent})
    rows = view.rows.set_index("institution")
    measured = rows[view.figure].notna() & rows["last_seen"].isna()
    reasons = view.reasons.drop_duplicates("institution").set_index("institution")["reason"].reindex(everyone.index)
    rank = measured.cumsum()[measured].reindex(everyone.index)
    unlisted = "It has no share price." if name == "market" else ""
    return everyone.join(rows[_COLUMNS[name]]).assign(
        on_list=everyone["on_list"] | everyone.index.isin(rows.index),
        last_seen=everyone["last_seen"].fillna(rows["last_seen"].reindex(everyone.index)),
        **{
            f"{name}_rank": rank,
            f"{name}_flagged": rows["flagged"].reindex(everyone.index, fill_value=False),
            f"{name}_reason": reasons.fillna(unlisted).where(rank.isna(), ""),
        },
    )


def _with_breaches(everyone: pd.DataFrame, study: Study, settings: Settings) -> pd.DataFrame:
    """Where no view gives a list, it is that of all who report a ratio with a minimum, if any is under one."""
    rows = breaches_of(study, settings, everyone.index)
    flagged = rows["breaches"].map(bool)
    alone = flagged.any() and not everyone["on_list"].any()
    return everyone.assign(
        breaches=rows["breaches"],
        minimums_flagged=flagged,
        last_seen=everyone["last_seen"].fillna(rows["last_seen"]),
        on_list=rows["judged"] if alone else everyone["on_list"] | flagged,
    )


def _in_order(rows: pd.DataFrame, views: tuple[str, ...]) -> pd.DataFrame:
    flaggers = np.array([*VIEWS, "minimums"])
    flagged = rows[[f"{name}_flagged" for name in flaggers]].to_numpy(bool)
    if len(views) == 1:
        figure, lowest_first = _WORST_FIRST[views[0]]
        keys = {"flags": ~flagged.any(axis=1), "place": rows[figure] if lowest_first else -rows[figure]}
        keys["rank"] = rows[f"{views[0]}_rank"]
    else:
        slight = [isinstance(flags, list) and MARKET_FLAGS.intersection(flags) == {"fall"} for flags in rows["flags"]]
        by_views = flagged[:, :-1].sum(axis=1) - 0.5 * np.array(slight)
        ranks = rows[[f"{name}_rank" for name in views]]
        keys = {
            "flags": -np.maximum(by_views, flagged[:, -1]),
            "size": -rows["total_assets"].where(flagged.any(axis=1)),
            "place": (ranks / ranks.max()).min(axis=1),
        }
    order = pd.DataFrame(keys | {"code": rows["institution"]})
    rows = rows.assign(flagged_by=[flaggers[row].tolist() for row in flagged])
    return rows.loc[order.sort_values(list(order)).index].reset_index(drop=True)


def _left_out(out: pd.DataFrame, views: tuple[str, ...], study: Study, settings: Settings) -> pd.DataFrame:
    """Where there are reports, the latest to leave come first."""
    out = out.assign(reason="" if views else "No view measures it, and it reports no ratio with a minimum.")
    for name in (name for name in ("reports", "run", "market") if name in views):
        out["reason"] = out["reason"].mask(out["reason"] == "", out[f"{name}_reason"])
    if {"reports", "run"} & set(views):
        last = latest_reports(study, settings).left_out.set_index("institution")["report_date"]
        out = out.join(last, on="institution").sort_values("report_date", ascending=False, kind="stable")
    return out[[*IDENTITY, "label", "reason"]]


@analysis
def all_banks(study: Study, settings: Settings) -> Banks:
    """Every bank, listed or not: its PD from the market, its probability of failure, its breaking run and its breaches.

    Parameters: `watch_pd`, `watch_run`, `failure_rule`.
    Returns: `institutions`, the most flagged first, with a rank in each of the `views`.
    Source: docs/methods/watch-list.md.

    Example:
    >>> from ews import open_study
    >>> from ews.institutions import all_banks
    >>> banks = all_banks(open_study(), {"as_of": "2008-08-31"})
    >>> banks.institutions.loc[0, ["institution", "flagged_by"]].tolist()
    ['GINKGO', ['market', 'reports', 'minimums']]
    """
    wanted = offered(study, settings)
    views = {}
    errors = {}
    for name in wanted:
        try:
            if wanted == ["market"]:
                require_listed(study)
            views[name] = with_carried(study, settings, name)
        except (MissingTable, CannotCompute) as error:
            errors[name] = error
    absent = {name: str(error) for name, error in errors.items()}
    everyone = sizes(study, settings)[["name", "sector", "label", "total_assets", "large", "active"]]
    everyone = everyone.assign(on_list=False, last_seen=pd.NaT)
    for name in VIEWS:
        everyone = _beside(everyone, name, views.get(name), absent.get(name, ""))
    everyone = _with_breaches(everyone, study, settings).reset_index()
    on_list, active = everyone.pop("on_list"), everyone.pop("active")
    if not on_list.any():
        raise errors.get("reports", errors["market"])
    rows = _in_order(everyone[on_list], tuple(views))
    left_out = _left_out(everyone[~on_list], tuple(views), study, settings)
    warnings = dict.fromkeys(text for view in views.values() for text in view.warnings)
    date = max((view.date for view in views.values()), default=study.today)
    assets = float(everyone["total_assets"].where(on_list | active).sum())
    return Banks(date, tuple(views), rows, left_out, absent, tuple(warnings), assets)


def size_shown(study: Study, settings: Settings, view: str) -> str:
    """Among very many, small banks with odd balance sheets crowd the top of the breaking runs."""
    if settings["watch_size"] != "automatic":
        return settings["watch_size"]
    crowded = view == "run" and len(all_banks(study, settings).institutions) > MANY_BANKS
    return "large" if crowded and not settings["watch_search"].strip() else "all"


def matching(rows: pd.DataFrame, search: str) -> pd.DataFrame:
    """The rows whose code is the `search`, or whose label has all of its words."""
    labels = rows["label"].str.casefold()
    found = pd.Series(True, rows.index)
    for word in search.casefold().split():
        found &= labels.str.contains(word, regex=False)
    return rows[found | (rows["institution"].str.casefold() == search.strip().casefold())]


def selection(study: Study, settings: Settings, view: str = "all") -> pd.DataFrame:
    """The banks of the chosen sectors, size and search: in one view's order and only those that it measures, or all."""
    rows = matching(in_sectors(study, settings, all_banks(study, settings).institutions), settings["watch_search"])
    if (size := size_shown(study, settings, view)) != "all":
        rows = rows[rows["large"] == (size == "large")]
    if view != "all":
        figure, lowest_first = _WORST_FIRST[view]
        rows = rows.dropna(subset=figure).sort_values([figure, f"{view}_rank"], ascending=[lowest_first, True])
        rows = rows.assign(last_seen=rows["last_seen"].where(rows[f"{view}_rank"].isna()))
    return rows.reset_index(drop=True)
