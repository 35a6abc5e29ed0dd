"""The generated pages are current, their docstrings name what exists, and what a release showed still works."""

import dataclasses
import inspect
import re
import tomllib
from fnmatch import fnmatchcase

import pytest

from ews.parameters import TOPICS
from scripts import make_reference
from scripts.reference import commands, json_keys, python
from tests.docs import names
from tests.ews.test_public_interface import FUNCTIONS, PUBLIC
from tests.support import ROOT

PARAMETERS = {parameter.name for topic in TOPICS.values() for parameter in topic}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name == "json")) for name in make_reference.PAGES]
)
def test_a_generated_page_is_current(name, opened_once):
    written = (make_reference.FOLDER / f"{name}.md").read_text(encoding="utf-8")
    assert written == make_reference.page(name), f"run python -m scripts.make_reference {name}"


def removed_names():
    """The first column of the changelog's tables under "Removed", as patterns for a dotted path."""
    tables = re.findall(r"^### Removed\n(.*?)(?=^#|\Z)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.S | re.M)
    first_cells = " ".join(re.findall(r"^\| ([^|]*)", "".join(tables), re.M))
    return [f"*.{re.sub('[= ]', '.', name)}.*" for name in re.findall(r"`([^`]+)`", first_cells)]


@pytest.mark.parametrize("kind", ["python", "commands", "files", pytest.param("json", marks=pytest.mark.slow)])
def test_every_name_that_the_released_docs_showed_works_unless_the_changelog_removes_it(kind, opened_once):
    released = tomllib.loads((ROOT / "tests/docs/released_names.toml").read_text(encoding="utf-8"))[kind]
    present, removed = dict(names.KINDS[kind]()), removed_names()
    lost = [
        f".{owner}.{name}.".replace(" ", ".")
        for owner, shown in released.items()
        for name in shown.split()
        if name not in present.get(owner, ())
    ]
    assert [path for path in lost if not any(fnmatchcase(path, pattern) for pattern in removed)] == []


def test_every_command_with_json_is_in_its_reference():
    declared = commands.declared().items()
    assert set(json_keys.NOTES) == {name for name, c in declared if any("--json" in p.opts for p in c.params)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_names_real_parameters_fields_and_sources(name):
    description, parts = python.sections(PUBLIC[name])
    signature = inspect.signature(PUBLIC[name])
    assert description
    assert list(parts) == ["Parameters"] * bool(signature.parameters) + ["Returns", "Source"]

    named = set(re.findall(r"`(\w+)`", parts.get("Parameters", "")))
    arguments = set(signature.parameters) - {"study", "parameters"}
    assert arguments <= named <= arguments | PARAMETERS

    result = signature.return_annotation
    fields = {field.name for field in dataclasses.fields(result)} if dataclasses.is_dataclass(result) else set()
    assert set(re.findall(r"`(\w+)`", parts["Returns"])) <= fields | set(dir(result))

    references = (ROOT / "docs/references.md").read_text(encoding="utf-8")
    for author, year in re.findall(r"(\w+)[^;(]* \((\d{4})\)", parts["Source"]):
        assert re.search(rf"^- {author}\b.*\({year}\)", references, re.MULTILINE), (author, year)
