import csv
import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from ews import InputError, Study
from ews.institutions.factors import factor_table
from ews.reading.documents import read_document
from ews.reading.opening import open_files
from ews.study.saving import study_files, study_workbook, study_zip
from ews.study.schema import SCHEMAS
from ews.study.templates import all_templates, template

NAMES = [
    "=1+1",
    "007",
    "NA",
    "1.5",
    "台灣銀行",
    "@SUM(A1)",
    "'=x",
    "-1",
    "Total",
    "Close",
    "2020-01-02",
    'a;=b,"c"',
    "ID",
]


@pytest.fixture(scope="module")
def awkward():
    days = pd.DatetimeIndex(["1899-12-29", "1900-03-01", "2020-01-02"], name="date").as_unit("ns")
    panel = pd.DataFrame(np.random.default_rng(0).lognormal(size=(3, len(NAMES))), days, NAMES)
    tables = {
        "prices": panel,
        "indicators": panel * 1e-9,
        "series": pd.DataFrame({"x": [1.234, 5.678, 9.012]}, days),
        "institutions": pd.DataFrame({"institution": NAMES, "sector": NAMES[::-1], "name": [None, *NAMES[1:]]}),
        "balance_sheets": pd.DataFrame(
            {"date": days[2], "institution": sorted(NAMES), "total_assets": 1e22, "total_liabilities": 1 / 3}
        ),
        "events": pd.DataFrame({"name": NAMES, "start": days[0], "end": days[1]}),
        "survey": pd.DataFrame({"name": NAMES, "=me": [1.0, *[np.nan] * (len(NAMES) - 1)]}),
    }
    study = Study('=A1 "台灣"\xa0x', tables, notice="Line one.\n  Line two: é", fictional=True)
    return replace(study, settings=study.settings.updated({"sectors": NAMES[:5], "threshold": 12.5}))


@pytest.mark.parametrize("save", [study_zip, study_workbook])
def test_awkward_names_and_every_digit_survive(awkward, save):
    again = open_files({"saved": save(awkward)})
    for name in ("name", "notice", "fictional", "settings", "fingerprint"):
        assert getattr(again, name) == getattr(awkward, name)
    for name, table in awkward.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_exact=True)


def test_nothing_saved_is_a_formula(awkward):
    book = openpyxl.load_workbook(io.BytesIO(study_workbook(awkward)))
    assert book["institutions"]["A2"].value == "=1+1"
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n", "d"}
    for name, content in study_files(awkward).items():
        if name.endswith(".csv"):
            cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
            assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


def test_csv_and_another_programs_workbook_have_one_fingerprint():
    days = pd.bdate_range("2010-01-01", periods=2000, name="date")
    table = pd.DataFrame(np.random.default_rng(1).lognormal(size=(2000, 10)), days, list("ABCDEFGHIJ"))
    table.to_excel(content := io.BytesIO(), sheet_name="indicators", engine="xlsxwriter")
    as_csv = open_files({"indicators.csv": table.to_csv().encode()})
    assert open_files({"book.xlsx": content.getvalue()}).fingerprint == as_csv.fingerprint
    table.iloc[5, 5] *= 1 + 1e-8
    assert open_files({"indicators.csv": table.to_csv().encode()}).fingerprint != as_csv.fingerprint


def test_the_options_that_read_the_original_are_not_applied_to_the_copy():
    options = {"decimal_mark": "comma"}
    study = open_files({"f.csv": b"date;close\n2020-01-02;1,234"}, options=options)
    again = open_files({"f.zip": study_zip(study, study.settings.updated(options))})
    assert again.tables["market"]["close"].tolist() == [1.234]


def test_every_table_has_a_small_template_and_together_they_are_a_sound_study():
    study = open_files({"templates.zip": all_templates()})
    assert (list(study.tables), study.notes) == (list(SCHEMAS), ())
    assert "my_own_deposits" in set(factor_table(study)["item"])
    for name, schema in SCHEMAS.items():
        assert len(template(name).partition(b"\n")[2]) < 400
        header = template(name).decode().split("\n")[0].split(",")
        assert {column.name for column in schema.columns} <= set(header)


def test_a_zips_names_are_never_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("../market.csv", template("market"))
        archive.writestr("model.pkl", b"\x80\x04.")
    study = open_files({"a.zip": content.getvalue()})
    assert (list(study.tables), list(tmp_path.iterdir())) == (["market"], [])
    assert not (tmp_path.parent / "market.csv").exists()
    assert "model.pkl is not a table" in study.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        'name = "Société"\rformat = 1'.encode("utf-16"),
        'name = "Société"\r\n'.encode("cp1252"),
        "```toml\nname\xa0= “Socie\u0301te\u0301”\n```".encode(),
    ],
)
def test_toml_as_people_save_it(content):
    assert read_document("a.toml", content, ["name"]) == {"name": "Société"}


def test_a_decimal_comma_in_toml_is_named():
    with pytest.raises(InputError, match="decimals with a point: 'haircut = 7,5'"):
        read_document("a.toml", b"[shocks]\nhaircut = 7,5\n", ["shocks"])
