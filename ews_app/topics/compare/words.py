"""Scenarios side by side, a past period replayed, and the chain's back-test."""

from functools import partial

import pandas as pd

from ews.errors import CannotCompute
from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.text import absent, capital, counted, day, listed, number, percent
from ews_app.table import Column, Table
from ews_app.topics.institutions.words import DISTANCE_HELP, NAME, PD_CAVEAT
from ews_app.topics.scenario import outcomes
from ews_app.topics.scenario.bank_words import unreached
from ews_app.topics.scenario.words import describe, hitting, pd_label
from scenarios.outcomes import BANK_COUNTS, BANK_OUTCOMES, FLOORS, SYSTEM, Subject
from scenarios.questions.comparison import Comparison
from scenarios.questions.replays import ChainBacktest, Period
from scenarios.questions.what_if import Impact
from scenarios.scenario import Scenario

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


def _calm(result: Comparison) -> Impact:
    if result.baseline is None:
        raise CannotCompute("No listed institution can be measured at this date.")
    return result.baseline


def telling_count(result: Comparison) -> str:
    """The gravest count of banks that any scenario raises. None sunk is no comfort where many go under water."""
    calm = result.banks_baseline.system_stressed if result.banks_baseline else {}
    raised = (name for name in BANK_COUNTS if any(risk.system_stressed[name] > calm[name] for risk in result.banks))
    return next(raised, "banks_sunk")


def banks_sentence(result: Comparison, outcome: str, *, dated: bool = True) -> str:
    calm = (result.banks_baseline or result.banks[0]).system_stressed
    if absent(calm[outcome]):
        raise CannotCompute("Marked capital needs the tables 'maturities' and 'yields'. Choose another outcome.")
    pairs = zip(result.scenarios, result.banks, strict=True)
    figures = [(risk.system_stressed[outcome], f"'{one.name}'{hitting(one)}") for one, risk in pairs]
    worst, *others = sorted(figures, key=lambda pair: pair[0], reverse=outcome not in FLOORS)
    group, text = f"the {counted(int(calm['banks']), 'bank')} with reports", partial(outcomes.value, outcome)
    phrase = outcomes.phrase(Subject(outcome, group=group))
    phrase = f"On {day(result.date)}, {phrase}" if dated else capital(phrase)
    unshocked = f"{text(calm[outcome])} with no shock"
    if not others or worst[0] == others[-1][0]:
        return (
            f"{phrase} is {text(worst[0])} {'in every scenario' if others else f'under {worst[1]}'}, and {unshocked}."
        )
    sentence = f"{phrase} is worst under {worst[1]}: {text(worst[0])}, against {unshocked}."
    return f"{sentence} Next is {others[0][1]}, with {text(others[0][0])}."


def banks_answer(result: Comparison, outcome: str) -> str:
    """Who is insolvent, or else sunk, comes first if a scenario makes any so. Then comes the chosen outcome."""
    gravest = telling_count(result)
    if gravest == outcome or gravest not in ("banks_insolvent", "banks_sunk"):
        return banks_sentence(result, outcome)
    return f"{banks_sentence(result, gravest)} {banks_sentence(result, outcome, dated=False)}"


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


def comparison_sentence(result: Comparison) -> str:
    pairs = zip(result.scenarios, result.impacts, strict=True)
    worst, *others = sorted(((i.system_stressed["pd"], f"'{s.name}'{hitting(s)}") for s, i in pairs), reverse=True)
    calm = _calm(result)
    highest = "its highest" if calm.group == SYSTEM else "their highest"
    sentence = (
        f"On {day(result.date)}, {worst[1]} gives {calm.group} {highest if others else 'a'} default probability"
        f"{',' if others else ' of'} {percent(worst[0])}, against {percent(calm.system_baseline['pd'])} "
        "with no shock."
    )
    return sentence + (f" Next is {others[0][1]}, with {percent(others[0][0])}." if others else "")


def system_table(result: Comparison) -> Table:
    sides = [_calm(result).system_baseline, *(impact.system_stressed for impact in result.impacts)]
    rows = pd.DataFrame(sides).assign(name=["Baseline", *(scenario.name for scenario in result.scenarios)])
    columns = [
        Column("name", "Scenario"),
        Column("pd", pd_label(_calm(result)), "percent", 2, PD_CAVEAT),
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


def definition(scenario: Scenario) -> str:
    """Its shocks and its own assumptions."""
    own = [f"{REGISTRY[n].label.lower()} {setting(n, v)}" for n, v in scenario.parameters.items() if n != "as_of"]
    return f"{capital(describe(scenario))}." + (f" It assumes {listed(own)}." if own else "")


def by_institution(result: Comparison, measure: str) -> pd.DataFrame:
    """A column for each scenario, by its position, beside the baseline; the worst hit first."""
    rows = _calm(result).baseline[["institution", "name", measure]].rename(columns={measure: "baseline"})
    stressed = {
        str(position): rows["institution"].map(impact.stressed.set_index("institution")[measure])
        for position, impact in enumerate(result.impacts)
    }
    return rows.assign(**stressed).loc[pd.DataFrame(stressed).max(axis=1).sort_values(ascending=False).index]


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


def period_sentence(period: Period) -> str:
    dates = f"from {day(period.start)} to {day(period.end)}"
    if period.event:
        dates += f" ({period.event})"
    if period.own_moves.empty:
        return f"This replays the market's moves {dates}."
    firms = counted(len(period.own_moves), "institution")
    return f"This replays the moves {dates}. Share prices and volatility move as they did for the {firms} of the time."


def backtest_sentence(result: ChainBacktest) -> str:
    own, period = result.errors.loc["replayed"], result.period
    sentence = (
        f"Given the moves from {day(period.start)} to {day(period.end)}, the model misses the distance to "
        f"default of {counted(len(result.institutions), 'survivor')} by {number(own['error'])} on average, against "
        f"{number(result.errors.at['no_change', 'error'])} for assuming no change. On average it is "
        f"{number(abs(own['bias']))} too {'safe' if own['bias'] > 0 else 'gloomy'}. It puts their PD at "
        f"{percent(own['pd'])}; it came to {percent(result.realised_pd)}."
    )
    gone = len(result.dropped_out)
    return sentence + (f" {counted(gone, 'institution')} dropped out." if gone else "")


_ERROR = Column("error", "Mean absolute error", "number", 2, "In distance to default.")
_BIAS = Column("bias", "Bias", "number", 2, "Predicted less realised distance. Above zero is too safe.")


def errors_table(result: ChainBacktest) -> Table:
    rows = result.errors.loc[list(_PREDICTIONS)].assign(label=list(_PREDICTIONS.values()))
    columns = [Column("label", "Prediction from"), _ERROR, _BIAS, Column("pd", "Predicted PD", "percent", 1)]
    note = (
        f"Errors are in distance to default; a bias above zero is too safe. Realised PD: {percent(result.realised_pd)}."
    )
    return Table("Errors of the back-test", rows, columns, note)


DISTANCES = {"before": "At the start", "predicted": "Predicted", "realised": "Realised"}
_DISTANCE_COLUMNS = [Column(key, text, "number", 2, DISTANCE_HELP) for key, text in DISTANCES.items()]


def predictions_table(result: ChainBacktest) -> Table:
    return Table("Predicted beside realised distance to default", result.institutions, [NAME, *_DISTANCE_COLUMNS])


def dropped_table(result: ChainBacktest) -> Table:
    columns = [NAME, *_DISTANCE_COLUMNS[:2], Column("reason", "Reason")]
    return Table("Dropped out", result.dropped_out, columns, "Distances to default. These are not in the errors.")


def record_sentence(record: pd.DataFrame) -> str:
    better, worst = record["error"] < record["no_change_error"], record.loc[record["error"].idxmax()]
    return (
        f"Over {counted(len(record), 'half-year')}, the mean error is {number(record['error'].mean())}, against "
        f"{number(record['no_change_error'].mean())} for assuming no change, and the model does better in "
        f"{better.sum()}. Its worst miss, {number(worst['error'])}, is in the half-year to {day(worst['end'])}."
    )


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
