import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any
from urllib.parse import urlsplit

import typer

from ews.errors import InputError, quoted
from ews_app.cli.options import Force
from ews_app.cli.scenario_options import LimitRequest
from ews_app.outlets.briefing.formats import FORMATS, render

if TYPE_CHECKING:
    from ews_app.outlets.briefing.model import Briefing

Outputs = Annotated[
    list[Path] | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .pdf, .html or .xlsx file. Repeatable."),
]
Site = Annotated[str, typer.Option("--site", metavar="ADDRESS", help="Where the app runs, for the briefing's link.")]


def command(
    request: LimitRequest, outputs: Outputs = None, site: Site = "http://localhost:8501", force: Force = False
) -> None:
    """Write the committee's briefing as PDF or HTML, or every table as a workbook."""
    files = {file: _extension(file, request.inputs(), force) for file in outputs or []}
    _check_site(site)

    from ews.cautions import Concern
    from ews.writing import write_file
    from ews_app.blocks import Cautions, Data
    from ews_app.cli.output import progress_line
    from ews_app.outlets.briefing.compose import compose
    from ews_app.outlets.briefing.model import by_reason
    from ews_app.shell import links

    study, settings = request.load()
    query = links.write_query(study, _bundled_name(request.path), settings)
    link = links.address(site, "briefing", links.dated(query, study))
    with progress_line():
        briefing = compose(study, settings, link)
        contents = render(briefing, files.values())
    for file, extension in files.items():
        write_file(file, contents[extension])
    written = [f"Wrote {file}" for file in files] or ["No file was written. Add -o briefing.pdf, .html or .xlsx."]
    lines = [f"{briefing.finding.headline}.", *briefing.finding.points.values(), *written]
    warnings = [
        text if text in study.notes else Concern.of(text).mark(f"{subject}: {text}")
        for subject, texts in briefing.warnings.items()
        for text in texts
    ]
    gaps = [f"Not covered: {gap.lead} {gap.text}" for gap in by_reason(briefing.unavailable)]
    request.answer((study, settings), [Data(lambda: _document(briefing, files)), *lines, Cautions(*warnings, *gaps)])


def _extension(file: Path, inputs: list[Path], force: bool) -> str:
    """Refuse a file that cannot or must not be written, before the wait."""
    from ews.writing import check_output, holds_something

    extension = file.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        raise InputError(f"Cannot tell the format of {quoted(file)}. End its name in .pdf, .html or .xlsx.")
    check_output(file, *inputs)
    if extension == "xlsx" and holds_something(file) and not force and not _is_our_workbook(file):
        raise InputError(f"{file} exists, and is no earlier report. Choose another name, or add --force to replace it.")
    return extension


def _is_our_workbook(file: Path) -> bool:
    """Any other may be a study, or somebody's work. A report has its data's fingerprint among its properties."""
    try:
        with zipfile.ZipFile(file) as book, book.open("docProps/core.xml") as properties:
            return b"Data fingerprint" in properties.read(10_000)
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


def _check_site(site: str) -> None:
    try:
        parts = urlsplit(site)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.netloc or set(site) & set("?# \t\r\n"):
        raise InputError(f"--site cannot be {quoted(site)}. Give the app's address, such as https://ews.example.org.")


def _bundled_name(path: str | None) -> str | None:
    """The name by which a link can ask for the study, if it is one of those under `data/`."""
    from ews.reading.opening import DEMO, bundled_studies

    if path is None:
        return DEMO
    if not Path(path).exists():
        return path  # It opened, so it was opened by name.
    return next((name for name, folder in bundled_studies().items() if folder.samefile(path)), None)


def _document(briefing: "Briefing", files: dict[Path, str]) -> dict[str, Any]:
    finding = briefing.finding
    return {
        "files": [{"path": str(file), "format": extension} for file, extension in files.items()],
        "finding": {
            "headline": finding.headline,
            "lights": finding.lights,
            "points": list(finding.points.values()),
        },
        "unavailable": [{"subject": subject, "reason": reason} for subject, reason in briefing.unavailable.items()],
        "link": briefing.link,
    }
