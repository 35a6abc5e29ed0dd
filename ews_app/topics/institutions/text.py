"""The watch list's answers and key figures."""

from dataclasses import replace

import pandas as pd

from ews.institutions.failure_risk import FailureRisk
from ews.institutions.listing import distinct_names
from ews.institutions.threshold import WatchThreshold
from ews.institutions.views import FIGURES, MARKET_FLAGS, Banks
from ews.money import Money
from ews.text import MISSING, counted, day, listed, percent, some
from ews_app.blocks import Answer, KeyFigure

VIEWS = {"market": "the market", "reports": "their reports", "run": "a run"}
_FLAGS = {
    "pd": "PD",
    "fall": "fall",
    "lcr": "LCR",
    "nsfr": "NSFR",
    "car": "capital",
    "leverage": "leverage",
    "tier1": "tier 1",
    "discount": "discount",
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
_LONGEST_NAMES = 12  # Words. Beyond that, an answer names fewer banks.


def flag_words(flags: list[str]) -> str:
    return ", ".join(_FLAGS[flag] for flag in flags)


def driver_words(risk: FailureRisk) -> dict[str, str]:
    """What it means for each ratio to raise the probability."""
    return {name: _DRIVERS[name][int(slope > 0)] for name, slope in risk.model.terms["coefficient"].items()}


def carried(rows: pd.DataFrame) -> str:
    rows = rows.dropna(subset="last_seen").sort_values("total_assets", ascending=False, kind="stable")
    if len(rows) == 1:
        when = day(rows["last_seen"].iloc[0])
        return f"{rows['label'].iloc[0]} was flagged when last seen, on {when}, and counts at those figures."
    return f"{some(rows['label'])} were flagged when last seen, and count at their last figures." if len(rows) else ""


def _share(rows: pd.DataFrame, banks: Banks) -> str:
    """Of all assets, or nothing where those are not known."""
    share = rows["total_assets"].sum() / banks.assets if banks.assets else None
    return "" if share is None else f"{percent(share, 0 if share >= 0.1 else 1)} of assets"


def answer(banks: Banks) -> Answer:
    every = banks.institutions
    flagged = every[every["flagged_by"].map(bool)]
    among = counted(len(every), "bank")
    if flagged.empty:
        lead = f"None of {among} is flagged."
        text = f"{every['label'].iloc[0]} ranks worst."
    else:
        names = flagged["label"].head(3)
        short = names[names.str.split().str.len().cumsum() <= _LONGEST_NAMES]
        lead = f"Look first at {listed(short if len(short) else names.head(1))}."
        share = f", with {_share(flagged, banks)}" if banks.assets else ""
        text = f"{len(flagged):,} of {among} {'is' if len(flagged) == 1 else 'are'} flagged{share}."
    if "run" not in banks.views:
        text += " Nothing here sees a run."
    return Answer(text, lead=lead, brief="Watch list")


def _flagged_figure(banks: Banks, view: str, label: str) -> KeyFigure:
    rows = banks.institutions
    own = rows[rows[f"{view}_flagged"]]
    if not (measured := rows[FIGURES[view]].count()):
        return KeyFigure(label, MISSING, "no data", banks.absent.get(view))
    note = _share(own, banks)
    if view == "market" and (slight := sum(MARKET_FLAGS.intersection(flags) == {"fall"} for flags in own["flags"])):
        note += f"; {slight:,} only for a sharp fall"
    return KeyFigure(label, f"{len(own):,} of {measured:,}", note)


def figures(banks: Banks, hindsight: bool) -> list[KeyFigure]:
    """With `hindsight`, the reports' model was fitted to later failures."""
    market, reports, run = (_flagged_figure(banks, view, f"Flagged by {name}") for view, name in VIEWS.items())
    found = [market, replace(reports, note=f"{reports.note}; with hindsight") if hindsight else reports, run]
    if len(under := banks.institutions[banks.institutions["minimums_flagged"]]):
        found.append(KeyFigure("Under a regulatory minimum", f"{len(under):,}", _share(under, banks)))
    return found


def reports_answer(risk: FailureRisk) -> Answer:
    name = distinct_names(risk.institutions).iloc[0]
    chance = percent(risk.institutions["probability"].iloc[0])
    text = "Reports do not show a run."
    if risk.hindsight:
        text += " This is hindsight: the model knows later failures."
    who = f"Of the banks that reported, {name}" if len(risk.left_out) else name
    return Answer(text, lead=f"{who} is likeliest to fail within {risk.months} months, at {chance}.")


def reports_figures(banks: Banks, risk: FailureRisk, chosen: WatchThreshold) -> list[KeyFigure]:
    rows = risk.institutions
    return [
        _flagged_figure(banks, "reports", "Flagged"),
        KeyFigure("Flagged from", percent(chosen.probability, 2), "chance of failure", chosen.reason),
        KeyFigure("Median bank", percent(rows["probability"].median(), 2), "chance of failure"),
        KeyFigure("Reports of", f"{rows['report_date'].max():%B %Y}"),
    ]


def run_answer(rows: pd.DataFrame, size: str) -> Answer:
    first = rows.iloc[0]
    who = first["label"] if size == "all" else f"Of the {size} banks, {first['label']}"
    run = first["breaking_run"]
    text = f"Its breaking run is {percent(run, 0)} of its uninsured deposits."
    if run == 0:
        text = "Its capital is gone already."
    elif run >= 1:
        text += " Above 100% is no all-clear."
    return Answer(text, lead=f"{who} is nearest to breaking in a run.")


def run_figures(banks: Banks, money: Money) -> list[KeyFigure]:
    rows = banks.institutions.dropna(subset="marked_capital")
    sunk = rows[rows["marked_capital"] < 0]
    loss = rows["unrealised_loss"].sum()
    return [
        _flagged_figure(banks, "run", "Flagged"),
        KeyFigure("Losses exceed capital at", f"{len(sunk):,} of {len(rows):,}", _share(sunk, banks)),
        KeyFigure(f"Unrealised {'loss' if loss >= 0 else 'gain'}", money.text(abs(loss)), "estimated; hedges not seen"),
    ]
