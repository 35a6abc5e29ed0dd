from ews.parameters.kinds import Choice, Date, Names, Number, Text

TITLE = "Spillovers"
ORDER = 40
RETIRED = ("var_max_lags", "spillover_hac_lags")


def _count(name: str, label: str, default: int | None, text: str, low: int, high: int) -> Number:
    return Number(name, label, default, text, low=low, high=high, whole=True)


PARAMETERS = (
    Choice(
        "spillover_question",
        "Question",
        "common",
        "Which question the spillover page answers.",
        options={
            "common": "How much is common?",
            "links": "Who moves whom?",
            "persistence": "Does it last?",
            "economy": "What does it say about the economy?",
        },
        selects=True,
    ),
    Choice(
        "spillover_measure",
        "Measure of illiquidity",
        "auto",
        "The discount is what an institution's assets lose when they cannot be sold. Amihud's measure is how far "
        "its share price moves for each unit of money traded.",
        options={
            "auto": "Your own series if there are any, else the discount",
            "discount": "Liquidity discount",
            "amihud": "Amihud's measure",
            "series": "Your own series",
        },
    ),
    Date("spillover_start", "Period from", None, "The first date of the spillover sample. Empty means the earliest."),
    Date("spillover_end", "Period to", None, "The last date of the spillover sample. Empty means the as-of date."),
    Names("spillover_sectors", "Sectors or series", (), "Those to study for spillovers. Empty means all."),
    Choice(
        "spillover_scale",
        "Form of the series",
        "auto",
        "Unless you choose, who moves whom is modelled in the form that is most often stable: changes in the discount, "
        "and logarithms of Amihud's measure. Your own series, and the other questions, are in levels.",
        options={
            "auto": "Automatic",
            "levels": "Levels (as in the papers)",
            "logs": "Logarithms",
            "changes": "Changes",
        },
    ),
    Choice(
        "link_basis",
        "Look for links in",
        "whole",
        "Yeh and Yang first take out what the common factors predict. In simulations that hides true links and "
        "creates false ones, so the whole series come first here.",
        options={"whole": "The whole series", "non_systemic": "The non-systemic parts (Yeh and Yang)"},
    ),
    Choice(
        "link_rule",
        "Links to count",
        "single",
        "Among many tests some pass by luck, which false-discovery control allows for. A firm link also passes "
        "when a few extreme observations are not allowed to decide the test.",
        options={
            "single": "All that pass their test (as in the papers)",
            "false_discovery": "Those that pass false-discovery control",
            "firm": "Firm links only",
        },
    ),
    Number(
        "link_significance",
        "Significance level of links",
        5.0,
        "The chance of finding a link where there is none.",
        unit="%",
        low=0.1,
        high=20,
        step=0.5,
    ),
    _count("var_lags", "Lags", None, "How many past observations a VAR uses. Empty means chosen by AIC.", 1, 12),
    _count(
        "response_steps",
        "Steps ahead",
        10,
        "The horizon of responses and of connectedness: months, or observations of your own series.",
        1,
        60,
    ),
    _count(
        "spillover_window",
        "Rolling window",
        None,
        "Observations in each window of the rolling components and connectedness. Empty means three years.",
        24,
        5000,
    ),
    _count(
        "cointegration_rank",
        "Long-run relations",
        None,
        "How many the error-correction model has. Empty means as many as Johansen's trace test finds.",
        0,
        40,
    ),
    Text(
        "response_to",
        "Shock to",
        "",
        "The sector whose shock is drawn. Empty means the most influential.",
        selects=True,
    ),
    Text(
        "macro_series",
        "Economic series",
        "",
        "The series whose responses are drawn. Empty means the best led.",
        selects=True,
    ),
    Names(
        "macro_targets",
        "Series to predict",
        ("industrial_production", "core_cpi", "unemployment"),
        "Columns of the macro table whose change over the next one and three months is regressed on the discount.",
    ),
    Names(
        "macro_controls",
        "Controls",
        ("term_spread", "default_spread", "short_rate", "vix", "stress_index", "sentiment"),
        "Columns of the macro table that the predictive regressions allow for.",
    ),
    Names(
        "macro_growth",
        "Series taken as growth rates",
        ("industrial_production", "core_cpi"),
        "Columns of the macro table that trend, such as price indices. Their change in percent is used.",
    ),
)
