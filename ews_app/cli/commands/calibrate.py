from ews_app.cli.options import Request, changes_from


def command(request: Request) -> None:
    """Find any indicator's warning threshold from past crises, and rank the columns: --set signal=NAME."""
    from ews.signals import OPTION
    from ews_app.topics.thresholds.content import command as content

    # The option is `signal`'s default, so only here can it be seen to have been asked for.
    named = {"indicator": OPTION} if changes_from(request.as_of, request.sets).get("signal") == OPTION else {}
    request.answer(request.load_with_series(None, alone=True, **named), content)
