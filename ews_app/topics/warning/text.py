"""A signal's record, thresholds and signal."""

from ews.parameters import Settings
from ews.signals import OPTION, Signal
from ews.text import percent
from ews.warning.calibration import ThresholdSpread
from ews.warning.rules import rule_of


def standing_note(signal: Signal) -> str:
    """What a signal other than the option is, and whether the threshold found here is used anywhere else."""
    if signal.moves:
        return f"{signal.help} The first page and the briefing judge it by its own model, not by this threshold."
    if signal.name == OPTION:
        return ""
    return signal.help if signal.watched else f"{signal.help} It is not on the first page."


def use_note(signal: Signal, settings: Settings) -> str:
    everywhere = signal.watched and not signal.moves
    note = (
        "The first page, the scenarios and the link all use this threshold."
        if everywhere
        else "The link keeps this threshold."
    )
    if rule_of(signal, settings).method == "manual":
        return note
    return f"{note} One rule serves all signals, and chooses afresh as data arrive: 'Set it myself' keeps this number."


def spread_sentence(spread: ThresholdSpread, signal: Signal) -> str:
    if spread.interval is None:
        return spread.reason or ""
    share = spread.share_signalling
    if share == 0:
        agree = "None"
    elif share == 1:
        agree = "All"
    else:
        agree = percent(share, 1 if (share or 0) > 0.99 else 0)
    failed = f" On {spread.failed} more, the rule found none." if spread.failed else ""
    return (
        f"On {len(spread.thresholds):,} histories resampled in two-year blocks, nine thresholds in ten lie from "
        f"{' to '.join(map(signal.text, spread.interval))}, with a median of {signal.text(spread.median)}. {agree} of "
        f"them would make today's value a warning.{failed}"
    )
