"""The figures in the manual's worked examples and case studies are those that the product gives."""

import math
import re
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from ews import open_study
from ews.institutions import all_banks, calibrate, failure_probability, liquidity_discount, liquidity_ratios
from ews.institutions.runs import breaking_run
from ews.lights import lights
from ews.network.clearing import clear
from ews.outlook import outlook
from ews.spillover import connectedness
from ews.stress_index import stress_index, validate
from ews.systemic import growth_at_risk, systemic_risk
from ews.warning import assess
from scenarios import Scenario, load_scenario, run_risk, stress
from tests.ews.network.test_clearing import listed
from tests.support import ROOT, shared

AUGUST, JUNE = {"as_of": "2008-08-31"}, {"as_of": "2007-06-30"}
FAILED = ["24735", "57053", "59017"]  # Silicon Valley, Signature and First Republic.


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def says(name, *phrases):
    text = " ".join(page(name).replace("−", "-").split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def row(rows, code):
    return rows.set_index("institution").loc[code]


@pytest.mark.parametrize(
    "path", [*(ROOT / "docs/methods").glob("[a-z]*.md"), ROOT / "docs/scenarios.md"], ids=lambda p: p.stem
)
def test_a_method_opens_with_its_purpose_equation_and_example(path):
    opening = path.read_text(encoding="utf-8").partition("\n## ")[0]
    assert re.search(r"\n\n\w.*```math\n.*\*\*Example\.\*\*", opening, re.DOTALL)


def test_outlook(demo):
    now = outlook(demo, JUNE).latest
    says("methods/outlook", *(f"{rank:.2f} on" for rank in now.predictors.values()), f"The mean is {now.score:.2f}")
    says("methods/outlook", f"amber began at {now.amber:.2f} and red at {now.red:.2f}, so it is {now.status}")


def test_option_and_its_equation(demo):
    now = assess(demo, AUGUST).latest
    sigma, rate, root = now.volatility, now.rate, 0.25**0.5
    a, discount = (rate + sigma**2 / 2) * root / sigma, math.exp(-rate / 4)
    normal = NormalDist().cdf
    reflected = sigma**2 / (2 * rate) * (normal(a) - discount * normal(a - 2 * rate * root / sigma))
    assert 100 * (discount * normal(sigma * root - a) - normal(-a) + reflected) == pytest.approx(now.value)
    says("methods/warning", f"volatility of {sigma:.1%}, and the rate is {rate:.2%}", f"worth {now.value:.1f}")
    says("methods/warning", f"at {now.threshold:.1f} and red at {now.red_threshold:.1f}, so it is {now.status}")


def test_stress_index(demo):
    then = {"as_of": "2007-08-31"}
    index = stress_index(demo, then)
    parts = index.sub_indices.iloc[-1]
    says(
        "methods/stress-index",
        "stand at {:.2f}, {:.2f} and {:.2f}".format(*parts),
        f"would be {((parts / 3) ** 2).sum():.2f}",
        f"squared, {index.perfect.iloc[-1]:.2f}. They nearly do, and it is {index.latest:.2f}",
        f"as a {validate(demo, then).probability:.0%} probability",
    )


def test_distance_and_discount(demo):
    firm = row(calibrate(demo, AUGUST).institutions, "KAURI")
    says(
        "methods/institutions",
        f"worth {firm.asset_value:,.0f}, with a volatility of {firm.asset_volatility:.2%}",
        f"default point of {firm.default_point:,.0f}",
        f"= {firm.distance_to_default:.2f}, and its PD is {firm.pd:.0%}",
        f"its discount is {firm.discount:.2%}",
        f"make that {liquidity_discount(0.02):.1%}, and one of 5% would make it {liquidity_discount(0.05):.1%}",
    )


def test_lcr(tmp_path):
    (tmp_path / "liquidity_items.csv").write_text(re.search(r"```text\n(.*?)```", page("methods/ratios"), re.DOTALL)[1])
    (tmp_path / "institutions.csv").write_text("institution,sector\nALDER,Banks\n")
    bank = liquidity_ratios(open_study(tmp_path)).institutions.iloc[0]
    says("methods/ratios", f"assets of {bank.hqla:.0f}", f"outflows of {bank.outflows:.0f}", f"LCR is {bank.lcr:.0%}")


def test_failure(demo):
    risk = failure_probability(demo)
    bank = risk.institutions.iloc[0]
    first = [bank[f"{ratio}_contribution"] for ratio in bank.drivers]
    rest = bank.filter(like="_contribution").sum() - sum(first)
    says(
        "methods/failures",
        f"log odds L of {risk.model.intercept:.2f}",
        "weak earnings add {:.2f}, thin capital {:.2f}, past-due loans {:.2f}".format(*first),
        f"ratios {rest:.2f}",
        f"a probability of {bank.probability:.1%}",
    )


def test_breaking_run():
    run, _ = breaking_run(*np.array([[60.0], [80], [90], [900], [600]]))
    says("methods/runs", f"a breaking run of {run[0]:.0%}")


def test_srisk(demo):
    firm = row(systemic_risk(demo, AUGUST).institutions, "GINKGO")
    says(
        "methods/systemic",
        f"of {firm.total_liabilities:,.0f}, a market cap of {firm.market_cap:,.0f} and a β of {firm.beta:.2f}",
        f"lose {firm.lrmes:.0%}",
        f"about {round(firm.srisk, -2):,.0f}",
    )


@pytest.mark.parametrize(("least", "fate"), [(0, "stands"), (0.4, "fails")])
def test_contagion(least, fate):
    cleared = clear(listed(np.array([[0, 0], [40.0, 0]])), np.array([-10.0, 12]), np.array([200.0, 200]), least)
    assert (cleared.unpaid[0, 1] > 0) == (fate == "fails")
    says("methods/contagion", f"B loses {cleared.losses[0, 1]:.0f}, and {fate}")


def test_growth(demo):
    found = growth_at_risk(demo, {"correlation": "ewma"})
    fit = found.coefficients.query("horizon == 4 and quantile == 0.05").iloc[0]
    today = found.fan.query("horizon == 4 and quantile == 0.05")["growth"].item()
    says(
        "methods/growth",
        f"{fit.constant:.2f} + {fit.growth:.2f} × {found.growth:.1f} - {-fit.conditions:.2f} × {found.conditions:.2f}",
        f"= {today:.1f}%",
        f"would be {today + fit.conditions * (0.8 - found.conditions):.1f}%",
    )


def test_connectedness(demo):
    found = connectedness(demo, {"spillover_measure": "amihud"})
    says("methods/spillover", "owe {:.0%}, {:.0%}, {:.0%} and {:.0%}".format(*np.diag(found.shares)))
    says("methods/spillover", f"connectedness is {found.total:.0%}", f"would show {found.by_chance:.0%}")


def test_scenario(demo):
    impact = stress(demo, Scenario({"rates": 200, "haircut": 10}), AUGUST).impact
    before, after = row(impact.baseline, "KAURI"), row(impact.stressed, "KAURI")
    says(
        "scenarios",
        f"calls for {after.cash_needed:,.0f} in cash, and it sells {after.sold:,.0f}",
        f"has lost {after.asset_loss_share:.1%}",
        f"falls from {before.distance_to_default:.2f} to {after.distance_to_default:.2f}",
        f"rises from {before.pd:.0%} to {after.pd:.0%}",
    )


def test_june_2007(us):
    found = outlook(open_study(shared("studies/world")), {**JUNE, "country": "United States"})
    assert (found.latest.status, found.record.beats_chance) == ("red", False)
    _, strain, weakest = lights(us, JUNE).lights.values()
    assert [gauge.reading.status for gauge in strain.gauges] == ["green", "green"]
    assert (strain.status, weakest.status) == (None, None)
    impact = stress(us, load_scenario("severe_crisis"), JUNE).impact
    says(
        "cases/june-2007",
        f"scored {found.latest.score:.2f}",
        f"warned of {found.record.crises_warned} of {found.record.crises_judged} crises",
        f"distance of {impact.baseline['distance_to_default'].min():.1f}",
        f"rises to {impact.system_stressed['pd']:.0%}",
        *(f"{firm.name} ({firm.pd:.0%})" for firm in impact.stressed.nlargest(4, "pd").itertuples()),
    )


def test_march_2023():
    study, before = open_study(shared("studies/us_banks_2023")), {"as_of": "2022-03-08"}
    marked = run_risk(study, Scenario({"rates": 250}), before)
    run = run_risk(study, Scenario({"rates": 250, "uninsured_runoff": 25, "loss_runoff": 50}), before)
    breaking, days = row(marked.institutions, FAILED)["breaking_run"], row(run.institutions, FAILED)["survival_days"]
    assert (marked.system_stressed["banks_sunk"], *days) == (0, 0, run.run_days, 0)
    assert list(pd.Index(run.institutions["institution"]).get_indexer(FAILED[::2]) + 1) == [3, 6]
    says(
        "cases/march-2023",
        "{banks_underwater:,.0f} of {banks:,} banks".format(**marked.system_stressed),
        "Valley's, {0:.0%}, and First Republic's, {2:.0%}. Signature's is {1:.0%}".format(*breaking),
        f"{run.system_stressed['banks_insolvent']:.0f} banks fail insolvent",
    )

    banks = all_banks(study, {"as_of": "2023-03-08"}).institutions
    assert list(pd.Index(banks["institution"]).get_indexer(FAILED) + 1) == [1, 2, 5]
    assert list(row(banks, FAILED)["flagged_by"]) == [["market", "run"], ["market", "run"], ["run"]]
    says("cases/march-2023", f"flags {banks['flagged_by'].map(bool).sum()} of {len(banks):,} banks")
    last = row(banks, FAILED[2])
    says(
        "methods/watch-list",
        f"PD of {last.pd:.1%} and a probability of failure of {last.probability:.1%}",
        f"run was {last.breaking_run:.0%} and its marked capital {last.marked_capital:.1%}",
    )
