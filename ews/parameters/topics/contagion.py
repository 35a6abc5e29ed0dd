from ews.parameters.kinds import Number

TITLE = "Contagion between banks"
ORDER = 63
RETIRED = ("failures_tried",)


def _loss(name: str, label: str, default: float, text: str, low: float) -> Number:
    return Number(name, label, default, text, unit="%", low=low, high=100, step=5)


PARAMETERS = (
    _loss(
        "least_loss",
        "Least loss on a failed bank",
        0.0,
        "Its creditors lose at least this share of their claims. At zero they only share its deficit.",
        0,
    ),
    _loss(
        "compared_loss",
        "Least loss to compare with",
        40.0,
        "A second answer is always given: with this least loss if the chosen one is zero, and otherwise with zero.",
        5,
    ),
    _loss(
        "failure_loss",
        "Loss on a bank that fails alone",
        100.0,
        "The share of their claims that its lenders lose, in the cost of each failure alone.",
        5,
    ),
)
