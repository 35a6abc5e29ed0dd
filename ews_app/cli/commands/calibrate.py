from ews_app.cli.options import Request


def command(request: Request) -> None:
    """Find any indicator's warning threshold from past crises, and rank the columns: --set signal=NAME."""
    from ews_app.topics.thresholds.content import command as content

    request.answer(request.load_with_series(None, alone=True), content)
