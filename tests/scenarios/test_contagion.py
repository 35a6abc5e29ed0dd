"""A scenario's losses through the network, from the files to the command."""

import json
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from ews import CannotCompute
from ews_app.blocks import PAGE, Chart, Gap, walk
from ews_app.topics.contagion.content import content
from scenarios import Scenario, attribute, run_risk, sensitivity
from scenarios.engine.channels import Channels
from scenarios.engine.outcomes import of_banks
from scenarios.engine.own_multiples import at_own_multiples
from scenarios.questions.contagion import contagion, failures_by_credit_loss
from scenarios.questions.inquiry import Inquiry
from scenarios.questions.what_if import stress_institutions
from scenarios.scenario import prepare_scenario
from tests.networks import LOANS, SHEETS, opened
from tests.support import shared

LOSS = Scenario({"credit_loss": 5})
RUN = Scenario({"credit_loss": 7, "deposit_runoff": 20, "funding_spread": 100})


@pytest.fixture(scope="module")
def chain():
    return opened(balance_sheets=SHEETS, exposures=LOANS)


def by_code(result):
    return result.institutions.set_index("institution").sort_index()


def test_a_chain_of_four_by_hand(chain):
    """A's creditors share 20 over 970, which B can bear. At 40%, B loses 16, C 12 and D 4, of which only D can."""
    result = contagion(chain, LOSS)
    rows = by_code(result)
    assert rows["default_loss"].tolist() == approx([0, 40 * 20 / 970, 0, 0])
    assert rows["compared_default_loss"].tolist() == approx([0, 16, 12, 4])
    assert rows["compared_round"].tolist() == approx([0, 1, 2, np.nan], nan_ok=True)
    assert (result.failed_directly, result.failed_in_all, result.compared.failed_in_all) == (1, 1, 3)
    assert list(result.bridge.values()) == approx([68, 70, 0, 800 / 970, -2 - 800 / 970])
    turned = contagion(chain, LOSS, {"least_loss": 40})
    assert (turned.chosen, turned.compared) == (result.compared, result.chosen)


def test_each_failure_alone_by_hand(chain):
    """Without A, B lacks 29 of its 189. C's 30 of that costs it 4.6 of its 7; at 40% it costs 12, and D then 4."""
    first = by_code(contagion(chain)).loc["A"]
    assert (first["cost_alone"], first["brings_down"]) == approx((40 + 30 * 29 / 189, 1))
    assert (first["compared_cost_alone"], first["compared_brings_down"]) == approx((40 + 12 + 4, 2))
    assert first["debt_rank"] == approx((11 + 7 + 10) / 68)
    with mock.patch("ews.network.alone.MOST_TRIED", 2):
        few = by_code(contagion(chain.with_tables(), None, {"failure_loss": 10}))
    assert few["cost_alone"].tolist() == approx([4, 3, np.nan, np.nan], nan_ok=True)


def test_a_bank_that_has_no_capital_already_is_not_charged_to_another():
    result = contagion(opened(balance_sheets=SHEETS.replace("1000,970", "900,970"), exposures=LOANS))
    assert (result.failed_directly, by_code(result).loc["C", "cost_alone"]) == (1, approx(10))
    assert any("negative before any shock at A" in text for text in result.warnings)


def test_the_european_banks_of_2011_through_the_command(cli, tmp_path):
    banks = pd.read_csv(shared("reference/eba2011_interbank.csv"))
    sheets = banks.assign(date="2010-12-31", total_liabilities=banks["total_assets"] - banks["capital"])
    sheets.to_csv(tmp_path / "balance_sheets.csv", index=False)
    for least, expected, other in ((0, 17, 70), (40, 70, 17)):
        run = cli("contagion", str(tmp_path), "--shock", "credit_loss=3", "--set", f"least_loss={least}", "--json")
        found = json.loads(run.out)
        assert (found["failed_directly"], found["failed_in_all"]) == (16, expected)
        assert (found["compared"]["failed_in_all"], len(found["institutions"])) == (other, 87)
        assert all(words in run.err for words in ("spreads risk thinly", "taken to equal 'interbank_assets'"))


def test_only_loans_that_were_known_count():
    later = LOANS + "2024-03-31,B,A,400\n"
    study = opened(balance_sheets=SHEETS, exposures=later)
    assert contagion(study, None, {"as_of": "2024-05-14"}).institutions["lent"].sum() == 80
    assert contagion(study).institutions["lent"].sum() == 400


def test_loans_to_oneself_and_to_strangers_pass_no_loss_on(chain):
    study = opened(balance_sheets=SHEETS, exposures=LOANS + "2023-12-31,A,A,500\n2023-12-31,B,Z,20\n")
    result = contagion(study, LOSS)
    pd.testing.assert_frame_equal(result.institutions, contagion(chain, LOSS).institutions)
    assert any("No loss is counted on 20.0% of the loans" in text and "Z" in text for text in result.warnings)


def test_totals_that_do_not_balance_are_told():
    sheets = "date,institution,total_assets,total_liabilities,interbank_assets,interbank_liabilities\n"
    result = contagion(opened(balance_sheets=sheets + "2023-12-31,A,100,90,0,10\n2023-12-31,B,100,90,40,0\n"))
    assert by_code(result)["lent"].tolist() == approx([0, 10])
    assert any("75.0% of the lending is taken to go to banks outside" in text for text in result.warnings)


def test_a_shock_that_the_data_cannot_take_is_named_in_the_answer(cli, tmp_path):
    for name, text in {"balance_sheets": SHEETS, "exposures": LOANS}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    assert "leave out the shocks to interest rates" in cli("contagion", str(tmp_path), "--shock", "rates=300").out


def test_without_interbank_data_the_reason_says_what_to_add():
    with pytest.raises(CannotCompute, match=r"exposures.*interbank"):
        contagion(opened(balance_sheets=SHEETS))


def test_clearing_starts_from_the_capital_that_the_cash_ladder_leaves(demo):
    rows, alone = by_code(contagion(demo, RUN)), by_code(run_risk(demo.with_tables(exposures=None), RUN))
    assert rows["sale_loss"].sum() > 0
    before_defaults = (rows["capital_left"] + rows["default_loss"]) / rows["total_assets"]
    np.testing.assert_allclose(before_defaults, alone["capital_ratio"], atol=1e-12)


def test_a_listed_bank_without_reports_bears_the_market_chains_fire_sales(listed_demo):
    demo = listed_demo
    loans = pd.DataFrame(
        {"date": [pd.Timestamp("2018-09-30")], "lender": "ALDER", "borrower": "BIRCH", "amount": 900.0}
    )
    study, run = demo.with_tables(exposures=loans), Scenario({"deposit_runoff": 30})
    rows = by_code(contagion(study, run))
    lost = stress_institutions(demo, run).impact.stressed.set_index("institution")["asset_loss_share"][rows.index]
    assert lost.min() > 0
    np.testing.assert_allclose(rows["sale_loss"] / rows["total_assets"], lost)


def test_the_curve_passes_through_the_scenario_and_never_falls(demo):
    result, curve = contagion(demo, RUN), failures_by_credit_loss(demo, RUN.shocks).set_index("credit_loss")
    assert curve.loc[0.07].tolist() == [result.failed_directly, result.failed_in_all, result.compared.failed_in_all]
    assert 0 < result.failed_directly < result.compared.failed_in_all
    assert curve.diff().min(axis=None) >= 0


@pytest.mark.parametrize(
    "files",
    [
        {"exposures": "date,lender,borrower,amount\n2023-12-31,A,B,0\n"},
        {"exposures": "date,lender,borrower,amount\n2023-12-31,A,Z,5\n"},
        {"exposures": LOANS.replace("40", "40000")},
        {
            "exposures": LOANS,
            "balance_sheets": SHEETS.replace("100,", "50,").replace("200,", "90,").replace("1000,", "500,"),
        },
        {"balance_sheets": SHEETS.replace("\n", ",0\n").replace("liabilities,0", "liabilities,interbank_assets")},
    ],
    ids=["no amount", "only strangers", "another unit", "no capital", "totals of zero"],
)
def test_an_awkward_network_gives_every_block_and_a_caution(files):
    study = opened(**{"balance_sheets": SHEETS, **files})
    shown = list(walk(content(study, study.settings.updated(LOSS.shocks)), PAGE))
    assert not any(isinstance(block, Gap) for block in shown)
    assert next(block.panels for block in shown if isinstance(block, Chart))
    assert all(figure.data for block in shown if isinstance(block, Chart) for figure in block.panels.values())
    assert any("unit" in text or "negative" in text for text in contagion(study, LOSS).warnings)


SHORTFALL = {"outcome": "capital_shortfall", "least_loss": 40}


def test_the_scenarios_capital_and_bridge_hold_the_defaults(demo):
    """The cash ladder, the bridge and the page Contagion agree bank by bank."""
    cleared, ladder = by_code(contagion(demo, RUN, SHORTFALL)), run_risk(demo, RUN, SHORTFALL)
    np.testing.assert_allclose(by_code(ladder)["capital_ratio"], cleared["capital_left"] / cleared["total_assets"])
    assert any(f"at {cleared['failed'].sum()} banks; with 0%" in text for text in ladder.warnings)
    linked, apart = (attribute(study, RUN, SHORTFALL) for study in (demo, demo.with_tables(exposures=None)))
    assert linked.channels.drop("defaults").to_dict() == approx(apart.channels.to_dict())
    assert linked.channels["defaults"] == approx(linked.stressed - apart.stressed)
    assert linked.channels["defaults"] > 0
    assert linked.shocks.sum() == approx(linked.channels.sum())
    spanned = sensitivity(demo, RUN, {"outcome": "banks_sunk"}).ranges.set_index("assumption").loc["least_loss"]
    assert spanned["at_high"] > spanned["at_low"]


def test_a_default_reaches_a_listed_lenders_pd_as_a_credit_loss(demo):
    """Birch loses half its assets. Alder's loan to it then costs Alder what the same credit loss would."""
    loans = pd.DataFrame({"date": [pd.Timestamp("2018-09-30")], "lender": "ALDER", "borrower": "BIRCH", "amount": 9e3})
    study, hit = demo.with_tables(exposures=loans), Scenario({"credit_loss": 50}, institutions=["BIRCH"])
    row = by_code(contagion(study, hit)).loc["ALDER"]
    same = Scenario({"credit_loss": 100 * row["default_loss"] / row["total_assets"]}, institutions=["ALDER"])

    def alder(study, scenario):
        return stress_institutions(study, scenario).impact.stressed.set_index("institution").loc["ALDER"]

    assert alder(study, hit)["distance_to_default"] == approx(alder(demo, same)["distance_to_default"])
    assert alder(study, hit)["pd"] > alder(demo, hit)["pd"]
    bridge = attribute(study, hit, {"outcome_for": "ALDER"})
    assert bridge.channels["defaults"] == approx(alder(study, hit)["pd"] - alder(demo, hit)["pd"])
    assert any("The market's figures count losses" in text for text in bridge.warnings)


def test_a_lenders_breaking_point_counts_the_defaults_on_the_way(demo):
    settings = {"outcome": "capital_ratio", "least_loss": 60}
    inquiry = Inquiry.of(*prepare_scenario(demo, Scenario({"credit_loss": 1}), settings))
    columns, multiples, largest = np.arange(1, 4), np.array([5.0, 7.0, 9.0]), {"credit_loss": 50}
    grown = inquiry.batch.grown(multiples, largest)
    whole = [inquiry.values(grown, Channels(defaults=defaults)) for defaults in (True, False)]
    each = np.pad(multiples, (0, len(inquiry.who) - 3))
    own = of_banks(at_own_multiples(inquiry.system, inquiry.batch, each, largest), "capital_ratio")[0, :3]
    assert own == approx(whole[0][range(3), columns])
    assert own[-1] < whole[1][2, columns[-1]]
