from ews.institutions import liquidity_index
from ews.text import percent
from tests.simulated_reports import simulated_reports


def test_the_ratios_show_the_cap_that_binds_and_the_minimum_moves_the_breaches(visitor):
    user = visitor().open("ratios")
    assert "1 of 22 is under the minimum LCR of 100%" in user.text
    assert "The 40% cap on Level 2 assets keeps" in user.text
    tables = len(user.app.main.dataframe)
    assert len(user.click("Its line items").click("The factors in force").app.main.dataframe) == tables + 2
    assert "5 of 22 are under the minimum LCR of 130%" in visitor().open("ratios?lcr_minimum=130").text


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
    assert "Dundale Trust (fictional) is flagged by a run." in user.click("Run").text
    assert "would use up its capital" in user.text
    assert "It has no share price." in user.text
    user.click("Reports").fill("Search", "oakmere")
    assert user.app.main.dataframe[0].value["label"].tolist() == ["Oakmere Savings (fictional)"]
    assert "Its probability of failure within 12 months is" in visitor().open(user.address).text
    assert "No bank matches" in user.fill("Search", "no such name").text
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
    assert "Without a view of a run" in " ".join(cli("banks", path).out.split())
    assert cli("report", path, "-o", tmp_path / "note.html").code == 0
    assert "First on the watch list" in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_a_grid_that_rounds_a_pd_to_zero_says_so(visitor):
    calm = visitor().open("institutions?watch_view=market")
    assert 0 < calm.app.main.dataframe[0].value["pd"].min() < 0.005
    assert "0.00% can be a small figure, not a zero" in calm.text
    assert "not a zero" not in visitor().open("warning").text
