"""What does it say about the economy?"""

import pandas as pd

from ews.parameters import Settings
from ews.spillover.macro import MEASURES, MacroLinks
from ews.spillover.predictive import BASE, FULL, HORIZONS, Predictions
from ews.text import counted, significant, some
from ews_app.topics.spillover.text.links import clear_moves, graded
from ews_app.topics.spillover.text.shared import macro_name, unit

DIRECTIONS = {"leads": "Liquidity predicts it", "follows": "It predicts liquidity"}


def series_name(name: str, growth: tuple[str, ...]) -> str:
    return macro_name(name) + (" (growth)" if name in growth else "")


def with_series_names(rows: pd.DataFrame, growth: tuple[str, ...]) -> pd.DataFrame:
    return rows.assign(series=[series_name(name, growth) for name in rows["series"]])


def _evidence(tests: pd.DataFrame, claim: str) -> str:
    """`claim` has a place for the series of which it holds."""
    firm, tentative = tests[tests["firm"]], tests[tests["link"] & ~tests["firm"]]
    names = [some([macro_name(name) for name in rows["series"]], 3) for rows in (firm, tentative)]
    if len(firm):
        rest = f" It is tentative for {names[1]}." if len(tentative) else ""
        return f"There is firm evidence that {claim.format(names[0])}.{rest}"
    anything = claim.format(f"any of the {len(tests)} economic series" if len(tests) > 1 else "the economic series")
    if len(tentative):
        return f"There is no firm evidence that {anything}, only tentative signs for {names[1]}."
    return f"The test chosen does not find that {anything}."


def answer(result: MacroLinks) -> str:
    measure = MEASURES[result.measure]
    tests = result.tests[result.tests["stable"]]
    if tests.empty:
        return (
            f"Every model is unstable in this period, so none can say whether {measure} helps to predict the economy."
        )
    claims = {"leads": f"{measure} helps to predict {{}}", "follows": "it is itself foretold by {}"}
    sentences = [_evidence(tests[tests["direction"] == direction], claim) for direction, claim in claims.items()]
    if unstable := result.tests["series"][~result.tests["stable"]].nunique():
        sentences.append(f"For {unstable} more series the model is unstable, and says nothing.")
    return " ".join(sentences)


def sample_sentence(result: MacroLinks) -> str:
    months = result.liquidity.dropna().index
    return (
        f"The mean over institutions of {MEASURES[result.measure]}, from {months[0]:%B %Y} to {months[-1]:%B %Y}, "
        "in a two-variable model (VAR) with each economic series."
    )


def responses_sentence(result: MacroLinks, responses: pd.DataFrame, name: str) -> str:
    label = series_name(name, result.growth)
    sentences = []
    for direction, shocked, moved in (("leads", "illiquidity", label), ("follows", label, "illiquidity")):
        moves = clear_moves(responses[responses["direction"] == direction].assign(series=moved), "month")
        sentences.append(
            f"A rise in {shocked} has been followed by {moves[0] if moves else f'no clear move in {moved}'}."
        )
    return " ".join(sentences)


def contest_sentence(contest: pd.DataFrame) -> str:
    held = contest[contest["reason"].isna()]
    if held.empty:
        return "No economic series has enough months in this period to compare the two measures' forecasts."
    wins = {key: [macro_name(name) for name in held["series"][held["better"] == key]] for key in MEASURES}
    clauses = [f"{MEASURES[key]} does clearly better for {some(names)}" for key, names in wins.items() if names]
    useful = [int((held[f"{key}_error"] < 1).sum()) for key in MEASURES]
    return (
        f"Forecasting a month ahead, {'; '.join(clauses) or 'neither measure does clearly better than the other'}. "
        f"Against a series' own past alone, the discount lowers the error for {useful[0]} of {len(held)} series, "
        f"and Amihud's measure for {useful[1]}."
    )


def predictive_sentence(result: Predictions, level: float) -> str:
    """Of the longest horizon fitted. An effect is quoted only if the discount still matters with every control."""
    fitted = result.models[result.models["reason"].isna()]
    horizon = fitted["horizon"].max()
    rows = fitted[fitted["horizon"] == horizon]
    base, full = (rows[rows["model"] == model].set_index("target") for model in (BASE, FULL))
    clear = (base["p"] < level) & (full["joint_p"].reindex(base.index) < level)
    ahead = "month" if horizon == HORIZONS[0] else counted(horizon, "month")
    effects = [
        f"{macro_name(target)} has ended {significant(abs(effect), 2)}{'%' if target in result.growth else ' points'} "
        + ("higher" if effect > 0 else "lower")
        for target, effect in base["effect"][clear].items()
    ]
    sentences = []
    if effects:
        sentences.append(f"For each extra point of the mean discount, {some(effects)} over the next {ahead}.")
    if not clear.all():
        names = some([macro_name(target) for target in base.index[~clear]])
        sentences.append(f"The discount says nothing consistent about the next {ahead} for {names}.")
    return " ".join(sentences)


def lag_caveat(settings: Settings) -> str:
    lag = (
        " A discount built on the past year's volatility peaks after a crisis, often as the recovery begins, which "
        "can make a high discount seem to herald growth."
    )
    lags = settings["spread_basis"] != "market" and settings["equity_volatility"] == "historical"
    return "These are associations, not effects." + (lag if lags else "")


def named_tests(result: MacroLinks) -> pd.DataFrame:
    rows = with_series_names(graded(result.tests), result.growth)
    return rows.assign(direction=rows["direction"].map(DIRECTIONS))


def response_units(result: MacroLinks, name: str) -> dict[str, tuple[float, str]]:
    """For each direction, the factor and the unit of the series that responds."""
    liquidity = unit(result.measure)
    own = "points of monthly growth" if name in result.growth else "the series' own unit"
    return {"leads": (1, own), "follows": (liquidity.factor, liquidity.change)}
