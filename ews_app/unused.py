"""Settings that were changed, and that nothing in an answer has read."""

from collections.abc import Collection

from ews.parameters import REGISTRY, Parameter, Settings
from ews.parameters.spelling import setting
from ews.parameters.topics import reading
from ews.study import Study

_LONGEST_VALUE = 80


def brief_value(name: str, value: object) -> str:
    text = setting(name, value)
    return text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"


def unused(study: Study, watched: Settings, apart_from: Collection[Parameter] = ()) -> dict[str, object]:
    """Ask once all is computed. The reader's options did their work before the study was there."""
    exempt = {parameter.name for parameter in (*reading.PARAMETERS, *apart_from)}
    unread = watched.unread(study.settings)
    return {name: value for name, value in unread.items() if name not in exempt and not REGISTRY[name].selects}


def unused_warning(study: Study, watched: Settings, apart_from: Collection[Parameter] = ()) -> str:
    """Empty if every change was read."""
    changes = unused(study, watched, apart_from).items()
    told = "; ".join(f"{REGISTRY[name].label}: {brief_value(name, value)}" for name, value in changes)
    if not told:
        return ""
    return f"Set, but with no effect on the figures shown here, which do not use it. {told}."
