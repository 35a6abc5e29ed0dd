"""One visitor's state: the open study, the settings and the views. The address bar mirrors it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from ews.errors import InputError, quoted
from ews.parameters import Settings
from ews.parameters.retired import without_retired
from ews.reading.opening import DEMO, bundled_studies
from ews.study import Study, open_study
from ews_app.shell import links
from ews_app.views import VIEWS

KEPT_UPLOADS = 5
_REFRESHED = "This study's data have changed since the link was made, so its figures may differ from the sender's."


def bundled(name: str) -> Study:
    """All visitors share a committed study and its results, until a file changes. Uploads never come here."""
    folder = bundled_studies()[name]
    files = {path.name: path.stat() for path in sorted(folder.iterdir()) if path.is_file()}
    version = repr([(file, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in files.items()])
    return _opened(str(folder), version)


@st.cache_resource(max_entries=4, show_spinner="Opening the study")
def _opened(folder: str, version: str) -> Study:
    return open_study(folder)


def _without_views(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in VIEWS}


@dataclass
class Visit:
    """`study` is the whole study; `known` is what pages may show of it.

    `awaited` is a link whose data the visitor lacks, and `obstacle` says so: until it is met, no page is drawn.
    `notices` say how the figures may differ from those of the link or the scenario file that was opened.
    `refused` holds a link's bad values, which stay in the address and on the screen until they are dismissed.
    `overruled` has, by widget, the replaced values that the browser may still hold. A change back to one of them
    waits in `echoes`, and counts as the visitor's only if nothing else changed with it.
    `earlier_uploads` are what the upload was before it was edited, so that links to those and Back still work.
    """

    study: Study
    bundled_name: str | None
    settings: Settings
    views: dict[str, Any] = field(default_factory=dict)
    upload: Study | None = None
    awaited: links.Query | None = None
    obstacle: str = ""
    notices: tuple[str, ...] = ()
    refused: dict[str, links.Refusal] = field(default_factory=dict)
    error: str = ""
    changed: bool = False
    written: links.Query | None = None
    earlier_uploads: dict[str, Study] = field(default_factory=dict)
    site: str = ""
    overruled: dict[str, list[Any]] = field(default_factory=dict)
    echoes: list[Callable[[], None]] = field(default_factory=list)

    @property
    def known(self) -> Study:
        return self.study.until(self.settings["as_of"])

    def value(self, name: str) -> Any:
        """Of a view or a parameter."""
        if name in VIEWS:
            return self.views.get(name, VIEWS[name].default)
        return self.settings[name]

    def change(self, changes: Mapping[str, Any]) -> None:
        """Set parameters and views, from a widget's callback. A bad value changes nothing, and is reported."""
        self.changed = True
        try:
            views = {name: VIEWS[name].parse(value) for name, value in changes.items() if name in VIEWS}
            settings = self.settings.updated(_without_views(changes))
            self.study.until(settings["as_of"])
        except InputError as error:
            self.error = str(error)
            return
        self.settings = settings
        self.views |= views
        self.refused = {name: refusal for name, refusal in self.refused.items() if name not in changes}

    def open(self, study: Study, bundled_name: str | None = None, *, keep_settings: bool = False) -> None:
        """Switch study. The data that a link waited for take that link's settings; others start from their own."""
        self.changed = True
        self.notices = ()
        if bundled_name is None:
            if study is not self.upload:
                edited = [*self.earlier_uploads.values(), self.upload] if keep_settings else []
                kept = filter(None, edited[-KEPT_UPLOADS:])
                self.earlier_uploads = {one.fingerprint: replace(one) for one in kept}  # Without their results.
            self.upload = study
        if self.awaited is not None and bundled_name is None:
            self.follow(self.awaited)
            if self.awaited is not None:
                self.error = (
                    f"That file holds other data (fingerprint {study.fingerprint}) than the link was made with."
                )
            return
        previous = self.settings
        self.study = study
        self.bundled_name = bundled_name
        self.settings = study.settings
        self.awaited = None
        self.refused = {}
        if keep_settings:
            self.change(previous)
        else:
            self.views = {}

    def follow(self, query: links.Query) -> None:
        """Take the state from a link."""
        name, wanted = (query.get(key, [""])[-1] for key in (links.STUDY, links.DATA))
        committed = bundled_studies()
        source = name or DEMO
        values, self.notices = without_retired(_without_views(query))
        if source in committed and (name or wanted in ("", bundled(source).fingerprint)):
            self.study = bundled(source)
            self.bundled_name = source
            if wanted not in ("", self.study.fingerprint):
                self.notices += (_REFRESHED,)
        elif self.upload is not None and wanted == self.upload.fingerprint:
            self.study = self.upload
            self.bundled_name = None
        elif self.upload is not None and wanted in self.earlier_uploads:
            self.earlier_uploads[self.upload.fingerprint] = replace(self.upload)
            self.study = self.upload = self.earlier_uploads.pop(wanted)
            self.bundled_name = None
        else:
            self.awaited = query
            if source not in committed:
                self.obstacle = f"This link names the study {quoted(name)}, which this site does not have."
            else:
                self.obstacle = (
                    f"This link was made with data that the sender uploaded (fingerprint {quoted(wanted)}). "
                    "Data never travel in a link."
                )
            return
        self.awaited = None
        self.settings, refused_settings = links.read_query(values, self.study)
        self.views, refused_views = links.read_views(query)
        self.refused = refused_settings | refused_views

    def reconnected(self) -> None:
        """That run may carry the address from before the latest change, which must not be taken for Back."""
        self.changed = True

    def dismiss_refusals(self) -> None:
        self.refused = {}
        self.changed = True

    def link(self, page: str) -> str:
        """The full address of a page in the present state."""
        return links.address(self.site, page, self.query())

    def query(self) -> dict[str, list[str]]:
        if self.awaited is not None:
            return {name: list(values) for name, values in self.awaited.items()}
        written = links.write_query(self.study, self.bundled_name, self.settings) | links.write_views(self.views)
        return {name: [value] for name, value in written.items()} | {
            name: list(r.given) for name, r in self.refused.items()
        }


def current() -> Visit:
    if "visit" not in st.session_state:
        demo = bundled(DEMO)
        st.session_state["visit"] = Visit(demo, DEMO, demo.settings)
    return st.session_state["visit"]


def synchronise() -> Visit:
    """Follow the address if the browser changed it (a link, Back); then make it say what the visitor sees."""
    visit = current()
    echoes = visit.echoes
    visit.echoes = []
    if len(echoes) == 1 and not visit.changed:
        echoes[0]()
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    if query and query != visit.written and not visit.changed:
        visit.follow(query)
    visit.changed = False
    visit.written = visit.query()
    if visit.written != query:
        st.query_params.from_dict(visit.written)
    return visit
