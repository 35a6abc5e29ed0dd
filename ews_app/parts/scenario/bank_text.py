"""What a scenario does to banks' capital and survival, in a sentence and five figures."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ews.institutions.books import slight
from ews.money import Money
from ews.text import absent, capital, counted, listed, number, percent
from ews_app.blocks import Answer, KeyFigure
from ews_app.parts.scenario.text import SPIRAL
from scenarios.questions.survival import RunRisk
from scenarios.scenario import SHOCKS

MOVE = "Move a slider, or choose a preset."
SUNK_HELP = "A bank is sunk if a day of the run cannot be met, or its tier 1 is gone."
LADDER_LABELS = {"cash": "Cash", "central_bank": "Central bank", "securities": "Securities", "loans": "Loans"}
_FATES = {  # The gravest first.
    "banks_sunk": "run out of cash or capital",
    "banks_below_minimum": "be below a capital minimum",
    "banks_underwater": "be under water",
}


def gravest(risks: Sequence[RunRisk]) -> str:
    """The gravest count that any of these raises, if any. None sunk is no comfort where many go under water."""
    raised = (name for name in _FATES for risk in risks if risk.system_stressed[name] > risk.system_baseline[name])
    return next(raised, "")


def _fate(risk: RunRisk, name: str) -> str:
    count, calm = risk.system_stressed[name], risk.system_baseline[name]
    banks = counted(len(risk.institutions), "bank")
    today = f" ({number(calm, 0)} today)" if calm else ""
    return f"{number(count, 0) if count else 'None'} of {banks} would {_FATES[name]}{today}."


def _below(risk: RunRisk) -> str:
    count = int(risk.system_baseline["banks_below_minimum"])
    banks = f"{number(count, 0) if count else 'none'} of {counted(len(risk.institutions), 'bank')}"
    return f"{banks} {'are' if count > 1 else 'is'} below a capital minimum."


def aside(risk: RunRisk) -> str:
    """To follow an answer about the listed, which must not read as an all-clear for the banks."""
    if name := gravest([risk]):
        return _fate(risk, name)
    return capital(_below(risk)) if risk.system_baseline["banks_below_minimum"] else ""


def answer(risk: RunRisk, money: Money) -> Answer:
    before, after = risk.system_baseline, risk.system_stressed
    if risk.scenario.empty:
        under = after["banks_underwater"]
        marked = f"Marked to market, {counted(int(under), 'is', 'are')} under water." if under > 0 else ""
        return Answer(marked, lead=f"With no shock, {_below(risk)}")
    name = gravest([risk]) or "banks_sunk"
    told = []
    if name == "banks_sunk" and after[name]:
        told.append(f"They hold {percent(after['share_of_assets_sunk'], 0)} of assets.")
    if (shortfall := after["capital_shortfall"]) > before["capital_shortfall"]:
        if name == "banks_below_minimum":
            told.append(f"They would lack {money.text(shortfall)}.")
        else:
            told.append(f"{number(after['banks_below_minimum'], 0)} miss a minimum, by {money.text(shortfall)}.")
    if not slight(risk.institutions, risk.institutions["spiral"]):
        told.append(SPIRAL)
    elif after["unrealised_loss"] > before["unrealised_loss"] and not after["cash_needed"]:
        told.append("With no run, losses stay on paper.")
    elif not after["cash_needed"] and not after["banks_sunk"]:
        told.append("No run is set.")
    return Answer(" ".join(told), lead=_fate(risk, name))


def unreached(shocks: Iterable[str]) -> str:
    """Empty where every shock reaches some bank."""
    names = listed(SHOCKS[name].label.lower() for name in dict.fromkeys(shocks))
    return names and f"The study lacks the data to carry these to any bank, so their effect is missing: {names}."


def chain(risk: RunRisk, money: Money) -> list[KeyFigure]:
    before, after = risk.system_baseline, risk.system_stressed
    on_paper = np.nan_to_num(after["unrealised_loss"] - before["unrealised_loss"])
    direct = after["direct_loss"] - before["direct_loss"] + on_paper

    def amount(label: str, size: float, total: str, about: str) -> KeyFigure:
        share = percent(size / after[total], 0) if after[total] > 0 else "all"
        return KeyFigure(
            label, money.text(size), f"{share} of {'assets' if total == 'total_assets' else 'tier 1'}", about
        )

    loss = amount("Direct loss", direct, "tier1_capital", "Credit losses, dearer funding, and rates' losses on paper.")
    if on_paper:
        loss = replace(loss, note=f"{loss.note}, {'' if np.isclose(on_paper, direct) else 'partly '}on paper")
    known = not absent(after["marked_capital"])
    insolvent = f"{number(after['banks_insolvent'], 0)} {'' if known else 'known to be '}insolvent"
    below = f"{counted(int(after['banks_below_minimum']), 'bank')} below a minimum"
    return [
        loss,
        amount("Calls for cash", after["cash_needed"], "total_assets", f"Within {counted(risk.run_days, 'day')}."),
        amount("Loss on sales", after["realised_loss"], "tier1_capital", "Losses on paper that selling makes real."),
        KeyFigure("Banks sunk", number(after["banks_sunk"], 0), insolvent, SUNK_HELP),
        KeyFigure("Capital shortfall", money.text(after["capital_shortfall"]), below),
    ]


def among_largest(risk: RunRisk, count: int) -> pd.DataFrame:
    """The sunk as the result orders them, then those below a minimum, then the rest. A count of zero means all."""
    rows = risk.institutions
    assets = risk.institutions["total_assets"].to_numpy()
    order = np.argsort((rows["state"] == "").to_numpy() & (rows["shortfall"] == 0).to_numpy(), kind="stable")
    least = np.sort(assets)[-count:][0]
    return rows.take(order[assets[order] >= least])
