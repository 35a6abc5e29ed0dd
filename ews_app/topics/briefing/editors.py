from functools import partial

import streamlit as st

from ews.parameters import Settings
from ews.study import Study
from ews_app.outlets.briefing.compose import compose
from ews_app.outlets.briefing.formats import FORMATS, render
from ews_app.shell.downloads import download
from ews_app.shell.visit import Visit


def _file(study: Study, settings: Settings, link: str, extension: str) -> bytes:
    return render(compose(study, settings, link), [extension])[extension]


def downloads(visit: Visit) -> None:
    with st.container(horizontal=True):
        for extension, form in FORMATS.items():
            make = partial(_file, visit.study, visit.settings, visit.link("briefing"), extension)
            download(form.label, "briefing", extension, make, look="primary" if extension == "pdf" else "secondary")
