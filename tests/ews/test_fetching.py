"""Fetching, from a server of the tests' own. No real host is ever called."""

import gzip
import json
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from ews import InputError, open_study, writing
from ews.errors import MissingTable
from ews.fetching import building, publishers
from ews.fetching.building import fetched
from ews.fetching.transfer import Client, FetchError
from ews.institutions.runs import breaking_runs
from ews.reading.opening import open_files
from ews.study.saving import study_zip
from tests import publishers as invented
from tests.app import Reader
from tests.publishers import reply, serving_publishers
from tests.support import shared

QUICK = Client(longest_wait=0)


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with serving_publishers() as (served, variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        monkeypatch.delenv("FDIC_API_KEY", raising=False)
        monkeypatch.setattr(building, "Client", lambda: QUICK)
        yield served


def held(path):
    return {file: file.read_bytes() for file in path.parent.rglob("*") if file.is_file()}


def test_a_countrys_outlook_in_one_step(cli, tmp_path):
    document = cli("fetch", "--country", "es", "-o", path := tmp_path / "spain", "--json").json
    assert [source["publisher"] for source in document["sources"]] == ["BIS"] * 4 + ["OECD"]
    outlook = cli("outlook", path, "--json").json
    assert (outlook["latest"]["country"], outlook["reference"]["shipped"]) == ("Spain", True)
    rows = open_study(path).tables["countries"]
    assert set(rows["country"]) == {"Spain", "Korea"}
    assert rows[rows["country"] == "Spain"].notna().all(axis=None)
    assert len(cli("inspect", path, "--json").json["sources"]) == 5
    assert "exists already" in cli("fetch", "outlook", "-o", path).err


def test_the_same_files_dropped_by_hand_give_the_same_study(server):
    names = {"SHARE......": "oecd.csv", ".CON": "data.csv"}
    by_hand = {names.get(end, end): content for end, content in server.files.items() if not end.endswith("/all")}
    by_hand["reports.csv"] = (
        pd.DataFrame(server.rows["financials"]).query("REPDTE > '2022'").to_csv(index=False).encode()
    )
    by_hand["banklist.csv"] = b"Bank Name,City,Cert,Closing Date\nBANK 7,Ash,7,5-Aug-22\n"
    by_hand |= {f"daily-treasury-rates ({year}).csv": invented.curve(year) for year in range(2019, 2025)}
    assert open_files(by_hand).fingerprint == fetched(list(publishers.COLLECTIONS)).fingerprint


def test_real_downloads_give_the_real_studys_figures():
    folder = shared("publishers")
    rows = open_files({path.name: path.read_bytes() for path in folder.glob("WS_*.csv")}).tables["countries"]
    world = pd.read_csv(shared("studies/world/countries.csv"), parse_dates=["date"])
    both = rows.merge(world, on=["date", "country"], suffixes=("", " there")).dropna()
    assert set(both["country"]) == {"Korea", "Spain", "United States"}
    for name in rows.columns[2:]:
        assert both[name].to_numpy() == pytest.approx(both[f"{name} there"].to_numpy(), rel=1e-4)
    ours = open_study(folder / "fdic_financials_fields.csv").tables["balance_sheets"].set_index("institution")
    theirs = pd.read_csv(shared("studies/us_banks_2023/balance_sheets.csv"), dtype={"institution": str})
    theirs = (
        theirs[theirs["date"] == "2022-12-31"].set_index("institution").drop(columns=["date", "uninsured_deposits"])
    )
    theirs = theirs.drop(columns="secured_funding")  # It is FREPP there, which omits advances.
    theirs = theirs.loc[theirs.index.intersection(ours.index)]
    assert len(theirs) > 45
    assert ours.loc[theirs.index, theirs.columns].to_numpy() == pytest.approx(theirs.to_numpy(), rel=0.05, nan_ok=True)
    assert open_study(folder / "ofr_fsi.csv").tables["indicators"].iloc[0].tolist() == [
        0.54,
        -0.051,
        0.67,
        0.472,
        0.509,
    ]


def test_a_publishers_file_does_not_change_a_studys_own_indicators(server, listed_demo):
    study = open_files({"study.zip": study_zip(listed_demo), "fsi.csv": server.files["fsi.csv"]})
    assert list(study.tables["indicators"]) == list(listed_demo.tables["indicators"])
    assert "OFR FSI" in study.tables["series"]


def test_banks_come_in_pages_with_their_failures_and_the_key_stays_secret(server, monkeypatch, cli, tmp_path):
    monkeypatch.setattr(publishers, "FDIC_PAGE", 3)
    monkeypatch.setenv("FDIC_API_KEY", "s3cret")
    run = cli("fetch", "banks", "--since", "2022", "-o", path := tmp_path / "banks")
    study = open_study(path)
    assert len(study.tables["balance_sheets"]) == 12 * 6 + 2
    assert study.tables["institutions"].dropna()[["institution", "failed_on"]].to_numpy().tolist() == [
        ["7", pd.Timestamp("2022-08-05")]
    ]
    assert len(cli("failures", path, "--json").json["institutions"]) == 6
    assert all("api_key=s3cret" in address for address in server.asked if "fdic.gov" in address)
    assert not any("s3cret" in address for address in server.asked if "fdic.gov" not in address)
    server.faults["financials"] = [reply(status=403)]
    refused = cli("fetch", "--update", path)
    assert "FDIC_API_KEY" in refused.err
    assert "s3cret" not in run.out + run.err + refused.err + str(held(path))


def test_one_command_gives_banks_with_their_runs(cli, tmp_path):
    cli("fetch", "banks", "-o", path := tmp_path / "banks")
    study = open_study(path)
    assert study.tables["yields"].index[[0, -1]].year.tolist() == [2019, 2024]
    bank = breaking_runs(study).institutions.set_index("institution").loc["3"]
    # The reported 120 on securities. Loans reprice at once, and yields have been flat for a year.
    assert bank["unrealised_loss"] == pytest.approx(120)
    assert bank["breaking_run"] == pytest.approx((150 + 2700 - 120) / 1200)


def test_a_reported_loss_does_not_stand_for_maturities_that_cannot_be_marked():
    study = open_files({"reports.csv": pd.DataFrame(invented.reports()).to_csv(index=False).encode()})
    banks = breaking_runs(study).institutions
    assert (len(banks), banks["marked_capital"].count(), banks["breaking_run"].count()) == (6, 0, 0)


def test_old_quarters_come_without_maturities_and_so_without_half_a_loss(monkeypatch):
    monkeypatch.setattr(publishers, "MATURITY_YEARS", 1)
    tables = fetched(["banks"]).tables
    latest = set(pd.date_range("2024-03-31", "2024-12-31", freq="QE"))
    assert set(tables["maturities"]["date"]) == latest
    assert set(tables["balance_sheets"].dropna(subset="unrealised_loss")["date"]) == latest
    assert tables["balance_sheets"]["date"].nunique() == 12


@pytest.mark.parametrize("fault", [reply(status=403), reply(status=404), reply(b"<html>Maintenance</html>\n")])
def test_without_the_whole_curve_banks_have_no_runs_until_an_update_brings_it(server, cli, tmp_path, fault):
    server.faults["2022/all"] = [fault]
    run = cli("fetch", "banks", "-o", path := tmp_path / "banks")
    assert "Treasury's series were not fetched" in run.err
    with pytest.raises(MissingTable, match="yields"):
        breaking_runs(open_study(path))
    cli("fetch", "--update", path)
    assert breaking_runs(open_study(path)).institutions["breaking_run"].count() == 6


def test_an_update_takes_a_maturity_that_was_revised_to_nothing(server, cli, tmp_path):
    cli("fetch", "banks", "-o", path := tmp_path / "banks")
    server.rows["financials"][-1] |= {"SCNM5T15": 0, "SCNM1T3": 1200}
    cli("fetch", "--update", path)
    assert open_study(path).fingerprint == fetched(["banks"]).fingerprint


@pytest.mark.parametrize("total", [5, 7])
def test_pages_that_do_not_add_up_are_refused(server, total):
    page = {"meta": {"total": total}, "data": [{"data": {"CERT": 1}}] * 5}
    server.faults["failures"] = [reply(json.dumps(page).encode()), reply(json.dumps(page | {"data": []}).encode())]
    with pytest.raises(FetchError, match="do not add up"):
        fetched(["banks"])


def test_passing_faults_are_tried_again_as_the_publisher_asks_within_the_longest_wait(server, monkeypatch):
    waits = []
    monkeypatch.setattr("urllib3.util.retry.time", SimpleNamespace(sleep=waits.append))
    server.faults["fsi.csv"] = [reply(status=429, Retry_After=7), reply(status=503), reply(status=429, Retry_After=900)]
    study = fetched(["ofr"], client=Client(tries=4))
    assert len(study.tables["indicators"]) == server.files["fsi.csv"].count(b"\n") - 1
    assert waits == [7, 4, 60]


@pytest.mark.parametrize(
    ("fault", "tries", "words"),
    [
        (reply(status=503), 3, "status 503"),
        (reply(status=429, Retry_After=3600), 3, "wait of 3,600 seconds"),
        (reply(status=403), 1, "refused the request"),
        (reply(b"Date,OFR", Content_Length=99), 1, "broke off"),
        (reply(b"Date,OFR FSI\n2024-01-02,1.2", Content_Length=None), 1, "only a part"),
        (reply(b"<html>Maintenance</html>\n"), 1, "something other"),
        (reply(b"Date,Other\n2024-01-02,1\n2024-01-03,2\n"), 1, "no longer holds"),
        (reply(b""), 1, "has no data"),
        (reply(status=404), 1, "has no data"),
        (reply(Content_Length=2**30), 1, "over the limit"),
        (reply(gzip.compress(b"0" * 2**21), Content_Encoding="gzip"), 1, "over the limit"),
        (reply(status=302, Location="fsi.csv"), 4, "was not followed"),
        (lambda handler: handler.connection.close(), 3, "could not be reached"),
    ],
)
def test_each_fault_ends_in_a_message_after_a_bounded_number_of_tries(server, fault, tries, words):
    server.faults["fsi.csv"] = [fault] * 9
    with pytest.raises(FetchError, match=words):
        fetched(["ofr"], client=replace(QUICK, most_bytes=2**20))
    assert len(server.asked) == tries


def test_a_redirect_to_another_server_is_not_followed(server):
    with serving_publishers() as (other, variables):
        server.faults["fsi.csv"] = [reply(status=302, Location=f"{variables['EWS_MIRROR']}/fsi.csv")]
        with pytest.raises(FetchError, match="was not followed"):
            fetched(["ofr"])
        assert other.asked == []


def test_a_silent_or_dripping_reply_is_given_up(server):
    def drip(handler):
        reply(Content_Length=10**6)(handler)
        while not server.closing.wait(0.01):
            handler.wfile.write(b"0")

    server.faults["fsi.csv"] = [lambda _: server.closing.wait(), drip]
    with pytest.raises(FetchError, match="sent nothing"):
        fetched(["ofr"], client=replace(QUICK, tries=1, silence=0.1))
    with pytest.raises(FetchError, match="took over"):
        fetched(["ofr"], client=replace(QUICK, seconds=0.1))


@pytest.mark.parametrize("fault", [reply(status=403), reply(b"REF_AREA,NOTE\nESP,moved\n"), reply(b"")])
def test_the_outlook_stands_without_the_oecd(server, fault):
    server.faults["SHARE......"] = [fault]
    study = fetched(["outlook"])
    assert "long_rate" not in study.tables["countries"]
    assert study.notes[0].startswith("The OECD's series were not fetched.")
    assert "OECD" not in study.notice


@pytest.mark.parametrize("name", ["study", "study.zip", "study.xlsx"])
def test_an_update_extends_reports_revisions_and_equals_a_new_fetch(server, cli, tmp_path, name):
    cli("fetch", "banks", "ecb", "outlook", "--since", "2022", "-o", path := tmp_path / name)
    server.files, server.rows["financials"] = invented.files("2025-03-31"), invented.reports("2025-03-31")
    next(row for row in server.rows["financials"] if row["ID"] == "3_20240930")["ASSET"] = 3100
    server.rows["failures"].append({"CERT": 4, "FAILDATE": "5/2/2025", "RESTYPE": "FAILURE"})
    document = cli("fetch", "--update", path, "--json").json
    assert [document["added"][table] for table in ("balance_sheets", "indicators", "countries")] == [6, 64, 2]
    revised = {"table": "balance_sheets", "column": "total_assets", "of": "3", "date": "2024-09-30"}
    assert document["revisions"] == [revised | {"before": 3000, "now": 3100}]
    assert open_study(path).fingerprint == fetched(["banks", "ecb", "outlook"], pd.Timestamp("2022-01-01")).fingerprint
    assert "Nothing was added. 0 earlier values were revised." in cli("fetch", "--update", path).out
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_an_update_keeps_what_is_the_users_and_asks_no_address_of_theirs(server, cli, tmp_path):
    cli("fetch", "banks", "ecb", "-o", path := tmp_path / "study")
    for name, old, new in (("institutions.csv", "No sector", "Ours"), ("study.toml", "/service/data/", "/elsewhere/")):
        (path / name).write_text((path / name).read_text().replace(old, new))
    (path / "minutes.md").write_text("Kept.")
    before = open_study(path).fingerprint
    server.faults[".CON"] = [reply(b"")]
    assert "The ECB sent nothing" in cli("fetch", "--update", path).err
    assert (open_study(path).fingerprint, (path / "minutes.md").read_text()) == (before, "Kept.")
    assert not any("elsewhere" in address for address in server.asked)


@pytest.mark.parametrize(
    ("status", "ends", "words"),
    [
        (404, ["fsi.csv", ".CON"], "status 404"),
        (404, [".CON"], "status 404"),
        (200, ["fsi.csv", ".CON"], "Nothing was"),
    ],
)
def test_an_update_that_finds_an_address_gone_or_gets_nothing_saves_nothing(server, cli, tmp_path, status, ends, words):
    cli("fetch", "ofr", "ecb", "-o", path := tmp_path / "study")
    before = held(path)
    server.files = invented.files("2025-03-31")
    server.faults = {end: [reply(status=status)] for end in ends}
    run = cli("fetch", "--update", path, "-o", tmp_path / "copy")
    assert (run.code, run.out) == (2, "")
    assert words in run.err
    assert held(path) == before


def test_too_long_a_history_is_refused_before_the_download_with_the_year_that_fits(server, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(publishers, "MOST_REPORTS", 105)  # 2021 to 2024 have 102, and each quarter of 2020 has 7.
    run = cli("fetch", "banks", "--since", "1992", "-o", path := tmp_path / "banks")
    assert (run.code, path.exists()) == (2, False)
    assert "Give --since 2021 or later" in run.err
    assert all("limit=1&" in address for address in server.asked)
    cli("fetch", "banks", "--since", "2021", "-o", path)
    assert len(open_study(path).tables["balance_sheets"]) == 102


def test_an_update_is_written_whole_or_not_at_all(server, cli, tmp_path, monkeypatch):
    cli("fetch", "ofr", "ecb", "-o", path := tmp_path / "study")
    before, server.files = held(path), invented.files("2025-03-31")
    server.faults[".CON"] = [reply(status=500)] * 3
    assert cli("fetch", "--update", path).code == 2
    assert held(path) == before
    rename = Path.rename

    def full_disk(source, target):
        if source.name.startswith(".ews-"):
            raise OSError(28, "No space left on device")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", full_disk)
    with pytest.raises(InputError, match="Nothing was changed"):
        writing.write_study(fetched(["ofr"]), path)
    assert held(path) == before


def test_the_app_is_offline_unless_its_host_says_otherwise(server, monkeypatch):
    monkeypatch.delenv("EWS_ONLINE", raising=False)
    user = Reader().open("data?online=1&EWS_ONLINE=1")
    assert [box.label for box in user.app.sidebar.selectbox] == ["Study"]
    assert server.asked == []
