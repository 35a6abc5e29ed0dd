from ews_app.cli.scenario_options import ScenarioRequest


def command(request: ScenarioRequest) -> None:
    """Which banks fail in which round as defaults spread, and what each failure alone would cost."""
    from ews_app.topics.contagion.content import content

    request.ask(request.load(), content)
