"""Zips with file names in a code page, and workbooks that count days from 1904."""

import io
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter

from ews.reading.opening import open_files

PRICES = b"date,close\n2020-01-02,100\n2020-01-03,101.5\n"


def legacy_zip(names, codec):
    """Python marks such names as UTF-8, so stand-ins of the same length are swapped for them afterwards."""
    content, swaps = io.BytesIO(), {}
    with zipfile.ZipFile(content, "w") as archive:
        for letter, name in zip("QXZ", names, strict=False):
            raw = f"{name}.csv".encode(codec)
            member = zipfile.ZipInfo(letter * len(raw))
            swaps[member.filename.encode()] = raw
            archive.writestr(member, PRICES)
        archive.writestr("market.csv", PRICES)
    packed = content.getvalue()
    for stand_in, raw in swaps.items():
        packed = packed.replace(stand_in, raw)
    return {"banks.zip": packed}


def banks(study):
    return set(study.tables["prices"])


def told(study):
    return " ".join(note for note in study.notes if "file name" in note)


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp950", ["國泰金", "富邦金"]),
        ("cp950", ["成功銀行", "台新金"]),  # The second byte of 功 is that of a backslash.
        ("gbk", ["工商银行", "招商银行"]),
        ("cp949", ["국민은행", "신한은행"]),
        ("cp932", ["みずほ", "三井住友"]),
        ("cp850", ["Société Générale", "PRÉVOIR"]),
        ("cp1252", ["Société Générale", "Bâloise"]),
        ("cp852", ["Bank Śląski", "Spořitelna"]),
        ("cp866", ["Сбербанк", "Открытие"]),
    ],
)
def test_file_names_in_a_code_page(codec, names):
    study = open_files(legacy_zip(names, codec))
    assert banks(study) == set(names)
    assert names[0].split()[-1] in told(study)


def test_unmarked_names_in_utf8_need_no_note():
    study = open_files(legacy_zip(["국민은행", "신한은행"], "utf-8"))
    assert (banks(study), told(study)) == ({"국민은행", "신한은행"}, "")


def test_the_option_names_a_language_and_finds_its_dos_page():
    names = ["Εθνική", "Πειραιώς"]
    assert banks(open_files(legacy_zip(names, "cp737"), options={"file_encoding": "cp1253"})) == set(names)


@pytest.mark.parametrize(("from_1904", "first"), [(False, 43843), (True, 42381)])
@pytest.mark.parametrize("formatted", [0, 1, 2])
def test_day_numbers_follow_their_workbook(from_1904, first, formatted):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": from_1904}) as book:
        sheet, as_date = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
        sheet.write_row(0, 0, ["date", "close"])
        for row in range(2):
            sheet.write(row + 1, 0, first + row, as_date if row < formatted else None)
            sheet.write(row + 1, 1, 42381 + row / 2)
    study = open_files({"index.xlsx": content.getvalue()})
    closes = {pd.Timestamp("2020-01-13"): 42381, pd.Timestamp("2020-01-14"): 42381.5}
    assert study.tables["market"]["close"].to_dict() == closes
    assert any("counted from 1904" in note for note in study.notes) == (from_1904 and formatted < 2)


def test_the_other_formats_say_so_too():
    from ews.reading.files.workbook_reader import _counts_from_1904

    def packed(part, text):
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(part, text)
        return content.getvalue()

    old = Path(__file__).with_name("old_excel.xls").read_bytes()
    for flag, day in enumerate(("1899-12-30", "1904-01-01")):
        books = [
            old.replace(b"\x22\0\2\0\0\0", b"\x22\0\2\0" + bytes([flag, 0])),
            packed("content.xml", f'<table:null-date table:date-value="{day}"/>'),
            packed("xl/workbook.bin", b"\x83\x01\0\x99\x01\x0c" + bytes([0x20 + flag]) + bytes(11)),
        ]
        assert list(map(_counts_from_1904, books)) == [flag] * 3
