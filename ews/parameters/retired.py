"""Parameters that earlier releases had. A saved study, scenario or link that names one opens without it."""

from collections.abc import Mapping
from typing import Any

from ews.parameters.registry import RETIRED
from ews.text import listed


def without_retired(values: Mapping[str, Any]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The values that still count, and a note if there are others."""
    gone = [f"'{name}'" for name in values if name in RETIRED]
    kept = {name: value for name, value in values.items() if name not in RETIRED}
    if not gone:
        return kept, ()
    return kept, (f"No longer a setting, and so left out: {listed(gone)}.",)
