"""The buffer guide in sentences and key figures."""

from ews.buffer.guide import FULL_BUFFER, LOWER_GAP, UPPER_GAP, BufferGuide
from ews.buffer.release import Release
from ews.outlook.assessment import Outlook
from ews.text import capital, listed, number
from ews_app.blocks import Answer, KeyFigure

METHOD = (
    f"The gap is the ratio of credit to GDP less its trend up to then. The guide is zero up to a gap of {LOWER_GAP} "
    f"points, and rises evenly to {FULL_BUFFER}% of risk-weighted assets at {UPPER_GAP}."
)
_RELEASE_HELP = "The gap is slow to turn. So this says when a crisis is under way, or markets are under strain."


def _signs(release: Release) -> str:
    signs = ["a banking crisis is under way"] if release.crisis else []
    if release.strain:
        signs.append("markets are under strain" if release.proven else "unproven signals point to market strain")
    return listed(signs)


def answer(result: BufferGuide) -> Answer:
    """Never an all-clear: a guide of zero says nothing of other risks."""
    subject = f"The Basel guide for {result.country}" if result.named else "The Basel guide"
    if result.guide is None or result.credit_gap is None:
        return Answer(result.reason or "", lead=f"{subject} cannot be given.")
    lead = f"{subject} is {number(result.guide)}% of risk-weighted assets." if result.guide else f"{subject} is zero."
    if result.release and result.release.indicated:
        return Answer(f"But {_signs(result.release)}. The guide is slow to fall.", lead=lead)
    side = "below" if result.credit_gap < 0 else "above"
    told = f"Credit is {number(abs(result.credit_gap), 1)} points of GDP {side} its trend"
    if result.guide:
        return Answer(f"{told}, and {UPPER_GAP} points give the full buffer.", lead=lead)
    return Answer(f"{told}, and a buffer begins at {LOWER_GAP} points above.", lead=lead)


def _release_figure(release: Release | None) -> KeyFigure:
    if release is None:
        value, note = "Not assessed", "the guide asks for no buffer"
    elif release.indicated:
        value, note = "Yes", _signs(release)
    elif release.indicated is None:
        value, note = "Cannot tell", "market signals are missing or unproven"
    else:
        value, note = "No", "markets show no strain"
    return KeyFigure("Signs for a release", value, note, _RELEASE_HELP)


def _outlook_figure(beside: Outlook | None) -> KeyFigure:
    if beside is None or beside.latest.status is None:
        return KeyFigure("Outlook", "No colour", "its own tab says why")
    latest = beside.latest
    note = f"a score of {number(latest.score)}, amber from {number(latest.amber)}"
    if latest.in_crisis:
        note = "a banking crisis is under way"
    elif latest.still_warned:
        note = f"its warning of {latest.warned_on:%B %Y} still runs"
    blind = latest.status == "green" and not latest.all_clear
    value = "No all-clear" if blind else capital(beside.latest.status)
    return KeyFigure("Outlook", value, note, "Whether a banking crisis is likelier than usual.")


def figures(result: BufferGuide, beside: Outlook | None) -> list[KeyFigure]:
    return [
        KeyFigure("Basel guide", f"{number(result.guide)}%", "of risk-weighted assets", METHOD),
        KeyFigure("Credit gap", number(result.credit_gap, 1), f"points of GDP, in {result.date:%B %Y}"),
        _release_figure(result.release),
        _outlook_figure(beside),
    ]


def caption(result: BufferGuide) -> str:
    shaded = "Banking crises are shaded. " if len(result.crises) else ""
    return f"{shaded}These readings inform a decision, and none is a recommendation."
