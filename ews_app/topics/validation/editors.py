"""Upload a survey, and download a blank one."""

from functools import partial
from pathlib import PurePosixPath

import streamlit as st

from ews.stress_index.survey import edited_events, read_survey, with_edited_events
from ews_app.parts.stress_index.editors import event_edits, known_events
from ews_app.shell import studies
from ews_app.shell.downloads import download
from ews_app.shell.file_box import one_file
from ews_app.shell.visit import Visit
from ews_app.topics.validation.questionnaire import questionnaire_csv, questionnaire_workbook


def _receive(visit: Visit, name: str, content: bytes) -> None:
    edits = event_edits(visit)
    survey = read_survey(PurePosixPath(name).suffix, content, edited_events(visit.study, edits)[0])
    visit.open(with_edited_events(visit.study, edits).with_tables(survey=survey), keep_settings=True)
    visit.change({"event_edits": None})


def survey_exchange(visit: Visit) -> None:
    events = known_events(visit)
    if edited_events(visit.study, event_edits(visit))[0].empty:
        return
    label = "Upload a survey: the events' names, then a column of 1, 2, 3 or DK for each respondent"
    one_file(label, "survey", partial(_receive, visit))
    with st.container(horizontal=True):
        for kind, suffix, write in (("Excel", "xlsx", questionnaire_workbook), ("CSV", "csv", questionnaire_csv)):
            download(f"Blank questionnaire ({kind})", "survey", suffix, partial(write, events))
        studies.save_button(visit, "survey")
