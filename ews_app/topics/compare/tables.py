"""Tables: scenarios side by side, a past period replayed, and the chain's back-test."""

import pandas as pd

from ews.text import counted, percent
from ews_app.parts.institutions.tables import NAME
from ews_app.parts.institutions.text import DISTANCE_HELP, PD_CAVEAT
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.bank_text import unreached
from ews_app.parts.scenario.text import pd_label
from ews_app.table import Column, Table
from ews_app.topics.compare.text import DISTANCES, baseline_impact, by_institution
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


def banks_table(result: Comparison) -> Table:
    rows = pd.DataFrame([risk.system_stressed for risk in (result.banks_baseline, *result.banks) if risk])
    short = {
        "banks_insolvent": "Insolvent",
        "banks_sunk": "Banks sunk",
        "banks_below_minimum": "Below a minimum",
        "banks_underwater": "Under water",
    }
    shown = [name for name in BANK_OUTCOMES if rows[name].notna().any()]
    columns = [Column("name", "Scenario"), *(outcomes.column(n, n, short.get(n, outcomes.label(n))) for n in shown)]
    note = (
        f"Of {counted(int(rows['banks'][0]), 'bank')}. Ratios and days are weighted by assets, and the shortfall is in "
        "the study's money unit. Rates sink no bank until a run makes it sell."
    ) + unreached(name for risk in result.banks for name in risk.unreached)
    rows["name"] = ["Baseline", *(one.name for one in result.scenarios)]
    return Table("The banks in each scenario", rows, columns, note)


def each_bank_table(result: Comparison, outcome: str) -> Table:
    """For a count, the figure behind it."""
    measure = _BEHIND.get(outcome, outcome)
    key = "shortfall" if measure == "capital_shortfall" else measure
    sides = [risk.institutions.set_index("institution") for risk in (result.banks_baseline, *result.banks) if risk]
    figures = pd.DataFrame({str(place): side[key] for place, side in enumerate(sides)})
    order = figures.sum(axis=1, min_count=1).sort_values(ascending=measure in FLOORS, kind="stable").index
    rows = figures.join(sides[0]["name"], how="inner").reindex(order).dropna(subset="name").reset_index()
    names = ["Baseline", *(one.name for one in result.scenarios)]
    columns = [NAME, *(outcomes.column(measure, str(place), name) for place, name in enumerate(names))]
    return Table(f"{outcomes.label(measure)} of each bank", rows, columns, f"{outcomes.label(measure)}, worst first.")


def system_table(result: Comparison) -> Table:
    sides = [baseline_impact(result).system_baseline, *(impact.system_stressed for impact in result.impacts)]
    rows = pd.DataFrame(sides).assign(name=["Baseline", *(scenario.name for scenario in result.scenarios)])
    columns = [
        Column("name", "Scenario"),
        Column("pd", pd_label(baseline_impact(result)), "percent", 2, PD_CAVEAT),
        Column("discount", "Liquidity discount", "percent"),
        Column("loss_to_market_cap", "Loss to market cap", "percent", 0),
        Column("buffers_exhausted", "Buffers exhausted", "number", 0),
        Column("spirals", "Liquidity spirals", "number", 0),
        Column("shortfall", "Cash shortfall", "number", 0),
    ]
    if rows["lcr"].notna().any():
        columns += [
            Column("lcr", "Mean LCR", "percent", 0, "Weighted by liabilities."),
            Column("lcr_breaches", "LCR breaches", "number", 0),
        ]
    return Table("The system in each scenario", rows, columns, "The cash shortfall is in the study's money unit.")


def institutions_table(result: Comparison, measure: str) -> Table:
    columns = [
        NAME,
        Column("baseline", "Baseline", "percent"),
        *(Column(str(position), scenario.name, "percent") for position, scenario in enumerate(result.scenarios)),
    ]
    return Table(
        f"{outcomes.label(measure)} in each scenario",
        by_institution(result, measure),
        columns,
        f"{outcomes.label(measure)}.",
    )


_ERROR = Column("error", "Mean absolute error", "number", 2, "In distance to default.")
_BIAS = Column("bias", "Bias", "number", 2, "Predicted less realised distance. Above zero is too safe.")


def errors_table(result: ChainBacktest) -> Table:
    rows = result.errors.loc[list(_PREDICTIONS)].assign(label=list(_PREDICTIONS.values()))
    columns = [Column("label", "Prediction from"), _ERROR, _BIAS, Column("pd", "Predicted PD", "percent", 1)]
    note = (
        f"Errors are in distance to default; a bias above zero is too safe. Realised PD: {percent(result.realised_pd)}."
    )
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
