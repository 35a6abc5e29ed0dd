"""What the app asks of its host, and how it is set up there."""

import logging
import os
import shutil
import sys
import tomllib
import venv
from importlib.metadata import version

import pytest
import streamlit
from packaging.requirements import Requirement
from starlette.formparsers import MultiPartParser
from streamlit import net_util

import run
from ews import open_study
from ews.files import DATA
from ews_app.shell import hosting
from tests.app import Reader
from tests.support import ROOT


@pytest.mark.parametrize(
    ("address", "base", "site"),
    [
        ("https://h/early-warning", "early-warning", "https://h/early-warning"),
        ("https://h/early-warning/", "", "https://h/early-warning"),  # A proxy strips the path.
        ("https://h/early-warning/warning?rates=1", "early-warning", "https://h/early-warning"),
        ("https://h/warning", "/warning/", "https://h/warning"),
        ("https://h/warning/data", "warning", "https://h/warning"),
        ("http://h:8501/warning", "", "http://h:8501"),
        ("http://warning", "", "http://warning"),
    ],
)
def test_only_a_page_is_cut_from_the_address(address, base, site):
    assert hosting.without_page(address, base, ["warning", "data"]) == site


@pytest.mark.parametrize(
    ("moved", "words"), [("module", "outside service"), ("lookup", "outside service"), ("spool", "temporary file")]
)
def test_a_private_part_that_has_moved_costs_one_warning_and_no_other_protection(moved, words, monkeypatch, caplog):
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1)
    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: "looked up")
    if moved == "module":
        monkeypatch.delattr(streamlit, "net_util")
        monkeypatch.setitem(sys.modules, "streamlit.net_util", None)
    else:
        monkeypatch.delattr(
            *{"lookup": (net_util, "get_external_ip"), "spool": (MultiPartParser, "spool_max_size")}[moved]
        )
    hosting._warn.cache_clear()
    monkeypatch.setattr(hosting, "_risks", set())
    with caplog.at_level(logging.WARNING, hosting.__name__):
        hosting.harden()
        hosting.harden()
    assert [words in message for message in caplog.messages] == [True]
    assert net_util.get_external_ip() is None if moved == "spool" else MultiPartParser.spool_max_size == 0


@pytest.mark.parametrize(
    ("step", "words"), [("_keep_uploads_off_disk", "temporary file"), ("_start_sweeping", "after")]
)
def test_the_uploader_promises_only_what_holds(step, words, opened_once, monkeypatch):
    promise = "They stay in this server's memory"
    monkeypatch.setattr(hosting, "_risks", set())
    assert promise in Reader().open("data").text
    monkeypatch.setattr(hosting, step, lambda: streamlit.a_part_that_has_moved)
    assert promise not in (text := Reader().open("data").text)
    assert words in text.partition("a safeguard does not work")[2].partition("Ask its host")[0]


def test_sessions_expire_in_time_for_the_promised_two_minutes():
    server = tomllib.loads((ROOT / ".streamlit/config.toml").read_text(encoding="utf-8"))["server"]
    assert server["disconnectedSessionTTL"] + hosting.SWEEP_SECONDS < 120


def test_a_committed_study_that_changes_is_served_without_a_restart(opened_once, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "tests/formats/1/study", ours := tmp_path / "ours")
    monkeypatch.setattr("ews_app.shell.site_studies.bundled_studies", lambda: {"demo": DATA / "demo", "ours": ours})
    old = Reader().open("data?study=ours").address
    (ours / "market.csv").write_text("date,close\n2021-01-04,100\n2021-01-05,99\n")
    current = Reader().open(f"data?study=ours&data={open_study(ours).fingerprint}")
    reader = Reader().open(f"{old}&rates=200")
    assert reader.visit.awaited is current.visit.awaited is None
    assert (reader.query["data"], reader.query["rates"]) == (open_study(ours).fingerprint, "200")
    (notice,) = reader.visit.notices
    assert notice in reader.text
    assert current.visit.notices == reader.choose("Study", "Demo").visit.notices == ()


@pytest.mark.skipif(os.name == "nt", reason="Windows copies the interpreter")
def test_the_environment_links_the_interpreter_even_over_a_broken_copy(monkeypatch, tmp_path):
    python, create = tmp_path / "bin/python", venv.create
    python.parent.mkdir()
    python.write_text("a copy that aborts")
    monkeypatch.setattr(run, "HOME", tmp_path)
    monkeypatch.setattr(run, "PYTHON", str(python))
    monkeypatch.setattr(venv, "create", lambda home, **options: create(home, **options | {"with_pip": False}))
    monkeypatch.setattr(run.subprocess, "call", lambda *_, **__: 0)
    run.install("requirements.txt")
    assert python.is_symlink()
    assert python.exists()


def test_the_tested_versions_are_those_required():
    required = map(Requirement, (ROOT / "requirements.txt").read_text(encoding="utf-8").split())
    assert [str(one) for one in required if version(one.name) not in one.specifier] == []
