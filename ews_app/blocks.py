"""What an analysis says, as blocks. Every outlet draws the same blocks, and passes over those that it has no use for.

A bare string is a paragraph. What is costly is held as a function, which only an outlet that needs it calls.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Flag, auto
from functools import cached_property, partial
from typing import Any, cast

from ews.errors import CannotCompute, EwsError, MissingTable
from ews.parameters import Choice, Settings
from ews.study import Study
from ews_app.charts import Figure
from ews_app.table import Table
from ews_app.views import VIEWS, view_or_parameter


class Outlet(Flag):
    PAGE = auto()
    TERMINAL = auto()
    JSON = auto()
    NOTE = auto()  # The briefing as PDF or HTML.
    WORKBOOK = auto()


PAGE, TERMINAL, JSON, NOTE, WORKBOOK = Outlet
EVERYWHERE = ~Outlet(0)
DETAIL = PAGE | WORKBOOK  # Too long or too slow for a command, unless a flag asks for it.


@dataclass(frozen=True)
class Text:
    """A paragraph under a bold `lead`. With `brief`, it is in the briefing's note too, under that lead."""

    text: str
    _: KW_ONLY
    lead: str = ""
    brief: str = ""

    @property
    def whole(self) -> str:
        return f"{self.lead} {self.text}".strip()


@dataclass(frozen=True)
class Answer(Text):
    """What a page's title asks, in about 25 words: the bold `lead` is the answer, and `text` is what follows from it.

    `alarm` says whether it is a warning; None is for an answer that is neither that nor an all-clear.
    """

    alarm: bool | None = None
    amber: bool = False


class Caption(Text):
    """Small print."""


@dataclass(frozen=True)
class Context(Caption):
    """What the rest of its section's tables are about. The workbook repeats it in each of their notes.

    It is `implied` where a page or a terminal makes that plain already.
    """

    implied: bool = False


@dataclass(frozen=True)
class NoteTable:
    """A table that is in the briefing's note too."""

    table: Table


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str | int
    note: str = ""
    help: str | None = None


class Figures:
    """Key figures in a row. Those of a `chain` each lead to the next."""

    def __init__(self, *figures: KeyFigure, chain: bool = False) -> None:
        self.figures = figures
        self.chain = chain


@dataclass(frozen=True)
class Chart:
    """`draw` gives a figure, panels by their titles, or None for none. A `note` of None is the figure's description.

    With a `title`, it is in the briefing's note too, at `height`.
    """

    draw: Callable[[], Figure | Mapping[str, Figure] | None]
    note: str | None = ""
    title: str = ""
    height: int = 140

    @cached_property
    def panels(self) -> Mapping[str, Figure]:
        drawn = self.draw()
        return {"": drawn} if isinstance(drawn, Figure) else drawn or {}


class Cautions:
    """What to know before quoting the figures. Each outlet gathers them in one place, and tells each once."""

    def __init__(self, *texts: str) -> None:
        self.texts = texts


@dataclass(frozen=True)
class BriefingSentence:
    """A point of the briefing's finding. One with no topic gives only its figures."""

    topic: str
    sentence: str
    figures: Sequence[KeyFigure] = ()


@dataclass(frozen=True)
class Data:
    """Keys of a command's JSON. They are public, so they are spelt out, and do not follow a table's labels."""

    document: Callable[[], Mapping[str, Any]]


@dataclass(frozen=True)
class Widget:
    """A control for the view or parameter `name`.

    `options` are the choices that the study offers, with their labels if a mapping. `shown` stands in for an unset
    value. A number gets a slider over `span` or its usual range, or a box if `typed`. `also` gives, for a new value,
    what else to set; `sets` gives all that is set, and then `shown` is always the value. `place` tells apart two
    widgets for one parameter. `empty` says what no names mean.
    """

    name: str
    options: Sequence[Any] | Mapping[Any, str] | None = None
    _: KW_ONLY
    label: str | None = None
    help: str | None = None
    shown: Any = None
    span: tuple[Any, Any] | None = None
    step: float | None = None
    typed: bool = False
    also: Callable[[Any], Mapping[str, Any]] = lambda _: {}
    sets: Callable[[Any], Mapping[str, Any]] | None = None
    place: str = ""
    empty: str = "All"


class Controls:
    """Widgets in rows of `across`. With `below`, the answer and figures that follow are drawn above them."""

    def __init__(self, *widgets: str | Widget, across: int = 3, typed: bool = False, below: bool = False) -> None:
        self.widgets = [Widget(item, typed=typed) if isinstance(item, str) else item for item in widgets]
        self.across = across
        self.below = below


class Custom:
    """On a page, `function(visit, *arguments)` of `editors.py` in `ews_app.<package>`. Others get `instead`."""

    def __init__(self, package: str, function: str, *arguments: Any, instead: "Block" = None) -> None:
        self.module = f"ews_app.{package}.editors"
        self.function = function
        self.arguments = arguments
        self.instead = instead


class Row:
    """Cells side by side, on a page."""

    def __init__(self, *cells: "Block | list[Block]", widths: Sequence[int] | None = None) -> None:
        self.cells = [cell if isinstance(cell, list) else [cell] for cell in cells]
        self.widths = widths


class Card:
    """On a page, blocks in a frame under a short `title`. Cards in a row are of one height.

    A `light` beside the title is a colour, or "none", and its words.
    """

    def __init__(self, title: str, *blocks: "Block", light: tuple[str, str] | None = None) -> None:
        self.title = title
        self.light = light
        self.blocks = blocks


@dataclass(frozen=True)
class Link:
    """To the page with this `path`, in the same state."""

    path: str
    label: str


@dataclass(frozen=True)
class Section:
    """Blocks that are computed only for the `outlets` named, and that fail alone, with their reason.

    A page computes a `folded` one while it is open, and a `late` one after all else, showing those words meanwhile.
    One at the `foot` is drawn last, whatever fails. In JSON its data go under `key`, if any, beside a `reason`;
    where there is one, `nulls` are the keys that stand empty.
    """

    title: str
    body: Callable[[], "Blocks"]
    outlets: Outlet = ~NOTE
    _: KW_ONLY
    folded: bool = False
    late: str = ""
    foot: bool = False
    key: str = ""
    nulls: Sequence[str] = ()


@dataclass(frozen=True)
class Tabs:
    """A page shows the content that the view or parameter `name` chooses, and the workbook all."""

    name: str
    contents: Mapping[str, "Content"]

    def label(self, tab: str) -> str:
        return cast(Choice, view_or_parameter(self.name)).options[tab]


@dataclass(frozen=True)
class Viewed:
    """A block that depends on the view `name`. A page builds it for the reader's choice, and others for the default."""

    name: str
    build: Callable[[Any], "Block"]


@dataclass(frozen=True)
class Gap:
    """What `walk` gives for a section that failed."""

    section: Section
    error: EwsError


class End:
    """What `walk` gives after a section's blocks."""


Leaf = (
    str | Text | Figures | Table | NoteTable | End | Chart | Cautions | BriefingSentence | Data | Controls | Tabs | Gap
)
Block = Leaf | Custom | Viewed | Row | Card | Link | Section | None
Blocks = Iterable[Block]
Content = Callable[[Study, Settings], Blocks]
fold = partial(Section, folded=True)


def only(outlets: Outlet, *blocks: Block) -> Section:
    return Section("", lambda: blocks, outlets)


def adjust(title: str, *blocks: Block) -> Section:
    """Controls at the foot of a page. Yield them first, so that they are there to mend a setting that fails."""
    return Section(title, lambda: blocks, PAGE, folded=True, foot=True)


def tables(*shown: Table, outlets: Outlet = ~NOTE) -> Section:
    """Tables folded away under the first one's title."""
    return fold(shown[0].title, lambda: shown, outlets)


def is_blank(block: Block) -> bool:
    table = block.table if isinstance(block, NoteTable) else block
    return table.frame.empty if isinstance(table, Table) else not block


def walk(blocks: Blocks, outlet: Outlet) -> Iterator[Leaf | Section]:
    """The blocks in reading order, for any outlet but the page. A section comes before its own blocks."""
    for block in filter(None, blocks):
        if isinstance(block, Custom):
            yield from walk([block.instead], outlet)
        elif isinstance(block, Viewed):
            yield from walk([block.build(VIEWS[block.name].default)], outlet)
        elif isinstance(block, Row):
            yield from walk((item for cell in block.cells for item in cell), outlet)
        elif isinstance(block, Card):
            yield from walk(block.blocks, outlet)
        elif isinstance(block, Section):
            if outlet in block.outlets:
                yield from _opened(block, outlet)
        elif not isinstance(block, Link) and not is_blank(block):
            yield block


def _opened(section: Section, outlet: Outlet) -> Iterator[Leaf | Section]:
    """Bad input stops a command. It does not stop the workbook, whose note has been written without that part."""
    yield section
    keyed = outlet is JSON and section.key
    gaps = (EwsError,) if outlet is WORKBOOK else (MissingTable, CannotCompute)
    try:
        found = walk(section.body(), outlet)
        if keyed:
            inside = list(found)
            document = {"reason": None, **merged(inside)}
            found = iter([Data(lambda: {section.key: document}), *(b for b in inside if not isinstance(b, Data))])
        yield from found
    except gaps as error:
        if keyed:
            failed = {section.key: {**dict.fromkeys(section.nulls), "reason": str(error)}}
            yield Data(lambda: failed)
        else:
            yield Gap(section, error)
    yield End()


def merged(blocks: Iterable[Leaf | Section]) -> dict[str, Any]:
    return {key: value for block in blocks if isinstance(block, Data) for key, value in block.document().items()}
