"""What goes into the index: the indicators, their segments and the segments' weights, after the user's edits."""

from dataclasses import dataclass

import pandas as pd

from ews.analysis import analysis
from ews.errors import CannotCompute, InputError, MissingTable, quoted, suggestion
from ews.parameters import Settings
from ews.stress_index.builders import BUILDERS, RECIPE_FIELDS, build
from ews.stress_index.edits import Rows, applied, is_number, read_edits, read_mapping
from ews.study.study import Study

SEGMENT_FIELDS = ("segment", "stress_when", "moves_with")
CARRIED_DAYS = 5
MOST_SEGMENTS = 20
MOST_BUILT = 40


@dataclass(frozen=True)
class Inputs:
    """`values` has a column for each row of `segments`, carried over short gaps but otherwise as given."""

    values: pd.DataFrame
    segments: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def signs(self) -> pd.Series:
        """What to multiply each indicator by, so that higher means more stress."""
        return self.segments["stress_when"].map({"high": 1.0, "low": -1.0})


def recipes(settings: Settings) -> Rows:
    given = read_edits(settings, "built_indicators", RECIPE_FIELDS)
    if len(given) > MOST_BUILT:
        raise InputError(f"'built_indicators' holds more than {MOST_BUILT}. Put the rest in the table 'indicators'.")
    return {name: recipe for name, recipe in given.items() if recipe is not None}


def unedited_segments(study: Study, settings: Settings) -> Rows:
    """The study's table of segments and the built indicators, by indicator."""
    table = study.tables.get("segments", pd.DataFrame(columns=["indicator"]))
    cells = table.set_index("indicator").reindex(columns=SEGMENT_FIELDS).astype(object)
    rows = cells.where(cells.notna(), None).to_dict("index")
    for name, recipe in recipes(settings).items():
        moves_with = getattr(BUILDERS.get(str(recipe.get("kind"))), "moves_with", None)
        rows[name] = {"segment": recipe.get("segment"), "stress_when": "high", "moves_with": moves_with}
    return rows


def edited_segments(study: Study, settings: Settings) -> pd.DataFrame:
    """`segment`, `stress_when` and `moves_with`, by indicator."""
    rows = applied(unedited_segments(study, settings), read_edits(settings, "segment_edits", SEGMENT_FIELDS))
    for name, row in rows.items():
        if not isinstance(row.get("segment"), str) or not row["segment"].strip():
            raise InputError(f"The indicator {quoted(name)} has no segment. Name one, or leave the indicator out.")
        if row.setdefault("stress_when", "high") not in ("high", "low"):
            raise InputError(
                f"For {quoted(name)}, stress_when cannot be {quoted(row['stress_when'])}: give high or low."
            )
        if not isinstance(row.setdefault("moves_with", None), str | None):
            raise InputError(f"For {quoted(name)}, moves_with must be the name of a shock.")
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="indicator"), SEGMENT_FIELDS, dtype=object)


def weights(settings: Settings, segments: list[str]) -> pd.Series:
    """Shares that add up to one."""
    given = read_mapping(settings, "segment_weights") or dict.fromkeys(segments, 1)
    for name, weight in given.items():
        if name not in segments:
            raise InputError(f"'segment_weights' names no segment with {quoted(name)}. {suggestion(name, segments)}")
        if not is_number(weight) or weight < 0:
            raise InputError(f"The weight of {quoted(name)} cannot be {quoted(weight)}. Give a number, zero or more.")
    if missing := [name for name in segments if name not in given]:
        raise InputError(f"'segment_weights' has none for {quoted(missing[0])}. Give every segment a weight.")
    shares = pd.Series(given, dtype=float)[segments]
    if (shares > 0).sum() < 2:
        raise InputError("The index measures stress across segments. Give at least two a weight above zero.")
    return shares / shares.sum()


@analysis
def index_inputs(study: Study, settings: Settings) -> Inputs:
    built = recipes(settings)
    segments = edited_segments(study, settings)
    lacking = [name for name in ("indicators", "segments") if name not in study.tables]
    if lacking and (segments.empty or ("indicators" in lacking and not set(segments.index) <= set(built))):
        raise MissingTable("The stress index", *lacking)
    table = study.tables.get("indicators", pd.DataFrame())
    for name in segments.index:
        if name not in table and name not in built:
            raise InputError(f"The segments name {quoted(name)}, which is no indicator. {suggestion(name, table)}")
        if name in table and name in built:
            raise InputError(f"The study has an indicator {quoted(name)} already. Give the built one another name.")
    count = segments["segment"].nunique()
    if count < 2:
        raise CannotCompute(
            "The index measures stress that market segments share, and this study has "
            f"{'a single segment' if count else 'none'}. Put the indicators in two segments or more."
        )
    if count > MOST_SEGMENTS:
        raise InputError(f"The index takes up to {MOST_SEGMENTS} segments, not {count}. Merge some of them.")
    columns = {name: build(study, name, built[name]) if name in built else table[name] for name in segments.index}
    values = pd.DataFrame(columns).sort_index().dropna(how="all").ffill(limit=CARRIED_DAYS).rename_axis("date")
    unused = [quoted(name) for name in table if name not in segments.index]
    warnings = [f"In no segment, and so not in the index: {', '.join(unused)}."] if unused else []
    return Inputs(values, segments, tuple(warnings))
