import io
import re

import pandas as pd
import pytest

from ews.institutions import liquidity_index
from ews.text import percent
from tests.simulated_reports import simulated_reports


def latest_in_chart(user, measure):
    """Of the one institution that the page shows among its peers."""
    (rows,) = (rows for chart in user.charts for rows in chart if "own" in rows and rows["measure"].iloc[0] == measure)
    return rows.sort_values("date")["own"].iloc[-1]


FILTERS = "watch_search=alder&watch_sectors=Commercial banks&watch_size=large"
VIEWS = [f"institutions?watch_view={view}" for view in ("all", "market", "reports", "run", "record")]


def card(user):
    """The name of the bank whose reasons are shown, if any."""
    found = re.findall('class="ews-card-title">(.*?) ?</h2>', "".join(e.proto.body for e in user.app.main.get("html")))
    return found[0] if found else None


def test_the_ratios_show_the_cap_that_binds_and_the_minimum_moves_the_breaches(visitor, demo):
    user = visitor().open("ratios").click("Every institution's ratios")
    rows = user.table("lcr", "under").set_index("institution")
    assert rows["lcr"].count() == 52
    assert rows.index[rows["under"] == "LCR"].tolist() == ["YEW", "HAZEL"]
    assert user.figures["Liquidity coverage (LCR)"] == "2 of 52"
    items = demo.tables["liquidity_items"].set_index(["date", "institution", "item"])["amount"]
    level1 = sum(items[pd.Timestamp("2018-09-30"), "YEW", item] for item in ("l1_reserves", "l1_securities"))
    steps = user.click("Behind one institution's ratios").table("step").set_index("step")["amount"]
    assert steps["= Liquid assets that count"] == pytest.approx(level1 / 0.6 / 1000)  # Level 2 may be 40% of the whole.
    assert "Level 2" in rows.loc["YEW", "caps"]
    stricter = visitor().open("ratios?lcr_minimum=150").figures["Liquidity coverage (LCR)"]
    assert stricter == f"{(rows['lcr'] < 150).sum()} of 52" != "2 of 52"


def test_the_index_changes_basis_and_the_evidence_opens_in_full(visitor, demo):
    user = visitor().open("liquidity-index?as_of=2008-12-31").click("Change the model")
    on_cds = percent(liquidity_index(demo, {"as_of": "2008-12-31"}).market.system["equal"].iloc[-1], 2)
    assert user.figures["Liquidity index"] != user.figures["On CDS premiums"] == on_cds
    assert user.choose("Spread behind the discount", "CDS premium (market)").figures["Liquidity index"] == on_cds
    assert "No listed institution had failed by 31 December 2008" in user.go("Default risk tested").text
    assert len(user.click("Which ratios explain it?").open_sections().tables) == 6


@pytest.mark.parametrize("page", [*VIEWS, "ratios?", "liquidity-index?", "systemic?", "default-risk?", "?"])
def test_no_filter_changes_an_answer_or_a_figure(visitor, page):
    whole, filtered = (visitor().open(f"{page}&as_of=2009-06-30&{more}") for more in ("", FILTERS))
    assert len(whole.answers) == 1
    assert (filtered.answers, filtered.figures) == (whole.answers, whole.figures)
    if page not in VIEWS:
        assert [len(rows) for chart in filtered.charts for rows in chart] == [
            len(rows) for chart in whole.charts for rows in chart
        ]


def test_a_command_filters_its_list_of_ratios_and_not_its_answer(cli):
    asked = ("ratios", "--set", "watch_search=alder")
    assert [row["institution"] for row in cli(*asked, "--json").json["institutions"]] == ["ALDER"]
    assert "3 of 52" in cli(*asked).out


def test_the_watch_list_has_three_views_a_search_and_reasons(visitor, demo):
    user = visitor().open("institutions")
    assert user.figures["Flagged by a run"] == "1 of 51"
    runs = user.click("Run").table("breaking_run")
    (flagged,) = runs[runs["run_flagged"] == "Yes"].itertuples()
    assert (flagged.label, flagged.breaks, card(user)) == ("Rowan Trust", "capital", "Rowan Trust")
    assert flagged.breaking_run == pytest.approx(93.5, abs=0.05)
    user.click("This bank through time")
    assert latest_in_chart(user, "breaking_run") == pytest.approx(flagged.breaking_run / 100)
    user.click("Reports").fill("Search", "ferncombe")
    assert user.tables[0]["label"].tolist() == [card(user)] == ["Ferncombe Savings"]
    reader = visitor().open(user.address).click("This bank through time")
    (probability,) = reader.table("probability")["probability"]
    assert probability == pytest.approx(82.45, abs=0.01)
    assert latest_in_chart(reader, "probability") == pytest.approx(probability / 100)
    user.click("Record and threshold").click("Where should the list stop?")
    user.choose("Watch list's threshold rule", "As many banks as we can examine").fill("Banks that we can examine", 7)
    assert user.click("All views").figures["Flagged by their reports"] == "7 of 52"


@pytest.mark.parametrize("view", VIEWS[:4])
def test_a_new_search_drops_the_chosen_bank_and_no_match_shows_none(visitor, view):
    user = visitor().open(f"{view}&watch_institution=YEW")
    assert card(user) == "Yew Home Loans"
    assert card(user.fill("Search", "birch")) == "Birch Bank"
    assert (card(user.fill("Search", "no such name")), user.tables) == (None, [])


@pytest.mark.parametrize(
    ("address", "fold", "count"),
    [(VIEWS[0], None, 52), (VIEWS[1], None, 20), (VIEWS[2], None, 52), (VIEWS[3], None, 51),
     ("ratios", "Every institution's ratios", 52), ("systemic", "Every institution", 20)],
)  # fmt: skip
def test_a_list_and_its_file_have_every_bank_with_its_code_and_the_date(visitor, address, fold, count):
    user = visitor().open(address)
    if fold:
        user.click(fold)
    file = pd.read_csv(io.BytesIO(user.download("CSV")))
    assert len(user.tables[0]) == file["Code"].nunique() == count
    assert set(file["As of"]) == {"2018-12-31"}


@pytest.mark.parametrize("view", [VIEWS[0], VIEWS[2]])
def test_hindsight_is_told_above_the_list(visitor, view):
    then, now = (visitor().open(f"{view}&as_of={day}&watch_search=nobody") for day in ("2008-08-31", "2018-12-31"))
    assert ["hindsight" in "".join(e.proto.body for e in user.app.main.get("html")) for user in (then, now)] == [1, 0]


def test_a_bank_that_failed_is_found_and_keeps_its_history(visitor):
    user = visitor().open("institutions?as_of=2016-12-30&watch_search=B020").click("This bank through time")
    assert "Failed on 13 May 2016." in user.text
    assert max(table["date"].max() for chart in user.charts for table in chart).year == 2016


def test_a_study_of_reports_alone_has_a_watch_list_everywhere(cli, tmp_path):
    for name, table in simulated_reports(120, 8).tables.items():
        (path := tmp_path / "study").mkdir(exist_ok=True)
        table.to_csv(path / f"{name}.csv", index=False)
    document = cli("banks", path, "--json").json
    assert document["institutions"] == []
    assert [row["reports_rank"] for row in document["all_banks"][:3]] == [1, 2, 3]
    assert {row["run_rank"] for row in document["all_banks"]} == {None}
    assert "Nothing here sees a run" in " ".join(cli("banks", path).out.split())
    assert cli("report", path, "-o", tmp_path / "note.html").code == 0
    assert document["all_banks"][0]["name"] in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_a_grid_that_rounds_a_pd_to_zero_says_so(visitor):
    calm = visitor().open("institutions?watch_view=market")
    assert 0 < calm.app.main.dataframe[0].value["pd"].min() < 0.005
    assert "0.00% can be a small figure, not a zero" in calm.text
    assert "not a zero" not in visitor().open("warning").text
