from pathlib import Path
from typing import Annotated

import typer

from ews.errors import InputError
from ews_app.cli.options import AsOf, Force, Json, Sets, changes_from

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .zip or .xlsx file to write.")]
Paths = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[STUDY]...", help="A study, files, or both; each adds to those before it. The demo if omitted."
    ),
]


def command(
    output: Output,
    paths: Paths = None,
    as_of: AsOf = None,
    sets: Sets = None,
    as_json: Json = False,
    force: Force = False,
) -> None:
    """Put files together as one study, and save it with its parameters as a zip or a workbook."""
    changes = changes_from(as_of, sets)
    from ews.reading.opening import read_paths, study_path
    from ews.study.saving import STUDY_FORMATS
    from ews.writing import check_output, holds_something, write_file
    from ews_app.blocks import Data
    from ews_app.cli.output import emit
    from ews_app.topics.data.tables import contents_table

    pack = STUDY_FORMATS.get(output.suffix.lower())
    if pack is None:
        raise InputError(f"Cannot save a study as {output.name}. End the name in .zip or .xlsx.")
    inputs = list(map(study_path, paths or [])) or [study_path(None)]
    check_output(output, *inputs)
    if holds_something(output) and not force:
        raise InputError(f"{output} exists already. Choose another name, or add --force to replace it.")
    study = read_paths(inputs, changes).result()
    settings = study.settings.updated(changes)
    known = study.until(settings["as_of"])
    write_file(output, pack(study, settings))
    document = {"output": str(output), "tables": {name: {"rows": len(table)} for name, table in study.tables.items()}}
    emit(
        known,
        settings,
        as_json,
        [Data(lambda: document), f"Saved as {output}.", contents_table(study)],
        every_note=True,
    )
