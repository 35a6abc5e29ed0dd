from pathlib import Path
from typing import Annotated

import typer

from ews.errors import InputError
from ews_app.cli.options import Force
from ews_app.cli.scenario_options import ScenarioRequest


def command(
    request: ScenarioRequest,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Also save the scenario as a file.")] = None,
    force: Force = False,
) -> None:
    """Run a what-if scenario, and show the baseline beside it."""
    from ews.writing import check_output, holds_something, write_file
    from ews_app.blocks import Blocks
    from ews_app.topics.scenario.content import content
    from scenarios.files import scenario_toml, with_assumptions

    if save:
        check_output(save, *request.inputs())
        if holds_something(save) and not force and not _is_scenario(save):
            raise InputError(f"{save} exists, and is no scenario. Choose another name, or add --force to replace it.")
    study, settings = request.load()

    def saved(path: Path) -> Blocks:
        """Last, so that a scenario that fails is not saved."""
        write_file(path, scenario_toml(with_assumptions(study, settings)).encode())
        yield f"Saved the scenario as {path}."

    request.ask((study, settings), content, lambda *_: saved(save) if save else ())


def _is_scenario(path: Path) -> bool:
    from scenarios import load_scenario

    try:
        load_scenario(path)
    except InputError:
        return False
    return True
