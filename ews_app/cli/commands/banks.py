from typing import Annotated

import typer

from ews_app.cli.options import Request


def command(
    request: Request,
    with_history: Annotated[
        bool, typer.Option("--history", help="Add every month's figures, the liquidity index and Amihud's measure.")
    ] = False,
    with_failures: Annotated[
        bool, typer.Option("--failures", help="Add how well each measure warned of failures.")
    ] = False,
) -> None:
    """Give the watch list: each institution as the market, its reports and a run see it."""
    from ews_app.topics.default_risk.content import warned
    from ews_app.topics.institutions.content import content
    from ews_app.topics.institutions.market import by_month
    from ews_app.topics.liquidity_index.content import content as index

    contents = [content]
    if with_history:
        contents += [by_month, index]
    if with_failures:
        contents.append(warned)
    request.answer(request.load(), *contents)
