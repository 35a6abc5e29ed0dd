"""Results to standard output, as JSON or tables; everything else to standard error."""

import sys
from collections.abc import Sequence
from functools import partial
from itertools import chain

from ews import progress
from ews.cautions import by_urgency
from ews.parameters import Settings
from ews.study import Study
from ews.text import day, percent, printable
from ews_app.blocks import JSON, TERMINAL, Blocks, Cautions, Gap, merged, walk
from ews_app.cli.options import MOST_NOTES
from ews_app.outlets.json import as_json
from ews_app.outlets.terminal import print_blocks
from ews_app.unused import unused_warning


def _progress_line(task: str, done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"{task}: {percent(done / total, 0)}" if done < total else ""
        print(f"\r{line:<70}\r", end="", file=sys.stderr, flush=True)


progress_line = partial(progress.listening, _progress_line)


def emit(study: Study, settings: Settings, wants_json: bool, *parts: Blocks, every_note: bool = False) -> None:
    """Nothing is printed until all is computed, so a command that fails prints one message."""
    with progress_line():
        blocks = list(walk(chain(*parts), JSON if wants_json else TERMINAL))
        document = merged(blocks) if wants_json else {}
    texts = [study.notice, *study.notes]
    for block in blocks:
        if isinstance(block, Cautions):
            texts += block.texts
        elif isinstance(block, Gap) and wants_json:
            texts.append(str(block.error))
    unused = unused_warning(study, settings)
    cautions = list(dict.fromkeys(filter(None, [*texts, unused])))
    if wants_json:
        print(as_json(study, settings, document, cautions))
    else:
        print_blocks([f"{study.name}, as of {day(study.today)}" if study.today else study.name, *blocks])
    print_notes(cautions, every_note, first=[study.notice if study.fictional else "", unused])


def print_notes(notes: Sequence[str], every: bool, first: Sequence[str] = ()) -> None:
    """The gravest few, and how to see the rest."""
    ranked = list(dict.fromkeys(filter(None, [*first, *by_urgency(notes)])))
    shown = ranked if every else ranked[:MOST_NOTES]
    for note in shown:
        print(f"Note: {printable(note)}", file=sys.stderr)
    if rest := len(ranked) - len(shown):
        print(f"Add --notes to see {rest} more.", file=sys.stderr)
