from typing import Annotated

import typer

from ews_app.cli.scenario_options import ScenarioRequest


def command(
    request: ScenarioRequest,
    bank: Annotated[
        str | None, typer.Option("--for", metavar="INSTITUTION", help="Add this bank's cash ladder.")
    ] = None,
) -> None:
    """Rank banks, listed or not, by unrealised losses, the run that breaks them, capital and days of survival."""
    from ews_app.topics.scenario.banks import content

    request.ask(request.load(ladder_bank=bank), content)
