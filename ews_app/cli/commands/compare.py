from typing import Annotated

import typer

from ews_app.cli.options import Request


def command(
    request: Request,
    sources: Annotated[
        list[str] | None,
        typer.Option("--scenario", metavar="FILE_OR_PRESET", help="Up to four. Four presets if omitted."),
    ] = None,
) -> None:
    """Up to four scenarios side by side."""
    from ews_app.topics.compare.content import side_by_side
    from scenarios import compare, load_scenario

    chosen = [load_scenario(source) for source in sources] if sources else None
    request.answer(
        request.load(), lambda study, settings: side_by_side(study, settings, compare(study, chosen, settings))
    )
