"""Where each country stands in the last quarter, and why it has no score or colour."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.evaluation.thresholds import Status
from ews.outlook.predictors import KEYS, LEAST_PREDICTORS, last_quarter, noun, quarterly_series, why_missing
from ews.outlook.scores import LEAST_VALUES, scores
from ews.parameters import Settings
from ews.results import CompactRepr
from ews.study.study import Study
from ews.text import day, listed


@dataclass(frozen=True)
class Standing(CompactRepr):
    """A country at a quarter's end. Without a `score` or a `status`, `reason` says why: an old one never stands in.

    `predictors` are the six ranks, from 0 to 1, and `values` what was ranked. `missing` says why each without a rank
    has none. `amber` and `red` are the thresholds for the predictors that have one. `in_crisis` says that the study
    lists a crisis as under way. `warned_on` is the last amber or red quarter whose horizon has not run out.
    """

    country: str
    date: pd.Timestamp
    score: float | None
    predictors: dict[str, float | None]
    values: dict[str, float | None]
    missing: dict[str, str]
    in_crisis: bool
    reason: str | None
    status: Status | None = None
    amber: float | None = None
    red: float | None = None
    warned_on: pd.Timestamp | None = None

    @property
    def judged_on(self) -> tuple[str, ...]:
        """The predictors on which its thresholds and record rest: those it has, or all six if it has no score."""
        return tuple(key for key in KEYS if self.score is None or key not in self.missing)

    @property
    def still_warned(self) -> bool:
        """Green, while an earlier warning runs. The score falls as a boom ends, before the bust."""
        return self.status == "green" and self.warned_on is not None

    @property
    def all_clear(self) -> bool:
        return self.status == "green" and not (self.in_crisis or self.still_warned)


def crises_of(study: Study, country: str) -> pd.DataFrame:
    """The `start` and `end` of a country's crises up to the as-of date. One that has no end lasts until then."""
    table = study.tables.get("crises")
    if table is None:
        return pd.DataFrame({name: pd.Series(dtype="datetime64[ns]") for name in ("start", "end")})
    unnamed = "countries" not in study.tables and study.with_hindsight.tables["crises"]["country"].nunique() == 1
    rows = table[(unnamed | (table["country"] == country)) & (table["start"] <= study.today)]
    ends = pd.to_datetime(rows.reindex(columns=["end"])["end"]).fillna(study.today)
    return pd.DataFrame({"start": rows["start"], "end": ends.clip(upper=study.today)})


def in_crisis(study: Study, country: str) -> bool:
    return bool((crises_of(study, country)["end"] >= study.today).any())


def missing_in_words(missing: dict[str, str]) -> str:
    """Predictors that are missing for the same reason are named together."""
    causes = dict.fromkeys(missing.values())
    return "; ".join(f"{listed(noun(key) for key in missing if missing[key] == why)} ({why})" for why in causes)


def _plain(row: pd.Series) -> dict[str, float | None]:
    return {key: None if pd.isna(value) else float(value) for key, value in zip(KEYS, row, strict=True)}


@analysis
def standings(study: Study, settings: Settings) -> dict[str, Standing]:
    """By country, as yet without thresholds. One whose data begin after the as-of date is not there."""
    found = scores(study, settings)
    date = last_quarter(study)
    result = {}
    unranked = f"earlier years hold fewer than {LEAST_VALUES} values to rank it among"
    for country, series in quarterly_series(study, settings).items():
        if series.empty:
            continue
        values, ranks = (_plain(table.loc[country, date]) for table in (found.values, found.ranks))
        missing = {
            key: why_missing(key, series, settings, "countries" not in study.tables)
            if values[key] is None
            else unranked
            for key in KEYS
            if ranks[key] is None
        }
        present = [rank for rank in ranks.values() if rank is not None]
        past = found.score.loc[country].dropna()
        score = reason = None
        if date in past.index:
            score = float(past.loc[date])
        else:
            reason = (
                f"A score needs {LEAST_PREDICTORS} of the six predictors, and on {day(date)} there "
                f"{'is' if len(present) == 1 else 'are'} {len(present) or 'none'}. "
                f"Missing: {missing_in_words(missing)}."
            )
            if len(past):
                reason += f" The last score is from {day(past.index[-1])}."
        result[country] = Standing(country, date, score, ranks, values, missing, in_crisis(study, country), reason)
    return result


def not_begun(country: str, date: pd.Timestamp) -> Standing:
    nothing = dict.fromkeys(KEYS)
    missing = dict.fromkeys(KEYS, "the data have not begun")
    return Standing(country, date, None, nothing, nothing, missing, False, f"There are no data up to {day(date)}.")
