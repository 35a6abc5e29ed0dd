from ews.parameters.kinds import Choice, Number

TITLE = "Capital shortfall"
ORDER = 41
RETIRED = (
    "srisk_most_fitted",
    "srisk_half_life",
    "systemic_measure",
)
PARAMETERS = (
    Number(
        "srisk_capital",
        "Capital needed",
        8,
        "SRISK is what an institution lacks of this share of its liabilities plus market cap.",
        unit="%",
        low=1,
        high=50,
        step=0.5,
        usual=(3, 15),
    ),
    Number(
        "srisk_fall",
        "Fall of the market",
        40,
        "The crisis that SRISK supposes: a fall of the index over six months.",
        unit="%",
        low=0,
        high=90,
        step=5,
    ),
    Choice(
        "srisk_beta",
        "Beta",
        "auto",
        "How an institution's beta on the market is estimated. Weighting needs no fit, and stands in where one fails.",
        options={
            "auto": "GJR-GARCH and DCC, for up to 50 institutions",
            "dcc": "GJR-GARCH and DCC, however many",
            "weighted": "Exponentially weighted",
        },
    ),
    Number(
        "systemic_tail",
        "Worst days",
        5,
        "The share of days that MES and Delta-CoVaR take as distress.",
        unit="%",
        low=1,
        high=25,
    ),
    Number(
        "mes_months",
        "Window of MES",
        12,
        "MES looks for the market's worst days among this many months.",
        unit="months",
        low=6,
        high=120,
        whole=True,
    ),
    Number(
        "covar_months",
        "Window of Delta-CoVaR",
        36,
        "Delta-CoVaR is fitted to the daily returns of this many months, or to as many as there are.",
        unit="months",
        low=6,
        high=120,
        whole=True,
    ),
)
