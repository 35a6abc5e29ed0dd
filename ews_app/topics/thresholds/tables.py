"""An indicator's record, the ranking of all, and a pair."""

from ews.calibration.calibrating import Calibration
from ews.calibration.pairs import Pair
from ews.calibration.ranking import Ranking
from ews_app.parts.signal.figures import USEFULNESS_HELP
from ews_app.table import Column, Table

HORIZON_NOTE = "Periods just so long before a start, against those with no crisis within five years. 0.5 is chance."
_RATES = [
    Column("hit_rate", "Hits", "percent", 0),
    Column("false_alarm_rate", "False alarms", "percent", 0),
    Column("usefulness", "Usefulness", "number", help=USEFULNESS_HELP),
]
_UNSEEN = [Column("real_time", "In real time", "number"), Column("left_out", "Country left out", "number")]
_UNSEEN_NOTE = "The last figures are its usefulness on crises that it had not seen."


def tests_table(result: Calibration) -> Table:
    score = result.score
    tests = {
        "With hindsight": score.performance,
        "In real time": score.real_time,
        "Each country left out": score.left_out,
    }
    rows = [{"test": name, **vars(test)} for name, test in tests.items() if test]
    return Table.of("The threshold's record", rows, [Column("test", "Threshold chosen"), *_RATES])


def crises_table(result: Calibration) -> Table:
    columns = [
        Column("name", "Crisis"),
        Column("caught", "Caught", "flag"),
        Column("lead_months", "Months ahead", "number", 0),
    ]
    note = "Those that the data cover. One is caught if any period in its window had a warning."
    return Table("Crises caught and missed", result.crises, columns, note)


def horizon_table(result: Calibration) -> Table:
    columns = [Column(key, key.capitalize(), "number", 0) for key in ("quarters", "crises")]
    return Table("AUC by horizon", result.by_horizon, [*columns, Column("auc", "AUC", "number")], HORIZON_NOTE)


def ranking_table(ranking: Ranking) -> Table:
    rows = ranking.indicators
    columns = [
        Column("label", "Indicator"),
        Column("useful", "Proven", "flag", help="It beats chance, and has helped out of sample."),
        Column("auc", "AUC", "number"),
        Column("threshold", "Threshold", "number"),
        *_RATES,
        *(column for column in _UNSEEN if rows[column.key].notna().any()),
        *([Column("reason", "Why there is none")] if rows["reason"].notna().any() else []),
    ]
    note = f"Each is judged on its own periods, and against the same crises. {_UNSEEN_NOTE}"
    return Table("All the columns", rows, columns, note)


def pair_table(pair: Pair) -> Table:
    words = {"both": "Both", "either": "Either", "alone": "The better one alone"}
    columns = [
        Column("rule", "Warn on"),
        Column("first", pair.first.label, "number"),
        Column("second", pair.second.label, "number"),
        *_RATES,
        *(column for column in _UNSEEN if pair.rules[column.key].notna().any()),
    ]
    note = f"Thresholds and records on the {pair.periods:,} periods that the two share. {_UNSEEN_NOTE}"
    return Table("Two together", pair.rules.assign(rule=pair.rules["rule"].map(words)), columns, note)
