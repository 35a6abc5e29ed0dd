from ews.parameters.kinds import Names, Number

TITLE = "Back-test and challengers"
ORDER = 11
RETIRED = ("training_events", "challenger_refit_months")
PARAMETERS = (
    Names(
        "challengers",
        "Challengers",
        (),
        "What the signal is ranked against: volatility, drawdown, stress_index, credit_gap, capital_shortfall, "
        "logit, tree_ensemble and your own series by name. Empty means all of those; outlook joins only if named.",
    ),
    Names(
        "low_means_risk",
        "Series for which low means risk",
        (),
        "Your own series are read as riskier when high, unless named here. Decide before you see the results.",
    ),
    Number(
        "series_lag_days",
        "Publication lag of your series",
        0,
        "A value of your own series is known this long after its date.",
        unit="days",
        low=0,
        high=730,
        whole=True,
    ),
    Number(
        "credit_lag_months",
        "Publication lag of credit",
        6,
        "A quarter's credit-to-GDP ratio is known this long after the quarter ends.",
        unit="months",
        low=0,
        high=24,
        whole=True,
    ),
    Number(
        "drawdown_months",
        "Drawdown window",
        12,
        "The drawdown is the fall from the highest close of this many months.",
        unit="months",
        low=1,
        high=120,
        whole=True,
    ),
)
