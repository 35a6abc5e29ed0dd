from pathlib import Path
from typing import Annotated

import typer

from ews.errors import InputError
from ews_app.cli.options import Json

What = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[WHAT]...", help="Any of outlook (BIS, OECD), banks (FDIC, US Treasury), ecb and ofr (market stress)."
    ),
]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="STUDY", help="A new folder, .zip or .xlsx.")]
Country = Annotated[str | None, typer.Option(metavar="NAME", help="The country that the outlook opens on.")]
Since = Annotated[
    int | None, typer.Option(min=1992, max=2200, metavar="YEAR", help="The first year of banks' reports.")
]
Update = Annotated[Path | None, typer.Option(metavar="STUDY", help="Extend a fetched study, and report revisions.")]


def command(
    what: What = None,
    output: Output = None,
    country: Country = None,
    since: Since = None,
    update: Update = None,
    as_json: Json = False,
) -> None:
    """Build a study from public data, or bring one up to date. No other command uses the network."""
    import datetime as dt

    from ews.fetching.building import about_country, country_named, fetched
    from ews.fetching.updating import updated
    from ews.reading.opening import open_study
    from ews.writing import check_output, write_study
    from ews_app.cli.output import emit, progress_line
    from ews_app.topics.data import fetching

    if update is not None:
        if what or country or since or not update.exists():
            raise InputError("--update takes the path of a fetched study, which itself says what to fetch.")
        if output and _new(output).parent.is_dir():
            check_output(output, update)
        output = output or update
        with progress_line():
            change = updated(open_study(update))
        write_study(change.study, output)
        study = open_study(output)
        blocks = fetching.update_report(change, output)
    else:
        names = list(what or [])
        if country:
            names.append("outlook")
        if not names or (since and "banks" not in names):
            raise InputError("Say what to fetch: outlook, banks, ecb or ofr. --since goes with banks.")
        output = _new(output or Path("_".join(dict.fromkeys(names))))
        chosen = country and country_named(country)
        with progress_line():
            study = fetched(names, dt.date(since, 1, 1) if since else None)
        write_study(study := about_country(study, chosen) if chosen else study, output)
        blocks = fetching.report(study, output)
    emit(study, study.settings.watched()[0], as_json, blocks, every_note=True)


def _new(path: Path) -> Path:
    if path.exists():
        raise InputError(f"{path} exists already. Extend it with --update, or choose another name with -o.")
    return path
