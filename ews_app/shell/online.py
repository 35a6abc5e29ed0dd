"""A country's outlook from the publishers, where the host has allowed the app to reach them."""

import os

import streamlit as st

from ews.errors import EwsError
from ews.study import Study
from ews_app.outlets.page.markdown import plain
from ews_app.shell.hosting import ONLINE
from ews_app.shell.visit import Visit

KEPT_SECONDS = 24 * 3600
PAUSE_SECONDS = 60


@st.cache_resource(ttl=PAUSE_SECONDS, max_entries=1, show_spinner=False)
def _failure() -> list[str]:
    """The last fault, which stands for a minute, so that visitors cannot make the server press a publisher."""
    return []


@st.cache_resource(ttl=KEPT_SECONDS, max_entries=1, show_spinner=False)
def _countries() -> Study:
    """Public data, which all visitors share. The requests are the same whichever country is chosen."""
    from ews.fetching.building import fetched
    from ews.fetching.transfer import Client, FetchError

    if _failure():
        raise FetchError(_failure()[0])
    try:
        return fetched(["outlook"], client=Client(tries=2, silence=30, seconds=120, longest_wait=5))
    except EwsError as error:
        _failure.clear()
        _failure().append(str(error))
        raise


def country_chooser(visit: Visit) -> bool:
    """Whether the visitor has just opened a country."""
    if os.environ.get(ONLINE) != "1":
        return False
    from ews.fetching.building import about_country
    from ews.reading.publishers.recognising import areas

    def ask() -> None:
        st.session_state["wanted"] = st.session_state["fetch"]
        st.session_state["fetch"] = None

    about = "Fetches today's credit, prices and rates from the BIS and the OECD. It takes the place of any upload."
    names = sorted(set(areas().values()))
    st.selectbox(
        "Or a country's own outlook", names, None, key="fetch", on_change=ask, help=about, placeholder="Choose"
    )
    if (country := st.session_state.pop("wanted", None)) not in names:
        return False
    try:
        with st.spinner("Fetching from the BIS and the OECD", show_time=True):
            visit.open(about_country(_countries(), country))
    except EwsError as error:
        st.error(plain(f"{error} The open study is as it was."), icon=":material/error:")
        return False
    return True
