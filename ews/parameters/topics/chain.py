from ews.parameters.kinds import Choice, Number, Structured

TITLE = "Scenario assumptions"
ORDER = 60
# In percent of liabilities. These are our own assumptions.
FUNDING_BY_KIND = {
    "deposit_share": {"bank": 55, "dealer": 0, "agency": 0, "insurer": 0},
    "secured_share": {"bank": 15, "dealer": 50, "agency": 5, "insurer": 5},
    "wholesale_share": {"bank": 10, "dealer": 25, "agency": 30, "insurer": 5},
}


def _funding_share(name: str, label: str) -> Number:
    usual = ", ".join(f"{kind} {share}" for kind, share in FUNDING_BY_KIND[name].items())
    text = f"Share of liabilities, where the balance sheet does not give the amount. Empty means by kind: {usual}."
    return Number(name, label, None, text, unit="%", low=0, high=100)


PARAMETERS = (
    Number(
        "duration_gap",
        "Duration gap",
        0.5,
        "Used for institutions that have none of their own.",
        unit="years",
        low=-10,
        high=20,
        step=0.1,
        usual=(0, 3),
    ),
    Number(
        "price_impact",
        "Price impact of sales",
        0.5,
        "Selling 1% of the market for illiquid assets lowers their price by about this many percent.",
        low=0,
        high=10,
        step=0.05,
        usual=(0, 2),
    ),
    Number(
        "market_size",
        "Size of the market",
        None,
        "The market for illiquid assets that absorbs fire sales, in the study's money unit. "
        "Empty means those of all the study's institutions, listed or not, if there are at least five.",
        low=0.001,
        high=1e18,
    ),
    Number(
        "capital_cost",
        "Cost of capital",
        10.0,
        "The spread widens by this share of the rise in haircuts.",
        unit="%",
        low=0,
        high=100,
        usual=(0, 30),
    ),
    Number(
        "max_sale_discount",
        "Worst sale discount",
        50.0,
        "No sale fetches less than this below value. A seller driven to this cap is in a liquidity spiral.",
        unit="%",
        low=5,
        high=95,
        step=5,
    ),
    Choice(
        "sales",
        "How cash is raised",
        "pro_rata",
        "Which assets an institution sells when it needs cash.",
        options={"pro_rata": "All assets in proportion", "buffer_first": "The liquid buffer first"},
    ),
    _funding_share("deposit_share", "Deposits"),
    _funding_share("secured_share", "Secured funding"),
    _funding_share("wholesale_share", "Unsecured wholesale funding"),
    Number(
        "liquid_share",
        "Liquid assets",
        15.0,
        "Share of assets, where the balance sheet does not give the amount.",
        unit="%",
        low=0,
        high=100,
    ),
    Structured(
        "sector_shares",
        "Shares by sector",
        None,
        "A sector's own deposit_share, secured_share, wholesale_share or liquid_share, in percent. "
        "Like those, it is used only where the balance sheet does not give the amount.",
        shape='shares by sector, such as {"Insurers": {"deposit_share": 0, "liquid_share": 30}}',
    ),
    Choice(
        "spillover_fit",
        "Spillover matrix",
        "restricted",
        "Unrestricted least squares is used only where it is stable and amplifies no shock more than threefold.",
        options={"restricted": "Non-negative and damped", "unrestricted": "Unrestricted"},
    ),
)
