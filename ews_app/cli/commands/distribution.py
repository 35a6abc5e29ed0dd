from ews_app.cli.scenario_options import LimitRequest


def command(request: LimitRequest) -> None:
    """The chance of a breach over draws of three-month market moves, and where a scenario's shocks stand in history."""
    from ews_app.parts.scenario.questions import by_history
    from ews_app.topics.reverse.content import likelihood

    loaded = request.load()
    request.answer(loaded, [by_history(*loaded)], likelihood)
