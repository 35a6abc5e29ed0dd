"""A scenario: shocks, whom they hit, and any assumptions that go with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ews.analysis import Parameters, prepare
from ews.arrays import Array
from ews.errors import InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews.parameters.kinds import PER_UNIT
from ews.parameters.retired import without_retired
from ews.parameters.topics import shocks as shock_topic
from ews.results import Result
from ews.study.study import Study
from ews.text import listed, significant, some, with_unit

SHOCKS = {shock.name: shock for shock in shock_topic.SHOCKS}
_OWN_PARAMETERS = {parameter.name for parameter in shock_topic.PARAMETERS}
MAX_PARTS = 20
KEYS = ("name", "shocks", "sectors", "institutions", "parts", "parameters")


@dataclass(frozen=True)
class Scenario(Result):
    """Shocks as people say them: `Scenario({"rates": 200, "haircut": 10}, sectors=["Insurers"])`.

    With no sector and no institution named, they hit everyone. `parts` are further scenarios with targets of
    their own; where parts overlap, their shocks add up. `parameters` change assumptions.
    `warnings` say what a file held that no longer counts, and `saved_at` is the as-of date that it names, if any.
    """

    shocks: Mapping[str, float] = field(default_factory=dict)
    sectors: Sequence[str] = field(default=(), kw_only=True)
    institutions: Sequence[str] = field(default=(), kw_only=True)
    parts: Sequence["Scenario"] = field(default=(), kw_only=True)
    name: str = field(default="", kw_only=True)
    parameters: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True, compare=False)
    saved_at: pd.Timestamp | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.shocks, Mapping):
            raise InputError("'shocks' must be a table of names and sizes, such as rates = 200.")
        for name in self.shocks:
            if name not in SHOCKS:
                raise InputError(f"There is no shock {quoted(name)}. {suggestion(name, SHOCKS)}")
        if not isinstance(self.parameters, Mapping):
            raise InputError("'parameters' must be a table of names and values, such as price_impact = 1.")
        if misplaced := sorted(_OWN_PARAMETERS & set(self.parameters)):
            raise InputError(f"'{misplaced[0]}' is not an assumption. Move it out of the scenario's parameters.")
        if len(self.parts) > MAX_PARTS or any(part.parts or part.parameters for part in self.parts):
            raise InputError(f"A scenario takes up to {MAX_PARTS} parts, each with shocks and targets only.")
        sizes = {name: shock.parse(self.shocks[name]) for name, shock in SHOCKS.items() if name in self.shocks}
        checked = {
            "shocks": {name: size for name, size in sizes.items() if size},
            "sectors": lookup("sectors").parse(self.sectors),
            "institutions": lookup("institutions").parse(self.institutions),
            "parts": tuple(self.parts),
            "name": lookup("scenario_name").parse(self.name),
            "parameters": {name: lookup(name).parse(value) for name, value in self.parameters.items()},
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @property
    def targeted(self) -> bool:
        return bool(self.sectors or self.institutions)

    @property
    def whom(self) -> str:
        """Who is hit by its own shocks, apart from those of its parts."""
        return listed([*self.sectors, *self.institutions]) or "everyone"

    @property
    def empty(self) -> bool:
        return not self.shock_names

    @property
    def shock_names(self) -> list[str]:
        """The shocks that any part holds."""
        return [name for name in SHOCKS if any(name in part.shocks for part in (self, *self.parts))]

    @property
    def described(self) -> str:
        """Each part's shocks with their units, and whom they hit."""
        parts = []
        for part in (part for part in (self, *self.parts) if part.shocks):
            sizes = (
                f"{SHOCKS[n].label} {with_unit(significant(size), SHOCKS[n].unit)}" for n, size in part.shocks.items()
            )
            whom = f" for {some([*part.sectors, *part.institutions])}" if part.targeted else ""
            parts.append(", ".join(sizes).lower() + whom)
        return "; ".join(parts) or "none"

    def scaled(self, multiples: Mapping[str, float]) -> "Scenario":
        """Each shock times its multiple, in every part. A shock with no multiple is dropped."""
        shocks = {name: float(f"{size * multiples.get(name, 0):.12g}") for name, size in self.shocks.items()}
        return replace(self, shocks=shocks, parts=[part.scaled(multiples) for part in self.parts], name="")


def part_document(part: Scenario) -> dict[str, Any]:
    """One part as files and links hold it."""
    targets = {"sectors": list(part.sectors), "institutions": list(part.institutions)}
    return {**{key: names for key, names in targets.items() if names}, "shocks": dict(part.shocks)}


def parts_from(documents: Any) -> list[Scenario]:
    keys = {"shocks", "sectors", "institutions"}
    if not isinstance(documents, list) or not all(isinstance(d, dict) and set(d) <= keys for d in documents):
        raise InputError("'parts' must be a list, and each part may hold only shocks, sectors and institutions.")
    return [Scenario(**document) for document in documents]


def scenario_document(scenario: Scenario) -> dict[str, Any]:
    """A whole scenario as files and links hold it."""
    plain = {name: lookup(name).plain(value) for name, value in scenario.parameters.items()}
    optional = {
        "parameters": {name: "" if value is None else value for name, value in plain.items()},
        "parts": [part_document(part) for part in scenario.parts],
    }
    return {"name": scenario.name, **part_document(scenario), **{key: item for key, item in optional.items() if item}}


def scenario_from(document: Any) -> Scenario:
    if not isinstance(document, dict) or not set(document) <= set(KEYS):
        raise InputError(f"A scenario may hold only {', '.join(KEYS)}.")
    fields: dict[str, Any] = document | {"parts": parts_from(document.get("parts", []))}
    if isinstance(fields.get("parameters"), Mapping):
        fields["parameters"], fields["warnings"] = without_retired(fields["parameters"])
    return Scenario(**fields)


def from_settings(settings: Settings) -> Scenario:
    """The scenario that a link, the sliders or `--set` describe."""
    return Scenario(
        {name: settings[name] for name in SHOCKS},
        sectors=settings["sectors"],
        institutions=settings["institutions"],
        parts=parts_from(settings.structure("parts") or []),
        name=settings["scenario_name"],
    )


def as_changes(scenario: Scenario) -> dict[str, Any]:
    """The changes to any settings that put this scenario in place of theirs."""
    return {
        **scenario.parameters,
        **{name: scenario.shocks.get(name, 0.0) for name in SHOCKS},
        "sectors": scenario.sectors,
        "institutions": scenario.institutions,
        "parts": [part_document(part) for part in scenario.parts],
        "scenario_name": scenario.name,
    }


def prepare_scenario(study: Study, scenario: Scenario | None, parameters: Parameters) -> tuple[Study, Settings]:
    """As `prepare`, with the scenario and its own parameters laid over `parameters`."""
    if scenario is not None:
        settings = parameters if isinstance(parameters, Settings) else study.settings.updated(parameters or {})
        parameters = settings.updated(as_changes(scenario))
    return prepare(study, parameters)


def check_targets(scenario: Scenario, table: pd.DataFrame | None) -> None:
    """Refuse a sector or institution that the study's `institutions` table does not have."""
    for part in (scenario, *scenario.parts):
        for column, names in (("sector", part.sectors), ("institution", part.institutions)):
            known = [] if table is None or not names else list(table[column].unique())
            for name in names:
                if name not in known:
                    remedy = suggestion(name, known) if known else "It has no table 'institutions'."
                    raise InputError(f"The study has no {column} {quoted(name)}. {remedy}")


def hit_by(part: Scenario, rows: pd.DataFrame) -> Array:
    if not part.targeted:
        return np.ones(len(rows), dtype=bool)
    return (rows["sector"].isin(part.sectors) | rows["institution"].isin(part.institutions)).to_numpy()


def check_total(name: str, total: Array) -> None:
    """Refuse parts whose sizes of this shock add up to more than its range."""
    shock = SHOCKS[name]
    rounding = 1e-9 * shock.high
    if np.any((total < shock.low - rounding) | (total > shock.high + rounding)):
        raise InputError(f"The parts add up to more than is allowed for {shock.label.lower()}: {shock.allowed}.")


def as_fraction(name: str, sizes: Array) -> Array:
    """Sizes of a shock as people say them, held to its range and made fractions."""
    shock = SHOCKS[name]
    return np.clip(sizes, shock.low, shock.high) / PER_UNIT[shock.unit]


def market_shocks(scenario: Scenario) -> dict[str, float]:
    """Each shock as a fraction, from the parts that hit everyone. Only these move market-wide signals."""
    parts = [part for part in (scenario, *scenario.parts) if not part.targeted]
    totals = {name: np.sum([part.shocks.get(name, 0.0) for part in parts]) for name in SHOCKS}
    for name, total in totals.items():
        check_total(name, total)
    return {name: float(as_fraction(name, total)) for name, total in totals.items()}
