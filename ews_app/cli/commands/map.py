from typing import Annotated

import typer

from ews_app.cli.scenario_options import LimitRequest


def command(
    request: LimitRequest,
    across: Annotated[str | None, typer.Option(metavar="SHOCK", help="The horizontal axis's shock.")] = None,
    up: Annotated[str | None, typer.Option(metavar="SHOCK", help="The vertical axis's shock.")] = None,
) -> None:
    """An outcome over a grid of two shocks, and where it breaches a limit."""
    from ews_app.parts.scenario.questions import by_axes
    from ews_app.topics.reverse.content import mapped

    loaded = request.load(map_across=across, map_up=up)
    request.answer(loaded, [by_axes(*loaded)], mapped)
