from typing import Annotated

import typer

from ews_app.cli.options import Request


def command(
    request: Request,
    explain: Annotated[
        bool, typer.Option("--explain", help="Instead, regress distance to default on the ratios.")
    ] = False,
    factors: Annotated[bool, typer.Option("--factors", help="Instead, list the line items and their factors.")] = False,
) -> None:
    """Give each institution's LCR, NSFR and traditional liquidity ratios."""
    from ews.errors import InputError
    from ews_app.topics.default_risk.content import explained
    from ews_app.topics.ratios import content

    if explain and factors:
        raise InputError("--explain and --factors give different results. Choose one.")
    if explain:
        request.answer(request.load(), explained)
    elif factors:
        request.answer(request.load(), content.factors)
    else:
        request.answer(request.load(), content.content)
