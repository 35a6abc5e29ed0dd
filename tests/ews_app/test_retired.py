"""What names a retired parameter still opens, and says so."""

import pytest

from ews import InputError, open_study
from ews.parameters import REGISTRY
from ews.parameters.registry import RETIRED
from scenarios import load_scenario
from tests.app import Reader
from tests.support import ROOT

NAME = min(RETIRED)


def test_the_changelog_names_each_and_none_is_in_use():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert [name for name in RETIRED if f"`{name}`" not in changelog or name in REGISTRY] == []


def test_a_study(tmp_path):
    (tmp_path / "market.csv").write_text("date,close\n2020-01-02,100\n2020-01-03,101\n")
    (tmp_path / "study.toml").write_text(f"format = 1\n[parameters]\n{NAME} = 1\nseed = 7\n")
    study = open_study(tmp_path)
    assert study.settings.changes() == {"seed": 7}
    assert [note for note in study.notes if NAME in note]


def test_a_scenario(tmp_path, cli):
    (file := tmp_path / "mine.toml").write_text(f"[shocks]\nrates = 100\n[parameters]\n{NAME} = 1\nrun_days = 9\n")
    assert load_scenario(file).parameters == {"run_days": 9}
    document = cli("runs", "--scenario", file, "--json").json
    assert document["run_days"] == 9
    assert [warning for warning in document["warnings"] if NAME in warning]


def test_a_link(opened_once):
    reader = Reader().open(f"data?study=demo&{NAME}=1&rates=200")
    assert (reader.query["rates"], NAME in reader.query, NAME in reader.text) == ("200", False, True)


def test_a_program_is_told(demo):
    with pytest.raises(InputError, match="no longer a setting"):
        demo.settings.updated({NAME: 1})
