from ews.parameters.kinds import Choice, Number, Text

TITLE = "The outlook"
ORDER = 5
RETIRED = (
    "outlook_carry",
    "outlook_least_predictors",
    "outlook_missing_rank",
    "outlook_least_values",
    "outlook_least_crises",
    "outlook_colours_from",
    "outlook_split_year",
    "outlook_block_years",
)


def _count(name: str, label: str, default: int | None, about: str, low: int, high: int, unit: str = "") -> Number:
    return Number(f"outlook_{name}", label, default, about, unit=unit, low=low, high=high, whole=True)


def _share(name: str, label: str, default: float, about: str, usual: tuple[float, float], unit: str = "%") -> Number:
    return Number(f"outlook_{name}", label, default, about, unit=unit, low=0, high=100, usual=usual)


PARAMETERS = (
    Text(
        "country",
        "Country",
        None,
        "The country whose outlook is given. Empty means the first by name of those with the most predictors.",
        selects=True,
    ),
    Choice(
        "outlook_rule",
        "Outlook's threshold rule",
        "percentiles",
        "How each year's amber and red are chosen from earlier years. Thresholds of your own, under outlook in "
        "signal_thresholds, take their place.",
        options={
            "percentiles": "Percentiles of earlier scores",
            "usefulness": "Weigh misses against false alarms",
            "noise_to_signal": "Least noise, catching two thirds",
            "false_alarm_cap": "Cap the false alarms",
        },
    ),
    _share("amber_percentile", "Amber percentile", 75.0, "Amber from this percentile of earlier scores.", (50, 99), ""),
    _share("red_percentile", "Red percentile", 90.0, "Red from this percentile of earlier scores.", (50, 99), ""),
    Number(
        "outlook_miss_weight",
        "Outlook's weight on missed crises",
        0.5,
        "The rest of the weight falls on false alarms. More weight here lowers the outlook's threshold.",
        low=0,
        high=1,
        step=0.05,
        usual=(0.05, 0.95),
    ),
    _share(
        "false_alarm_cap",
        "Outlook's most false alarms",
        10.0,
        "Under the cap, the largest share of calm quarters that may be amber or red.",
        (0, 50),
    ),
    _share(
        "red_false_alarm_cap",
        "Outlook's most false alarms at red",
        5.0,
        "Under any rule but percentiles, the largest share of calm quarters that may be red.",
        (0, 25),
    ),
    _count("horizon", "Outlook's horizon", 12, "A warning is right if a crisis starts this soon.", 1, 40, "quarters"),
    _count("change", "Growth over", 12, "The span of the changes in credit and prices.", 1, 40, "quarters"),
    _count("lag", "Publication lag", 2, "Credit and house prices are known this late.", 0, 8, "quarters"),
    _count(
        "least_countries",
        "Fewest countries",
        15,
        "From this many countries, a study is ranked and judged on its own data. With fewer, the shipped reference is.",
        1,
        1000,
    ),
    _count(
        "record_from",
        "Judge from",
        None,
        "The first year of the outlook's record. Empty means 1985, or every year if the scores begin before 1948.",
        1800,
        2200,
    ),
    Text(
        "outlook_price_level",
        "Price level",
        None,
        "Without a table of countries, the macro series that deflates the market index. Empty means the first of cpi, "
        "hicp, price_level, consumer_prices and core_cpi.",
    ),
)
