"""How much is common?"""

from ews.spillover.components import Commonality, RollingComponents, SystemicParts
from ews.spillover.sector_series import Panel
from ews.text import counted, listed, percent
from ews_app.topics.spillover.text.shared import calm_sentence, noun, when, with_calm

FACTOR_HELP = "A common factor, or principal component, is the blend of the series that tracks them best."


def answer(result: Commonality) -> str:
    data = result.panel
    first = result.loadings[1]
    against = list(first.index[first < -0.1])
    return with_calm(
        data,
        f"One common factor accounts for {percent(result.shares[0], 0)} of the movement in the {len(data.names)} "
        f"{data.nouns}. The least possible, if they were wholly unrelated, is {percent(1 / len(data.names), 0)}."
        + (f" Moving against the factor, not with it: {listed(against)}." if against else ""),
    )


def rolling_sentence(data: Panel, rolling: RollingComponents) -> str:
    first = rolling.shares[1].dropna()
    gaps = len(rolling.shares) - len(first)
    return (
        f"Over the {counted(rolling.window, data.step)} to {when(data, first.index[-1])} the first factor accounted "
        f"for {percent(first.iloc[-1], 0)}. Its share was lowest, at {percent(first.min(), 0)}, in the window to "
        f"{when(data, first.idxmin())}, and highest, at {percent(first.max(), 0)}, in that to "
        f"{when(data, first.idxmax())}.{calm_sentence(first, rolling.calm)}"
        + (f" No figure is given for {counted(gaps, 'window')} in which a {noun(data)} did not move." if gaps else "")
    )


def systemic_sentence(data: Panel, parts: SystemicParts) -> str:
    shares = parts.shares
    return (
        f"The common factors of the two {data.step}s before explain most in {shares.idxmax()} "
        f"({percent(shares.max(), 0)} of its movement) and least in {shares.idxmin()} ({percent(shares.min(), 0)}). "
        "That is the systemic part; the rest is non-systemic."
    )
