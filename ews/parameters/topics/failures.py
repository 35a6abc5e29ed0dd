from ews.parameters.kinds import Choice, Number

TITLE = "Failure, from banks' reports"
ORDER = 31
RETIRED = ("failure_c", "failure_clip", "failure_least_failures", "failure_least_ratios")
PARAMETERS = (
    Number(
        "failure_horizon",
        "Failure within",
        12,
        "Counted from the day that a report is known. Coefficients are shipped for 12 and 24 months.",
        unit="months",
        low=3,
        high=60,
        whole=True,
        usual=(12, 24),
        step=12,
    ),
    Choice(
        "failure_rule",
        "Watch list's threshold rule",
        "usefulness",
        "How the probability of failure from which a bank is flagged is chosen.",
        options={
            "usefulness": "Weigh misses against false alarms",
            "noise_to_signal": "Least noise, catching two thirds",
            "false_alarm_cap": "Cap the false alarms",
            "capacity": "As many banks as we can examine",
            "manual": "A probability of my own",
        },
    ),
    Number(
        "failure_miss_weight",
        "Weight on missed failures",
        0.5,
        "The rest of the weight falls on false alarms. More weight here lengthens the watch list.",
        low=0,
        high=1,
        step=0.05,
        usual=(0.05, 0.95),
    ),
    Number(
        "failure_false_alarm_cap",
        "Most sound banks flagged",
        5.0,
        "Under the cap, the largest share of surviving banks that may be flagged.",
        unit="%",
        low=0,
        high=100,
        step=0.5,
        usual=(0, 25),
    ),
    Number(
        "failure_capacity",
        "Banks that we can examine",
        200,
        "The length of the list under that rule. The record also counts the failures among so many riskiest banks.",
        low=1,
        high=20_000,
        whole=True,
    ),
    Number(
        "failure_threshold",
        "Flag a probability of failure from",
        5.0,
        "The threshold, under the rule of a probability of your own.",
        unit="%",
        low=0,
        high=100,
        step=0.5,
        usual=(0, 25),
    ),
)
