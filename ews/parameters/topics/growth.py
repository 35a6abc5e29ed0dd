from ews.parameters.kinds import Choice, Number, Text

TITLE = "Growth at risk"
ORDER = 43
RETIRED = ("growth_least_quarters",)
PARAMETERS = (
    Text(
        "growth_series",
        "Output or its growth",
        "",
        "A monthly or quarterly column of the table series or macro. Empty means the first that is named for GDP, "
        "output or production.",
    ),
    Choice(
        "growth_kind",
        "That series holds",
        "auto",
        "Unless you say, a positive series that is large or climbs steadily is a level, and any other a rate.",
        options={
            "auto": "Judge by its values",
            "level": "The level of output",
            "rate": "Growth, % at a yearly rate",
            "change": "Growth, % on the period before",
        },
    ),
    Text(
        "conditions_series",
        "Financial conditions",
        "",
        "A column of the table series or macro, tighter when higher. Empty means the study's own stress index.",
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
