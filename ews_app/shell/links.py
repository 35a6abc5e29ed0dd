"""The state of the app as the query of an address, and back.

A link that carries `data` (the fingerprint) is complete: it lists every value that differs from the registry's
default, so it gives the same figures whatever parameters the reader's copy of the study was saved with. A link
without `data` was typed by hand, and is laid over the study's own parameters.

A shared link always has its date. `latest` says that the sender had set none, and so saw all of the study: a reader
with the same data then sees all of it too, and one with newer data sees them at that date.
"""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from ews.errors import InputError, quoted
from ews.parameters import REGISTRY, Names, Parameter, Settings, lookup
from ews.study import Study
from ews_app.views import VIEWS

STUDY = "study"
DATA = "data"
LATEST = "latest"
MAX_KEYS = 300
Query = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Refusal:
    """A value of a link that was not applied."""

    given: Sequence[str]
    message: str


def write_query(study: Study, site_name: str | None, settings: Settings) -> dict[str, str]:
    query = {STUDY: site_name} if site_name else {}
    query |= {name: REGISTRY[name].text(value) for name, value in settings.changes().items()}
    return query | {DATA: study.fingerprint}


def dated(query: Query, study: Study) -> Query:
    """The query for a link that is sent to somebody."""
    if "as_of" in query or study.today is None:
        return query
    return {**query, "as_of": [f"{study.today:%Y-%m-%d}"], LATEST: ["1"]}


def _is_foreign(name: str) -> bool:
    """Mail programs and sites add keys of their own, such as `utm_source`. A mistyped parameter is not one of those."""
    return name not in REGISTRY and not difflib.get_close_matches(name[:50].lower(), [*REGISTRY, STUDY], cutoff=0.75)


def address(base: str, page: str, query: Mapping[str, str | Sequence[str]]) -> str:
    return f"{base.rstrip('/')}/{page}?{urlencode(query, doseq=True)}"


def write_views(views: Mapping[str, Any]) -> dict[str, str]:
    return {name: VIEWS[name].text(value) for name, value in views.items() if value != VIEWS[name].default}


def _parse(parameter: Parameter, given: Sequence[str]) -> Any:
    if len(set(given)) > 1 and not isinstance(parameter, Names):
        raise InputError(f"{quoted(parameter.name)} is given twice, with different values. Keep one.")
    return parameter.parse(",".join(dict.fromkeys(given)))


def read_views(query: Query) -> tuple[dict[str, Any], dict[str, Refusal]]:
    """The views that a link opens, and those that it misspells."""
    accepted, refused = {}, {}
    for name in [name for name in query if name in VIEWS]:
        try:
            accepted[name] = _parse(VIEWS[name], query[name])
        except InputError as error:
            refused[name] = Refusal(query[name], str(error))
    return accepted, refused


def read_query(query: Query, study: Study) -> tuple[Settings, dict[str, Refusal]]:
    """The settings that a link asks for on this study, and the values in it that cannot be applied."""
    accepted, refused = {}, {}
    for name, given in list(query.items())[:MAX_KEYS]:
        if name in (STUDY, DATA, LATEST) or _is_foreign(name):
            continue
        try:
            value = _parse(lookup(name), given)
            if name == "as_of":
                study.until(value)
            accepted[name] = value
        except InputError as error:
            refused[name] = Refusal(given, str(error))
    same_data = study.fingerprint in query.get(DATA, ())
    if LATEST in query and same_data and study.today and accepted.get("as_of") == study.today.date():
        del accepted["as_of"]
    if len(query) > MAX_KEYS:
        return study.settings, {
            "link": Refusal(["too long"], f"The link holds more than {MAX_KEYS} values, and none was applied.")
        }
    return (Settings() if DATA in query else study.settings).updated(accepted), refused
