"""The three views of every bank in sentences, and the reasons for one bank's place."""

from collections.abc import Callable

import pandas as pd

from ews.institutions import all_banks, failure_probability, watch_threshold
from ews.institutions.failure_risk import FailureRisk
from ews.institutions.peers import Peers
from ews.institutions.report_ratios import RATIOS
from ews.institutions.threshold import WatchThreshold
from ews.institutions.views import FIGURES, Banks, size_shown
from ews.parameters import Settings
from ews.study import Study
from ews.text import MISSING, absent, counted, day, listed, number, percent
from ews_app.blocks import Cautions, KeyFigure
from ews_app.parts.institutions.text import carried_sentence, marked_names
from ews_app.topics.institutions.market_text import flag_words

VIEWS = {"market": "the market", "reports": "their reports", "run": "a run"}
PEER_MEASURES = {
    "probability": "Probability of failure",
    "tier1_ratio": "Tier 1 / assets",
    "bad_assets_ratio": "Bad loans / assets",
    "breaking_run": "Breaking run",
    "marked_capital": "Marked capital",
}
_DRIVERS = {  # As the ratio is below or above the average.
    "tier1_ratio": ("thin capital", "high capital"),
    "bad_assets_ratio": ("few bad loans", "bad loans"),
    "past_due_ratio": ("few late loans", "late loans"),
    "income_ratio": ("weak earnings", "high earnings"),
    "liquid_ratio": ("few liquid assets", "many liquid assets"),
    "brokered_ratio": ("few brokered deposits", "brokered deposits"),
    "construction_ratio": ("few construction loans", "construction loans"),
}


def driver_words(risk: FailureRisk) -> dict[str, str]:
    """What it means for each ratio to raise the probability."""
    return {name: _DRIVERS[name][int(slope > 0)] for name, slope in risk.model.terms["coefficient"].items()}


def run_rule(settings: Settings) -> str:
    return (
        f"Flagged: a breaking run under 100%, or under {settings['watch_run']:g}% with marked capital under "
        f"{settings['minimum_leverage']:g}%. The rule was chosen knowing the runs of 2023."
    )


def _flagged(banks: Banks) -> pd.DataFrame:
    return banks.institutions[banks.institutions["flagged_by"].map(bool)]


def _share(rows: pd.DataFrame, total: float) -> str:
    return percent(rows["total_assets"].sum() / total if total else None)


def summary_sentence(banks: Banks) -> str:
    every = banks.institutions
    flagged = _flagged(banks)
    listed_only = every["pd"].notna() & every[["probability", "breaking_run"]].isna().all(axis=1)
    noun = "institution" if listed_only.any() or not banks.views else "bank"
    of = f"On {day(banks.date)}, {f'{len(flagged):,}' if len(flagged) else 'none'} of {counted(len(every), noun)}"
    if flagged.empty:
        said = [f"{of} is flagged. {every['label'].iloc[0]} ranks worst."]
    else:
        first = flagged.head(3)
        names = first["label"]
        if len(banks.views) > 1 or flagged["minimums_flagged"].any():
            names = names + first["flagged_by"].map(lambda views: f" (by {listed(views)})")
        said = [f"{of} {'is' if len(flagged) == 1 else 'are'} flagged."]
        if flagged["total_assets"].notna().any():
            said.append(
                f"{'It holds' if len(flagged) == 1 else 'They hold'} {_share(flagged, banks.assets)} of all assets."
            )
        said += [f"Look first at {listed(names)}.", carried_sentence(flagged)]
    if "run" not in banks.views:
        said.append("Without a view of a run, a bank that is not flagged could still be open to one.")
    return " ".join(filter(None, said))


def unseen(banks: Banks) -> Cautions:
    """Why a view is missing, where no tab is opened to say so."""
    return Cautions(*(f"The watch list has no view by {VIEWS[view]}. {why}" for view, why in banks.absent.items()))


def cards(banks: Banks) -> list[KeyFigure]:
    rows = banks.institutions
    flagged = _flagged(banks)
    found = [
        KeyFigure(
            "Flagged in any view", f"{len(flagged):,} of {len(rows):,}", f"{flagged['large'].sum():,} of them large"
        )
    ]
    for view, name in VIEWS.items():
        own = rows[rows[f"{view}_flagged"]]
        measured = rows.dropna(subset=FIGURES[view])
        if measured.empty:
            found.append(KeyFigure(f"By {name}", MISSING, "no data", banks.absent.get(view)))
            continue
        note = f"{_share(own, banks.assets)} of assets"
        if view == "market":
            note = f"{_share(own, measured['total_assets'].sum())} of their assets"
        found.append(KeyFigure(f"By {name}", f"{len(own):,} of {len(measured):,}", note))
    if len(under := rows[rows["minimums_flagged"]]):
        found.append(KeyFigure("Under a minimum", f"{len(under):,}", f"{_share(under, banks.assets)} of assets"))
    return found


def selection_sentence(rows: pd.DataFrame, view: str, study: Study, settings: Settings) -> str:
    """What the table under it holds, where that is not plain."""
    size = size_shown(study, settings, view)
    every = all_banks(study, settings).institutions
    if rows.empty:
        return "No bank matches the search, the size and the sectors."
    among = counted(len(rows), "bank" if size == "all" else f"{size} bank")
    first = rows.head(3)
    names = listed(marked_names(first))
    if view == "all":
        if len(rows) == len(every):
            return ""
        said = [f"{among} of {len(every):,} {'match' if len(rows) > 1 else 'matches'}."]
    elif view == "run":
        runs = listed(percent(run, 0) for run in first["breaking_run"])
        said = [f"Of {among}, {names} would break soonest, at a run of {runs} of uninsured deposits."]
    else:
        risk = failure_probability(study, settings)
        chosen = watch_threshold(study, settings)
        said = [
            f"Of {among}, {names} {'are' if len(first) > 1 else 'is'} likeliest to fail within {risk.months} months, "
            f"at {listed(map(percent, first['probability']))}."
        ]
        if chosen.probability is not None:
            said.append(f"Banks are flagged from {percent(chosen.probability, 2)}.")
        if risk.hindsight:
            said.append("This is hindsight: the model was fitted to later failures.")
    if size != "all":
        said.append(f"The large banks are the fewest that hold {settings['large_share']:g}% of all assets.")
    return " ".join(said)


def left_out(banks: Banks, view: str, chosen: Callable[[pd.DataFrame], pd.DataFrame]) -> pd.DataFrame:
    rows = [banks.left_out]
    if view != "all":
        without = banks.institutions[banks.institutions[f"{view}_rank"].isna()]
        rows.insert(0, without.assign(reason=without[f"{view}_reason"])[banks.left_out.columns])
    return chosen(pd.concat(rows, ignore_index=True)).assign(name=lambda rows: rows["label"])


def place_sentence(banks: Banks, code: str) -> str:
    for row in banks.left_out[banks.left_out["institution"] == code].itertuples():
        return f"{row.label} is not on the list of {day(banks.date)}. {row.reason}"
    own = banks.institutions[banks.institutions["institution"] == code]
    row = own.iloc[0]
    names = {**VIEWS, "reports": "its reports"}
    if by := [names[view] for view in row["flagged_by"] if view in names]:
        said = [f"{row['label']} is flagged by {listed(by)}."]
        if row["breaches"]:
            said.append(f"It is under a regulatory minimum: {flag_words(row['breaches'])}.")
    elif row["breaches"]:
        said = [f"{row['label']} is flagged for being under a regulatory minimum: {flag_words(row['breaches'])}."]
    elif blind := [names[view] for view in VIEWS if absent(row[f"{view}_rank"])]:
        said = [f"{row['label']} is not flagged, but has no figure from {listed(blind)}."]
    else:
        said = [f"{row['label']} is not flagged."]
    if not absent(row["total_assets"]):
        share = percent(row["total_assets"] / banks.assets, 2)
        said.append(f"It is a {'large' if row['large'] else 'small'} bank, with {share} of all assets.")
    return " ".join([*said, carried_sentence(own)]).strip()


def reports_sentence(row: pd.Series, risk: FailureRisk, chosen: WatchThreshold) -> str:
    rows = risk.institutions
    own = rows[rows["institution"] == row["institution"]].iloc[0]
    hindsight = ", with hindsight" if risk.hindsight else ""
    said = (
        f"Its probability of failure within {risk.months} months is {percent(own['probability'], 2)}"
        f"{hindsight}, and ranks {number(row['reports_rank'], 0)} of {len(rows):,}."
    )
    if chosen.probability is not None:
        said += f" Banks are flagged from {percent(chosen.probability, 2)}."
    words = driver_words(risk)
    medians = rows[own["drivers"]].median()
    drivers = [
        f"{words[name]} ({percent(own[name])} of assets, against the median bank's {percent(median)})"
        for name, median in medians.items()
    ]
    said += f" It is raised by {listed(drivers)}." if drivers else " No reported ratio is riskier than the average."
    missing = "; ".join(RATIOS[name].lower() for name in own["imputed"])
    if missing:
        said += f" These are missing, and take the median: {missing}."
    return said


def run_sentence(row: pd.Series, banks: Banks) -> str:
    ranks = banks.institutions["run_rank"]
    loss = row["unrealised_loss"] / row["total_assets"]
    large = ranks[banks.institutions["large"]].dropna()
    among = f", and {(large <= row['run_rank']).sum():,} of the {len(large):,} large" if row["large"] else ""
    marked = (
        f"An unrealised {'loss' if loss >= 0 else 'gain'} of {percent(abs(loss))} of assets leaves marked capital of "
        f"{percent(row['marked_capital'])}."
    )
    place = f"That ranks {number(row['run_rank'], 0)} of {ranks.count():,}{among}."
    if row["breaking_run"] == 0:
        return f"{marked} Its tier 1 capital is gone already, with no run. {place}"
    said = (
        f"{marked} Uninsured deposits are {percent(row['uninsured_deposits'] / row['total_assets'], 0)} of assets, and "
        f"the exit of {percent(row['breaking_run'], 0)} of that sum would use up its {row['breaks']}. {place}"
    )
    if row["breaking_run"] >= 1 and row["run_flagged"]:
        said += " Above 100% is no all-clear: the three large US banks that failed in 2023 were all above it."
    return said


def peers_note(peers: Peers) -> str:
    who = "all other banks" if peers.sector is None else f"the other banks of its sector, {peers.sector}"
    return f"The dashed line is the median of {who}. The band holds four in five. Each figure is as known then."
