from ews.parameters.kinds import Choice, Number, Structured, Text

TITLE = "A threshold for any indicator"
ORDER = 9
PARAMETERS = (
    Text(
        "indicator",
        "Indicator",
        None,
        "The column or built-in signal to calibrate against crises. Empty means `signal` if set, "
        "or else your first series, or the credit gap.",
        selects=True,
    ),
    Choice(
        "indicator_form",
        "Taken as",
        "level",
        "Each form uses only the indicator's past.",
        options={
            "level": "It is",
            "change": "A change",
            "growth": "Growth, in %",
            "gap": "A gap from its trend",
            "rank": "A rank in its past",
        },
    ),
    Number(
        "indicator_months",
        "Change over",
        12,
        "The span of a change or of growth.",
        unit="months",
        low=1,
        high=120,
        whole=True,
    ),
    Number(
        "indicator_threshold",
        "Threshold",
        None,
        "Your own threshold for the indicator. Empty means the one that the rule chooses.",
        low=-1e15,
        high=1e15,
    ),
    Text(
        "indicator_crises",
        "Crisis dates from",
        None,
        "The table crises, the table events, or a column of 0 and 1. Empty means a column called crisis, or else "
        "events for a daily indicator and crises for any other.",
    ),
    Structured(
        "crisis_edits",
        "Edits to the crises",
        None,
        "Crises to add, change or remove for an indicator's calibration. The table events has `event_edits`.",
        shape='a mapping such as {"Mine": {"country": "Spain", "start": "2008-09-01", "end": "2012-12-31"}}',
    ),
    Number(
        "nearest_months",
        "Warn at least",
        None,
        "A later warning is too late, and is not judged. Empty means 15 months, or 1 for the table events.",
        unit="months",
        low=1,
        high=120,
        whole=True,
    ),
    Number(
        "farthest_months",
        "Warn at most",
        None,
        "An earlier warning is a false alarm. Empty means 36 months, or 12 for the table events.",
        unit="months",
        low=1,
        high=120,
        whole=True,
    ),
    Text("second_indicator", "Together with", None, "A column to try in one rule with the indicator."),
    Structured(
        "watched_indicators",
        "Indicators on the first page",
        None,
        "Calibrated indicators, each with its threshold and any form, months, lag in days, and whether low means risk.",
        shape='a mapping such as {"house_prices": {"threshold": 20, "form": "growth", "months": 36}}',
    ),
)
