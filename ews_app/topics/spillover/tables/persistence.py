"""Tables: does it last?"""

from ews.spillover.long_run import Persistence
from ews.spillover.sector_series import Panel
from ews.stats.johansen import Johansen, Vecm
from ews_app.table import Column, Table
from ews_app.topics.spillover.tables.shared import estimate_columns, name_column, p_column, reasons
from ews_app.topics.spillover.text.persistence import VERDICTS

ROOT_HELP = "Below 0.05, a shock fades. Above, it may last for ever (a unit root), or the sample is too short to tell."
RELATION_HELP = "A blend of the series that keeps returning to its usual level even if each wanders (cointegration)."


def unit_roots_table(result: Persistence) -> Table:
    data, rows = result.panel, result.sectors
    columns = [
        name_column(data),
        Column("verdict", "Verdict"),
        Column("carry_over", f"Left after a {data.step}", "percent", 0, "The share of a deviation that carries over."),
        Column("half_life", f"Half-life ({data.step}s)", "number", 1, "A rough guide, from that share alone."),
        Column("adf", "ADF", "number", 2, "The augmented Dickey-Fuller statistic, with a constant."),
        p_column("adf_p", "ADF p", ROOT_HELP),
        Column("adf_lags", "Lags (BIC)", "number", 0),
        Column("phillips_perron", "Phillips-Perron", "number"),
        p_column("phillips_perron_p", "Phillips-Perron p", ROOT_HELP),
    ]
    shown = rows.assign(verdict=rows["verdict"].map(VERDICTS))
    return Table("Unit-root tests", shown, columns, reasons(rows, rows["sector"]))


def johansen_table(result: Johansen) -> Table:
    columns = [
        Column("rank", "Relations, at most", "number", 0, RELATION_HELP),
        Column("eigenvalue", "Eigenvalue", "number", 4),
        Column("trace", "Trace", "number"),
        Column("trace_critical", "Trace, 5% value", "number"),
        Column("max_eigenvalue", "Maximum eigenvalue", "number"),
        Column("max_eigenvalue_critical", "Maximum, 5% value", "number"),
    ]
    note = "Read down: the first row whose statistic is below its 5% value gives the number of relations."
    return Table("Johansen's tests", result.tests, columns, note)


def vecm_tables(data: Panel, model: Vecm) -> list[Table]:
    relation = Column("relation", "Relation", "number", 0)
    tables = [
        Table(
            "Long-run relations",
            model.relations,
            [relation, Column("term", "Term"), *estimate_columns(model.relations)],
            "Each relation is scaled on the first series, whose fixed weights have no error."
            + (" The discount is a fraction here." if data.measure == "discount" else ""),
        ),
        Table(
            "Adjustment to the relations",
            model.adjustment,
            [relation, name_column(data), *estimate_columns(model.adjustment)],
            f"The change in a {data.step} for each unit of gap in the relation.",
        ),
        Table(
            "Short-run effects",
            model.short_run,
            [Column("source", "From"), Column("target", "To"), *estimate_columns(model.short_run)],
            f"The change in one for each unit of change in the other a {data.step} before.",
        ),
    ]
    return [table for table in tables if len(table.frame)]
