"""What to know before quoting the outlook."""

from collections.abc import Iterator

import pandas as pd

from ews.cautions import Concern
from ews.errors import quoted
from ews.evaluation.thresholds import giving_way
from ews.outlook.predictors import last_quarter, noun, quarterly_series, unit_doubts
from ews.outlook.record import PEACE, OutlookRecord
from ews.outlook.scores import scores
from ews.outlook.shipped import shipped
from ews.outlook.standing import Standing, missing_in_words
from ews.outlook.thresholds import manual
from ews.parameters import Settings
from ews.study.study import Study
from ews.text import MOST_NAMED, counted, day, listed, number, some

# Measured in docs/validation/outlook.md, and held to that by a test.
LONG_RECORD = "On a longer history of 18 rich countries it was 0.63 before 1939 and 0.73 from 1948 to 2001."


def of_country(latest: Standing, history: pd.DataFrame) -> Iterator[str]:
    if latest.in_crisis:
        yield Concern.MODEL.mark(
            "The study lists a banking crisis as under way. The outlook reads the build-up to one, and usually falls "
            "once it has begun: its colour is no comfort, and its record leaves such quarters out."
        )
    elif latest.still_warned:
        yield Concern.MODEL.mark(
            f"The outlook warned in {latest.warned_on:%B %Y}, and that warning still runs. The score falls as a boom "
            "ends, before the bust, so its green is no all-clear."
        )
    if latest.score is not None and latest.missing:
        yield Concern.DATA.mark(f"The outlook lacks {missing_in_words(latest.missing)}.")
    if extreme := [noun(key) for key, rank in latest.predictors.items() if rank in (0, 1)]:
        yield Concern.ODDITY.mark(
            f"The outlook finds {listed(extreme)} beyond every earlier value. Check the data's units and breaks."
        )
    dates = history.loc[history["country"] == latest.country, "date"]
    if len(dates) and (holes := len(pd.date_range(dates.min(), dates.max(), freq="QE")) - len(dates)):
        yield Concern.ODDITY.mark(
            f"Gaps in the data leave {counted(holes, 'quarter')} since {day(dates.min())} without an outlook."
        )


def of_data(study: Study, settings: Settings) -> Iterator[str]:
    every = quarterly_series(study, settings)
    table = study.tables.get("countries")
    if doubts := {country: names for country, series in every.items() if (names := unit_doubts(series))}:
        columns = listed(map(quoted, dict.fromkeys(name for names in doubts.values() for name in names)))
        yield Concern.DATA.mark(
            f"The outlook reads percent, but {columns} of {some(doubts, MOST_NAMED)} may be in fractions. If so, "
            "a boom would not show."
        )
    if table is None:
        return
    if study.today is not None and table["date"].max() > study.today + pd.offsets.QuarterEnd(0):
        yield Concern.DATA.mark(
            f"The study's daily data end on {day(study.today)}, so the outlook leaves out the countries' later rows."
        )
    if "crises" in study.tables:
        named = set(study.tables["crises"]["country"])
        known = set(study.with_hindsight.tables["countries"]["country"])
        if (strangers := sorted(named - known)) and (spared := sorted(known - named)):
            yield Concern.DATA.mark(
                f"The crises name {some(strangers)}, which the countries do not, and give {some(spared)} no crisis. "
                "Check that the two tables spell each country alike."
            )


def of_record(study: Study, settings: Settings, record: OutlookRecord) -> Iterator[str]:
    reference = shipped()
    if scores(study, settings).own_from is None and last_quarter(study).year > reference.last_year:
        yield Concern.DATA.mark(
            f"The outlook's shipped reference ends on {day(reference.end)}, so that of {reference.last_year} is used."
        )
    if record.reason:
        yield Concern.CHANCE.mark(record.reason)
    elif record.interval and not record.beats_chance:
        low, high = map(number, record.interval)
        yield Concern.CHANCE.mark(
            f"On what was known by {day(record.known_on)}, the outlook's record could not be told from chance "
            f"(AUC {number(record.auc)}, 95% interval {low} to {high}, where 0.5 is chance)."
        )
    if record.interval and len(record.eras) > 1 and record.eras["auc"].notna().all():
        eras = listed(f"{number(era.auc)} {era.period.lower()}" for era in record.eras.itertuples())
        longer = f" {LONG_RECORD}" if record.start and record.start.year >= PEACE else ""
        yield Concern.EPISODES.mark(
            f"The outlook's record rests on a few waves of crises: its AUC is {eras}, where 0.5 is chance.{longer}"
        )
    if own_thresholds := manual(settings):
        yield Concern.HINDSIGHT.mark(
            f"You set the outlook's {listed(own_thresholds)} threshold yourself. It is applied to every year, so its "
            "record has whatever hindsight went into your choice."
        )


def of_thresholds(latest: Standing, settings: Settings) -> list[str]:
    own = manual(settings)
    met = latest.amber is not None and latest.amber == latest.red
    return giving_way(amber="amber" in own, red="red" in own) if met else []
