"""Columns that the four questions share."""

import math

import numpy as np
import pandas as pd

from ews.spillover.sector_series import Panel
from ews.text import listed
from ews_app.table import Column, Table
from ews_app.topics.spillover.text import noun

P_HELP = "The chance of a result this strong if there were nothing to find."
FIRM_HELP = "A firm link allows for extreme observations and for the number of tests. A tentative one does not."
FIRM = "Firm"
TENTATIVE = "Tentative"
NONE = "None"
UNJUDGED = "Unstable"


def name_column(data: Panel, key: str = "sector") -> Column:
    return Column(key, noun(data).capitalize())


def p_column(key: str = "p", label: str = "p-value", about: str = P_HELP) -> Column:
    return Column(key, label, "p", 4, about)


def sized(frame: pd.DataFrame, key: str, label: str, about: str | None = None) -> Column:
    """A column of numbers whose size depends on the study's units, with decimals enough for a typical one."""
    sizes = frame[key].astype(float).abs()
    typical = sizes[sizes > 0].median()
    digits = 2 - math.floor(math.log10(typical)) if typical > 0 else 2
    return Column(key, label, "number", min(max(digits, 2), 15), about)


def estimate_columns(frame: pd.DataFrame) -> list[Column]:
    return [sized(frame, "coefficient", "Coefficient"), sized(frame, "se", "Standard error"), p_column()]


def square_table(title: str, matrix: pd.DataFrame, heading: str, style: Column, note: str = "") -> Table:
    """A matrix whose columns are users' names, each shown in the kind and digits of `style`."""
    rows = pd.DataFrame(matrix.to_numpy()).rename(columns=str).assign(row=list(matrix.index))
    cells = [Column(str(at), str(name), style.kind, style.digits) for at, name in enumerate(matrix.columns)]
    return Table(title, rows, [Column("row", heading), *cells], note)


def reasons(frame: pd.DataFrame, names: pd.Series) -> str:
    """Why rows are empty, each reason once."""
    failed = frame["reason"].notna()
    grouped = names[failed].groupby(frame["reason"][failed], sort=False)
    return " ".join(f"{listed(dict.fromkeys(group))}: {reason}" for reason, group in grouped)


def graded(tests: pd.DataFrame) -> pd.DataFrame:
    """The tests with their `evidence`, and the `effect` of each link in words."""
    effect = pd.Series(np.where(tests["sign"] < 0, "Lowers", "Raises"), tests.index).where(tests["link"])
    evidence = np.select([~tests["stable"], tests["firm"], tests["link"]], [UNJUDGED, FIRM, TENTATIVE], NONE)
    return tests.assign(evidence=evidence, effect=effect)


def response_columns(rows: pd.DataFrame, step: str) -> list[Column]:
    labels = {"response": "Response", "low": "95% band, low", "high": "95% band, high"}
    digits = sized(rows, "response", "").digits
    return [
        Column("step", f"{step.capitalize()}s after", "number", 0),
        *(Column(key, label, "number", digits) for key, label in labels.items()),
    ]


TEST_COLUMNS = [
    Column("f", "F", "number"),
    p_column(),
    p_column("adjusted_p", "Adjusted p", "After false-discovery control over all these tests."),
    p_column("robust_p", "Robust p", "With errors (HC3) that keep a few extreme observations from deciding the test."),
]
