from ews_app.cli.scenario_options import LimitRequest


def command(request: LimitRequest) -> None:
    """Reverse stress test: the smallest multiple of a scenario, and the most plausible mix, that breach a limit."""
    from ews_app.parts.scenario.questions import passed_over
    from ews_app.topics.reverse.content import both

    request.ask(request.load(), both, passed_over)
