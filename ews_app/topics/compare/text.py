"""Scenarios side by side, a past period replayed, and the chain's back-test."""

from functools import partial

import pandas as pd

from ews.errors import CannotCompute
from ews.parameters import REGISTRY
from ews.parameters.spelling import setting
from ews.text import absent, capital, counted, day, listed, number, percent
from ews_app.parts.scenario import outcomes
from ews_app.parts.scenario.text import describe, hitting
from scenarios.outcomes import BANK_COUNTS, FLOORS, SYSTEM, Subject
from scenarios.questions.comparison import Comparison
from scenarios.questions.impact import Impact
from scenarios.questions.replay_record import ChainBacktest
from scenarios.questions.replays import Period
from scenarios.scenario import Scenario


def baseline_impact(result: Comparison) -> Impact:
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
    group = f"the {counted(int(calm['banks']), 'bank')} with reports"
    text = partial(outcomes.value, outcome)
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


def comparison_sentence(result: Comparison) -> str:
    pairs = zip(result.scenarios, result.impacts, strict=True)
    worst, *others = sorted(((i.system_stressed["pd"], f"'{s.name}'{hitting(s)}") for s, i in pairs), reverse=True)
    calm = baseline_impact(result)
    highest = "its highest" if calm.group == SYSTEM else "their highest"
    sentence = (
        f"On {day(result.date)}, {worst[1]} gives {calm.group} {highest if others else 'a'} default probability"
        f"{',' if others else ' of'} {percent(worst[0])}, against {percent(calm.system_baseline['pd'])} "
        "with no shock."
    )
    return sentence + (f" Next is {others[0][1]}, with {percent(others[0][0])}." if others else "")


def definition(scenario: Scenario) -> str:
    """Its shocks and its own assumptions."""
    own = [f"{REGISTRY[n].label.lower()} {setting(n, v)}" for n, v in scenario.parameters.items() if n != "as_of"]
    return f"{capital(describe(scenario))}." + (f" It assumes {listed(own)}." if own else "")


def by_institution(result: Comparison, measure: str) -> pd.DataFrame:
    """A column for each scenario, by its position, beside the baseline; the worst hit first."""
    rows = baseline_impact(result).baseline[["institution", "name", measure]].rename(columns={measure: "baseline"})
    stressed = {
        str(position): rows["institution"].map(impact.stressed.set_index("institution")[measure])
        for position, impact in enumerate(result.impacts)
    }
    return rows.assign(**stressed).loc[pd.DataFrame(stressed).max(axis=1).sort_values(ascending=False).index]


def period_sentence(period: Period) -> str:
    dates = f"from {day(period.start)} to {day(period.end)}"
    if period.event:
        dates += f" ({period.event})"
    if period.own_moves.empty:
        return f"This replays the market's moves {dates}."
    firms = counted(len(period.own_moves), "institution")
    return f"This replays the moves {dates}. Share prices and volatility move as they did for the {firms} of the time."


def backtest_sentence(result: ChainBacktest) -> str:
    own = result.errors.loc["replayed"]
    period = result.period
    sentence = (
        f"Given the moves from {day(period.start)} to {day(period.end)}, the model misses the distance to "
        f"default of {counted(len(result.institutions), 'survivor')} by {number(own['error'])} on average, against "
        f"{number(result.errors.at['no_change', 'error'])} for assuming no change. On average it is "
        f"{number(abs(own['bias']))} too {'safe' if own['bias'] > 0 else 'gloomy'}. It puts their PD at "
        f"{percent(own['pd'])}; it came to {percent(result.realised_pd)}."
    )
    gone = len(result.dropped_out)
    return sentence + (f" {counted(gone, 'institution')} dropped out." if gone else "")


DISTANCES = {"before": "At the start", "predicted": "Predicted", "realised": "Realised"}


def record_sentence(record: pd.DataFrame) -> str:
    better = record["error"] < record["no_change_error"]
    worst = record.loc[record["error"].idxmax()]
    return (
        f"Over {counted(len(record), 'half-year')}, the mean error is {number(record['error'].mean())}, against "
        f"{number(record['no_change_error'].mean())} for assuming no change, and the model does better in "
        f"{better.sum()}. Its worst miss, {number(worst['error'])}, is in the half-year to {day(worst['end'])}."
    )
