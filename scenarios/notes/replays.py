"""What to know of a replay of past moves."""

from ews.cautions import Concern
from ews.errors import quoted
from scenarios.scenario import SHOCKS

INDEX_STANDS_IN = "The institutions' prices do not cover this period, so the index's moves stand in for theirs."
ONLY_MARKETS = "A replay holds only market moves from the first date to the last: no haircut, loss or run-off."
UNDER_WAY = Concern.HINDSIGHT.mark(
    "This event was still under way at the as-of date, so its name and start were chosen with hindsight."
)


def on_moves(wanted: list[str], moves: dict[str, float]) -> list[str]:
    notes = []
    for name in wanted:
        shock = SHOCKS[name]
        if name not in moves:
            notes.append(f"Not replayed, for want of data on both dates: {shock.label.lower()}.")
        elif not shock.low <= moves[name] <= shock.high:
            notes.append(f"The move in {shock.label.lower()} was beyond the shock's range, and is cut to it.")
    return notes


def spread_taken_from(indicator: str | None) -> str:
    return f"The funding spread's move is that of the indicator {quoted(indicator)}, taken as percent."
