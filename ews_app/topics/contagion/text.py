"""Contagion in sentences. Every count stands beside the one at the other least loss."""

from collections.abc import Iterator

import pandas as pd

from ews.institutions.listing import distinct_names
from ews.text import counted, day, number, percent, significant, some
from ews_app.blocks import KeyFigure, Text
from ews_app.parts.scenario.outcomes import called
from scenarios.questions.contagion import Cascade, Contagion

BRIDGE = {
    "capital": "Capital",
    "direct_loss": "Direct losses",
    "sale_loss": "Fire sales",
    "default_loss": "Defaults",
    "capital_left": "Capital left",
}
MOST_ROUNDS = 6


def least(one: Cascade) -> str:
    return f"{significant(100 * one.least_loss)}%"


def sides(result: Contagion) -> dict[str, Cascade]:
    """By the lead of their columns' names, the milder first."""
    both = {"": result.chosen, "compared_": result.compared}
    return dict(sorted(both.items(), key=lambda side: side[1].least_loss))


def _if(one: Cascade) -> str:
    return f"lose at least {least(one)} of their claims" if one.least_loss else "lose only a failed bank's deficit"


def named(result: Contagion) -> pd.DataFrame:
    return result.institutions.assign(name=distinct_names(result.institutions))


def context(result: Contagion) -> str:
    return f"Under {called(result.scenario)}, with a least loss of {least(result.chosen)} unless another is named."


def sentence(result: Contagion) -> str:
    banks = counted(len(result.institutions), "bank")
    direct = result.failed_directly
    chosen = result.chosen
    compared = result.compared
    told = f"none of the {banks} runs out of capital, so none defaults."
    if direct:
        same = "still " if compared.failed_in_all == chosen.failed_in_all else ""
        fail = "fails" if direct == 1 else "fail"
        told = (
            f"{direct:,} of {banks} {fail} directly, and {chosen.failed_in_all:,} in all if "
            f"creditors {_if(chosen)}. If they {_if(compared)}, it is {same}{compared.failed_in_all:,}."
        )
    more = alone_sentence(result) if result.scenario.empty else result.unreached
    return f"With {called(result.scenario)}, {told} {more}".strip()


def costliest(result: Contagion, lead: str = "") -> pd.DataFrame:
    rows = named(result).dropna(subset="cost_alone")
    return rows.sort_values([f"{lead}cost_alone", "institution"], ascending=[False, True])


def _capital(result: Contagion) -> float:
    return result.institutions["capital"].clip(lower=0).sum() or float("nan")


def alone_sentence(result: Contagion) -> str:
    def worst(lead: str) -> tuple[str, str]:
        top = costliest(result, lead).iloc[0]
        cost = percent(top[f"{lead}cost_alone"] / _capital(result))
        down = int(top[f"{lead}brings_down"])
        return top["name"], f"{cost} of all capital, and {counted(down, 'bank') if down else 'no bank'} brought down"

    if not result.institutions["cost_alone"].any():
        return "No bank's failure would cost another anything."
    name, cost = worst("")
    other, other_cost = worst("compared_")
    told = f"The failure of {name} alone would cost the others most: {cost}."
    if (name, cost) == (other, other_cost):
        return told
    whose = f"that of {other}: " if other != name else ""
    return f"{told} With a least loss of {least(result.compared)}, it is {whose}{other_cost}."


def weakest(result: Contagion) -> str:
    mild, harsh = sides(result).values()
    told = (
        "No report says what a failed bank's creditors would lose. Sharing only its deficit is optimistic: it allows "
        "for no costs of bankruptcy, and no delay."
    )
    if not result.failed_directly:
        return f"{told} So each figure is also given with a least loss of {least(harsh)} of their claims."
    return (
        f"{told} Defaults then cost the banks {percent(mild.default_loss / _capital(result))} of their capital, "
        f"against {percent(harsh.default_loss / _capital(result))} with a least loss of {least(harsh)}. Quote both."
    )


def headline(result: Contagion) -> list[KeyFigure]:
    rows = result.institutions
    return [
        KeyFigure("Fail directly", number(result.failed_directly, 0), f"of {counted(len(rows), 'bank')}"),
        *(
            KeyFigure(
                f"In all, at a least loss of {least(one)}",
                number(one.failed_in_all, 0),
                f"{percent(one.share_of_assets, 0)} of assets",
            )
            for one in sides(result).values()
        ),
        KeyFigure(
            "Loans to each other",
            percent(rows["lent"].sum() / _capital(result), 0),
            f"of capital, {'estimated' if result.estimated else 'as reported'}",
            f"As at {day(result.as_at)}.",
        ),
    ]


def curve_labels(result: Contagion) -> dict[str, str]:
    keys = {"": "chosen", "compared_": "compared"}
    return {"directly": "Directly"} | {keys[k]: f"In all, least loss {least(one)}" for k, one in sides(result).items()}


def curve_note(result: Contagion) -> str:
    others = " The scenario's other shocks stay." if set(result.scenario.shock_names) - {"credit_loss"} else ""
    return f"Each credit loss hits every bank.{others} Where the lines part, defaults spread."


def round_label(wave: float) -> str:
    if pd.isna(wave):
        return "Stand"
    return f"Round {number(wave, 0)}" if wave else "Directly"


def rounds(result: Contagion) -> Iterator[Text]:
    """A line for each round, the largest banks first. The last line takes all later rounds."""
    rows = named(result).sort_values(["total_assets", "institution"], ascending=[False, True])

    def line(lead: str, banks: pd.DataFrame) -> Text:
        share = percent(banks["total_assets"].sum() / rows["total_assets"].sum())
        return Text(f"{counted(len(banks), 'bank')}, with {share} of assets: {some(banks['name'], 10)}.", lead=lead)

    yield line("Directly.", rows[rows["round"] == 0])
    for lead, one in sides(result).items():
        waves = rows[f"{lead}round"].clip(upper=MOST_ROUNDS)
        case = f"at a least loss of {least(one)}."
        if not one.rounds:
            yield Text("No other bank fails.", lead=f"Round 1, {case}")
        for wave, banks in rows[waves > 0].groupby(waves):
            label = round_label(wave)
            if wave == MOST_ROUNDS and one.rounds > MOST_ROUNDS:
                label += " and later"
            yield line(f"{label}, {case}", banks)
