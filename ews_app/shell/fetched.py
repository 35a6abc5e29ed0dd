"""The publishers' countries, where the host has allowed the app to reach them."""

import streamlit as st

from ews.errors import EwsError
from ews.study import Study

KEPT_SECONDS = 24 * 3600
PAUSE_SECONDS = 60


@st.cache_resource(ttl=PAUSE_SECONDS, max_entries=1, show_spinner=False)
def _failure() -> list[str]:
    """The last fault, which stands for a minute, so that visitors cannot make the server press a publisher."""
    return []


@st.cache_resource(ttl=KEPT_SECONDS, max_entries=1, show_spinner="Fetching from the BIS and the OECD")
def countries() -> Study:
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
