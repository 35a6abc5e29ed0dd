from ews.parameters.kinds import Number, Switch, Text

TITLE = "Rates and runs"
ORDER = 61


def _day(name: str, label: str, default: int, text: str, usual: int) -> Number:
    return Number(name, label, default, text, low=1, high=365, whole=True, usual=(1, usual))


def _minimum(name: str, label: str, default: float) -> Number:
    text = "The capital shortfall is what restores the higher of the two minimums."
    return Number(name, label, default, text, unit="%", low=0, high=50, step=0.5, usual=(0, 15))


PARAMETERS = (
    Number(
        "coupon_years",
        "Coupons set over",
        3.0,
        "A holding pays the mean yield of this many years before its report, or of its life if that is shorter.",
        unit="years",
        low=0.25,
        high=30,
        step=0.25,
        usual=(1, 10),
    ),
    _day("run_days", "Days of the run", 30, "All the cash needed leaves within this many days.", 90),
    Number(
        "run_half_life",
        "Half of the run leaves in",
        3.0,
        "Less leaves on each day than on the one before. At half the days of the run or more, it leaves evenly.",
        unit="days",
        low=0.5,
        high=365,
        step=0.5,
        usual=(1, 15),
    ),
    _day("securities_day", "Securities sold from day", 2, "Before this day, a bank has only its cash.", 10),
    _day("loans_day", "Loans sold from day", 10, "Loans take time to sell, and never go before securities.", 30),
    Number(
        "unlisted_spread",
        "Unlisted banks' spread",
        None,
        "It sets the discount at which they sell loans. Empty means the median of the listed in their sector, or zero.",
        unit="bp",
        low=0,
        high=5000,
        step=25,
    ),
    _minimum("minimum_leverage", "Minimum tier 1 to assets", 4.0),
    _minimum("minimum_tier1_ratio", "Minimum tier 1 to risk-weighted assets", 6.0),
    Number(
        "insured_years",
        "Life of insured deposits",
        3.0,
        "It offsets the duration of assets, where a listed bank's duration gap is derived from its maturities.",
        unit="years",
        low=0,
        high=20,
        step=0.5,
        usual=(0, 8),
    ),
    Switch(
        "central_bank_lending",
        "Central-bank lending",
        False,
        "Banks borrow against their securities at par from the first day, and sell none.",
    ),
    Switch(
        "deposit_guarantee",
        "Deposit guarantee",
        False,
        "Uninsured deposits leave no faster than other deposits.",
    ),
    Number(
        "largest_banks",
        "Largest banks shown",
        150,
        "Lists of runs open on this many of the largest banks. Zero means banks of every size.",
        low=0,
        high=20_000,
        step=50,
        whole=True,
        selects=True,
    ),
    Text(
        "ladder_bank",
        "Bank",
        "",
        "The code of the bank whose cash ladder is drawn. Empty means the worst.",
        selects=True,
    ),
)
