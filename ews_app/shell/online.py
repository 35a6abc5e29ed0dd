"""Choose a country's outlook, or today's US banks, from the publishers."""

import streamlit as st

from ews.errors import EwsError
from ews_app.outlets.page.markdown import plain
from ews_app.shell import site_studies
from ews_app.shell.site_studies import BANKS, COUNTRIES
from ews_app.shell.visit import Visit


def chooser(visit: Visit) -> str:
    """The page that shows what the visitor has just opened, if anything."""
    if COUNTRIES not in site_studies.names():
        return ""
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
    about = "Fetches every insured bank's latest reports from the FDIC, and yields from the US Treasury."
    banks = st.button("Today's US banks", on_click=visit.touch, help=about, icon=":material/download:", width="stretch")
    try:
        if (country := st.session_state.pop("wanted", None)) in names:
            shared = site_studies.opened(COUNTRIES)
            settings = about_country(shared, country).settings
            visit.open(shared, COUNTRIES)
            visit.change(settings)
            return "outlook"
        if banks:
            visit.open(site_studies.opened(BANKS), BANKS)
            return "institutions"
    except EwsError as error:
        st.error(plain(f"{error} The open study is as it was."), icon=":material/error:")
    return ""
