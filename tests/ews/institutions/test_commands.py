import pytest

from ews.study.saving import study_zip


@pytest.fixture(scope="module")
def path(small, tmp_path_factory):
    file = tmp_path_factory.mktemp("study") / "small.zip"
    file.write_bytes(study_zip(small))
    return file


def test_banks_as_json(cli, path):
    document = cli("banks", path, "--as-of", "2009-06-30", "--history", "--failures", "--json").json
    assert [row["rank"] for row in document["institutions"]] == [1, 2, 3, 4]
    first = document["institutions"][0]
    (last,) = [r for r in document["history"] if (r["date"], r["institution"]) == ("2009-06-30", first["institution"])]
    for key in ("asset_value", "asset_volatility", "distance_to_default", "pd", "spread", "discount"):
        assert last[key] == pytest.approx(first[key])
    assert {row["institution"] for row in document["left_out"]} == {"GINKGO", "KAURI"}
    mean = sum(row["discount"] for row in document["institutions"]) / 4
    assert document["liquidity_index"]["system"][-1]["equal"] == pytest.approx(1 - mean)
    assert document["amihud"]["sectors"][-1]["date"] == "2009-06-30"
    assert {row["failures"] for row in document["failure_scores"]} == {2}


def test_banks_for_people(cli, path):
    run = cli("banks", path, "--history", "--failures", "--set", "watch_institution=Kauri Capital")
    for words in (
        "Watch list",
        "Failed on 2009-01-20",
        "30 September 2008",
        "Amihud",
        "rests on 2 failures",
    ):
        assert words in run.out


def test_ratios_name_an_unknown_item_and_keep_the_rest(cli, tmp_path):
    lines = ["A,level1,100", "A,outflows,80", "B,level1,100", "B,outflows,80", "B,moon_rocks,5"]
    text = "date,institution,item,amount\n" + "".join(f"2020-12-31,{line}\n" for line in lines)
    (tmp_path / "liquidity_items.csv").write_text(text)
    document = cli("ratios", tmp_path, "--json").json
    (row,) = document["institutions"]
    assert (row["lcr"], row["nsfr"], row["reason"]) == (1.25, None, "NSFR: No line items of this ratio.")
    assert "moon_rocks" in document["left_out"][0]["reason"]
    assert "moon_rocks" in cli("ratios", tmp_path).err


@pytest.mark.parametrize(
    ("arguments", "words", "key"),
    [
        (["--set", "watch_institution=YEW"], "40% cap on Level 2 assets keeps", "details"),
        (["--explain"], "By size and period", "coefficients"),
        (["--factors"], "out_retail_stable", "factors"),
    ],
)
def test_ratios_in_each_form(cli, path, arguments, words, key):
    assert words in cli("ratios", path, *arguments).out
    assert cli("ratios", path, *arguments, "--json").json[key]


def test_an_unknown_institution_is_refused(cli, path):
    run = cli("banks", path, "--set", "watch_institution=BIRCHH")
    assert (run.code, run.out) == (2, "")
    assert "Did you mean 'BIRCH'" in run.err
