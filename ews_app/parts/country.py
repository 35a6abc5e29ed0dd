"""The choice of a country."""

from ews.parameters import Settings
from ews.study import Study
from ews_app.blocks import Widget


def country_widgets(study: Study, settings: Settings, chosen: str | None) -> list[Widget]:
    """Nothing where there is no choice. With none `chosen`, it is there to mend a name that the study lacks."""
    names = set(study.tables["countries"]["country"].unique()) if "countries" in study.tables else set()
    if chosen is not None:
        return [Widget("country", sorted(names | {chosen}), shown=chosen)] if len(names | {chosen}) > 1 else []
    if settings["country"] is None:
        return []
    return [Widget("country", {"": "Automatic", **{name: name for name in sorted(names)}})]
