import streamlit as st

from ews_app.shell.visit import Visit


def follow_upload(visit: Visit) -> None:
    """Show a series that was brought on this page. A widget's state lasts only while its page stays open."""
    series = visit.study.tables.get("series")
    before = st.session_state.get("regimes:table")
    st.session_state["regimes:table"] = series
    if series is None or series is before or series.empty or "regimes:regime_series" not in st.session_state:
        return
    if visit.settings["regime_series"] not in series:
        visit.change({"regime_series": series.columns[0]})
        st.rerun()
