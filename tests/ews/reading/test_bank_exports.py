"""Banks' data as providers lay them out. All names and figures here are invented."""

import gzip
import io
import json
import random

import numpy as np
import pandas as pd
import pytest

from ews import InputError, open_study
from ews.institutions import calibrate
from ews.reading.errors import Question
from ews.reading.opening import open_files
from ews.reading.reader import read_files
from ews.reading.tables.matching import proposed
from ews.reading.values.units import stated_unit
from ews.study.saving import study_zip
from tests.app import Reader
from tests.support import shared, zipped

BANKS = ["ALDER", "BIRCH", "CEDAR"]
SHEETS = "date,institution,total_assets,total_liabilities\n2022-12-31,A,100,90\n2022-12-31,B,200,185\n"


def opened(options=None, **files):
    return open_files({f"{name}.csv": text.encode() for name, text in files.items()}, options=options)


def told(study):
    return " ".join(study.notes)


def invented(chance):
    """Accounts and market data in millions, both long."""
    days = pd.bdate_range("2022-11-01", periods=chance.randint(8, 15))
    quarters = pd.date_range("2021-12-31", periods=chance.randint(3, 5), freq="QE")
    counts = {bank: chance.randint(50, 900) for bank in BANKS}
    rows = [(day, bank, round(chance.uniform(20, 25), 2), counts[bank]) for day in days for bank in BANKS]
    market = pd.DataFrame(rows, columns=["date", "institution", "close", "shares"])
    rows = [(day, bank, size := chance.randint(90_000, 99_999), size - 9_000) for day in quarters for bank in BANKS]
    sheets = pd.DataFrame(rows, columns=["date", "institution", "total_assets", "total_liabilities"])
    return sheets, market.assign(cap=market["close"] * market["shares"])


def wide(rows, column):
    return rows.pivot(index="date", columns="institution", values=column).rename_axis(columns=None).reset_index()


def accounts_as(layout, rows):
    equity = rows["total_assets"] - rows["total_liabilities"]
    if layout == "compustat":
        named = rows.set_axis(["datadate", "tic", "atq", "ltq"], axis=1)
        return {"fundq": named.assign(gvkey=rows["institution"].map(BANKS.index) + 7000, consol="C")}
    if layout == "equity":
        named = rows.set_axis(["Date", "Bank", "Total assets (EUR m)", "Equity (EUR '000)"], axis=1)
        return {"accounts": named.assign(**{"Equity (EUR '000)": equity * 1000})}
    if layout == "file per item":
        return {"Assets (USD m)": wide(rows, "total_assets"), "Liabilities": wide(rows, "total_liabilities")}
    rows = rows.rename(columns={"total_assets": "Total Assets (USD m)", "total_liabilities": "Total Liab"})
    if layout == "file per bank":
        return {f"{bank}_balance_sheet": part.drop(columns="institution") for bank, part in rows.groupby("institution")}
    if layout == "split rows":
        return {"accounts": pd.concat([rows.drop(columns=name) for name in rows.columns[2:]])}
    if layout == "row per item":
        return {"accounts": rows.melt(["date", "institution"], var_name="Label", value_name="Amount")}
    table = rows.pivot(index="institution", columns="date")
    return {"accounts": table.set_axis([f"{item} {day:%Y-%m-%d}" for item, day in table], axis=1).reset_index()}


def market_as(layout, rows):
    if layout == "crsp":
        named = rows.drop(columns="cap").set_axis(["date", "TICKER", "PRC", "SHROUT"], axis=1)
        return {"dsf": named.assign(SHROUT=rows["shares"] * 1000, PERMNO=rows["institution"].map(BANKS.index) + 9000)}
    if layout == "long":
        named = rows.drop(columns="shares").set_axis(["date", "ticker", "close", "Market cap (bn)"], axis=1)
        return {"equity": named.assign(**{"Market cap (bn)": rows["cap"] / 1000})}
    if layout == "datastream":
        parts = [
            wide(rows, ours).set_index("date").add_suffix(f"({code})") for ours, code in (("close", "P"), ("cap", "MV"))
        ]
        return {"export": pd.concat(parts, axis=1).reset_index()}
    if layout == "file per bank":
        named = rows.drop(columns="shares").rename(columns={"cap": "Market Cap"})
        return {bank: part.drop(columns="institution") for bank, part in named.groupby("institution")}
    counts = rows.drop_duplicates("institution")[["institution", "shares"]]
    return {"prices": wide(rows, "close"), "counts": counts.set_axis(["ticker", "Shares outstanding (m)"], axis=1)}


def saved(name, table, form):
    content = io.BytesIO()
    if form == "dta" and all(str(column).isidentifier() for column in table):
        table.to_stata(content, write_index=False, convert_dates=dict.fromkeys(table.select_dtypes("datetime"), "td"))
    elif form == "parquet":
        table.to_parquet(content)
    else:
        text, form = table.to_csv(index=False).encode(), "csv.gz" if form == "gz" else "csv"
        content.write(gzip.compress(text) if form == "csv.gz" else text)
    return f"{name}.{form}", content.getvalue()


ACCOUNTS = ["compustat", "equity", "file per item", "file per bank", "split rows", "row per item", "period in header"]
MARKETS = ["crsp", "long", "datastream", "file per bank", "counts"]


@pytest.mark.parametrize("market_layout", MARKETS)
@pytest.mark.parametrize("layout", ACCOUNTS)
def test_any_layout_in_any_format_gives_the_same_tables(layout, market_layout):
    chance = random.Random(layout + market_layout)
    sheets, market = invented(chance)
    tables = accounts_as(layout, sheets) | market_as(market_layout, market)
    study = open_files(dict(saved(*pair, chance.choice(["csv", "gz", "dta", "parquet"])) for pair in tables.items()))
    pd.testing.assert_frame_equal(study.tables["balance_sheets"][sheets.columns], sheets, check_dtype=False)
    for name, column in (("prices", "close"), ("market_caps", "cap")):
        wanted = wide(market, column).set_index("date")
        pd.testing.assert_frame_equal(study.tables[name][BANKS], wanted, check_index_type=False, check_freq=False)
    assert open_files({"saved.zip": study_zip(study)}).fingerprint == study.fingerprint


@pytest.mark.parametrize("market_layout", MARKETS)
@pytest.mark.parametrize("layout", ACCOUNTS)
def test_a_quarter_added_to_the_saved_study_gives_what_all_the_rows_give_at_once(layout, market_layout):
    sheets, market = invented(random.Random(layout + market_layout))

    def files(sheets, market):
        tables = accounts_as(layout, sheets) | market_as(market_layout, market)
        return dict(saved(name, table, "csv") for name, table in tables.items())

    new_reports = sheets["date"] == sheets["date"].max()
    new_days = market["date"] > market["date"].median()
    first = open_files(files(sheets[~new_reports], market[~new_days]))
    later = files(sheets[sheets["date"] >= sheets["date"].unique()[-2]], market[new_days])
    reading = read_files({"saved.zip": study_zip(first), **later})
    whole = open_files(files(sheets, market))
    assert reading.result().fingerprint == whole.fingerprint
    assert (reading.changes.new["balance_sheets"], reading.changes.revised, reading.changes.banks) == (3, {}, ())


def test_prices_alone_carry_on_the_caps_that_counts_gave():
    counts = "ticker,shares_outstanding\nA,2\nB,3\n"
    first = opened(a=SHEETS, counts=counts, prices="date,A,B\n2023-01-02,5,6\n2023-01-03,5.5,6.5\n")
    study = open_files({"saved.zip": study_zip(first), "prices.csv": b"date,A,B\n2023-01-04,6,7\n"})
    assert study.tables["market_caps"].iloc[-1].tolist() == pytest.approx([12, 21])


@pytest.mark.parametrize("form", ["gz", "dta", "parquet"])
def test_damage_to_a_new_format_ends_in_a_message(form):
    chance = random.Random(form)
    name, whole = saved("accounts", invented(chance)[0], form)
    refused = 0
    for _ in range(60):
        content = bytearray(whole[: chance.choice([len(whole), chance.randrange(12, len(whole))])])
        for _ in range(chance.randint(1, 4)):
            content[chance.randrange(11, len(content))] = chance.randrange(256)
        try:
            open_files({name: bytes(content)})
        except InputError:
            refused += 1
    assert refused > 20


def test_a_stata_quarter_is_dated_at_its_end_and_a_parquet_index_is_a_column():
    rows = pd.read_csv(io.StringIO(SHEETS), parse_dates=["date"])
    rows.to_stata(stata := io.BytesIO(), write_index=False, convert_dates={"date": "tq"})
    assert open_files({"a.dta": stata.getvalue()}).fingerprint == opened(a=SHEETS).fingerprint
    closes = pd.DataFrame({"Close": [1.5, 2.5]}, pd.to_datetime(["2024-01-04", "2024-01-05"]).tz_localize("Asia/Tokyo"))
    market = open_files({"a.parquet": closes.to_parquet()}).tables["market"]
    assert market["close"].to_dict() == {pd.Timestamp("2024-01-04"): 1.5, pd.Timestamp("2024-01-05"): 2.5}


@pytest.mark.parametrize(
    "header",
    ["Deposits (% of liabilities)", "Deposits (yoy growth)", "deposits_pct", "Deposits [change]", "Deposits %"],
)
def test_a_share_or_a_change_is_not_taken_for_the_amount(header):
    text = (
        SHEETS.replace("liabilities\n", f"liabilities,{header}\n").replace("90\n", "90,70\n").replace("5\n", "5,60\n")
    )
    study = opened(balance_sheets=text)
    assert "deposits" not in study.tables["balance_sheets"]
    assert f"'{header}' looks like a share or a change" in told(study)
    chosen = {"file_options": json.dumps({"balance_sheets.csv": {"columns": {"deposits": header}}})}
    assert opened(chosen, balance_sheets=text).tables["balance_sheets"]["deposits"].tolist() == [70, 60]


def test_a_providers_short_names_count_only_in_its_own_files():
    assert list(opened(a="date,AT,LT,P\n2022-12-31,100,90,1\n2023-12-31,101,91,2\n").tables) == ["series"]
    sheets = opened(a="gvkey,datadate,at,lt\n7,2022-12-31,100,90\n").tables["balance_sheets"]
    assert sheets.iloc[0][["total_assets", "total_liabilities"]].tolist() == [100, 90]


def test_a_firm_goes_by_its_last_ticker_and_a_reused_one_does_not_join_two():
    rows = ["1,2020-01-02,OLD,5", "1,2020-01-03,,6", "1,2020-01-06,A,7", "2,2019-01-02,B,1", "3,2020-01-06,B,9"]
    prices = opened(crsp="\n".join(["PERMNO,date,TICKER,PRC", *rows]), b=SHEETS).tables["prices"]
    assert {name: column.dropna().tolist() for name, column in prices.items()} == {"A": [5, 6, 7], "2": [1], "B": [9]}


def test_one_panel_gives_daily_prices_and_only_the_accounts_that_it_has():
    days = pd.MultiIndex.from_product([pd.date_range("2022-05-01", "2022-12-31").astype(str), ["A", "B"]])
    market = days.to_frame(index=False, name=["date", "institution"]).assign(close=2.0, shares_outstanding=5)
    study = opened(panel=market.merge(pd.read_csv(io.StringIO(SHEETS)), how="left").to_csv(index=False))
    assert [len(study.tables[name]) for name in ("prices", "market_caps", "balance_sheets")] == [245, 245, 2]


def test_datastreams_market_value_goes_into_the_unit_of_its_accounts():
    text = "Name,A - MARKET VALUE,A - TOTAL ASSETS,A - TOTAL LIABILITIES\n2022-12-31,9,100000,90000\n"
    assert opened(a=text).tables["market_caps"]["A"].tolist() == [9000]
    as_given = {"answers": {"unit caps A": "keep"}}
    assert opened(as_given, a=text.replace("VALUE", "value")).tables["market_caps"]["A"].tolist() == [9]


def test_a_study_can_add_field_names_with_their_units():
    own = "name,means,unit\nBANKNR,institution,\nA100,total_assets,millions\nP300,total_equity,thousands\n"
    study = opened(field_names=own, extract="Stichtag,BANKNR,A100,P300\n2022-12-31,7,100,8000\n")
    assert study.tables["balance_sheets"].iloc[0][["institution", "total_liabilities"]].tolist() == ["7", 92]
    with pytest.raises(InputError, match="row 2: 'total_asets' is not known"):
        opened(field_names="name,means\nA100,total_asets\n", a=SHEETS)


def test_income_so_far_this_year_is_put_at_a_yearly_rate():
    text = "CERT,REPDTE,ASSET,EQ,DEP,ESTINS,NETINC\n7,20220331,100,8,80,75,1\n7,20220930,100,8,80,75,3\n"
    sheets = opened(a=text).tables["balance_sheets"]
    assert sheets[["net_income", "total_liabilities", "uninsured_deposits"]].to_numpy().tolist() == [[4, 92, 20]] * 2


@pytest.mark.parametrize(
    ("text", "size"),
    [
        *(("Assets (EUR m)", 1e6), ("th USD", 1e3), ("in $000s", 1e3), ("assets_bn", 1e9), ("Price (GBp)", 0.01)),
        *(("Assets (USD)", None), ("M&T Bank", None), ("Tier 1", None), ("In millions, shares in thousands", None)),
    ],
)
def test_a_unit_is_taken_only_where_it_is_stated(text, size):
    assert stated_unit(text) == size


def test_a_price_in_pence_is_converted_if_it_says_so_and_doubted_if_not():
    sheets = "All figures in GBP millions\n" + SHEETS
    prices = "date,ticker,Close (GBX),Shares outstanding (m)\n2022-12-30,A,200,5\n2022-12-30,B,300,4\n"
    assert opened(a=sheets, b=prices).tables["market_caps"].iloc[0].tolist() == pytest.approx([10, 12])
    caps = "date,A,B\n2022-12-30,{},12\n"
    with pytest.raises(InputError, match="different units for 'A'"):
        opened(balance_sheets=SHEETS, market_caps=caps.format(600))
    assert "different units" not in told(opened(balance_sheets=SHEETS, market_caps=caps.format(45)))


def stamped(zone, hour=0):
    days = pd.bdate_range("2023-03-13", periods=20)
    times = (days + pd.Timedelta(hours=hour)).tz_localize(zone).tz_convert("UTC")
    return days, pd.DataFrame({"Date": times, "Close": np.arange(20.0) + 50}).to_csv(index=False)


@pytest.mark.parametrize(
    ("zone", "hour"),
    [("Asia/Tokyo", 0), ("Europe/Berlin", 0), ("Europe/London", 0), ("Asia/Kolkata", 0), ("America/New_York", 16)],
)
def test_dates_in_utc_are_the_exchanges_own_days(zone, hour):
    days, text = stamped(zone, hour)
    assert opened(a=text).tables["market"].index.tolist() == days.tolist()


def test_month_ends_in_utc_get_a_note_since_their_weekdays_say_nothing():
    times = pd.date_range("2022-01-31", periods=9, freq="ME", tz="Asia/Tokyo").tz_convert("UTC")
    study = opened(a=pd.DataFrame({"Date": times, "Close": 5.0}).to_csv(index=False))
    assert study.tables["market"].index[0] == pd.Timestamp("2022-01-30")
    assert "a day early" in told(study)


@pytest.mark.parametrize(
    ("header", "values", "table"),
    [
        ("10-year yield", [3.1, 3.2, 3.0, 3.3], "series"),
        ("OAS (bp)", [310, 320, 300, 330], "series"),
        ("Price", [0.2, 0.1, 0.05, -0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 1.1, 1.2, 1.3, 1.4, 1.5, 1.8, 2.1, 2.3], "series"),
        ("Price", [310, 320, -1, 330, 335, 331, 333], "market"),
        ("TAIEX", [310, 320, 300, 330], "market"),
    ],
)
def test_a_yield_or_a_spread_is_not_taken_for_the_market(header, values, table):
    text = pd.DataFrame({"date": pd.bdate_range("2023-01-02", periods=len(values)), header: values}).to_csv(index=False)
    assert list(opened(a=text).tables) == [table]


def test_a_padded_price_leaves_a_firm_out_from_then_on_and_not_before(listed_demo):
    tables = {name: listed_demo.tables[name].copy() for name in ("prices", "market_caps")}
    for table in tables.values():
        table.loc["2006-06-01":, "ALDER"] = table.loc["2006-05-31", "ALDER"]
    padded = listed_demo.with_tables(**tables)
    left = calibrate(padded, {"as_of": "2006-07-31"}).left_out.set_index("institution")["reason"]
    assert left["ALDER"].startswith("No price since 2006-05-31")
    assert "ALDER" in calibrate(padded, {"as_of": "2006-06-02"}).institutions["institution"].tolist()


SCOPES = """bank,date,basis,total_assets,total_liabilities
A,2022-12-31,Solo,40,35
A,2022-12-31,Consolidated,100,90
B,2022-12-31,Consolidated,200,185
B,2022-12-31,Solo,70,65
C,2022-12-31,Solo,10,9
"""


@pytest.mark.parametrize("options", [{}, {"repeated_rows": "last"}])
def test_group_and_parent_accounts_are_never_mixed(options):
    with pytest.raises(Question, match="column 'basis'") as asked:
        opened(options, a=SCOPES)
    assert list(asked.value.choices) == ["Solo", "Consolidated"]
    study = opened(options | {asked.value.option: "consolidated"}, a=SCOPES)
    assert study.tables["balance_sheets"]["total_assets"].tolist() == [100, 200, 10]
    assert "keep their own: 'C'" in told(study)


def test_items_that_are_broken_down_do_not_stop_a_statement():
    rows = [("Total assets", 0, 100), ("Total liabilities", 0, 90), ("Derivatives", 1, 3), ("Derivatives", 2, 4)]
    lines = [f"{bank},202212,{label},{code},{amount}" for bank in "AB" for label, code, amount in rows]
    study = opened(tr_oth="\n".join(["LEI_Code,Period,Label,ASSETS_FV,Amount", *lines]))
    assert study.tables["balance_sheets"]["total_liabilities"].tolist() == [90, 90]


@pytest.mark.parametrize(
    ("name", "text", "correction", "words"),
    [
        ("a", SHEETS, {"keep": ["total_assets"]}, "'keep' cannot apply"),
        ("a", SHEETS, {"name": "X"}, "'name' cannot apply"),
        ("a", SHEETS, {"file_rows": ["group"]}, "tells no rows"),
        ("prices", "date,A,B\n2022-12-30,1,2\n", {"name": "X"}, "'name' cannot apply"),
        ("prices", "date,A,B\n2022-12-30,1,2\n", {"columns": {"close": "A"}}, "does not say whose 'A' is"),
        ("prices", "date,A,B\n2022-12-30,1,2\n", {"columns": {"institution": "Ticker"}}, "no column or series"),
    ],
)
def test_a_correction_that_cannot_apply_is_refused(name, text, correction, words):
    with pytest.raises(InputError, match=words):
        opened({"file_options": json.dumps({name: correction})}, **{name: text})


def test_names_are_proposed_only_where_one_fits_and_are_matched_only_when_accepted():
    names = ["Alder Bank p.l.c.", "BIRCH LN Equity", "Cedar Group", "Cedar Holdings", "Société Élan SA", "Fir"]
    files = {
        "institutions": "institution,sector,name\nALDER,B,\nBIRCH,B,\nCEDAR,B,\n7,B,Societe Elan\nFIRST,B,\n",
        "balance_sheets": SHEETS.split("\n")[0] + "".join(f"\n2022-12-31,{name},10,9" for name in names),
    }
    found = proposed((study := opened(**files)).tables)
    assert found == {"Alder Bank p.l.c.": "ALDER", "BIRCH LN Equity": "BIRCH", "Société Élan SA": "7"}
    assert sorted(study.tables["balance_sheets"]["institution"]) == sorted(names)
    matched = opened({"same_names": json.dumps(found)}, **files).tables["balance_sheets"]["institution"]
    assert matched.tolist() == ["7", "ALDER", "BIRCH", "Cedar Group", "Cedar Holdings", "Fir"]
    for wrong, words in (({"Pine": "ALDER"}, "no file has"), ({"Fir": "Cedar Group"}, "two sets of rows")):
        with pytest.raises(InputError, match=words):
            opened({"same_names": json.dumps(wrong)}, **files)


def test_a_saved_study_gains_nothing_that_was_not_saved():
    sheets = "date,institution,total_assets,total_liabilities,shares_outstanding,equity,ore\n2022-12-31,A,100,,5,9,1\n"
    files = {"study.toml": "format = 1", "balance_sheets.csv": sheets, "prices.csv": "date,A,B\n2023-01-02,2,3\n"}
    study = open_files({name: text.encode() for name, text in files.items()})
    assert list(study.tables) == ["prices", "balance_sheets"]
    assert study.tables["balance_sheets"].to_csv(index=False, float_format="%g") == sheets


SAME = "no_institutions prices_and_shares long_price_and_cap wide_balance_sheets assets_and_equity yahoo_statements"


@pytest.mark.parametrize("name", [*SAME.split(), "wrds", "bloomberg_book"])
def test_each_set_of_exports_gives_the_clean_watch_list(name, cli):
    rows = cli("banks", shared(f"field/{name}"), "--json").json["institutions"]
    found = [(row["institution"][:5], round(row["distance_to_default"], 2), round(row["pd"], 4)) for row in rows]
    assert found == [("CEDAR", 1.57, 0.0577), ("BIRCH", 2.43, 0.0075), ("ALDER", 2.98, 0.0014)]


@pytest.mark.parametrize(
    ("name", "rows", "first"),
    [
        ("eba.csv", 18, 12e4),
        ("fdic.csv", 18, 12e7),
        ("y9c.csv", 18, 12e7),
        ("orbis.xlsx", 9, 12e7),
        ("panel.dta", 2, 100),
    ],
)
def test_each_providers_accounts(name, rows, first):
    sheets = open_study(shared(f"field/{name}")).tables["balance_sheets"]
    assert (len(sheets), sheets["total_assets"][0]) == (rows, first)


@pytest.mark.parametrize(
    ("name", "table", "column", "count", "first", "last"),
    [
        ("utc_midnight.csv", "market", "close", 15, ("2022-11-01", 24.6), ("2022-11-21", 21.43)),
        ("utc_two_exchanges", "prices", "ALDER", 15, ("2022-11-01", 24.6), ("2022-11-21", 21.43)),
        ("negative_yield.csv", "series", "ZZ01.YLD10", 100, ("2022-11-01", 1.95), ("2023-03-20", -0.03)),
        ("yahoo_failed_ticker.csv", "prices", "ALDER", 12, ("2022-11-01", 24.6), ("2022-11-16", 23.31)),
        ("datastream_fields.csv", "market_caps", "ALDER", 6, ("2023-01-31", 9000), ("2023-06-30", 9250)),
        ("databank.csv", "series", "Norland", 5, ("2016-12-31", 81.5), ("2020-12-31", 97.5)),
        ("eurostat.xlsx", "series", "Norland", 4, ("2018-12-31", 1.5), ("2021-12-31", 0.25)),
        ("japan_era.csv", "series", "10年", 5, ("2019-04-24", 0.52), ("2019-05-08", 0.49)),
    ],
)
def test_each_providers_series(name, table, column, count, first, last):
    values = open_study(shared(f"field/{name}")).tables[table][column].dropna()
    pairs = [(f"{day:%Y-%m-%d}", value) for day, value in values.items()]
    assert (len(pairs), pairs[0], pairs[-1]) == (count, first, last)


def test_line_items_may_have_a_column_each(cli, tmp_path):
    path = tmp_path / "liquidity_items.csv"
    path.write_text("date,institution,level1,level2a,outflows,inflows\n2023-12-31,A,1400,200,1900,500\n")
    assert cli("ratios", path, "--json").json["institutions"][0]["lcr"] == pytest.approx((1400 + 170) / 1400)


def test_a_failing_command_keeps_the_note_that_names_the_cause(cli):
    run = cli("banks", shared("field/other_names"))
    assert run.code == 2
    assert "The names in 'balance_sheets' match none in 'institutions'." in run.err


def test_the_data_page_proposes_matches_and_asks_which_accounts():
    user = Reader().open("data").upload("banks.zip", zipped(shared("field/other_names")))
    assert "Are these the same institutions?" in user.text
    assert "You matched 3 names." in user.click("Match the ticked names").text
    assert user.go("Banks").table("pd")["institution"].tolist() == ["CEDAR", "BIRCH", "ALDER"]
    user = Reader().open("data").upload("scopes.csv", SCOPES.encode())
    user.app.radio[0].set_value("Consolidated")
    assert "only the rows with 'Consolidated' under 'basis' were used" in user.run().text
