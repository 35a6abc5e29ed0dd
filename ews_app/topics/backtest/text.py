"""A signal out of sample, and against its challengers."""

from ews.signals import MODELS, OPTION, signals
from ews.text import capital, listed, number
from ews.warning.backtesting import Backtest
from ews.warning.record import SignalRecord
from ews_app.parts.signal.text import phases, short


def _in_prose(name: str) -> str:
    if name in MODELS:
        return f"the {MODELS[name].lower()}"
    return signals()[name].noun if name in signals() else f"your series '{name}'"


def samplings_sentence(result: SignalRecord) -> str:
    values = (record.auc if record else None for record in result.samplings.values())
    return f"Out of sample, too, the AUC depends on the dates: {phases(values)}."


def ranking_sentence(result: Backtest) -> str:
    own = result.entry()
    rivals = [entry for entry in result.ranked if entry.name != result.subject.name]
    subject = short(result.subject)
    area = number(own.record.auc)
    if not rivals:
        return f"No challenger can be ranked beside {subject} on this study."
    if own.rank is None:
        return f"The signals cannot be ranked. {own.record.delong.reason}"
    equals = [_in_prose(entry.name) for entry in rivals if entry.rank == own.rank]
    level_with = f", level with {listed(equals)}" if equals else ""
    other = next((entry for entry in rivals if entry.rank != own.rank), None)
    field = f"of {len(result.ranked)}, with an AUC of {area}{level_with}"
    if own.rank == 1:
        sentence = f"{capital(subject)} ranks first {field}."
    else:
        sentence = f"{capital(subject)} does not win: it ranks number {own.rank} {field}."
    if other is None or other.against_option is None:
        return sentence
    if other.against_option.significant:
        clear = "the difference is more than chance would explain"
    else:
        clear = "this sample cannot tell the two apart"
    place = "Next comes" if own.rank == 1 else "The best is"
    return f"{sentence} {place} {_in_prose(other.name)}, at {number(other.record.auc)}; {clear}."


def volatility_sentence(result: Backtest) -> str:
    if not {OPTION, "volatility"} <= set(result.values):
        return ""
    if result.constant_rate:
        return "The interest rate is constant here, so the option ranks dates exactly as plain volatility does."
    return "At a constant rate the option would rank dates exactly as plain volatility does: only rates set them apart."


def left_out_sentences(result: Backtest) -> list[str]:
    return [f"Not ranked: {_in_prose(name)}. {reason}" for name, reason in result.left_out.items()]
