"""A blank survey for experts to fill in. Either form can be uploaded again as it is."""

import io

import pandas as pd

from ews_app.table import Column, Table

RESPONDENTS = 10
SCALE = {"1": "Not stressful", "2": "Somewhat stressful", "3": "Very stressful", "DK": "Don't know"}
_HEADERS = ["name", *(f"respondent_{n + 1}" for n in range(RESPONDENTS))]


def questionnaire_csv(events: pd.DataFrame) -> bytes:
    blank = events[["name"]].reindex(columns=_HEADERS)
    return Table("Survey", blank, [Column(header, header) for header in _HEADERS]).csv()


def questionnaire_workbook(events: pd.DataFrame) -> bytes:
    """Cells take only the four answers. Selecting one shows the question, the event's dates and the scale."""
    import xlsxwriter

    content = io.BytesIO()
    scale = "\n".join(f"{answer}: {meaning}" for answer, meaning in SCALE.items())
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("survey")
        sheet.write_row(0, 0, _HEADERS, book.add_format({"bold": True}))
        sheet.set_column(0, 0, 50)
        sheet.set_column(1, RESPONDENTS, 14)
        sheet.freeze_panes(1, 1)
        for row, event in enumerate(events.to_dict("records"), 1):
            dates = f"{event['start']:%Y-%m-%d} to {event['end']:%Y-%m-%d}"
            question = f"How stressful was this for market liquidity, from {dates}?\n{scale}"
            sheet.write_string(row, 0, event["name"])
            answers = {"validate": "list", "source": list(SCALE), "input_message": question}
            sheet.data_validation(row, 1, row, RESPONDENTS, answers)
    return content.getvalue()
