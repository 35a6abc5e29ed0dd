"""Choose a country's outlook from the publishers."""

import streamlit as st

from ews.errors import EwsError
from ews_app.outlets.page.markdown import plain
from ews_app.shell import site_studies
from ews_app.shell.site_studies import FETCHED
from ews_app.shell.visit import Visit


def country_chooser(visit: Visit) -> bool:
    """Whether the visitor has just opened a country."""
    if FETCHED not in site_studies.names():
        return False
    from ews.fetching.building import about_country
    from ews.reading.publishers.recognising import areas

    def ask() -> None:
        visit.touch()
        st.session_state["wanted"] = st.session_state["fetch"]
        st.session_state["fetch"] = None

    about = "Fetches today's credit, prices and rates from the BIS and the OECD."
    names = sorted(set(areas().values()))
    st.selectbox(
        "Or a country's own outlook", names, None, key="fetch", on_change=ask, help=about, placeholder="Choose"
    )
    if (country := st.session_state.pop("wanted", None)) not in names:
        return False
    try:
        shared = site_studies.opened(FETCHED)
        settings = about_country(shared, country).settings
    except EwsError as error:
        st.error(plain(f"{error} The open study is as it was."), icon=":material/error:")
        return False
    visit.open(shared, FETCHED)
    visit.change(settings)
    return True
