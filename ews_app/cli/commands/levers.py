from typing import Annotated

import typer

from ews_app.cli.scenario_options import LimitRequest


def command(
    request: LimitRequest,
    capital: Annotated[str | None, typer.Option(metavar="PERCENT", help="New equity, in % of assets.")] = None,
    buffer: Annotated[str | None, typer.Option(metavar="PERCENT", help="More liquid assets, in % of assets.")] = None,
    relief: Annotated[str | None, typer.Option(metavar="POINTS", help="Taken off the rise in haircuts.")] = None,
) -> None:
    """A scenario's outcome with and without added capital, a larger buffer, relief on haircuts and public support."""
    from ews_app.parts.scenario.questions import passed_over
    from ews_app.topics.why.content import levers

    request.ask(
        request.load(capital_added=capital, buffer_added=buffer, haircut_relief=relief),
        levers,
        passed_over,
        example=True,
    )
