"""Tables: what does it say about the economy?"""

import pandas as pd

from ews.spillover.macro import MacroLinks
from ews.spillover.predictive import BASE, FULL, Predictions
from ews.text import counted
from ews_app.table import Column, Table
from ews_app.topics.spillover.tables.links import TEST_COLUMNS, response_columns
from ews_app.topics.spillover.tables.shared import estimate_columns, p_column, reasons, sized
from ews_app.topics.spillover.text.economy import named_tests, response_units, series_name, with_series_names
from ews_app.topics.spillover.text.links import FIRM_HELP
from ews_app.topics.spillover.text.shared import macro_name

_SERIES = Column("series", "Economic series")


def change_unit(target: str, growth: tuple[str, ...]) -> str:
    return "%" if target in growth else "points"


def pairs_table(result: MacroLinks) -> Table:
    rows = with_series_names(result.pairs, result.growth)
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
    rows = with_series_names(contest, growth).assign(better=contest["better"].map(winners))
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
