"""No command loses a file."""

import io
import os
import stat
import subprocess
import sys
import zipfile

import pytest

from ews import open_study
from ews.errors import InputError
from ews.files import DATA
from ews.study.templates import all_templates
from ews.writing import write_file
from scenarios import load_scenario
from tests.support import ROOT

posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and permission bits")
SCENARIO = "[shocks]\nrates = 100\n"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "X.zip").write_bytes(all_templates())
    (tmp_path / "mine.toml").write_text(SCENARIO)
    (tmp_path / "notes.txt").write_text("Minutes.")
    zipfile.ZipFile(io.BytesIO(all_templates())).extractall(tmp_path / "folder")
    return tmp_path


def held(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refused(cli, folder, command):
    before, run = held(folder), cli(*command.split())
    assert (run.code, run.out, held(folder)) == (2, "", before)
    return run.err


@pytest.mark.parametrize(
    "command",
    [
        "stress X.zip --save X.zip",
        "stress X.zip --save folder/../X.zip",
        "stress --scenario mine.toml --save ./mine.toml",
        "stress folder --save folder/study.toml",
        "stress folder --save folder/market.csv",
        "save X.zip -o X.zip",
        "save mine.toml X.zip -o X.zip",
    ],
)
def test_an_input_is_never_replaced(cli, here, command):
    assert "would be lost" in refused(cli, here, f"{command} --force")


@posix
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_nor_is_it_through_a_link(cli, here, link):
    link("X.zip", "other.zip")
    link(here / "folder/market.csv", "out.xlsx")
    for command in ("save X.zip -o other.zip", "stress other.zip --save X.zip", "report folder -o out.xlsx"):
        assert "would be lost" in refused(cli, here, f"{command} --force")


def test_nothing_is_put_where_the_study_would_read_it(cli, here):
    assert "part of the study" in refused(cli, here, "save folder -o folder/copy.xlsx")
    assert "part of the study" in cli("save", "-o", DATA / "demo" / "copy.xlsx").err
    assert cli("save", "folder", "-o", "folder/copy.zip").code == 0


def test_somebodys_file_needs_force(cli, here):
    cli("save", "X.zip", "-o", "study.xlsx")
    for command in ("save -o study.xlsx", "report -o study.xlsx", "stress --save notes.txt", "stress --save X.zip"):
        assert "--force" in refused(cli, here, command)
    assert cli("save", "folder/market.csv", "-o", "study.xlsx", "--force").code == 0
    assert list(open_study("study.xlsx").tables) == ["market"]


def test_an_earlier_scenario_or_report_is_replaced(cli, here):
    assert cli("stress", "--shock", "rates=50", "--save", "mine.toml").code == 0
    assert load_scenario("mine.toml").shocks == {"rates": 50}
    assert [cli("report", "folder/market.csv", "-o", "tables.xlsx").code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    "command", ["save folder -o X.zip --force", "stress --save mine.toml", "save folder -o new.zip"]
)
def test_a_write_that_fails_leaves_what_was_there(cli, here, monkeypatch, command):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    assert "No space left" in refused(cli, here, command)


@posix
def test_links_and_permissions_stay(here):
    (here / "notes.txt").chmod(0o640)
    (here / "link").symlink_to("notes.txt")
    write_file(here / "link", b"New.")
    write_file(here / "fresh", b"New.")
    assert (here / "link").is_symlink()
    assert (here / "notes.txt").read_bytes() == b"New."
    assert stat.S_IMODE((here / "notes.txt").stat().st_mode) == 0o640
    assert (here / "fresh").stat().st_mode == (here / "mine.toml").stat().st_mode


def test_a_read_only_file_is_refused(here, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # The administrator may write to any file.
    with pytest.raises(InputError, match="read-only"):
        write_file(here / "notes.txt", b"New.")


@posix
def test_a_pipe_is_written_to(here):
    os.mkfifo("pipe")
    with os.fdopen(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(here / "pipe", b"Through.")
        assert reader.read() == b"Through."


@posix
def test_standard_output_that_goes_to_a_file_is_added_to(here):
    code = "import pathlib, ews.writing as w; w.write_file(pathlib.Path('/dev/stdout'), b'One.'); print('Two.')"
    with (here / "notes.txt").open("a") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, cwd=ROOT, check=True)
    assert (here / "notes.txt").read_text() == "Minutes.One.Two.\n"
