"""The arguments that every command takes."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ews.cautions import by_urgency
from ews.errors import CannotCompute, InputError, MissingTable, quoted
from ews.parameters import Settings

if TYPE_CHECKING:
    from ews.study import Study
    from ews_app.blocks import Blocks, Content

StudyPath = Annotated[
    str | None,
    typer.Argument(metavar="[STUDY]", help="A folder, zip, workbook or price file. The demo if omitted."),
]
AsOf = Annotated[str | None, typer.Option("--as-of", metavar="DATE", help="Forget everything after this date.")]
Sets = Annotated[list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter. Repeatable.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
Notes = Annotated[bool, typer.Option("--notes", help="Print every note, not only the three gravest.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the file that is there. An input is never replaced.")]
MOST_NOTES = 3


def assignments(given: list[str] | None, option: str) -> dict[str, str]:
    pairs = {}
    for item in given or []:
        name, equals, value = item.partition("=")
        if not equals:
            raise InputError(f"{option} {quoted(item)} has no value. Write it as NAME=VALUE.")
        pairs[name.strip()] = value
    return pairs


def changes_from(as_of: str | None, sets: list[str] | None) -> dict[str, str]:
    changes = assignments(sets, "--set") | ({} if as_of is None else {"as_of": as_of})
    Settings().updated(changes)  # Refuse a mistyped parameter before the wait for the study.
    return changes


@dataclass
class Request:
    """A command that takes one of these first has its fields as arguments, before its own."""

    path: StudyPath = None
    as_of: AsOf = None
    sets: Sets = None
    as_json: Json = False
    every_note: Notes = False

    def __post_init__(self) -> None:
        self.notes: Sequence[str] = ()
        self.cautions: Sequence[str] = ()

    def inputs(self) -> list[Path]:
        """The files and folders that the command reads."""
        from ews.reading.opening import study_path

        return [study_path(self.path)]

    def _noted(self, study: "Study", changes: dict[str, str]) -> "Study":
        """Keep the notes on reading, which may name the cause if the command fails."""
        self.notes = study.until(study.settings.updated(changes)["as_of"]).notes
        return study

    def load(self, **under: Any) -> tuple["Study", Settings]:
        """The study at the as-of date, and its settings under what flags have set, and then under `--set`.

        The settings are watched, so that the answer can say which changes it never read.
        """
        changes = changes_from(self.as_of, self.sets)
        path = self.path
        from ews.reading.errors import Question
        from ews.reading.opening import read_path

        reading = read_path(path, changes)
        study = self._noted(reading.result(), changes)
        if list(study.tables) == ["series"] and all(part.guessed for part in reading.parts if part.used):
            names = [header for part in reading.parts for header in part.columns.get("series", {}).values()]
            doubt = f"{path} has no column that is plainly the prices of the table 'market'."
            raise Question(str(path), doubt, "file_column", dict.fromkeys(names, ""))
        settings = study.settings.updated(under).updated(changes)
        return study.until(settings["as_of"]), settings.watched()[0]

    def load_with_series(self, series: str | None, *, alone: bool, **under: Any) -> tuple["Study", Settings]:
        """With the file of `--series` as the table `series`. If `alone`, it needs no study around it."""
        changes = changes_from(self.as_of, self.sets)
        path = self.path
        from ews.reading.opening import file_content, open_study
        from ews.reading.series import with_series
        from ews.study import Study

        # Beside a file of series, the options that pick from a file are meant for that one.
        picks = ("file_column", "file_sheet", "file_options") if series else ()
        for_study = {name: value for name, value in changes.items() if name not in picks}
        study = Study(Path(series).stem, {}) if series and alone and path is None else open_study(path, for_study)
        if series:
            study = with_series(study, Path(series).name, file_content(Path(series)), changes)
        settings = self._noted(study, changes).settings.updated(under).updated(changes)
        return study.until(settings["as_of"]), settings.watched()[0]

    def answer(self, loaded: tuple["Study", Settings], *parts: "Content | Blocks") -> None:
        """Print contents, or blocks that are ready, in this order."""
        from ews_app.blocks import Cautions
        from ews_app.cli.output import emit

        contents = (part(*loaded) if callable(part) else part for part in parts)
        emit(*loaded, self.as_json, *contents, [Cautions(*self.cautions)], every_note=self.every_note)


def given(**values: Any) -> dict[str, Any]:
    """The parameters that flags have set."""
    return {name: value for name, value in values.items() if value is not None}


def spread(command: Callable[..., None]) -> Callable[..., None]:
    """The command as Typer must see it: with its request's fields as arguments."""
    first, *own = inspect.signature(command).parameters.values()
    if not (isinstance(first.annotation, type) and issubclass(first.annotation, Request)):
        return command
    common = [*inspect.signature(first.annotation).parameters.values()]

    def run(**arguments: Any) -> None:
        request = first.annotation(**{item.name: arguments.pop(item.name) for item in common})
        try:
            command(request, **arguments)
        except (CannotCompute, MissingTable) as error:
            for note in by_urgency(request.notes)[: None if request.every_note else MOST_NOTES]:
                error.add_note(note)
            raise

    run.__doc__ = command.__doc__
    run.__dict__["__signature__"] = inspect.Signature([*common, *own])
    run.__annotations__ = {item.name: item.annotation for item in (*common, *own)}
    return run
