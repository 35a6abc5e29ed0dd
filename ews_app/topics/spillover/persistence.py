"""Does it last?"""

from functools import partial

from ews.parameters import Settings
from ews.spillover import persistence
from ews.spillover.long_run import Persistence, cointegration, error_correction
from ews.spillover.sector_series import Panel, level_panel
from ews.stats.johansen import TRACE_5, Johansen, Vecm
from ews.study import Study
from ews.text import counted, some
from ews_app import blocks as b
from ews_app.table import Column, Table
from ews_app.topics.spillover import charts, link_tables, links
from ews_app.topics.spillover.columns import estimate_columns, name_column, p_column, reasons
from ews_app.topics.spillover.text import sample_sentence, unless_calm

VERDICTS = {"fades": "Fades", "unclear": "Tests disagree", "lasts": "May last"}
ROOT_HELP = "Below 0.05, a shock fades. Above, it may last for ever (a unit root), or the sample is too short to tell."
RELATION_HELP = "A blend of the series that keeps returning to its usual level even if each wanders (cointegration)."


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", partial(_fading, study, settings), key="unit_roots", nulls=["sectors"])
    ranks = ("tests", "trace_rank", "max_eigenvalue_rank")
    yield b.fold(
        "Do they hold together in the long run?", partial(_together, study, settings), key="johansen", nulls=ranks
    )
    leading = partial(_leading, study, settings)
    yield b.fold("Whose changes lead, allowing for that?", leading, b.DETAIL | b.JSON, key="vecm", nulls=["rank"])


def _answer(result: Persistence) -> b.Answer:
    data = result.panel
    rows = result.sectors
    fades = rows[rows["verdict"] == "fades"]
    doubtful = list(rows["sector"][rows["verdict"].isin(["lasts", "unclear"])])
    told = f"The tests cannot show that for {some(doubtful, 2)}." if doubtful else ""
    if fades.empty:
        return b.Answer(unless_calm(data, "It may last."), lead="The tests cannot show that a shock fades.")
    within = counted(max(1, round(fades["half_life"].fillna(0).max())), data.step)
    lead = f"A shock fades in {len(fades)} of {len(rows)} {data.nouns}, by half within {within}."
    return b.Answer(unless_calm(data, told), lead=lead)


def _fading(study: Study, settings: Settings) -> b.Blocks:
    result = persistence(study, settings)
    data = result.panel
    verdicts = list(result.sectors["verdict"])
    decay = result.decay()
    yield b.Data(lambda: {"sectors": result.sectors})
    yield b.Cautions(*result.warnings)
    yield _answer(result)
    counts = {label: f"{verdicts.count(verdict)} of {len(verdicts)}" for verdict, label in VERDICTS.items()}
    yield b.Figures(*(b.KeyFigure(label, count, data.nouns) for label, count in counts.items()))
    undrawn = [name for name in data.names if name not in decay]
    note = "The curves are a rough guide." + (f" No fading to measure: {some(undrawn)}." if undrawn else "")
    yield b.Chart(lambda: charts.decay_chart(result, decay) if len(decay.columns) else None, note)
    yield b.Context(sample_sentence(data))
    yield b.tables(_unit_roots_table(result))


def _together(study: Study, settings: Settings) -> b.Blocks:
    tests = cointegration(study, settings)
    reason = f"Johansen's critical values stop at {len(TRACE_5)} series." if tests.trace_rank is None else None
    yield b.Data(lambda: {**vars(tests), "reason": reason})
    yield reason or (
        f"Johansen's trace test finds {counted(tests.trace_rank or 0, 'long-run relation')}, each a gap that closes "
        f"again. His other test finds {tests.max_eigenvalue_rank}."
    )
    yield b.only(b.DETAIL, _johansen_table(tests))


def _leading(study: Study, settings: Settings) -> b.Blocks:
    data = level_panel(study, settings)
    fitted = error_correction(study, settings)
    model = fitted.model
    found = fitted.links
    about = {key: getattr(model, key) for key in ("rank", "stable", "relations", "adjustment", "short_run")}
    yield b.Data(lambda: about | {"sectors": links.counts(found)} | links.tests_document(found))
    yield b.Cautions(*fitted.warnings)
    yield links.answer(data, found).whole
    if found.stable:
        yield from link_tables.every_table(data, found, " in the error-correction model")
        yield from _vecm_tables(data, model)


def _unit_roots_table(result: Persistence) -> Table:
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


def _johansen_table(result: Johansen) -> Table:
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


def _vecm_tables(data: Panel, model: Vecm) -> list[Table]:
    relation = Column("relation", "Relation", "number", 0)
    return [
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
