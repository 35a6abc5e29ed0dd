"""A saved study's mappings serve the right files, and a revision leaves nothing outdated. All figures are invented."""

import json

import pytest

from ews import InputError
from ews.reading.opening import open_files
from ews.reading.reader import read_files
from ews.reading.tables.matching import proposed
from ews.study.saving import study_zip

MARCH, JUNE = "2023-03-31", "2023-06-30"
WIDE = "date,A,B\n{},{},20\n"
REPORT = "date,bank,Assets,Liabilities,Loans,Deposits,{}\n{},A,100,90,50,60,3\n"


def encoded(files):
    return {f"{name}.csv": text.encode() for name, text in files.items()}


def added(first, later, corrections=None, options=None):
    saved = study_zip(read_files(encoded(first), corrections=corrections).result())
    return read_files(encoded(later), options=options, onto=open_files({"saved.zip": saved})).result()


def column(study, name):
    return study.tables["balance_sheets"][name].tolist()


@pytest.mark.parametrize(("name", "table"), [("market_caps_q2", "market_caps"), ("Boersenwert", "series")])
def test_a_column_for_each_bank_does_not_say_what_it_holds(name, table):
    study = added({"prices 2023": WIDE.format(MARCH, 10)}, {name: WIDE.format(JUNE, 30)})
    assert (study.tables["prices"]["A"].tolist(), study.tables[table]["A"].tolist()) == ([10], [30])


def test_a_name_that_mentions_another_table_outweighs_the_headers():
    text = "date,ticker,PX_LAST\n{0},A,{1}\n{0},B,{1}\n"
    study = added({"px": text.format(MARCH, 10)}, {"cds_q2": text.format(JUNE, 80)})
    assert (study.tables["prices"]["A"].tolist(), study.tables["cds_spreads"]["A"].tolist()) == ([10], [80])


def test_a_corrected_role_outlasts_the_name_that_it_corrected():
    said = {"prices.csv": {"role": "market_caps"}}
    study = added({"prices": WIDE.format(MARCH, 10)}, {"prices": WIDE.format(JUNE, 11)}, said)
    assert {name: table["A"].tolist() for name, table in study.tables.items()} == {"market_caps": [10, 11]}


def test_a_share_in_the_layout_of_the_index_is_not_the_index():
    text = "Date,Price,Change %\n2023-01-0{},{},1%\n"
    study = added({"index": text.format(2, 100)}, {"A": text.format(3, 20)})
    assert (study.tables["market"]["close"].tolist(), study.tables["prices"]["A"].tolist()) == ([100], [20])


def test_a_file_for_each_item_goes_by_its_name():
    text = "date,bank,value\n{0},A,{1}\n{0},B,{1}\n"
    first = {"total_assets": text.format(MARCH, 100), "total_liabilities": text.format(MARCH, 90)}
    study = added(first, {"deposits": text.format(MARCH, 60)})
    assert (column(study, "total_liabilities"), column(study, "deposits")) == ([90, 90], [60, 60])
    first = {"total_assets": WIDE.format(MARCH, 100), "equity": f"date,A,B\n{MARCH},10,2\n"}
    study = added(first, {"total_assets Q2": WIDE.format(JUNE, 110), "equity Q2": f"date,A,B\n{JUNE},10,2\n"})
    assert column(study, "total_liabilities") == [90, 18, 100, 18]


def test_a_file_for_each_bank_may_name_its_quarter():
    text = "date,Total assets,Equity\n{},100,8\n"
    study = added({"ALDER 2023Q1": text.format(MARCH)}, {"ALDER 2023Q2": text.format(JUNE)})
    assert column(study, "institution") == ["ALDER", "ALDER"]


def test_a_period_or_a_unit_goes_with_the_header_that_stated_it():
    study = added({"a": REPORT.format("Net income (YTD)", MARCH)}, {"a": REPORT.format("Net income (Q2)", JUNE)})
    assert column(study, "net_income") == [12, 12]
    first, later = (
        REPORT.replace("Assets", "Assets (m)").format(*one) for one in (("Cash (k)", MARCH), ("Cash", JUNE))
    )
    assert column(added({"a": first}, {"a": later}), "cash") == [0.003, 3]


def test_a_corrected_unit_outlasts_the_title_that_it_corrected():
    first, later = ("EUR millions\n" + REPORT.format("Cash", day) for day in (MARCH, JUNE))
    study = added({"a": first}, {"a": later}, {"a.csv": {"units": {"cash": "thousands"}}})
    assert column(study, "cash") == [0.003, 0.003]


def test_a_better_code_in_the_next_file_is_taken():
    header = "IDRSSD,Reporting Period End Date,RCON2170,RCON2948"
    later = f"{header},RCFD2170,RCFD2948\n1,{JUNE},100,90,,\n2,{JUNE},700,690,900,820\n"
    assert column(added({"a": f"{header}\n1,{MARCH},100,90\n"}, {"a": later}), "total_assets") == [100, 100, 900]


def test_an_item_that_the_next_reports_lack_is_named():
    first = {"a": REPORT.format("NPL", MARCH)}
    assert "lack 'non_performing_loans'," in " ".join(added(first, {"a": REPORT.format("S4", JUNE)}).notes)
    assert "lack" not in " ".join(added(first, {"a": REPORT.format("NPL", JUNE)}).notes)


def test_a_declined_column_stays_declined_in_the_saved_study():
    declined = {"a.csv": {"columns": {"tier1_capital": ""}}}
    study = added({"a": REPORT.format("Tier 1", MARCH)}, {"a": REPORT.format("Tier 1", JUNE)}, declined)
    assert "tier1_capital" not in study.tables["balance_sheets"]


def test_the_euro_area_is_no_currency():
    later = {"a": "Euro area branches\n" + REPORT.format("Cash", JUNE)}
    assert column(added({"a": "USD m\n" + REPORT.format("Cash", MARCH)}, later), "cash") == [3, 3]


def test_a_saved_study_does_not_apply_its_mappings_to_its_own_tables():
    text = f"date,institution,total_assets,total_liabilities,cash,net_income\n{MARCH},A,100,90,5000,3\n"
    said = {"units": {"total_assets": "millions", "cash": "thousands"}, "periods": {"net_income": "quarter"}}
    study = read_files(encoded({"a": text}), corrections={"a.csv": said}).result()
    reopened = open_files({"saved.zip": study_zip(study)})
    assert (column(reopened, "cash"), column(reopened, "net_income")) == ([5], [12])


def test_another_currency_is_refused():
    with pytest.raises(InputError, match="is in SEK, and the study in EUR"):
        added({"a": "EUR m\n" + REPORT.format("Cash", MARCH)}, {"a": "SEK m\n" + REPORT.format("Cash", JUNE)})


def test_a_new_bank_changes_unit_with_its_delivery():
    header = "date,bank,Assets,Liabilities\n"
    later = f"{header}{JUNE},A,100000,90000\n{JUNE},B,50000,45000\n"
    answers = {"answers": json.dumps({"step accounts A": "later"})}
    study = added({"a": f"{header}{MARCH},A,100,90\n"}, {"a": later}, options=answers)
    assert column(study, "total_assets") == [100, 100, 50]


@pytest.mark.parametrize(("before", "now"), [("ALDER", "Alder Bank plc"), ("00123", "123"), ("ALDER", "ALDER (1)")])
def test_a_bank_that_is_spelt_anew_is_proposed_as_the_same(before, now):
    text = "date,bank,Assets,Liabilities\n{},{},100,90\n"
    files = {"a": text.format(MARCH, before)}, {"a": text.format(JUNE, now)}
    assert proposed(added(*files).tables) == {now: before}
    assert column(added(*files, options={"same_names": json.dumps({now: before})}), "institution") == [before, before]


def test_revised_equity_alone_revises_the_liabilities():
    first = f"date,bank,assets,equity\n{MARCH},A,100,10\n{MARCH},B,50,5\n"
    assert column(added({"a": first}, {"b": f"date,bank,equity\n{MARCH},A,2\n"}), "total_liabilities") == [98, 45]


def test_a_restated_report_empties_a_life():
    text = f"date,bank,assets,equity,securities_due_2,securities_due_10\n{MARCH},A,100,10,"
    held = added({"a": f"{text}20,5\n"}, {"a": f"{text}0,25\n"}).tables["maturities"]
    assert held[["years", "amount"]].to_numpy().tolist() == [[10, 25]]


@pytest.mark.parametrize(("name", "wanted"), [("GDP", {"GDP": 3}), ("value", {"value": 2, "b value": 2})])
def test_a_series_goes_on_in_a_study_that_keeps_no_mapping(name, wanted):
    first = {"study.toml": b"", "series.csv": f"date,{name}\n2022-12-31,1\n{MARCH},2\n".encode()}
    later = encoded({"b": f"date,{name}\n{MARCH},2.1\n{JUNE},3\n"})
    assert read_files(later, onto=open_files(first)).result().tables["series"].count().to_dict() == wanted


def test_a_crisis_that_gains_its_month_is_the_same_crisis():
    header = "country,start,end\n"
    study = added({"crises": f"{header}A,1991,1993\nA,2008,ongoing\n"}, {"crises": f"{header}A,2008-09,2012\n"})
    assert study.tables["crises"]["end"].dt.year.tolist() == [1993, 2012]


@pytest.mark.parametrize(("item", "given"), [("deposits", 60_000), ("tier1_capital", 8_000), ("cash", 500)])
def test_an_item_far_above_its_total_is_asked_about(item, given):
    text = f"date,bank,Assets,Liabilities,{item}\n{{}},A,100,90,{{}}\n"
    files = {"a": text.format(MARCH, 7)}, {"a": text.format(JUNE, given)}
    with pytest.raises(InputError, match=f"'{item}' exceeds"):
        added(*files)
    for choice, wanted in {"rescale": [7, given / 1000], "empty": [7], "keep": [7, given]}.items():
        study = added(*files, options={"answers": json.dumps({f"part {item} A": choice})})
        assert study.tables["balance_sheets"][item].dropna().tolist() == pytest.approx(wanted)


def test_a_quarter_of_parents_alone_does_not_join_the_groups_unasked():
    header = "date,bank,Basis,Assets,Liabilities\n"
    first = {"a": f"{header}{MARCH},A,group,100,90\n{MARCH},A,parent,70,60\n"}
    said = {"a.csv": {"file_rows": ["group"]}}
    groups, parents = ({"a": f"{header}{JUNE},A,{kind},80,70\n"} for kind in ("group", "parent"))
    assert column(added(first, groups, said), "total_assets") == [100, 80]
    with pytest.raises(InputError, match="file_rows=parent"):
        added(first, parents, said)
    assert column(added(first, parents, said, {"file_rows": "parent"}), "total_assets") == [100, 80]


def test_a_file_of_the_same_name_may_bring_fewer_columns():
    study = added({"index": f"date,close,volume,rate\n{MARCH},100,5,3\n"}, {"index": f"date,close\n{JUNE},101\n"})
    assert {name: table["close"].tolist() for name, table in study.tables.items()} == {"market": [100, 101]}
