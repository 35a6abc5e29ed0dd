"""One way to judge a signal, whether it is a market's, a country's or a bank's.

Label its values as `Observations`, walk forward with a `Rule` for its thresholds, and read the `Record`.
"""

from ews.evaluation.labels import before_crisis, before_failure, before_stress, with_crises
from ews.evaluation.observations import Observations
from ews.evaluation.records import Record, record
from ews.evaluation.thresholds import Rule, choose_threshold
from ews.evaluation.walking import walk_forward

__all__ = [
    "Observations",
    "Record",
    "Rule",
    "before_crisis",
    "before_failure",
    "before_stress",
    "choose_threshold",
    "record",
    "walk_forward",
    "with_crises",
]
