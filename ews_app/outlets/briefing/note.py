"""The briefing as a note to read: one layout, typeset as PDF or written as HTML."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ews import __version__
from ews.cautions import Concern
from ews.text import counted, day
from ews_app.blocks import Chart, Text
from ews_app.outlets.briefing import drawing, fonts, jobs
from ews_app.outlets.briefing.model import Briefing, NoteBlock, by_reason, paragraph
from ews_app.outlets.briefing.ranking import ranked
from ews_app.table import Table

TITLE = "Liquidity briefing"
WARNINGS_TITLE = "Before you quote these figures"
ANNEX_TITLE = "Annex: further cautions"
UNAVAILABLE_TITLE = "What this briefing could not cover"
_PAGE_CHARACTERS = 120  # Across a table in the PDF.
LINK_NOTE = (
    "The link opens this briefing in the app, with the same settings. It holds no data: a reader whose site lacks "
    "them is asked for the file, which must match the fingerprint."
)


def _widths(labels: list[str], cells: list[list[str]], figures: list[bool]) -> list[float]:
    """In characters. Headers wrap; so does text, if the page is too narrow for all of it; figures never do."""
    least = []
    spare = []
    for place, (label, figure) in enumerate(zip(labels, figures, strict=True)):
        longest = max((len(row[place]) for row in cells), default=0)
        fixed = max(*map(len, label.split() or [""]), longest if figure else min(longest, 16), 4)
        least.append(fixed + (3 if figure else 5))
        spare.append(max(min(longest, 80) - fixed, 0))
    share = min(max(_PAGE_CHARACTERS - sum(least), 0) / max(sum(spare), 1), 1)
    return [width + share * more for width, more in zip(least, spare, strict=True)]


def _table(table: Table) -> dict[str, Any]:
    figures = [table.holds_figures(column) for column in table.columns]
    cells = table.cells()
    labels = [column.label for column in table.columns]
    widths = _widths(labels, cells, figures)
    columns = [{"label": a, "right": b, "width": c} for a, b, c in zip(labels, figures, widths, strict=True)]
    return {"kind": "table", "title": table.title, "note": table.note, "columns": columns, "rows": cells}


def _block(block: NoteBlock, source: str) -> dict[str, Any]:
    if isinstance(block, Text):
        return {"kind": "text", "lead": block.lead, "text": block.text}
    if isinstance(block, Table):
        return _table(block)
    panels = [{"title": title, "alt": figure.description} for title, figure in block.panels.items()]
    note = f"{block.note} {source}".strip()
    return {"kind": "chart", "title": block.title, "note": note, "across": len(panels), "panels": panels}


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return drawing.printable(value) if isinstance(value, str) else value


def chapters(briefing: Briefing) -> dict[str, list[NoteBlock]]:
    assumed: list[NoteBlock] = [briefing.assumptions] if len(briefing.assumptions.frame) else []
    return {title: blocks for title, blocks in (briefing.chapters | {"Assumptions": assumed}).items() if blocks}


def closing(briefing: Briefing) -> dict[str, list[Text]]:
    """The lists that end the note, by their titles."""
    warnings = [
        paragraph(f"{subject}: {kind.lower()}" if (kind := Concern.of(text).value) else subject, text)
        for subject, text in ranked(briefing.warnings)[0]
    ]
    lists = {WARNINGS_TITLE: warnings, UNAVAILABLE_TITLE: by_reason(briefing.unavailable)}
    return {title: points for title, points in lists.items() if points}


def annex(briefing: Briefing) -> list[Text]:
    """The cautions that are not among the foremost."""
    return [paragraph(subject, " ".join(texts)) for subject, texts in ranked(briefing.warnings)[1].items()]


def preamble(briefing: Briefing, title: str) -> list[Text]:
    """What stands above one of the closing lists."""
    more = sum(map(len, ranked(briefing.warnings)[1].values()))
    said = f"These bear most on the figures, the gravest first. The annex has {counted(more, 'further caution')}."
    return [Text(said)] if title == WARNINGS_TITLE and more else []


def _list(points: list[Text]) -> dict[str, Any]:
    return {"kind": "list", "points": [(point.lead, point.text) for point in points]}


def _words(briefing: Briefing) -> dict[str, Any]:
    """Everything in the note but its drawings, as plain data."""
    source = f"Source: {briefing.study.name}" + (" (fictional data)." if briefing.study.fictional else ".")
    sections = [(title, [_block(block, source) for block in blocks]) for title, blocks in chapters(briefing).items()]
    for title, points in closing(briefing).items():
        sections.append((title, [*(_block(text, source) for text in preamble(briefing, title)), _list(points)]))
    counts: Counter[str] = Counter()
    for block in (block for _, blocks in sections for block in blocks if "title" in block):
        counts[block["kind"]] += 1
        block["number"] = f"{block['kind'].capitalize()} {counts[block['kind']]}"
    finding = briefing.finding
    return _printable(
        {
            "title": TITLE,
            "subtitle": briefing.subtitle,
            "notice": briefing.notice,
            "notice_label": briefing.notice_label,
            "fictional": briefing.study.fictional,
            "headline": finding.headline,
            "alarm": finding.alarm,
            "amber": finding.amber,
            "points": list(finding.points.items()),
            "figures": [{"label": f.label, "value": str(f.value), "note": f.note} for f in finding.figures],
            "sections": [{"title": title, "blocks": blocks} for title, blocks in sections],
            "annex": {"title": ANNEX_TITLE, **_list(annex(briefing))},
            "prepared": day(briefing.prepared),
            "version": __version__,
            "fingerprint": briefing.study.fingerprint,
            "link": briefing.link,
            "link_note": LINK_NOTE,
        }
    )


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _strings(item)


def _charts(briefing: Briefing) -> list[Chart]:
    return [block for blocks in briefing.chapters.values() for block in blocks if isinstance(block, Chart)]


def texts(briefing: Briefing) -> Iterator[str]:
    """Every text that the note may show, its charts' labels included."""
    yield from _strings(_words(briefing))
    for frame in (f for chart in _charts(briefing) for figure in chart.panels.values() for f in figure.data.values()):
        for _, column in frame.select_dtypes(exclude=["number", "datetime", "bool"]).items():
            yield from map(str, column.dropna().unique())


def layout(briefing: Briefing) -> dict[str, Any]:
    """The note with its charts drawn, for `as_pdf` and `as_html`."""
    document = _words(briefing)
    specs = [
        drawing.printed(figure.of(briefing.study), len(chart.panels), chart.height)
        for chart in _charts(briefing)
        for figure in chart.panels.values()
    ]
    panels = [p for section in document["sections"] for block in section["blocks"] for p in block.get("panels", ())]
    for panel, svg in zip(panels, drawing.draw(specs), strict=True):
        panel["svg"] = svg
    return document


def as_pdf(document: dict[str, Any]) -> bytes:
    """The machine's own fonts are consulted only for characters that ours lack."""
    needs_more = bool(fonts.lacking(_strings(document)))
    whole = document | {"fonts": fonts.FAMILIES}
    return jobs.run("typeset", document=whole, folders=fonts.folders(), system_fonts=needs_more)


def as_html(document: dict[str, Any]) -> bytes:
    """One file with its charts and fonts inside, and no script."""
    import jinja2

    loader = jinja2.PackageLoader("ews_app.outlets.briefing")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.get_template("briefing.html")
    shown = html.unescape(re.sub("<[^>]*>", "", template.render(document, families=fonts.CSS_FAMILIES, faces=[])))
    return template.render(document, families=fonts.CSS_FAMILIES, faces=fonts.embedded([shown])).encode()
