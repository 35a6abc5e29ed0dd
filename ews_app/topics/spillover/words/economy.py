"""What does it say about the economy?"""

import pandas as pd

from ews.parameters import Settings
from ews.spillover.macro import MEASURES, MacroLinks
from ews.spillover.predictive import BASE, FULL, HORIZONS, Predictions
from ews.text import counted, significant, some
from ews_app.table import Column, Table
from ews_app.topics.spillover.words.links import FIRM_HELP, TEST_COLUMNS, clear_moves, graded, response_columns
from ews_app.topics.spillover.words.shared import estimate_columns, macro_name, p_column, reasons, sized, unit

DIRECTIONS = {"leads": "Liquidity predicts it", "follows": "It predicts liquidity"}
_SERIES = Column("series", "Economic series")


def series_name(name: str, growth: tuple[str, ...]) -> str:
    return macro_name(name) + (" (growth)" if name in growth else "")


def _named(rows: pd.DataFrame, growth: tuple[str, ...]) -> pd.DataFrame:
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
    measure, tests = MEASURES[result.measure], result.tests[result.tests["stable"]]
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
    label, sentences = series_name(name, result.growth), []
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


def change_unit(target: str, growth: tuple[str, ...]) -> str:
    return "%" if target in growth else "points"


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


def pairs_table(result: MacroLinks) -> Table:
    rows = _named(result.pairs, result.growth)
    columns = [
        _SERIES,
        Column("months", "Months", "number", 0),
        Column("correlation", "Correlation", "number"),
        p_column("correlation_p", about="It treats months as independent, so it is too small for slow-moving series."),
        Column("lags", "Lags", "number", 0),
        Column("stable", "Model stable", "flag"),
    ]
    return Table("Correlations with the economy", rows, columns, reasons(rows, rows["series"]))


def named_tests(result: MacroLinks) -> pd.DataFrame:
    rows = _named(graded(result.tests), result.growth)
    return rows.assign(direction=rows["direction"].map(DIRECTIONS))


def tests_table(result: MacroLinks) -> Table:
    columns = [
        _SERIES,
        Column("direction", "Direction"),
        Column("evidence", "Link", help=FIRM_HELP),
        Column("chi_square", "Chi-square", "number"),
        *TEST_COLUMNS,
    ]
    return Table("Granger tests with the economy", named_tests(result), columns)


def response_units(result: MacroLinks, name: str) -> dict[str, tuple[float, str]]:
    """For each direction, the factor and the unit of the series that responds."""
    liquidity = unit(result.measure)
    own = "points of monthly growth" if name in result.growth else "the series' own unit"
    return {"leads": (1, own), "follows": (liquidity.factor, liquidity.change)}


def responses_table(result: MacroLinks, responses: pd.DataFrame, name: str) -> Table:
    units = response_units(result, name)
    factors = responses["direction"].map(lambda direction: units[direction][0])
    label = series_name(name, result.growth)
    rows = responses.assign(
        **responses[["response", "low", "high"]].mul(factors, axis=0),
        direction=responses["direction"].map({"leads": label, "follows": "Illiquidity"}),
    )
    note = f"{label} in {units['leads'][1]}; illiquidity in {units['follows'][1]}."
    columns = [Column("direction", "Response of"), *response_columns(rows, "month")]
    return Table(f"Responses with {label}", rows, columns, note)


def contest_table(contest: pd.DataFrame, growth: tuple[str, ...]) -> Table:
    winners = {"discount": "The discount", "amihud": "Amihud's measure", "neither": "Neither"}
    rows = _named(contest, growth).assign(better=contest["better"].map(winners))
    relative = "The typical error, as a multiple of that from the series' own past alone. Below 1, the measure helps."
    columns = [
        _SERIES,
        Column("forecasts", "Forecasts", "number", 0),
        Column("discount_error", "Error with the discount", "number", 2, relative),
        Column("amihud_error", "Error with Amihud", "number", 2, relative),
        Column("statistic", "Diebold-Mariano", "number", 2, "Below zero favours the discount."),
        p_column(),
        Column("better", "Clearly better"),
    ]
    return Table("Which measure forecasts better", rows, columns, reasons(rows, rows["series"]))


def _model_rows(rows: pd.DataFrame, growth: tuple[str, ...]) -> pd.DataFrame:
    names = {BASE: "Base", FULL: "Full"}
    return rows.assign(
        target=[f"{macro_name(target)} ({change_unit(target, growth)})" for target in rows["target"]],
        model=[names.get(model, f"Base + {macro_name(model)}") for model in rows["model"]],
    )


_MODEL = [Column("target", "Change in"), Column("horizon", "Months ahead", "number", 0), Column("model", "Model")]


def models_table(result: Predictions, every: bool = True) -> Table:
    chosen = result.models if every else result.models[result.models["model"].isin([BASE, FULL])]
    rows = _model_rows(chosen, result.growth)
    columns = [
        *_MODEL,
        Column("observations", "Months", "number", 0),
        sized(rows, "effect", "Mean discount", "The change that goes with a discount one point higher."),
        sized(rows, "se", "Standard error"),
        p_column(),
        p_column("joint_p", "Joint p", "The mean discount and, where the model has it, its dispersion, together."),
        Column("adjusted_r2", "Adjusted R²", "number", 3),
        Column("gain", "Added by the discount", "number", 3, "The rise in adjusted R² from the discount's terms."),
    ]
    note = (
        "The base model has the mean discount and interest rates; the full one adds its dispersion and all controls. "
    )
    where = rows["target"] + rows["horizon"].map(lambda months: f", {counted(months, 'month')} ahead")
    return Table("Predictive regressions", rows, columns, (note + reasons(rows, where)).strip())


def terms_table(result: Predictions) -> Table:
    rows = _model_rows(result.terms, result.growth).assign(term=result.terms["term"].map(macro_name))
    columns = [*_MODEL, Column("term", "Term"), *estimate_columns(rows)]
    return Table("Coefficients of the predictive regressions", rows, columns, "Newey-West errors.")
