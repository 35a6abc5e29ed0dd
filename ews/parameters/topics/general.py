from ews.parameters.kinds import Choice, Date, Number, Text

TITLE = "General"
ORDER = 0
PARAMETERS = (
    Date("as_of", "As of", None, "Forget everything after this date. Empty means the end of the data.", selects=True),
    Date(
        "since", "Changes since", None, "The first page compares with this date. Empty means a month ago.", selects=True
    ),
    Text(
        "currency",
        "Currency",
        None,
        "A code or a sign, such as USD or €. It labels amounts, and converts none. Empty means as the notice states.",
        selects=True,
    ),
    Choice(
        "money_unit",
        "Money unit",
        None,
        "What the study's amounts count. Empty means as the notice states.",
        options={"ones": "Ones", "thousands": "Thousands", "millions": "Millions", "billions": "Billions"},
        selects=True,
    ),
    Number(
        "rate",
        "Risk-free rate",
        3.0,
        "Used where the market table has no rate of its own.",
        unit="%",
        low=-10,
        high=100,
        step=0.25,
        usual=(-1, 10),
    ),
    Number(
        "reporting_lag_days",
        "Reporting lag",
        45,
        "A balance sheet is known this long after its date.",
        unit="days",
        low=0,
        high=365,
        whole=True,
    ),
    Number(
        "seed",
        "Random seed",
        0,
        "The same seed gives the same bands and draws.",
        low=0,
        high=2**31 - 1,
        whole=True,
    ),
    Number(
        "bootstrap_draws",
        "Bootstrap draws",
        500,
        "Resamples behind each bootstrap interval and band.",
        low=50,
        high=5000,
        step=50,
        whole=True,
    ),
)
