from typing import Annotated

import typer

from ews_app.cli.options import Request

History = Annotated[bool, typer.Option("--history", help="Add every institution's figures by month.")]


def command(request: Request, with_history: History = False) -> None:
    """Find who would lack capital in a crash, and who moves the others: SRISK, MES and Delta-CoVaR."""
    from ews_app.topics.systemic.content import by_month, content

    contents = [content, by_month] if with_history else [content]
    request.answer(request.load(), *contents)
