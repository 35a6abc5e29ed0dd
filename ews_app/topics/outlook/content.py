"""The outlook: one country's, everyone's, and its record."""

from typing import Any

from ews.errors import EwsError
from ews.outlook import outlook
from ews.outlook.assessment import Outlook
from ews.outlook.record import OutlookRecord
from ews.parameters import Settings
from ews.study import Study
from ews.text import number
from ews_app import blocks as b
from ews_app.parts.outlook.text import answer_sentence, drivers_sentence, followed_sentence
from ews_app.topics.outlook import charts, controls, tables
from ews_app.topics.outlook.text import (
    SCORE_HELP,
    alarm,
    colours_sentence,
    countries_sentence,
    record_sentence,
    source_sentence,
)

_RECORD_KEYS = (
    "known_on",
    "start",
    "end",
    "auc",
    "interval",
    "credit_gap_auc",
    "auc_beside_gap",
    "decades",
    "eras",
    "colours_start",
    "crises_judged",
    "crises_warned",
    "reason",
)


def content(study: Study, settings: Settings) -> b.Blocks:
    yield controls.model()
    try:
        result = outlook(study, settings)
    except EwsError:  # The choice must be there to be mended.
        if settings["country"] is not None:
            names = study.tables["countries"]["country"].unique() if "countries" in study.tables else ()
            yield controls.country({"": "Automatic", **{name: name for name in names}}, "")
        raise
    latest = result.latest
    many = len(result.countries) > 1
    yield b.Cautions(*result.warnings)
    yield b.Data(lambda: document(result))
    if many:
        yield controls.country(sorted(one.country for one in result.countries), latest.country)
    answer = f"{answer_sentence(result)} {followed_sentence(result)}".strip()
    yield b.Answer(answer, alarm=alarm(latest), amber=latest.status == "amber", brief="Years ahead")
    if latest.score is not None:
        yield b.Figures(
            b.KeyFigure("Score", number(latest.score), latest.status or "no colour", SCORE_HELP),
            b.KeyFigure("Amber from", number(latest.amber), f"in {latest.date.year}"),
            b.KeyFigure("Red from", number(latest.red), f"in {latest.date.year}"),
            b.KeyFigure(
                "Predictors",
                f"{6 - len(latest.missing)} of 6",
                "some are missing" if latest.missing else "all are there",
            ),
        )
    shaded = "Banking crises are shaded." if len(result.crises) else "The study lists no crisis here to shade."
    note = f"Each quarter as it was known then. Large dots are amber quarters, and triangles red ones. {shaded}"
    yield b.Chart(lambda: charts.score_chart(result), note, title="The outlook")
    yield b.Section("Where should amber and red be?", lambda: _calibration(result, settings), b.EVERYWHERE)
    yield b.Section("What drives it?", lambda: _drivers(result, settings), b.EVERYWHERE)
    if many:
        yield b.Section("Who stands where?", lambda: _countries(result), b.EVERYWHERE)
    yield b.Section("How well has it done?", lambda: _record(result), b.EVERYWHERE)
    yield b.tables(tables.thresholds_table(result), outlets=b.DETAIL)
    yield b.fold("The outlook by quarter", lambda: [tables.history_table(result)], b.DETAIL)


def _calibration(result: Outlook, settings: Settings) -> b.Blocks:
    record = result.record
    whole = result.hindsight
    yield controls.calibration(result, settings)
    if text := colours_sentence(record):
        yield b.Text(text, lead="Known then." if whole else "")
    else:
        yield record.reason
    if whole and (text := colours_sentence(whole)):
        yield b.Text(text, lead="With hindsight.")
    yield tables.followed_table(result)


def _drivers(result: Outlook, settings: Settings) -> b.Blocks:
    if text := drivers_sentence(result):
        yield b.Text(text, brief="What drives it")
    yield b.Chart(
        lambda: charts.heat_map(result), "Each year's last rank. Orange is riskier, and a blank is a missing predictor."
    )
    yield tables.predictors_table(result, settings)


def _countries(result: Outlook) -> b.Blocks:
    yield b.Text(countries_sentence(result), brief="All countries")
    yield b.Chart(lambda: charts.countries_chart(result))
    yield b.tables(tables.countries_table(result))


def _record(result: Outlook) -> b.Blocks:
    whole = result.hindsight
    then = "Its record, as known then" if whole else "Its record"
    yield b.Text(record_sentence(result.record), lead="Known then." if whole else "", brief=then)
    if whole:
        yield b.Text(record_sentence(whole), lead="With hindsight.", brief="With hindsight")
    yield tables.periods_table(result)
    yield b.Caption(source_sentence(result))


def record_document(record: OutlookRecord) -> dict[str, Any]:
    return {
        **{name: getattr(record, name) for name in _RECORD_KEYS},
        "followed": tables.followed(record),
        "quarters": record.observations,
        "crises": record.episodes,
        "beats_chance": bool(record.beats_chance),
        "hit_rate": record.performance.hit_rate,
        "false_alarm_rate": record.performance.false_alarm_rate,
    }


def document(result: Outlook) -> dict[str, Any]:
    return {
        "latest": vars(result.latest),
        "countries": [vars(one) for one in result.countries],
        "history": result.history[["country", "date", "score", "status"]],
        "thresholds": result.thresholds.reset_index(),
        "record": record_document(result.record),
        "hindsight": result.hindsight and record_document(result.hindsight),
        "reference": {"shipped": result.shipped, "countries": result.reference_countries},
    }
