from ews.parameters.kinds import Choice, Date, Number, Structured, Switch, Text

TITLE = "Stress index, its validation and regimes"
ORDER = 20
RETIRED = (
    "probit_hac_days",
    "regime_starts",
    "index_chart_years",
)
PARAMETERS = (
    Choice(
        "correlation",
        "Correlation model",
        "bekk",
        "How the links between market segments are measured from day to day. BEKK (the paper's choice) and DCC "
        "are fitted to the data, EWMA is a moving average, and perfect correlation is the worst case.",
        options={"bekk": "BEKK", "dcc": "DCC", "ewma": "EWMA", "perfect": "Perfect correlation"},
    ),
    Choice(
        "sample",
        "History used",
        "full",
        "The full sample ranks each day among all days up to the as-of date, so earlier values carry hindsight. "
        "The recursive index ranks it on its past alone, and is never revised.",
        options={"full": "Full sample (hindsight)", "recursive": "Recursive (past only)"},
    ),
    Number(
        "burn_in_years",
        "Burn-in",
        2,
        "The history that an indicator needs before it enters the recursive index.",
        unit="years",
        low=1,
        high=20,
        whole=True,
    ),
    Number(
        "ewma_decay",
        "EWMA decay",
        0.93,
        "The weight that yesterday's correlations keep today. Higher is smoother.",
        low=0.5,
        high=0.999,
        step=0.01,
        usual=(0.8, 0.99),
    ),
    Structured(
        "segment_weights",
        "Segment weights",
        None,
        "Relative weights, scaled to add up to one. Give every segment one, or none for equal weights.",
        shape='a weight for each segment, such as {"Equity": 2, "Money": 1}',
    ),
    Structured(
        "segment_edits",
        "Edits to segments",
        None,
        "Changes to an indicator's segment, stress_when or moves_with; null leaves the indicator out.",
        shape='changes by indicator, such as {"vix": {"segment": "Options"}, "ted_spread": null}',
    ),
    Structured(
        "built_indicators",
        "Built indicators",
        None,
        "Indicators made from the study's prices, volumes, quotes and yields.",
        shape='recipes by name, such as {"Swings": {"kind": "volatility", "inputs": ["market.close"], '
        '"segment": "Equity"}}',
    ),
    Number(
        "rating_cutoff",
        "Rating that means stress",
        2.5,
        "An event counts as stress when the experts' mean rating, from 1 to 3, exceeds this.",
        low=1,
        high=3,
        step=0.05,
    ),
    Switch("rating_ties", "Count ties as stress", False, "Also count events rated exactly at the cut-off."),
    Structured(
        "event_edits",
        "Edits to events",
        None,
        "Changes to an event's start, end or rating. A new name adds an event, and null removes one.",
        shape='changes by event, such as {"Lehman": {"start": "2008-09-15", "end": "2008-12-31", "rating": 3}}',
    ),
    Date(
        "validation_start",
        "Validate from",
        None,
        "Leave earlier days out of the probit, such as years that the list of events does not cover.",
    ),
    Number(
        "probability_cutoff",
        "Probability that signals stress",
        50.0,
        "A day is classed as stressed when the probit's probability exceeds this.",
        unit="%",
        low=1,
        high=99,
    ),
    Number("regime_count", "Regimes", 2, "Calm and stress, or a third between them.", low=2, high=3, whole=True),
    Choice(
        "regime_specification",
        "What differs in the paper's model",
        "auto",
        "Which of the paper's five models stands beside today's regime, which it does not change. By default, the "
        "clearest classification (lowest RCM) among those within 10 of the best AIC.",
        options={
            "auto": "Let the data choose",
            "all": "Level, persistence and volatility",
            "intercept_variance": "Level and volatility",
            "intercept": "Level",
            "slope_variance": "Persistence and volatility",
            "variance": "Volatility",
        },
    ),
    Text("regime_series", "Series", "", "A column of the study's table 'series'. Empty means the stress index."),
    Choice(
        "regime_stress_when",
        "Stress is when the series is",
        "high",
        "For a series of your own: whether the stress regime is the one with the highest or the lowest mean.",
        options={"high": "High", "low": "Low"},
    ),
)
