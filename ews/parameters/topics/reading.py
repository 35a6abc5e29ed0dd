from ews.parameters.kinds import Choice, Names, Structured, Text

TITLE = "Reading files"
ORDER = 95
PARAMETERS = (
    Choice(
        "date_order",
        "Order of day and month",
        "auto",
        "How to read dates such as 01/02/2024, where the file itself does not show it.",
        options={
            "auto": "As the file shows",
            "day_first": "Day first",
            "month_first": "Month first",
            "year_first": "Year first",
            "taiwan": "Taiwanese year first",
        },
    ),
    Choice(
        "decimal_mark",
        "Decimal mark",
        "auto",
        "How to read numbers such as 1.234 or 1,234, where the column itself does not show it.",
        options={"auto": "As the file shows", "point": "Point", "comma": "Comma"},
    ),
    Choice(
        "file_encoding",
        "Text encoding",
        "auto",
        "The code page of text files that are neither UTF-8 nor UTF-16.",
        options={
            "auto": "As the file shows",
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp1255": "Hebrew",
            "cp1256": "Arabic",
            "cp1257": "Baltic",
            "cp1258": "Vietnamese",
            "cp874": "Thai",
            "big5": "Traditional Chinese (Big5)",
            "gbk": "Simplified Chinese (GBK)",
            "cp932": "Japanese",
            "cp949": "Korean",
            "mac_roman": "Western European (old Mac)",
        },
    ),
    Choice(
        "repeated_rows",
        "Repeated dates",
        "auto",
        "Which row counts where a date comes twice with different values.",
        options={"auto": "The last, if they are few", "first": "The first", "last": "The last"},
    ),
    Text("file_sheet", "Sheet", None, "The one sheet of a workbook to read. Empty means all."),
    Text(
        "file_column",
        "Column",
        None,
        "The column or series to take from a file that holds several, such as the prices of the market index.",
    ),
    Names(
        "file_rows", "Rows", (), "Where a bank's accounts come twice, as the group's and the parent's: which to keep."
    ),
    Structured(
        "same_names",
        "Same institution",
        None,
        "Each name that a file uses, with the name that the other files have for that institution.",
        shape='a mapping such as {"ALDER BANK PLC": "ALDER"}',
    ),
    Structured(
        "answers",
        "Answers about the data",
        None,
        "What to do with each figure that the checks doubt. The answers are saved with the study.",
        shape='a mapping such as {"split ALDER 2023-10-16": "split"}',
    ),
    Structured(
        "file_options",
        "Corrections by file",
        None,
        "For each file or sheet: its role, its columns, and its own answers to the options above.",
        shape='a mapping such as {"fred.csv": {"role": "rate"}}',
    ),
)
READING_PARAMETERS = tuple(parameter.name for parameter in PARAMETERS)
