"""Idioms that save a line and cost the reader a minute."""

import ast

import pytest

from tests.support import ROOT


def _is_text_or_list(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, str)
    return isinstance(node, ast.JoinedStr | ast.List | ast.Tuple | ast.ListComp)


def _is_filler(node):
    """What is there to be repeated, as in `"0" * digits`, `[""] * height` and `[(0, 1)] * count`."""
    if isinstance(node, ast.List) and len(node.elts) == 1:
        return isinstance(node.elts[0], ast.Tuple | ast.UnaryOp) or _is_filler(node.elts[0])
    if isinstance(node, ast.Constant):
        return not isinstance(node.value, str) or node.value in ("", " ", "0")
    return False


def _is_condition(node):
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func).rpartition(".")[2]
        return name in ("bool", "any", "all", "isinstance") or (name == "int" and _is_condition(node.args[0]))
    if isinstance(node, ast.UnaryOp):
        return isinstance(node.op, ast.Not)
    return isinstance(node, ast.Compare | ast.BoolOp)


def _is_count(node):
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) in ("len", "sum")
    return isinstance(node, ast.BinOp | ast.Constant)


def _switches(literal, factor):
    """A bare name may hold a flag, so only filler may be multiplied by one."""
    if not _is_text_or_list(literal):
        return False
    return _is_condition(factor) or not (_is_count(factor) or _is_filler(literal))


def switched(source):
    """The lines on which a string or a list is multiplied by a condition."""
    products = (n for n in ast.walk(ast.parse(source)) if isinstance(n, ast.BinOp) and isinstance(n.op, ast.Mult))
    return sorted(n.lineno for n in products if _switches(n.left, n.right) or _switches(n.right, n.left))


@pytest.mark.parametrize("folder", ["ews", "scenarios", "ews_app"])
def test_no_text_or_list_is_multiplied_by_a_condition(folder):
    files = sorted((ROOT / folder).rglob("*.py"))
    found = [f"{p.relative_to(ROOT)}:{line}" for p in files for line in switched(p.read_text(encoding="utf-8"))]
    assert files
    assert found == [], "Write an `if`."


@pytest.mark.parametrize(
    "source",
    [
        '"s" * (n > 1)',
        '"+" * bool(n)',
        'f" of {name}" * study.fictional',
        '["rate"] * flag',
        "[by_month] * with_history",
        "[row] * (not rows)",
        "[Column(key)] * shown",
        'flag * ", too few"',
        "[row] * int(n < 3)",
    ],
)
def test_the_check_finds(source):
    assert switched(source) == [1]


@pytest.mark.parametrize(
    "source", ['"0" * digits', "[None] * count", '["?"] * len(rows)', "[12] * (width // 12)", "x * (y > 0)"]
)
def test_the_check_allows_repetition_and_arithmetic(source):
    assert switched(source) == []
