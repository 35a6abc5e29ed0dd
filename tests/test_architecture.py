"""The direction of imports."""

import ast
import importlib
import re

import pytest

from tests.support import ROOT

INTERFACE = ("streamlit", "altair", "typer", "rich")
READER, MODELS = (
    "ews.reading",
    (
        "ews.network",
        "ews.lights",
        "ews.outlook",
        "ews.buffer",
        "ews.calibration",
        "ews.warning",
        "ews.stress_index",
        "ews.institutions",
        "ews.spillover",
        "ews.systemic",
    ),
)
FORBIDDEN = {
    "ews": ("scenarios", "ews_app", *INTERFACE),
    "ews/study": (READER, *MODELS),
    "ews/reading": (*MODELS, "ews.fetching"),
    "ews/evaluation": (READER, *MODELS),
    "ews/stats": (READER, *MODELS, "ews.study", "ews.analysis"),
    "scenarios": ("ews_app", *INTERFACE),
    "ews_app": ("scipy", "statsmodels", "arch", "sklearn"),
    "ews_app/topics": ("ews_app.cli", "altair", "typer", "rich"),
    "ews_app/parts": ("ews_app.topics", "ews_app.cli", "altair", "typer", "rich"),
    "ews_app/outlets": ("ews_app.cli",),
    "ews_app/shell": ("ews_app.cli",),
}
WITH_STREAMLIT = re.compile(
    r"ews_app[./](shell[./](?!links|hosting)\w|outlets[./]page|(topics|parts)[./](\w+[./])?editors)|streamlit\b"
)
NEVER = ("tests", "scripts", "benchmarks", "pickle")


def _imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_run_one_way(folder):
    # The package `ews.study` offers `open_study`, which it loads on first use.
    files = [path for path in sorted((ROOT / folder).rglob("*.py")) if path != ROOT / "ews/study/__init__.py"]
    banned = tuple(f"{name}." for name in (*FORBIDDEN[folder], *NEVER))
    assert files
    assert [
        (str(f.relative_to(ROOT)), name) for f in files for name in _imports(f) if f"{name}.".startswith(banned)
    ] == []


def test_streamlit_stays_in_the_shell_the_page_outlet_and_the_editors():
    files = {path.relative_to(ROOT).as_posix(): path for path in (ROOT / "ews_app").rglob("*.py")}
    using = {name for name, path in files.items() if any(map(WITH_STREAMLIT.match, _imports(path)))}
    assert {name for name in using if not WITH_STREAMLIT.match(name)} == {
        "ews_app/cli/commands/app.py",
        "ews_app/shell/hosting.py",
    }


def _editors(path):
    """The module and the function that each `Custom` block names."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("Custom"):
            yield f"ews_app.{node.args[0].value}.editors", node.args[1].value


def test_every_custom_block_names_a_function_that_exists():
    calls = [call for path in (ROOT / "ews_app").rglob("*.py") for call in _editors(path)]
    assert calls
    assert [(module, name) for module, name in calls if not hasattr(importlib.import_module(module), name)] == []


def test_a_topic_is_used_by_no_other_topic_and_by_no_part():
    files = [*ROOT.glob("ews_app/topics/*/**/*.py"), *ROOT.glob("ews_app/parts/**/*.py")]
    crossing = []
    for path in files:
        own = ".".join(path.relative_to(ROOT).parts[:3])
        for name in (*_imports(path), *(module for module, _ in _editors(path))):
            if re.match(r"ews_app\.topics\.[a-z]", name) and not name.startswith(f"{own}."):
                crossing.append((str(path.relative_to(ROOT)), name))
    assert files
    assert crossing == []


def test_no_private_name_is_imported():
    files = [path for folder in ("ews", "scenarios", "ews_app") for path in (ROOT / folder).rglob("*.py")]
    private = [
        (str(path.relative_to(ROOT)), name)
        for path in files
        for name in _imports(path)
        if any(part.startswith("_") and not part.startswith("__") for part in name.split("."))
    ]
    assert private == []
