"""Pairs of settings of which one may not pass the other. Neither gives way: the pair is refused."""

from ews.errors import InputError
from ews.parameters.registry import REGISTRY
from ews.parameters.settings import Settings
from ews.parameters.spelling import setting


def out_of_order(lower: str, higher: str) -> InputError:
    return InputError(f"{lower} cannot exceed {higher}. Change one of the two.")


def check_order(settings: Settings, lower: str, higher: str) -> None:
    """Both are named as their controls are. One that is not set is in order."""
    if settings[lower] is not None and settings[higher] is not None and settings[lower] > settings[higher]:
        raise out_of_order(*(f"“{REGISTRY[name].label}” ({setting(name, settings[name])})" for name in (lower, higher)))
