"""Blocks as text on standard output."""

from collections.abc import Iterable

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table as RichTable

from ews.text import printable
from ews_app.blocks import Block, Gap, NoteTable, Section, Text
from ews_app.table import Table


def print_blocks(blocks: Iterable[Block]) -> None:
    """A section's title waits for its first sentence or table. A reason that stops several parts is told once."""
    console = Console(markup=False, emoji=False, highlight=False)
    title = ""
    told = set()
    for block in blocks:
        if isinstance(block, Section):
            title = block.title if block.title and not block.folded else title
        elif isinstance(block, Gap):
            block, title = (None, "") if str(block.error) in told else (str(block.error), title)
            told.add(block)
        elif isinstance(block, Text):
            block = "" if getattr(block, "implied", False) else block.whole
        elif isinstance(block, NoteTable):
            block = block.table
        if isinstance(block, str | Table) and block:
            if title and title != getattr(block, "title", None):
                console.print(printable(title).upper(), end="\n\n", soft_wrap=True)
            title = ""
            if isinstance(block, Table):
                _print_table(console, block)
            else:
                console.print(printable(block), end="\n\n", soft_wrap=not console.is_terminal)


def _print_table(console: Console, table: Table) -> None:
    """Headers and long text wrap. The table takes the width it needs, so that no figure is ever cut short."""
    drawn = RichTable(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    cells = [[printable(cell) for cell in row] for row in table.cells()]
    for position, column in enumerate(table.columns):
        label = printable(column.label)
        longest = max(cell_len(row[position]) for row in cells)
        figures = table.holds_figures(column)
        width = max(1, *map(cell_len, label.split()), longest if figures else min(longest, 40))
        drawn.add_column(label, justify="right" if figures else "left", overflow="fold", width=width)
    for row in cells:
        drawn.add_row(*row)
    unbounded = Console(markup=False, emoji=False, highlight=False, width=100_000, height=25)
    unbounded.print(printable(table.title), style="bold")
    unbounded.print(drawn)
    console.print(printable(table.note) + "\n" if table.note else "", style="dim")
