"""The publishers' countries and banks, where the host has allowed the app to reach them."""

import gc

import pyarrow as pa
import streamlit as st

from ews.errors import EwsError
from ews.study import Study

KEPT_SECONDS = 24 * 3600
PAUSE_SECONDS = 60
QUARTERS = 5  # A year's provisions, and the loans before them. More would not fit a small host's memory.


@st.cache_resource(ttl=PAUSE_SECONDS, show_spinner=False)
def _failure(collection: str) -> list[str]:
    """The last fault, which stands for a minute, so that visitors cannot make the server press a publisher."""
    return []


@st.cache_resource(ttl=KEPT_SECONDS, show_spinner="Fetching today's public data")
def public_study(collection: str) -> Study:
    """All visitors share it. The requests are the same whichever country or bank is chosen."""
    from ews.fetching.building import fetched
    from ews.fetching.transfer import Client, FetchError

    if _failure(collection):
        raise FetchError(_failure(collection)[0])
    try:
        client = Client(tries=2, silence=30, seconds=120, longest_wait=5)
        study = fetched([collection], client=client, quarters=QUARTERS)
    except EwsError as error:
        _failure.clear(collection)
        _failure(collection).append(str(error))
        raise
    gc.collect()  # Arrow would keep the room that the files' cells took.
    pa.default_memory_pool().release_unused()
    return study
