import pytest


@pytest.fixture(scope="session")
def small(listed_demo):
    """Six of the demo's institutions from 2006 to 2009, which hold both failures."""
    demo = listed_demo
    names = ["ALDER", "BIRCH", "GINKGO", "KAURI", "MAPLE", "YEW"]
    panels = {
        name: demo.tables[name].loc["2006":"2009", names]
        for name in ("prices", "market_caps", "traded_values", "cds_spreads")
    }
    lists = {
        name: demo.tables[name][demo.tables[name]["institution"].isin(names)].reset_index(drop=True)
        for name in ("institutions", "balance_sheets", "liquidity_items")
    }
    return demo.with_tables(**panels, **lists)
