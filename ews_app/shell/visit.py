"""One visitor's state: the open study, the settings and the views. The address bar mirrors it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from ews.errors import EwsError, InputError, quoted
from ews.parameters import REGISTRY, Settings
from ews.parameters.retired import without_retired
from ews.study import Study
from ews_app.shell import links, site_studies
from ews_app.views import VIEWS

KEPT_UPLOADS = 5
KEPT_QUERIES = 50
_REFRESHED = "This study's data have changed since the link was made, so its figures may differ from the sender's."


def _without_views(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in VIEWS}


@dataclass
class Visit:
    """`study` is the whole study; `known` is what pages may show of it. `site_name` is None for an upload.

    `awaited` is a link whose data the visitor lacks, and `obstacle` says so: until it is met, no page is drawn.
    `notices` say how the figures may differ from those of the link or the scenario file that was opened.
    `refused` holds a link's bad values, which stay in the address and on the screen until they are dismissed.
    `overruled` has, by widget, the replaced values that the browser may still hold. A change back to one of them
    waits in `echoes`, and counts as the visitor's only if nothing else changed with it.
    `earlier_uploads` are what the upload was before it was edited, so that links to those and Back still work.
    `written` are the latest queries that we gave the browser. `touched` says that a control has started this run.
    `undo` has the settings from before this run's change, and `faulty` says that the last run met bad input.
    `asked` names the button whose dialog is open. Each run that draws that button leaves its title and body in
    `dialog`, which the frame shows once the page is complete.
    """

    study: Study
    site_name: str | None
    settings: Settings
    views: dict[str, Any] = field(default_factory=dict)
    upload: Study | None = None
    awaited: links.Query | None = None
    obstacle: str = ""
    notices: tuple[str, ...] = ()
    refused: dict[str, links.Refusal] = field(default_factory=dict)
    error: str = ""
    wrong_file: str = ""
    touched: bool = False
    written: list[links.Query] = field(default_factory=list)
    path: str | None = None
    routes: Mapping[str, Any] = field(default_factory=dict)
    undo: Settings | None = None
    faulty: bool = False
    earlier_uploads: dict[str, Study] = field(default_factory=dict)
    site: str = ""
    overruled: dict[str, list[Any]] = field(default_factory=dict)
    echoes: list[Callable[[], None]] = field(default_factory=list)
    asked: str = ""
    dialog: tuple[str, Callable[[], None]] | None = None

    @property
    def known(self) -> Study:
        return self.study.until(self.settings["as_of"])

    def value(self, name: str) -> Any:
        """Of a view or a parameter."""
        if name in VIEWS:
            return self.views.get(name, VIEWS[name].default)
        return self.settings[name]

    def touch(self) -> None:
        """Every control's callback says this, since on a slow line its run can come with an outdated address."""
        self.touched = True

    def change(self, changes: Mapping[str, Any]) -> None:
        """Set parameters and views, from a widget's callback. A bad value changes nothing, and is reported."""
        self.touch()
        try:
            views = {name: VIEWS[name].parse(value) for name, value in changes.items() if name in VIEWS}
            settings = self.settings.updated(_without_views(changes))
            self.study.until(settings["as_of"])
        except InputError as error:
            self.error = str(error)
            return
        if any(not REGISTRY[name].selects for name in settings.changes(self.settings)):
            self.undo = self.settings
        self.settings = settings
        self.views |= views
        self.refused = {name: refusal for name, refusal in self.refused.items() if name not in changes}

    def refuse_change(self, fault: str) -> bool:
        """After a page's run, take back a change that has made it fail, so that it breaks no other page or file."""
        earlier = self.undo
        self.undo = None
        if earlier is None or not fault or self.faulty:
            self.faulty = bool(fault)
            return False
        self.touch()
        self.settings = earlier
        self.error = f"{fault} The change was not made."
        return True

    def open(self, study: Study, site_name: str | None = None, *, keep_settings: bool = False) -> None:
        """Switch study. The data that a link waited for take that link's settings; others start from their own."""
        self.touch()
        self.notices = ()
        if site_name is None:
            if study is not self.upload:
                edited = [*self.earlier_uploads.values(), self.upload] if keep_settings else []
                kept = filter(None, edited[-KEPT_UPLOADS:])
                self.earlier_uploads = {one.fingerprint: replace(one) for one in kept}  # Without their results.
            self.upload = study
        if self.awaited is not None and site_name is None:
            self.follow(self.awaited)
            if self.awaited is not None:
                self.wrong_file = (
                    f"That file holds other data (fingerprint {study.fingerprint}) than the link was made with."
                )
            return
        previous = self.settings
        self.study = study
        self.site_name = site_name
        self.settings = study.settings
        self.awaited = None
        self.refused = {}
        if keep_settings:
            self.change(previous)
            self.undo = None
        else:
            self.views = {}

    def follow(self, query: links.Query) -> None:
        """Take the state from a link."""
        name, wanted = (query.get(key, [""])[-1] for key in (links.STUDY, links.DATA))
        values, self.notices = without_retired(_without_views(query))
        self.obstacle = self._find(name, wanted)
        if self.obstacle:
            self.awaited = query
            return
        self.awaited = None
        self.settings, refused_settings = links.read_query(values, self.study)
        self.views, refused_views = links.read_views(query)
        self.refused = refused_settings | refused_views

    def _find(self, name: str, wanted: str) -> str:
        """Open the data with that fingerprint, or else the site's study of that name. If neither is here, say why."""
        if self.upload is not None and wanted in self.earlier_uploads:
            self.earlier_uploads[self.upload.fingerprint] = replace(self.upload)
            self.upload = self.earlier_uploads.pop(wanted)
        if self.upload is not None and wanted == self.upload.fingerprint and name not in site_studies.names():
            self.study = self.upload
            self.site_name = None
            return ""
        source = name if name in site_studies.names() else site_studies.first()
        try:
            study = site_studies.opened(source)
        except EwsError as error:
            return str(error)
        if source != name and wanted != study.fingerprint and (name or wanted):
            if name in site_studies.FETCHED:
                return "This link shows public data, which this site is not allowed to fetch."
            if name:
                return f"This link names the study {quoted(name)}, which this site does not have."
            return (
                f"This link was made with data that the sender uploaded (fingerprint {quoted(wanted)}). "
                "Data never travel in a link."
            )
        self.study = study
        self.site_name = source
        if wanted not in ("", study.fingerprint):
            self.notices += (_REFRESHED,)
        return ""

    def ask_for(self, place: str) -> None:
        self.touch()
        self.asked = place

    def dismiss_refusals(self) -> None:
        self.refused = {}
        self.touch()

    def link(self, page: str) -> str:
        """The full address of a page in the present state, with its date."""
        query = self.query()
        return links.address(self.site, page, query if self.awaited else links.dated(query, self.study))

    def query(self) -> dict[str, list[str]]:
        if self.awaited is not None:
            return {name: list(values) for name, values in self.awaited.items()}
        written = links.write_query(self.study, self.site_name, self.settings) | links.write_views(self.views)
        return {name: [value] for name, value in written.items()} | {
            name: list(r.given) for name, r in self.refused.items()
        }


def current() -> Visit:
    if "visit" not in st.session_state:
        study = site_studies.opened(name := site_studies.first())
        st.session_state["visit"] = Visit(study, name, study.settings)
    return st.session_state["visit"]


def synchronise(path: str) -> Visit:
    """Follow the address if the browser changed it (a link, Back); then make it say what the visitor sees.

    A control or a menu's link that was used while our latest query was on its way comes with an earlier one.
    """
    visit = current()
    echoes = visit.echoes
    visit.echoes = []
    if len(echoes) == 1 and not visit.touched:
        echoes[0]()
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    outdated = visit.touched or bool(echoes) or (query in visit.written and path != visit.path)
    if query and [query] != visit.written[-1:] and not outdated:
        visit.follow(query)
    visit.touched = False
    visit.path = path
    ours = visit.query()
    is_new = [ours] != visit.written[-1:]
    if is_new:
        visit.written = [*visit.written[-KEPT_QUERIES:], ours]
    if is_new or ours != query:
        st.query_params.from_dict(ours)
    return visit
