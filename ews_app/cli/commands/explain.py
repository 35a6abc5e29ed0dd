from typing import Annotated

import typer

from ews_app.cli.scenario_options import For, ScenarioRequest


def command(
    request: ScenarioRequest,
    outcome: Annotated[
        str | None, typer.Option(metavar="NAME", help="pd, discount, banks_sunk, capital_ratio, ...")
    ] = None,
    whom: For = None,
) -> None:
    """Why a scenario moves an outcome: by shock and by channel, and how far that rests on the assumptions."""
    from ews_app.parts.scenario.questions import passed_over
    from ews_app.topics.why.content import assumptions, causes

    request.ask(request.load(outcome=outcome, outcome_for=whom), causes, assumptions, passed_over, example=True)
