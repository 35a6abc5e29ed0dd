"""One way to round, and one way to write "and N more"."""

import ast
import re

import pytest

from ews.errors import suggestion
from ews.text import number, percent, points, significant, some, with_unit
from tests.support import ROOT

FOLDERS = ("ews", "scenarios", "ews_app")
HOME = ROOT / "ews" / "text.py"
_SPEC = re.compile(r"\.(\d+|\{.*\})[efg%]?$|[ef%]$")
_TEMPLATE = re.compile(r"\{\w*:[^{}]*\.\d+[efg%]?\}|%[-+ 0-9]*\.\d+[efg]")


def _calls(node, name):
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == name


def _rounds(node):
    if isinstance(node, ast.FormattedValue):
        spec = ast.unparse(node.format_spec)[2:-1] if node.format_spec else ""
        is_date = re.search("%[A-Za-z]", spec)
        return bool(_SPEC.search(spec) and not is_date) or any(_calls(inner, "round") for inner in ast.walk(node.value))
    if _calls(node, "format") and isinstance(node.func, ast.Name):
        return bool(_SPEC.search(ast.unparse(node.args[-1]).strip("'")))
    if _calls(node, "str"):
        return any(_calls(argument, "round") for argument in node.args)
    return isinstance(node, ast.Constant) and isinstance(node.value, str) and bool(_TEMPLATE.search(node.value))


def _counts_the_rest(node):
    return isinstance(node, ast.JoinedStr) and bool(re.search(r"\band \{[^}]*\} more\b", ast.unparse(node), re.I))


def strays(source, is_stray):
    """Line numbers. Text that becomes a float again, or a pandas window, is arithmetic that nobody reads."""
    nodes = list(ast.walk(ast.parse(source)))
    unread = {inner for node in nodes if _calls(node, "float") or _calls(node, "rolling") for inner in ast.walk(node)}
    return sorted({node.lineno for node in nodes if node not in unread and is_stray(node)})


@pytest.mark.parametrize("is_stray", [_rounds, _counts_the_rest])
@pytest.mark.parametrize("folder", FOLDERS)
def test_only_the_text_module_rounds_figures_and_cuts_lists(folder, is_stray):
    files = [path for path in sorted((ROOT / folder).rglob("*.py")) if path != HOME]
    found = [f"{p.relative_to(ROOT)}:{line}" for p in files for line in strays(p.read_text(encoding="utf-8"), is_stray)]
    assert files
    assert found == [], "use number, percent, points, significant or some from ews.text"


@pytest.mark.parametrize(
    "source",
    [
        'f"{x:.1%}"',
        'f"{x:+z,.2f}"',
        'f"{x:.{digits}f}"',
        'f"{x:.3g}"',
        'f"{x:%}"',
        'f"{round(x, 2)}"',
        'f"{x.round(2):g}"',
        "str(round(x))",
        'format(x, ".2f")',
        '"{:.1f} days".format(x)',
        '"%.2f" % x',
    ],
)
def test_a_stray_rounding_is_found(source):
    assert strays(f"\n{source}", _rounds) == [2]


@pytest.mark.parametrize("source", ['f"{x:g}"', 'f"{n:,}"', 'f"{day:%B %e}"', 'float(f"{x:.6g}")', "round(x, 12)"])
def test_echoes_dates_and_arithmetic_are_not_strays(source):
    assert strays(source, _rounds) == []


def test_a_twin_of_some_is_found():
    assert strays('f" and {len(names) - 5} more"', _counts_the_rest) == [1]


def test_halves_round_away_from_zero_in_every_form():
    assert [number(0.125), number(-2.5, 0), number(2.675)] == ["0.13", "-3", "2.68"]
    assert [percent(0.125, 0), percent(0.0625)] == ["13%", "6.3%"]
    assert [points(0.0625), points(-0.0625), points(0.125, 0)] == ["+6.3 points", "-6.3 points", "+13 points"]
    assert [significant(0.125, 2), significant(-1250, 2), significant(100.0)] == ["0.13", "-1300", "100"]


def test_no_change_has_no_minus_sign_and_a_missing_one_no_unit():
    assert [points(-1e-9), points(float("nan")), points(None)] == ["+0.0 points", "–", "–"]


def test_one_of_a_unit_is_singular():
    sizes = [("1", "years"), ("+1", "points"), ("1", "bp"), ("1.5", "years"), ("11", "days")]
    assert [with_unit(*size) for size in sizes] == ["1 year", "+1 point", "1 bp", "1.5 years", "11 days"]


def test_a_long_list_counts_the_rest():
    assert [some("a"), some("abc"), some("abcdef")] == ["a", "a, b and c", "a, b, c, d and 2 more"]
    assert some(["A, N.A.", "B", "C", "D"], 2) == "A, N.A.; B; and 2 more"
    assert suggestion("?", "abcdefghijklmno").endswith("k, l and 3 more.")
