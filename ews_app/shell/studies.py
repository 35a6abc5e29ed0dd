"""Choose, upload and save studies."""

from functools import partial

import streamlit as st

from ews.errors import EwsError
from ews.money import Money
from ews.study.saving import fits_workbook, study_workbook, study_zip
from ews_app.shell import review, site_studies, uploads
from ews_app.shell.downloads import download
from ews_app.shell.file_box import file_box
from ews_app.shell.hosting import custody, harden
from ews_app.shell.uploads import SERIES, STUDY, Batch
from ews_app.shell.visit import Visit

_UPLOADED = "/upload"  # No folder can have this name.


def chooser(visit: Visit) -> None:
    harden()  # This runs on every page, so also where the app was not started by `ews app`.
    names = {name: name.replace("_", " ").capitalize() for name in site_studies.on_disk()}
    names[site_studies.first()] = site_studies.opened(site_studies.first()).name
    if visit.site_name:
        names.setdefault(visit.site_name, "Public data")
    if visit.upload is not None:
        names[_UPLOADED] = f"Uploaded: {visit.upload.name}"

    def switch() -> None:
        name = st.session_state["study"]
        try:
            if name != _UPLOADED:
                visit.open(site_studies.opened(name), name)
            elif visit.upload is not None:
                visit.awaited = None
                visit.open(visit.upload)
        except EwsError as error:
            visit.error = str(error)

    st.session_state["study"] = None if visit.awaited is not None else visit.site_name or _UPLOADED
    st.selectbox("Study", list(names), format_func=names.__getitem__, key="study", on_change=switch)
    study = visit.study
    if visit.awaited is None and "balance_sheets" in study.tables and not Money.of(study, visit.settings).unit:
        st.caption(":material/payments: Amounts have no unit yet. Set it on the Data page.")
    if uploads.at_risk(visit):
        st.caption(":material/save: A reload loses your upload. Save it on the Data page.")


def uploader(visit: Visit, place: str) -> None:
    """Files open at once if they can. If not, the open study stays as it was, and the fault or question is shown."""
    can_add = visit.awaited is None or uploads.held(visit) or uploads.pending(STUDY)
    first, *second = st.columns(2 if can_add else 1)
    with first:
        file_box("Open files as a new study", place, lambda files: uploads.attempt(visit, Batch(STUDY, files)))
    for column in second:
        with column:
            text = "Add files to those below" if uploads.pending(STUDY) else "Add files to this study"
            file_box(text, f"{place}:add", partial(uploads.add, visit))
    st.caption(
        f"CSV, Excel, Stata, Parquet or zip files, as they came. {custody()} Keep confidential data off public hosts."
    )
    if refusal := visit.wrong_file:
        visit.wrong_file = ""
        st.error(refusal, icon=":material/error:")
    if not review.waiting(visit, STUDY, place) and (batch := uploads.held(visit)):
        review.files(visit, batch, place)


def series_uploader(visit: Visit, place: str) -> None:
    """Add the user's own series to the study as its table `series`, so that they are fingerprinted and saved."""
    text = "Bring your own series: any file with dates and figures"
    file_box(text, f"series:{place}", lambda files: uploads.attempt(visit, Batch(SERIES, files)), several=False)
    review.waiting(visit, SERIES, place)


def save_button(visit: Visit, place: str = "") -> None:
    make = partial(study_zip, visit.study, visit.settings)
    download("Save the study with these settings", "study", "zip", make, key=place)


def workbook_button(visit: Visit) -> None:
    make = partial(study_workbook, visit.study, visit.settings)
    download("Save as a workbook", "study", "xlsx", make, disabled=not fits_workbook(visit.study))
