from pathlib import Path

from ews_app.cli.options import Request, changes_from


def command(request: Request) -> None:
    """Show what a file or a study holds, as it was read, and what can be done with it."""
    changes = changes_from(request.as_of, request.sets)
    path = request.path
    from ews.reading.mapping import ROLES
    from ews.reading.opening import read_path
    from ews_app.blocks import Block, Cautions, Data
    from ews_app.topics.data.content import content
    from ews_app.topics.data.series import series_in, series_table

    reading = read_path(path, changes)
    settings = reading.result().settings.updated(changes)
    study = reading.result().until(settings["as_of"])
    files = [
        {"source": part.source, "role": role, "columns": part.columns.get(role, {})}
        for part in reading.parts
        for role in dict.fromkeys([part.role, *(name for name in part.tables if name in ROLES)])
    ]
    read: list[Block] = [Data(lambda: {"files": files})]
    if path and Path(path).is_file() and sum(part.named for part in reading.parts) < 2:
        series, faults = series_in(reading.parts, study.as_of)
        read += [Data(lambda: {"series": series}), series_table(series), Cautions(*faults)]
    request.answer((study, settings), read, content)
