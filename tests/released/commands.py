"""The command lines that are pinned, and how they are read."""

import contextlib
import io
import json
import os
import re
import shlex
from types import SimpleNamespace
from unittest import mock

from ews_app.cli import main
from tests.released.allowances import LATER_ROWS, LATER_SUBJECTS

_CRISIS = "--as-of 2008-08-31"
_SHOCKS = f"{_CRISIS} --scenario market_turmoil --shock deposit_runoff=10"
LINES = (
    "ews inspect",
    "ews inspect prices.csv",
    "ews save prices.csv -o saved.zip",
    "ews warning --evidence",
    "ews warning --set threshold=12 --set labels=lead",
    "ews backtest",
    "ews index --compare",
    "ews validate",
    "ews regimes",
    "ews banks --history --failures",
    "ews ratios",
    "ews ratios --explain",
    "ews ratios --factors",
    "ews spillover --question common",
    "ews spillover --question links",
    "ews spillover --question persistence",
    "ews spillover --question economy",
    f"ews stress {_SHOCKS} --sector 'Investment banks' --institution ALDER",
    f"ews explain {_SHOCKS} --outcome discount --for ALDER",
    f"ews levers {_SHOCKS} --capital 3 --buffer 4 --relief 6",
    f"ews reverse {_SHOCKS} --limit pd=30",
    f"ews map {_CRISIS} --limit pd=30 --across rates --up haircut",
    f"ews distribution {_CRISIS} --shock rates=100",
    f"ews compare {_CRISIS}",
    "ews replay --record",
    "ews report --scenario market_turmoil",
    "ews report prices.csv -o briefing.xlsx --site https://ews.example.org",
)


def write_prices(demo, folder):
    """The lone file that some of the lines name."""
    demo.tables["market"].loc["2005":"2012", ["close"]].to_csv(folder / "prices.csv")


def output(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), mock.patch.dict(os.environ, COLUMNS="200"):
        try:
            main(list(arguments))
        except SystemExit as stop:
            assert not stop.code, f"ews {shlex.join(arguments)}: {err.getvalue()}"
    return re.sub(r"\x1b\[[\d;]*m", "", out.getvalue())


def document(line):
    """A line's JSON. Objects become namespaces, so that their paths are written with dots."""
    whole = json.loads(output(*shlex.split(line)[1:], "--json"), object_hook=lambda keys: SimpleNamespace(**keys))
    if line.startswith("ews inspect"):  # Later releases list more analyses, so each is found by its name.
        whole.analyses = {row.name: row for row in whole.analyses}
    if line.startswith("ews report"):
        whole.unavailable = [row for row in whole.unavailable if row.subject not in LATER_SUBJECTS]
    if line.startswith(("ews backtest", "ews banks")):
        lists = {"left_out": "name", "head_to_head": "rival", "dominance": "rival", "failure_scores": "measure"}
        for key in lists.keys() & vars(whole).keys():
            setattr(whole, key, [row for row in getattr(whole, key) if vars(row).get(lists[key]) not in LATER_ROWS])
    return whole


def _rows(text, panel):
    """The rows of one panel of a help page, each cut into its cells."""
    body = re.search(rf"─ {panel} ─.*\n((?:│.*\n)+)", text)
    return [re.split(r"\s{2,}", row.strip("│* ")) for row in body[1].splitlines()] if body else []


def names():
    return [cells[0] for cells in _rows(output("--help"), "Commands")]


def usage(command):
    """How many arguments `ews` or `ews COMMAND` lists, and for each flag whether it takes a value."""
    text, flags = output(*command.split()[1:], "--help"), {}
    for cells in _rows(text, "Options"):
        spellings = [cell for cell in cells if re.fullmatch(r"--?[a-z][a-z-]*", cell)]
        flags |= dict.fromkeys(spellings, "switch" if "<bool>" in cells else "value")
    return SimpleNamespace(arguments=len(_rows(text, "Arguments")), **flags)


def template(table):
    """The headers of a table's template."""
    return dict.fromkeys(output("template", table).lstrip("\ufeff").splitlines()[0].split(","), True)
