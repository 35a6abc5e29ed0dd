"""Growth at risk in tables. Growth is in percent a year."""

from ews.systemic.coverage import Coverage
from ews.systemic.growth import GrowthAtRisk, GrowthUnderStress
from ews_app.table import Column, Table

_CASES = {"today": "At its latest level", "scenario": "In the scenario"}
_AHEAD = Column("horizon", "Quarters ahead", "number", 0)
_QUANTILE = Column("quantile", "Quantile", "percent", 0)


def stress_table(under: GrowthUnderStress) -> Table:
    columns = [Column("case", "Conditions"), Column("conditions", "Level", "number")]
    columns += [Column(key, f"5% quantile, next {key}", "number", 1) for key in ("quarter", "year")]
    note = "Growth in percent at a yearly rate. It is how growth has gone with such conditions, not what they caused."
    return Table(
        "Growth at risk in the scenario", under.cases.assign(case=under.cases["case"].map(_CASES)), columns, note
    )


def record_table(record: Coverage) -> Table:
    columns = [
        _AHEAD,
        Column("forecasts", "Forecasts", "number", 0),
        Column("share_below", "Below the 5% quantile", "percent", 0, "It should be 5%."),
        Column("share_inside", "Inside the 90% band", "percent", 0, "It should be 90%."),
        Column(
            "gain", "Gain over past growth", "percent", 0, "Quantile loss saved against earlier outcomes' quantile."
        ),
        Column("poor", "Poor", "flag", help="Either was missed over twice as often as it should be."),
    ]
    return Table(
        "Coverage out of sample", record.horizons, columns, "Fitted anew each year, to the outcomes known by then."
    )


def fan_table(result: GrowthAtRisk) -> Table:
    columns = [_AHEAD, _QUANTILE, Column("forecast", "Forecast", "number", 1)]
    columns += [Column("constant", "Constant", "number", 3), Column("growth", "Slope on growth", "number", 3)]
    columns += [Column("conditions", "Slope on conditions", "number", 3), Column("quarters", "Quarters", "number", 0)]
    columns += [
        Column("shift", "Shift", "number", 2, "A tail is moved out by its errors on years left out of the fit.")
    ]
    rows = result.coefficients.assign(forecast=result.fan["growth"])
    return Table("Quantiles and their regressions", rows, columns, "Of mean growth, in percent at a yearly rate.")
