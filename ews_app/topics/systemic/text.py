"""Capital shortfall in sentences."""

from ews.money import Money
from ews.parameters import Settings
from ews.systemic.past import ShortfallPast
from ews.systemic.shortfall import SystemicRisk
from ews.text import counted, number, percent, some
from ews_app.blocks import Answer, KeyFigure

CAVEAT = "SRISK reads share prices, which are calm before a crisis: a small shortfall is no all-clear."
LEVERAGE_HELP = "Liabilities over market cap. It needs no model, and ranks much as SRISK for their size does."
_BRIEF = "Who would bring others down?"


def answer(result: SystemicRisk, money: Money, settings: Settings) -> Answer:
    first = result.institutions.iloc[0]
    crash = f"A {settings['srisk_fall']:g}% market fall would leave"
    if not (short := int(result.system["short"])):
        lead = f"{crash} no listed institution short of capital."
        return Answer("That is no all-clear: prices are calm before a crisis.", lead=lead, brief=_BRIEF)
    lead = f"{crash} {counted(short, 'listed institution')} short of {money.text(result.system['srisk'])} in capital."
    text = f"{first['name']} would lack most: {money.text(first['srisk'])}, or {percent(first['share'], 0)} of that."
    return Answer(text, lead=lead, brief=_BRIEF)


def failed_sentence(result: SystemicRisk) -> str:
    return f"The total no longer counts {some(result.failed)}, which failed in the past year."


def figures(result: SystemicRisk, money: Money) -> list[KeyFigure]:
    system = result.system
    about = "The sum of the positive SRISKs: one institution's surplus does not cover another's shortfall."
    left_out = f"{len(result.left_out)} left out" if len(result.left_out) else "listed institutions"
    return [
        KeyFigure("Shortfall (SRISK)", money.text(system["srisk"]), "a small one is no all-clear", about),
        KeyFigure("Share of liabilities", percent(system["srisk_to_liabilities"], 2), "of all those measured"),
        KeyFigure("Short of capital", f"{system['short']:,} of {system['institutions']:,}", left_out),
        KeyFigure("Market leverage", number(system["market_leverage"], 1), "liabilities / market cap", LEVERAGE_HELP),
    ]


def past_sentence(past: ShortfallPast) -> str:
    share = past.system["srisk_to_liabilities"]
    rank = f"higher than in {percent(past.lower, 0)}"
    if past.lower in (0, 1):
        rank = "higher than in any" if past.lower else "as low as in any"
    return f"The shortfall is {rank} of the months since {share.index[0]:%B %Y}."
