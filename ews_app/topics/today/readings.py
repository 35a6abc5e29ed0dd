"""Where each watched signal stands: what the first page and the briefing both say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from ews.errors import CannotCompute, EwsError, InputError, MissingTable
from ews.parameters import Settings
from ews.signals import Signal
from ews.stress_index import stress_index, validate
from ews.stress_index.inputs import index_inputs
from ews.stress_index.regimes import index_regimes
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import MISSING, number
from ews.warning import assess
from ews.warning.record import record_if_any
from ews_app.blocks import Answer, Chart, KeyFigure, Text
from ews_app.parts.signal import text as signal_text
from ews_app.parts.signal.charts import signal_chart
from ews_app.parts.stress_index import probit_text, regime_text
from ews_app.parts.stress_index.charts import index_chart
from ews_app.parts.stress_index.text import INDEX_HELP, method_sentence
from ews_app.table import Quantity

Fit = TypeVar("Fit")


@dataclass(frozen=True)
class SignalSummary:
    """`gauges` are rows of the briefing's table of signals.

    `further` has the warnings of its further figures, which have their own place in the briefing.
    """

    signal: Signal
    answer: Answer
    figures: Sequence[KeyFigure]
    gauges: Sequence[tuple[Any, ...]]
    record: str
    paragraph: Text | None
    chart: Chart
    warnings: Sequence[str]
    further: Sequence[str] = ()


def _against(value: float, threshold: float | None, spelt: Callable[[float], str] = number) -> str:
    return (
        "no threshold"
        if threshold is None
        else f"{'below' if value < threshold else 'above'} its threshold of {spelt(threshold)}"
    )


def _by_threshold(signal: Signal, study: Study, settings: Settings) -> SignalSummary:
    settings = settings.updated({"signal": signal.name})
    result = assess(study, settings)
    events = events_to_shade(study, settings)
    untested = signal_text.untested_sentence(result, record_if_any(study, settings))
    answer = Answer(
        f"{signal_text.signal_sentence(result)} {untested}".strip(),
        alarm=None if untested else signal_text.alarm(result),
        amber=result.latest.status == "amber",
    )
    latest = result.latest
    evidence = result.signal.evidence
    record = signal_text.record_sentence(result, settings)
    shaded = "Episodes of decline" if events is None or events.empty else "Periods of stress"
    note = f"{signal.help} {shaded} are shaded. {signal_text.outcome_note(result, settings)}"
    more = ""
    if evidence.auc.value is not None:
        meaning = signal_text.AUC_HELP[0].lower() + signal_text.AUC_HELP[1:]
        more = f"{signal_text.samplings_sentence(result)} An AUC is {meaning}"
    levels = (Quantity(x, "percent", 1) if signal.percent else Quantity(x) for x in (latest.value, latest.threshold))
    return SignalSummary(
        signal,
        answer,
        [
            KeyFigure(
                signal.label,
                signal.text(latest.value),
                _against(latest.value, latest.threshold, signal.text),
                signal.help,
            )
        ],
        [(signal.label, latest.date, *levels, latest.signal)],
        record,
        Text(f"{record} {more}".strip(), brief=f"The record of {signal.noun}"),
        Chart(lambda: signal_chart(result, events), note.strip(), f"{signal.label} and its thresholds"),
        result.warnings,
    )


def _stress(signal: Signal, study: Study, settings: Settings) -> SignalSummary:
    """The index is read by its probit and its regime, not by a threshold on declines."""
    try:
        index = stress_index(study, settings)
        events = events_to_shade(study, settings)
    except InputError as error:  # Faulty indicators or ratings leave the other signals sound.
        raise error if isinstance(error, MissingTable) else CannotCompute(str(error)) from None
    further: list[str] = []

    def fitted(fit: Callable[[Study, Settings], Fit]) -> Fit | None:
        try:
            result = fit(study, settings)
        except EwsError as error:
            further.append(str(error))
            return None
        further.extend(getattr(result, "warnings", ()))
        return result

    checked = fitted(validate)
    found = fitted(index_regimes)
    threshold = checked.threshold if checked else None
    (sentence, alarm) = regime_text.stress_answer(index, checked, found)
    above = checked.signal if checked and threshold is not None else None
    gauges = [(signal.label, index.date, Quantity(index.latest), Quantity(threshold), above)]
    if checked:
        chance = probit_text.chance(checked.probability)
        cutoff = Quantity(checked.cutoff, "percent", 0)
        gauges.append(("Probability of stress, from the index", checked.date, chance, cutoff, checked.signal))
    if found and found.distinct:
        chance = probit_text.chance(found.probability)
        gauges.append(
            ("Probability of the stress regime", found.date, chance, Quantity(None), regime_text.alarm(found))
        )
    by_regime = ""
    if above is False and found and regime_text.alarm(found):
        by_regime = ", but in the stress regime"
    figures = [
        KeyFigure(signal.label, number(index.latest), _against(index.latest, threshold) + by_regime, INDEX_HELP),
        probit_text.probability_figure(checked)
        if checked
        else KeyFigure("Probability of stress", MISSING, "not available"),
        regime_text.regime_figure(found) if found else KeyFigure("Regime", MISSING, "not available"),
    ]
    note = f"{INDEX_HELP} {method_sentence(settings)}" + ("" if events is None else " Periods of stress are shaded.")
    record = probit_text.record_sentence(checked) if checked else ""
    return SignalSummary(
        signal,
        Answer(sentence, alarm=alarm),
        figures,
        gauges,
        record,
        None,
        Chart(lambda: index_chart(index, events, threshold), note, "The stress index"),
        index.warnings,
        further,
    )


# Signals with a slow model of their own: a quick check that the study has their inputs, and their reading.
OWN = {"stress_index": (index_inputs, _stress)}


def read(signal: Signal, study: Study, settings: Settings) -> SignalSummary:
    return (OWN[signal.name][1] if signal.name in OWN else _by_threshold)(signal, study, settings)
