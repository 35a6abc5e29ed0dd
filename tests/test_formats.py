"""Files that a release saved open whole. Never edit those in `formats/`: add a folder for a new format or release."""

import tomllib
import zipfile

import pandas as pd
import pytest

from ews import open_study
from scenarios import Scenario, load_scenario
from tests.support import ROOT

FIRST = ROOT / "tests/formats/1"
RELEASES = sorted((ROOT / "tests/formats/saved").iterdir())


def test_a_study_in_format_1():
    study = open_study(FIRST / "study")
    assert (study.name, study.notice, study.fictional) == ("Made-up prices", "Simulated.", True)
    assert study.tables["market"]["close"].tolist() == [100, 101.5, 99.25]
    assert (study.settings["threshold"], study.settings["decline_levels"]) == (12.5, (10, 15))
    assert str(study.settings["as_of"]) == "2020-01-03"


def test_a_fingerprint_never_changes_because_links_carry_it():
    assert open_study(FIRST / "study").fingerprint == "e1fd7e794fb0"
    assert open_study(ROOT / "tests/formats/saved/0.1.0/study.zip").fingerprint == "cc1cc0e5fa65"


def test_a_scenario_in_format_1():
    part = Scenario({"haircut": 10}, institutions=["ALDER"])
    whole = Scenario(
        {"rates": 200}, sectors=["Insurers"], parts=[part], name="Two parts", parameters={"price_impact": 1}
    )
    assert load_scenario(FIRST / "scenario.toml") == whole


@pytest.mark.parametrize("form", ["folder", "study.zip", "study.xlsx"])
@pytest.mark.parametrize("saved", RELEASES, ids=lambda folder: folder.name)
def test_a_study_that_a_release_saved_has_every_cell_and_parameter(saved, form, tmp_path):
    with zipfile.ZipFile(saved / "study.zip") as archive:
        archive.extractall(tmp_path)
    study = open_study(tmp_path if form == "folder" else saved / form)
    about = tomllib.loads((tmp_path / "study.toml").read_text(encoding="utf-8"))
    assert (study.name, study.notice, study.fictional) == (about["name"], about["notice"], about["fictional"])
    assert {name: study.settings.plain()[name] for name in about["parameters"]} == about["parameters"]
    assert set(study.tables) == {file.stem for file in tmp_path.glob("*.csv")}
    for name, table in study.tables.items():
        cells = table.reset_index() if table.index.name == "date" else table
        dates = dict(cells.select_dtypes("datetime").dtypes)
        # A name that a spreadsheet would run as a formula is saved behind an apostrophe.
        written = pd.read_csv(tmp_path / f"{name}.csv").rename(columns=lambda header: header.lstrip("'"))
        pd.testing.assert_frame_equal(cells, written.astype(dates), check_dtype=False, check_names=False)


@pytest.mark.parametrize("saved", RELEASES, ids=lambda folder: folder.name)
def test_a_scenario_that_a_release_saved_has_every_line(saved):
    written = tomllib.loads((saved / "scenario.toml").read_text(encoding="utf-8"))
    del written["format"]
    parts = [Scenario(**part) for part in written.pop("parts")]
    assert load_scenario(saved / "scenario.toml") == Scenario(**written, parts=parts)
