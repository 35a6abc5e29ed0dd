from contextlib import suppress
from functools import partial
from typing import Annotated

import typer

from ews.errors import CannotCompute
from ews.parameters import lookup
from ews_app.cli.options import Request

Series = Annotated[
    str | None, typer.Option("--series", metavar="FILE", help="Study your own series: dates, then a column each.")
]
Questions = Annotated[
    list[str] | None,
    typer.Option("--question", metavar="NAME", help="Only common, links, persistence or economy. Repeatable."),
]


def command(request: Request, series: Series = None, question: Questions = None) -> None:
    """Find how much liquidity stress is common, who passes it to whom, whether it lasts, and what it foretells."""
    from ews.parameters.spelling import setting
    from ews.spillover.sector_series import all_series
    from ews_app.blocks import JSON, Section
    from ews_app.topics.spillover.content import QUESTIONS, sample

    if series:
        request.sets = ["spillover_measure=series", *(request.sets or [])]
    study, settings = request.load_with_series(series, alone=True)
    asked = dict.fromkeys(map(lookup("spillover_question").parse, question or QUESTIONS))
    with suppress(CannotCompute):
        all_series(study, settings)  # A missing table is an error here, since no part could be answered.
    described = Section("", partial(sample, study, settings), JSON, key="sample", nulls=["sectors"])
    answers = (Section(setting("spillover_question", q), partial(QUESTIONS[q], study, settings)) for q in asked)
    request.answer((study, settings), [described], answers)
