"""Banks' capital and survival in a scenario, in sentences."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ews.institutions.books import slight
from ews.text import absent, capital, counted, day, listed, number, percent, some
from ews_app.blocks import KeyFigure
from ews_app.parts.scenario.text import describe, moves
from scenarios.outcomes import money
from scenarios.questions.survival import RunRisk
from scenarios.scenario import SHOCKS

SUNK_HELP = "A bank is sunk if a day of the run cannot be met, or its tier 1 is gone."
MARKED_HELP = "Tier 1 less unrealised losses on securities and loans, over total assets. Below zero is under water."
CAPITAL_HELP = "Tier 1 after credit losses, dearer funding and the loss on what is sold, over reported total assets."
INSOLVENT_HELP = "Sunk, and with no tier 1 left after the run or marked to market. The other sunk banks lack only cash."
MOST_NAMED = 3


def _count(count: float) -> str:
    return number(count, 0) if count else "none"


def _fates(risk: RunRisk) -> dict[str, str]:
    """What becomes of the banks in each state, the gravest first."""
    if not risk.system_stressed["cash_needed"]:
        return {"insolvent": "be left with no capital"}
    return {
        "insolvent": "run out of cash or capital while insolvent",
        "illiquid": "run out of cash though solvent",
        "unknown": "run out of cash with their solvency unknown",
    }


def _sunk(risk: RunRisk) -> str:
    """To follow the scenario and its date. The gravest group names its largest banks."""
    rows = risk.institutions
    sentences: list[str] = []
    everyone = f"of the {counted(len(rows), 'bank')} with reports"
    for state, fate in _fates(risk).items():
        if (banks := rows[rows["state"] == state]).empty:
            continue
        if sentences:
            sentences.append(f"Another {len(banks):,} would {fate}.")
            continue
        share = percent(banks["total_assets"].sum() / rows["total_assets"].sum())
        names = some(banks["name"].head(MOST_NAMED)).removesuffix(".")
        if len(banks) > MOST_NAMED:
            names = f"the largest are {names}"
        unshocked = _against(risk, "banks_insolvent") if state == "insolvent" else ""
        sentences.append(f"{len(banks):,} {everyone} would {fate}{unshocked}, with {share} of all assets: {names}.")
    if sentences:
        return " ".join(sentences)
    if risk.system_stressed["cash_needed"]:
        return f"none {everyone} would run out of cash or capital within {risk.run_days} days."
    return f"none {everyone} would be left with no capital."


def _against(risk: RunRisk, name: str) -> str:
    calm = risk.system_baseline[name]
    return f" ({number(calm, 0)} with no shock)" if calm else ""


def _marked(risk: RunRisk) -> str:
    """It says whose losses are known, unless nearly all are."""
    rows = risk.institutions
    known = rows["marked_capital"].notna()
    if slight(rows, ~known):
        return "Marked to market"
    return f"Marked to market, among the {known.sum():,} whose losses are known"


def unreached(shocks: Iterable[str]) -> str:
    """It starts with a space, and is empty where every shock reaches some bank."""
    names = listed(SHOCKS[name].label.lower() for name in dict.fromkeys(shocks))
    if not names:
        return ""
    return f" The study lacks the data to carry these to any bank, so their effect is missing: {names}."


def _calm_sentence(risk: RunRisk) -> str:
    system = risk.system_baseline
    below = system["banks_below_minimum"]
    gone = system["banks_sunk"]
    wiped_out = f", {number(gone, 0)} with no capital left" if gone else ""
    told = (
        f"On {day(risk.date)}, tier 1 is {percent(system['capital_ratio'])} of assets at the "
        f"{counted(int(system['banks']), 'bank')} with reports, and {_count(below)} {'is' if below <= 1 else 'are'} "
        f"below a minimum{wiped_out}."
    )
    if absent(system["marked_capital"]):
        return told
    under = _count(system["banks_underwater"])
    return f"{told} {_marked(risk)}, it is {percent(system['marked_capital'])}, and is negative at {under} of them."


def sentence(risk: RunRisk) -> str:
    if risk.scenario.empty:
        return _calm_sentence(risk)
    before, after = risk.system_baseline, risk.system_stressed
    shortfall = after["capital_shortfall"]
    lacking = f", short of {money(shortfall)} in the study's money" if shortfall else ""
    below = _against(risk, "banks_below_minimum")
    told = (
        f"With {describe(risk.scenario)} on {day(risk.date)}, {_sunk(risk)} "
        f"The capital ratio of all {moves(before['capital_ratio'], after['capital_ratio'], percent)}, and "
        f"{_count(after['banks_below_minimum'])} would be below a minimum{below}{lacking}."
    )
    if not absent(after["marked_capital"]):
        told += f" {_marked(risk)}, {_count(after['banks_underwater'])} would be under water"
        told += f"{_against(risk, 'banks_underwater')}."
        if after["banks_underwater"] and not after["cash_needed"]:
            told += " No run is set, so none has to realise its losses."
    if not slight(risk.institutions, spiral := risk.institutions["spiral"]):
        told += (
            f" {capital(counted(spiral.sum(), 'bank'))} would sell loans at the worst discount, so read capital "
            "and the shortfall as a direction, not a size."
        )
    return told + unreached(risk.unreached)


def aside(risk: RunRisk) -> str:
    """To follow any answer about the listed alone, which must not read as an all-clear for the rest."""
    if risk.scenario.empty:
        return _calm_sentence(risk)
    after = risk.system_stressed
    states = risk.institutions["state"]
    fates = _fates(risk)
    clauses = [f"{count:,} would {fate}" for state, fate in fates.items() if (count := (states == state).sum())]
    if not clauses:
        clauses.append("none would run out of cash or capital")
    counts = {
        "banks_below_minimum": "be below a capital minimum",
        "banks_underwater": "be under water, marked to market",
    }
    for name, fate in counts.items():
        if not absent(after[name]):
            clauses.append(f"{_count(after[name])} would {fate}{_against(risk, name)}")
    return f"Of the {counted(int(after['banks']), 'bank')} with reports, {listed(clauses)}."


def headline(risk: RunRisk) -> list[KeyFigure]:
    before, after = risk.system_baseline, risk.system_stressed

    def count(label: str, name: str, about: str) -> KeyFigure:
        return KeyFigure(label, number(after[name], 0), f"baseline {number(before[name], 0)}", about)

    ratio = percent(after["capital_ratio"]), f"baseline {percent(before['capital_ratio'])}"
    figures = [
        KeyFigure("Banks sunk", number(after["banks_sunk"], 0), f"of {number(after['banks'], 0)}", SUNK_HELP),
        count("Below a minimum", "banks_below_minimum", "Of tier 1 to total assets, or to risk-weighted assets."),
        KeyFigure("Capital ratio", *ratio, CAPITAL_HELP),
        count("Under water", "banks_underwater", MARKED_HELP),
    ]
    if absent(after["marked_capital"]):  # Nobody can be called solvent then.
        return figures[:-1]
    share = f"{percent(after['share_of_assets_insolvent'])} of assets"
    return [KeyFigure("Insolvent", number(after["banks_insolvent"], 0), share, INSOLVENT_HELP), *figures]


def among_largest(risk: RunRisk, count: int) -> pd.DataFrame:
    """The sunk as the result orders them, then those below a minimum, then the rest. A count of zero means all."""
    rows = risk.institutions
    assets = risk.institutions["total_assets"].to_numpy()
    order = np.argsort((rows["state"] == "").to_numpy() & (rows["shortfall"] == 0).to_numpy(), kind="stable")
    least = np.sort(assets)[-count:][0]
    return rows.take(order[assets[order] >= least])


def ladder_sentence(risk: RunRisk, bank: pd.Series, days: pd.DataFrame) -> str:
    name = f"{bank['name']} ({bank['institution']})"
    end = bank["survival_days"] + 1
    if bank["cash_needed"]:
        needs = f"{name} must find {percent(bank['cash_needed'] / bank['total_assets'], 0)} of its assets in cash"
        last = days.iloc[min(end, risk.run_days)] / bank["total_assets"]
        fates = {
            "": ", and does",
            "cash": f". By day {end} it needs {percent(last['needed'])}, and can raise only "
            f"{percent(last['needed'] - last['unmet'])}",
            "capital": f"; its tier 1 is gone on day {end}",
        }
        told = f"{needs} within {counted(risk.run_days, 'day')}{fates[bank['ends']]}."
    else:
        told = f"No shock calls for cash from {name}" + (", but its tier 1 is gone." if bank["ends"] else ".")
    moved = moves(bank["reported_capital_ratio"], bank["capital_ratio"], percent)
    whole = "Over the whole run, its" if bank["cash_needed"] else "Its"
    return f"{told} {whole} capital ratio {moved}. {bank['reason']}".strip()


LADDER_LABELS = {"cash": "Cash", "central_bank": "Central bank", "securities": "Securities", "loans": "Loans"}
