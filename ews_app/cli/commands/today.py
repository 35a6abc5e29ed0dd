from typing import Annotated

import typer

from ews_app.cli.options import Request

WORSE = 3  # Errors end with 2.
Since = Annotated[str | None, typer.Option("--since", metavar="DATE", help="Compare with this date, not a month ago.")]
_WORSE_HELP = (
    f"End with status {WORSE} if a light has worsened, an institution has failed or a large one is newly flagged."
)
FailIfWorse = Annotated[bool, typer.Option("--fail-if-worse", help=_WORSE_HELP)]


def command(request: Request, since: Since = None, fail_if_worse: FailIfWorse = False) -> None:
    """Where we stand: is the system fragile, are markets under strain, and who is weakest?"""
    from ews.lights import lights
    from ews_app.topics.today import content

    loaded = request.load(**({"since": since} if since else {}))
    request.answer(loaded, content.command)
    if fail_if_worse and lights(*loaded).worsened:
        raise typer.Exit(WORSE)
