"""The pages on the capital shortfall and growth at risk, and the shortfall's light."""

import pytest

from ews.money import Money


@pytest.mark.parametrize(("start", "errors", "earned"), [("2003-01-01", 1.96, False), ("2003-01-02", 1, True)])
def test_the_first_page_shows_the_light_only_where_its_record_earns_it(
    visitor, cli, monkeypatch, start, errors, earned
):
    """The demo's record needs a narrower interval to earn it. Each case has its own start, and so its own results."""
    monkeypatch.setattr("ews.evaluation.intervals.Z95", errors)
    light = cli("systemic", "--set", f"warning_start={start}", "--json").json["light"]
    assert (light["earned"], light["record"]["beats_chance"], bool(light["status"])) == (earned,) * 3
    assert ("Capital shortfall:" in visitor().open(f"?warning_start={start}").text) == earned


def test_the_page_and_the_command_agree_and_a_larger_fall_costs_more(visitor, cli):
    found = cli("systemic", "--as-of", "2004-06-30", "--history", "--json").json
    assert found["system"]["srisk"] == pytest.approx(sum(max(row["srisk"], 0) for row in found["institutions"]))
    assert {"institution", "srisk", "lrmes", "mes", "delta_covar"} <= found["history"][0].keys()
    address = "systemic?as_of=2004-06-30"
    usual, worse = (visitor().open(address + more).figures for more in ("", "&srisk_fall=60"))
    assert usual["Shortfall (SRISK)"] == Money("USD", "millions").text(found["system"]["srisk"])
    assert float(usual["Share of liabilities"].rstrip("%")) < float(worse["Share of liabilities"].rstrip("%"))
