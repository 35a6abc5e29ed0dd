"""Tables: what does it say about the economy?"""

import pandas as pd

from ews.spillover.macro import MacroLinks
from ews.spillover.predictive import BASE, FULL, Predictions
from ews.text import counted
from ews_app.parts.macro import series_name
from ews_app.table import Column, Table
from ews_app.topics.spillover.columns import (
    FIRM_HELP,
    TEST_COLUMNS,
    estimate_columns,
    graded,
    p_column,
    reasons,
    response_columns,
    sized,
)
from ews_app.topics.spillover.text import unit

DIRECTIONS = {"leads": "Liquidity predicts", "follows": "Predicts liquidity"}
_SERIES = Column("series", "Economic series")


def label_of(name: str, growth: tuple[str, ...]) -> str:
    return series_name(name) + (" (growth)" if name in growth else "")


def _labelled(rows: pd.DataFrame, growth: tuple[str, ...]) -> pd.DataFrame:
    return rows.assign(series=[label_of(name, growth) for name in rows["series"]])


def named_tests(result: MacroLinks) -> pd.DataFrame:
    rows = _labelled(graded(result.tests), result.growth)
    return rows.assign(direction=rows["direction"].map(DIRECTIONS))


def response_units(result: MacroLinks, name: str) -> dict[str, tuple[float, str]]:
    """For each direction, the factor and the unit of the series that responds."""
    liquidity = unit(result.measure)
    own = "points of monthly growth" if name in result.growth else "the series' own unit"
    return {"leads": (1, own), "follows": (liquidity.factor, liquidity.change)}


def pairs_table(result: MacroLinks) -> Table:
    rows = _labelled(result.pairs, result.growth)
    columns = [
        _SERIES,
        Column("months", "Months", "number", 0),
        Column("correlation", "Correlation", "number"),
        p_column("correlation_p", about="It treats months as independent, so it is too small for slow-moving series."),
        Column("lags", "Lags", "number", 0),
        Column("stable", "Model stable", "flag"),
    ]
    return Table("Correlations with the economy", rows, columns, reasons(rows, rows["series"]))


def tests_table(result: MacroLinks) -> Table:
    columns = [
        _SERIES,
        Column("direction", "Direction"),
        Column("evidence", "Link", help=FIRM_HELP),
        Column("chi_square", "Chi-square", "number"),
        *TEST_COLUMNS,
    ]
    return Table("Granger tests with the economy", named_tests(result), columns)


def responses_table(result: MacroLinks, responses: pd.DataFrame, name: str) -> Table:
    units = response_units(result, name)
    factors = responses["direction"].map(lambda direction: units[direction][0])
    label = label_of(name, result.growth)
    rows = responses.assign(
        **responses[["response", "low", "high"]].mul(factors, axis=0),
        direction=responses["direction"].map({"leads": label, "follows": "Illiquidity"}),
    )
    note = f"{label} in {units['leads'][1]}; illiquidity in {units['follows'][1]}."
    columns = [Column("direction", "Response of"), *response_columns(rows, "month")]
    return Table(f"Responses with {label}", rows, columns, note)


def contest_table(contest: pd.DataFrame, growth: tuple[str, ...]) -> Table:
    winners = {"discount": "The discount", "amihud": "Amihud's measure", "neither": "Neither"}
    rows = _labelled(contest, growth).assign(better=contest["better"].map(winners))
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
        target=[f"{series_name(target)} ({'%' if target in growth else 'points'})" for target in rows["target"]],
        model=[names.get(model, f"Base + {series_name(model)}") for model in rows["model"]],
    )


_MODEL = [Column("target", "Change in"), Column("horizon", "Months ahead", "number", 0), Column("model", "Model")]


def models_table(result: Predictions) -> Table:
    rows = _model_rows(result.models, result.growth)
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
    rows = _model_rows(result.terms, result.growth).assign(term=result.terms["term"].map(series_name))
    columns = [*_MODEL, Column("term", "Term"), *estimate_columns(rows)]
    return Table("Coefficients of the predictive regressions", rows, columns, "Newey-West errors.")
