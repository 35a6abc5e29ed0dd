"""Tables: scenarios side by side, a past period replayed, and the chain's back-test."""

import pandas as pd

from ews.money import Money
from ews.text import percent
from ews_app.parts.institutions.tables import NAME
from ews_app.parts.institutions.text import DISTANCE_HELP
from ews_app.parts.scenario.outcomes import Units
from ews_app.table import Column, Table, money_column
from ews_app.topics.compare.text import DISTANCES, systems
from scenarios.outcomes import BANK_OUTCOMES, FLOORS
from scenarios.questions.comparison import Comparison
from scenarios.questions.replay_record import ChainBacktest

_BEHIND = {
    "banks_insolvent": "survival_days",
    "banks_sunk": "survival_days",
    "banks_below_minimum": "capital_ratio",
    "banks_underwater": "marked_capital",
}
_PREDICTIONS = {
    "replayed": "The moves replayed",
    "index_and_volatility": "The index and its volatility",
    "volatility": "Volatility alone",
    "no_change": "No change",
}


def cases(result: Comparison) -> dict[str, str]:
    """The names of the baseline and the scenarios, by their columns' keys."""
    return {str(place): name for place, name in enumerate(["No shock", *(one.name for one in result.scenarios)])}


def system_tables(result: Comparison, money: Money) -> list[Table]:
    """For the listed and for the banks with reports, as far as the study has them."""
    of_listed = [
        Column("pd", "Default probability", "percent"),
        Column("discount", "Liquidity discount", "percent"),
        Column("loss_to_market_cap", "Loss to market cap", "percent", 0),
        Column("buffers_exhausted", "Buffers exhausted", "number", 0),
        Column("spirals", "Liquidity spirals", "number", 0),
        money_column("shortfall", "Cash shortfall", money),
        Column("lcr", "Mean LCR", "percent", 0),
        Column("lcr_breaches", "LCR breaches", "number", 0),
    ]
    of_banks = [units.column(units.outcome, units.label) for units in (Units(name, money) for name in BANK_OUTCOMES)]
    tables = []
    for title, columns in {"The listed in each scenario": of_listed, "The banks in each scenario": of_banks}.items():
        if figures := systems(result, columns[0].key):
            rows = pd.DataFrame(figures).assign(name=list(cases(result).values()))
            known = [column for column in columns if rows[column.key].notna().any()]
            tables.append(Table(title, rows, [Column("name", "Scenario"), *known]))
    return tables


def each_table(result: Comparison, units: Units) -> Table:
    """The worst hit first, and the largest first among equals. For a count, the figure that decides it."""
    units = Units(_BEHIND.get(units.outcome, units.outcome), units.money)
    if units.outcome in BANK_OUTCOMES:
        sides = [risk.institutions for risk in (result.banks_baseline, *result.banks) if risk]
        rows = sides[0].sort_values("total_assets", ascending=False)[["institution", "name"]]
    else:
        sides = [impact.stressed for impact in (result.baseline, *result.impacts) if impact]
        rows = sides[0][["institution", "name"]]
    key = "shortfall" if units.outcome == "capital_shortfall" else units.outcome
    figures = pd.DataFrame(
        {str(n): rows["institution"].map(side.set_index("institution")[key]) for n, side in enumerate(sides)}
    )
    worst = figures.min(axis=1) if units.outcome in FLOORS else -figures.max(axis=1)
    columns = [NAME, *(units.column(place, name) for place, name in cases(result).items())]
    rows = rows.join(figures).loc[worst.sort_values(kind="stable").index]
    return Table(f"{units.label} of each institution", rows, columns, "Worst first.")


_ERROR = Column("error", "Mean absolute error", "number", 2, "In distance to default.")
_BIAS = Column("bias", "Bias", "number", 2, "Predicted less realised distance. Above zero is too safe.")


def errors_table(result: ChainBacktest) -> Table:
    rows = result.errors.loc[list(_PREDICTIONS)].assign(label=list(_PREDICTIONS.values()))
    columns = [Column("label", "Prediction from"), _ERROR, _BIAS, Column("pd", "Predicted PD", "percent", 1)]
    note = f"In distance to default; a bias above zero is too safe. The PD came to {percent(result.realised_pd)}."
    return Table("Errors of the back-test", rows, columns, note)


_DISTANCE_COLUMNS = [Column(key, text, "number", 2, DISTANCE_HELP) for key, text in DISTANCES.items()]


def predictions_table(result: ChainBacktest) -> Table:
    return Table("Predicted beside realised distance to default", result.institutions, [NAME, *_DISTANCE_COLUMNS])


def dropped_table(result: ChainBacktest) -> Table:
    columns = [NAME, *_DISTANCE_COLUMNS[:2], Column("reason", "Reason")]
    return Table("Dropped out", result.dropped_out, columns, "Distances to default. These are not in the errors.")


def record_table(record: pd.DataFrame) -> Table:
    columns = [
        Column("end", "Half-year to", "date"),
        Column("survivors", "Survivors", "number", 0),
        _ERROR,
        Column("no_change_error", "Error of no change", "number"),
        _BIAS,
        Column("predicted_pd", "Predicted PD", "percent", 1),
        Column("realised_pd", "Realised PD", "percent", 1),
    ]
    return Table("The back-test in every half-year", record, columns)
