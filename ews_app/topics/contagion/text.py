"""Contagion in sentences. Every count stands beside the one at the other least loss."""

import pandas as pd

from ews.institutions.listing import distinct_names
from ews.text import counted, day, number, percent, significant
from ews_app.blocks import Answer, Figures, KeyFigure
from scenarios.questions.contagion import Cascade, Contagion

BRIDGE = {
    "capital": "Capital",
    "direct_loss": "Direct losses",
    "sale_loss": "Fire sales",
    "default_loss": "Defaults",
    "capital_left": "Capital left",
}


def least(one: Cascade) -> str:
    return f"{significant(100 * one.least_loss)}%"


def sides(result: Contagion) -> dict[str, Cascade]:
    """By the lead of their columns' names, the milder first."""
    both = {"": result.chosen, "compared_": result.compared}
    return dict(sorted(both.items(), key=lambda side: side[1].least_loss))


def named(result: Contagion) -> pd.DataFrame:
    return result.institutions.assign(name=distinct_names(result.institutions))


def costliest(result: Contagion) -> pd.DataFrame:
    rows = named(result).dropna(subset="cost_alone")
    return rows.sort_values(["cost_alone", "institution"], ascending=[False, True])


def _capital(result: Contagion) -> float:
    return result.institutions["capital"].clip(lower=0).sum() or float("nan")


def _between(low: float, high: float) -> str:
    return " to ".join(dict.fromkeys(number(end, 0) for end in sorted([low, high])))


def _alone(result: Contagion) -> str:
    if not result.institutions["cost_alone"].any():
        return "No bank's failure would cost another anything."
    top = costliest(result).iloc[0]
    down = _between(top["brings_down"], top["compared_brings_down"])
    cost = percent(top["cost_alone"] / _capital(result))
    fall = "no bank" if down == "0" else f"{down} more"
    return f"The failure of {top['name']} would cost most: {cost} of all capital. It brings down {fall}."


def answer(result: Contagion) -> Answer:
    brief = "How far would defaults spread?"
    banks = counted(len(result.institutions), "bank")
    direct = result.failed_directly
    if not direct:
        lead = f"{'With no shock, none' if result.scenario.empty else 'None'} of the {banks} fails."
        return Answer(_alone(result), lead=lead, brief=brief)
    mild, harsh = sides(result).values()
    if harsh.failed_in_all == direct:
        told = f"That holds even if creditors lose {least(harsh)} of their claims."
        return Answer(told, lead=f"{direct:,} of {banks} would fail, and bring down no other.", brief=brief)
    in_all = _between(mild.failed_in_all, harsh.failed_in_all)
    lead = f"{direct:,} of {banks} would fail directly, and {in_all} in all."
    told = f"That is if creditors lose at least {least(mild)} or {least(harsh)} of their claims. No report says which."
    return Answer(told, lead=lead, brief=brief)


def figures(result: Contagion) -> Figures:
    rows = result.institutions
    in_all = [
        KeyFigure(
            f"In all, at a least loss of {least(one)}",
            number(one.failed_in_all, 0),
            f"{percent(one.share_of_assets, 0)} of assets",
        )
        for one in sides(result).values()
    ]
    source = "estimated: risk looks thinly spread" if result.estimated else f"as reported for {day(result.as_at)}"
    return Figures(
        KeyFigure("Fail directly", number(result.failed_directly, 0), f"of {counted(len(rows), 'bank')}"),
        *in_all,
        KeyFigure("Loans to each other", f"{percent(rows['lent'].sum() / _capital(result), 0)} of capital", source),
    )


def curve_labels(result: Contagion) -> dict[str, str]:
    keys = {"": "chosen", "compared_": "compared"}
    return {"directly": "Directly"} | {keys[k]: f"In all, least loss {least(one)}" for k, one in sides(result).items()}


def round_label(wave: float) -> str:
    if pd.isna(wave):
        return "Stand"
    return f"Round {number(wave, 0)}" if wave else "Directly"
