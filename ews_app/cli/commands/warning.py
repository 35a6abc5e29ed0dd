from typing import Annotated

import typer

from ews_app.cli.options import Request

Evidence = Annotated[
    bool,
    typer.Option("--evidence", help="Also print the grid, paired tests, sub-samples, crisis windows and summaries."),
]


def command(request: Request, with_evidence: Evidence = False) -> None:
    """Judge a signal against past declines, and read it today: the option, or --set signal=NAME."""
    from ews_app.topics.evidence.content import content as evidence
    from ews_app.topics.warning.content import content

    request.answer(request.load(), content, evidence if with_evidence or request.as_json else ())
