from pathlib import Path
from typing import Annotated, Any

import typer

from ews.errors import InputError
from ews_app.cli.options import AsOf, Force, Json, Sets, changes_from

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The .zip or .xlsx file to write.")]
Replace = Annotated[
    list[str] | None,
    typer.Option("--replace", metavar="TABLE", help="Put the added files' table in place of the study's. Repeatable."),
]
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
    replace: Replace = None,
) -> None:
    """Put files together as one study, and save it with its parameters as a zip or a workbook."""
    changes = changes_from(as_of, sets)
    from ews.reading.opening import read_paths, study_path
    from ews.study.saving import STUDY_FORMATS
    from ews.writing import check_output, holds_something, write_file
    from ews_app.blocks import Block, Data
    from ews_app.cli.output import emit
    from ews_app.topics.data.tables import contents_table, revisions_table

    pack = STUDY_FORMATS.get(output.suffix.lower())
    if pack is None:
        raise InputError(f"Cannot save a study as {output.name}. End the name in .zip or .xlsx.")
    inputs = list(map(study_path, paths or [])) or [study_path(None)]
    check_output(output, *inputs)
    if holds_something(output) and not force:
        raise InputError(f"{output} exists already. Choose another name, or add --force to replace it.")
    reading = read_paths(inputs, changes, replace or ())
    study = reading.result()
    settings = study.settings.updated(changes)
    known = study.until(settings["as_of"])
    write_file(output, pack(study, settings))
    rows = {name: {"rows": len(table)} for name, table in study.tables.items()}
    document: dict[str, Any] = {"output": str(output), "tables": rows}
    blocks: list[Block] = [Data(lambda: document), f"Saved as {output}.", contents_table(study)]
    if (added := reading.changes) is not None:
        document["changes"] = {"summary": added.summary, "new_rows": added.new, "new_banks": added.banks}
        document["changes"]["revisions"] = added.listed()
        blocks[1:2] = [f"{added.summary}. Saved as {output}.", revisions_table(added)]
    emit(known, settings, as_json, blocks, every_note=True)
