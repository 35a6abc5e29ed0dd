"""The arguments that describe a scenario, and a question about it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ews.errors import InputError, quoted, suggestion
from ews.parameters import Settings, lookup
from ews_app.cli.options import Request, assignments, given

if TYPE_CHECKING:
    from ews.study import Study
    from ews_app.blocks import Content
    from scenarios import Scenario

Names = list[str] | None
For = Annotated[str | None, typer.Option("--for", metavar="INSTITUTION", help="Ask about this one, not the system.")]
_FILE = typer.Option("--scenario", metavar="FILE_OR_PRESET", help="Start from a scenario file or a preset.")
_SHOCK = typer.Option("--shock", metavar="NAME=VALUE", help="A shock, such as rates=200. Repeatable.")
_SECTOR = typer.Option("--sector", metavar="NAME", help="Hit this sector only. Repeatable.")
_INSTITUTION = typer.Option("--institution", metavar="NAME", help="Hit this institution only. Repeatable.")
_LIMIT = (
    "In percent for pd, discount, loss, lcr, capital_ratio and marked_capital, such as pd=10; in days for "
    "survival_days; in money for capital_shortfall; a number of institutions for institutions, spirals, "
    "buffers_exhausted, lcr_breaches, banks_sunk, banks_insolvent, banks_below_minimum and banks_underwater."
)


@dataclass
class ScenarioRequest(Request):
    scenario: Annotated[str | None, _FILE] = None
    shocks: Annotated[Names, _SHOCK] = None
    sectors: Annotated[Names, _SECTOR] = None
    institutions: Annotated[Names, _INSTITUTION] = None

    def inputs(self) -> list[Path]:
        if self.scenario and Path(self.scenario).is_file():
            return [*super().inputs(), Path(self.scenario)]
        return super().inputs()

    @cached_property
    def _saved(self) -> "Scenario | None":
        from scenarios import load_scenario

        return load_scenario(self.scenario) if self.scenario else None

    def changes(self) -> dict[str, Any]:
        """The parameters that the scenario's flags set."""
        from scenarios import Scenario
        from scenarios.scenario import as_changes

        changes: dict[str, Any] = {}
        if self._saved:
            changes = as_changes(self._saved)
            self.cautions = self._saved.warnings
        sizes: dict[str, Any] = assignments(self.shocks, "--shock")
        Scenario(sizes)  # Refuses a name that is a parameter but no shock.
        if self.sectors or self.institutions:
            changes |= {"sectors": self.sectors or (), "institutions": self.institutions or ()}
        return changes | sizes

    def load(self, **flags: Any) -> tuple["Study", Settings]:
        """Later sources win: the study, the scenario file, then the shocks, targets and `flags`, then `--set`."""
        from scenarios.files import on_opening

        study, settings = super().load(**self.changes() | given(**flags))
        if self._saved:
            self.cautions = on_opening(self._saved, study.today)
        return study, settings

    def ask(self, loaded: tuple["Study", Settings], *parts: "Content", example: bool = False) -> None:
        """Answer under the scenario in words. With `example`, a preset stands in for no shock."""
        from ews_app.blocks import Caption, Cautions
        from ews_app.parts.scenario.text import example_note, in_force
        from scenarios.files import or_example
        from scenarios.scenario import from_settings

        study, settings = loaded
        used = or_example(study, settings) if example else settings
        scenario = from_settings(used)
        said = Caption(in_force(scenario)) if used is settings else Cautions(example_note(scenario))
        self.answer((study, used), [said], *parts)


@dataclass
class LimitRequest(ScenarioRequest):
    limit: Annotated[str | None, typer.Option("--limit", metavar="OUTCOME=VALUE", help=_LIMIT)] = None
    whom: For = None

    def load(self, **flags: Any) -> tuple["Study", Settings]:
        """An outcome with no value takes its round limit."""
        if self.limit is not None:
            outcome, _, value = (part.strip() for part in self.limit.partition("="))
            if outcome.lower() not in (known := getattr(lookup("outcome"), "options", ())):
                remedy = suggestion(outcome, known)
                raise InputError(f"--limit {quoted(self.limit)} names no outcome; write it as pd=10. {remedy}")
            flags |= {"outcome": outcome, "outcome_limit": value.removesuffix("%")}
        return super().load(**flags, outcome_for=self.whom)
