from ews.parameters.kinds import Number

TITLE = "The light for institutions"
ORDER = 33


def _share(name: str, label: str, default: float, text: str) -> Number:
    return Number(name, label, default, text, unit="%", low=0.01, high=100, step=0.5, usual=(0.5, 20))


PARAMETERS = (
    _share("light_amber", "Amber from", 2.0, "The share of assets that flagged institutions hold."),
    _share("light_red", "Red from", 5.0, "The share of assets that flagged institutions hold."),
    _share(
        "light_failure",
        "Red after a failure of",
        0.5,
        "The light is red for three months after an institution with this share of all assets fails.",
    ),
)
