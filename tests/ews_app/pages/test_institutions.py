import pytest

from ews.institutions import liquidity_index
from ews.text import percent
from tests.simulated_reports import simulated_reports


def latest_in_chart(user, measure):
    """Of the one institution that the page shows among its peers."""
    (rows,) = (rows for chart in user.charts for rows in chart if "own" in rows and rows["measure"].iloc[0] == measure)
    return rows.sort_values("date")["own"].iloc[-1]


def test_the_ratios_show_the_cap_that_binds_and_the_minimum_moves_the_breaches(visitor):
    user = visitor().open("ratios")
    rows = user.table("lcr", "under")
    assert rows["lcr"].count() == 22
    (under,) = rows[rows["under"] == "LCR"].itertuples()
    assert (under.lcr, under.caps) == (pytest.approx(89.11, abs=0.01), "Level 2")
    assert under.hqla == pytest.approx(8553 / 0.6)  # Level 1 assets are 8,553, and Level 2 may be 40% of the whole.
    tables = len(user.app.main.dataframe)
    assert len(user.click("Its line items").click("The factors in force").app.main.dataframe) == tables + 2
    stricter = visitor().open("ratios?lcr_minimum=130").table("lcr", "under")
    assert (stricter["under"] == "LCR").sum() == (rows["lcr"] < 130).sum() == 5


def test_the_index_changes_basis_and_the_evidence_opens_in_full(visitor, demo):
    user = visitor().open("liquidity-index?as_of=2008-12-31")
    on_cds = percent(liquidity_index(demo, {"as_of": "2008-12-31"}).market.system["equal"].iloc[-1], 2)
    assert user.choose("Spread behind the discount", "CDS premium (market)").figures["Equal-weighted"] == on_cds
    assert "No institution had failed by 2008-12-31" in user.go("Default risk tested").text
    for title in ("By size and period", "Correlations", "Variance inflation (VIF)", "Descriptive statistics"):
        user.click(title)
    assert len(user.app.main.dataframe) == 5


def test_the_watch_list_has_three_views_a_search_and_reasons(visitor):
    user = visitor().open("institutions")
    assert user.figures["By a run"].startswith("1 of ")
    assert len(user.app.main.dataframe[0].value) == 15
    runs = user.click("Run").table("breaking_run")
    (flagged,) = runs[runs["run_flagged"] == "Yes"].itertuples()
    assert (flagged.label, flagged.breaks) == ("Dundale Trust", "capital")
    assert flagged.breaking_run == pytest.approx(82.6, abs=0.05)
    assert latest_in_chart(user, "breaking_run") == pytest.approx(flagged.breaking_run / 100)
    assert "It has no share price." in user.text
    user.click("Reports").fill("Search", "oakmere")
    assert user.app.main.dataframe[0].value["label"].tolist() == ["Oakmere Savings"]
    reader = visitor().open(user.address)
    (probability,) = reader.table("probability")["probability"]
    assert probability == pytest.approx(1.456, abs=0.001)
    assert latest_in_chart(reader, "probability") == pytest.approx(probability / 100)
    assert not any("reports_rank" in table for table in user.fill("Search", "no such name").tables)
    assert "No bank matches" in user.text
    user.click("Record and threshold").choose("Watch list's threshold rule", "As many banks as we can examine")
    assert user.fill("Banks that we can examine", 7).figures["By their reports"].startswith("7 of ")


def test_a_lowest_distance_says_which_days_it_is_the_lowest_of(visitor):
    falling, past = (
        visitor().open(f"institutions?watch_institution=KAURI&as_of={day}") for day in ("2008-10-15", "2006-10-15")
    )
    assert "It was higher at every earlier month's end since June 2002." in falling.text
    assert "Its lowest at a month's end was" in past.text


def test_a_bank_that_failed_keeps_its_history(visitor):
    user = visitor().open("institutions?as_of=2016-12-30&watch_institution=B070")
    assert "is not on the list of 30 December 2016. Failed on 13 May 2016." in user.text
    assert max(table["date"].max() for chart in user.charts for table in chart).year == 2016


def test_a_study_of_reports_alone_has_a_watch_list_everywhere(cli, tmp_path):
    for name, table in simulated_reports(120, 8).tables.items():
        (path := tmp_path / "study").mkdir(exist_ok=True)
        table.to_csv(path / f"{name}.csv", index=False)
    document = cli("banks", path, "--json").json
    assert document["institutions"] == []
    assert [row["reports_rank"] for row in document["all_banks"][:3]] == [1, 2, 3]
    assert {row["run_rank"] for row in document["all_banks"]} == {None}
    assert "Without a view of a run" in " ".join(cli("banks", path).out.split())
    assert cli("report", path, "-o", tmp_path / "note.html").code == 0
    assert document["all_banks"][0]["name"] in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_a_grid_that_rounds_a_pd_to_zero_says_so(visitor):
    calm = visitor().open("institutions?watch_view=market")
    assert 0 < calm.app.main.dataframe[0].value["pd"].min() < 0.005
    assert "0.00% can be a small figure, not a zero" in calm.text
    assert "not a zero" not in visitor().open("warning").text
