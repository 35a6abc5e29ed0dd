from ews.parameters.kinds import Choice, Number, Text

TITLE = "Growth at risk"
ORDER = 43
RETIRED = ("growth_least_quarters",)
PARAMETERS = (
    Text(
        "growth_series",
        "Output or its growth",
        "",
        "A monthly or quarterly column of the table series or macro. Empty means the one that is named for real GDP, "
        "or else for output or production, in the conditions' country.",
    ),
    Choice(
        "growth_kind",
        "That series holds",
        "auto",
        "Unless you say, its header and values decide, and you are asked where they leave it open.",
        options={
            "auto": "Judge by its header and values",
            "level": "The level of output",
            "log": "Its natural logarithm",
            "log10": "Its logarithm to base 10",
            "rate": "Growth at a yearly rate",
            "change": "Growth on the period before",
            "yearly": "Growth on a year before",
        },
    ),
    Choice(
        "growth_unit",
        "Its growth is in",
        "auto",
        "For a series of growth, or the changes in a logarithm. Unless you say, their size decides.",
        options={"auto": "Judge by its values", "percent": "Percent, as 2.5", "fraction": "Fractions, as 0.025"},
    ),
    Text(
        "conditions_series",
        "Financial conditions",
        "",
        "A column of the table series or macro, tighter when higher, or study for the study's own stress index. Empty "
        "means that index, unless the output came with conditions of its own.",
    ),
    Choice(
        "growth_tails",
        "The 5% and 95% quantiles",
        "held_out",
        "Fitted tails lie too near the middle, so they are moved out by their errors on years left out of the fit.",
        options={"held_out": "Moved out by held-out errors", "fitted": "As fitted, as in the paper"},
    ),
    Number(
        "stressed_conditions",
        "Conditions in the scenario",
        None,
        "No shock reaches a series of your own, so give the level that it would have.",
        low=-1e9,
        high=1e9,
        step=0.1,
    ),
    Number(
        "growth_lag_days",
        "Publication lag of output",
        30,
        "At an as-of date, a quarter's output is known this long after the quarter ends.",
        unit="days",
        low=0,
        high=365,
        whole=True,
    ),
)
