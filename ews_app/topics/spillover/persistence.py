"""Does it last?"""

from functools import partial

from ews.parameters import Settings
from ews.spillover import persistence
from ews.spillover.long_run import cointegration, error_correction
from ews.spillover.sector_series import level_panel
from ews.study import Study
from ews.text import some
from ews_app import blocks as b
from ews_app.topics.spillover import charts
from ews_app.topics.spillover.links import counts, pictures, tests_document
from ews_app.topics.spillover.tables import links as links_tables
from ews_app.topics.spillover.tables import persistence as persistence_tables
from ews_app.topics.spillover.text import links as links_text
from ews_app.topics.spillover.text import persistence as persistence_text
from ews_app.topics.spillover.text.shared import sample_sentence


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", partial(_fading, study, settings), key="unit_roots", nulls=["sectors"])
    ranks = ("tests", "trace_rank", "max_eigenvalue_rank")
    yield b.Section(
        "Do they hold together in the long run?", partial(_together, study, settings), key="johansen", nulls=ranks
    )
    yield b.Section(
        "Whose changes lead, allowing for that?", partial(_leading, study, settings), key="vecm", nulls=["rank"]
    )


def _fading(study: Study, settings: Settings) -> b.Blocks:
    result = persistence(study, settings)
    data = result.panel
    verdicts = list(result.sectors["verdict"])
    decay = result.decay()
    yield b.Data(lambda: {"sectors": result.sectors})
    yield b.Cautions(*result.warnings)
    yield b.Answer(persistence_text.answer(result))
    yield b.Figures(
        *(
            b.KeyFigure(label, f"{verdicts.count(v)} of {len(verdicts)}", data.nouns)
            for v, label in persistence_text.VERDICTS.items()
        )
    )
    undrawn = [name for name in data.names if name not in decay]
    yield b.Chart(
        lambda: charts.decay_chart(result, decay) if len(decay.columns) else None,
        f"The curves assume that the same share carries over each {data.step}, so they are a rough guide; the verdicts "
        "come from two unit-root tests."
        + (f" Not drawn, with no fading to measure: {some(undrawn, 8)}." if undrawn else ""),
    )
    yield b.Context(sample_sentence(data))
    yield b.tables(persistence_tables.unit_roots_table(result))


def _together(study: Study, settings: Settings) -> b.Blocks:
    tests = cointegration(study, settings)
    reason = "There are no critical values for so many series." if tests.trace_rank is None else None
    yield b.Data(lambda: {**vars(tests), "reason": reason})
    yield persistence_text.johansen_sentence(level_panel(study, settings), tests)
    yield b.tables(persistence_tables.johansen_table(tests))


def _leading(study: Study, settings: Settings) -> b.Blocks:
    data = level_panel(study, settings)
    fitted = error_correction(study, settings)
    model, found = fitted.model, fitted.links
    about = {key: getattr(model, key) for key in ("rank", "stable", "relations", "adjustment", "short_run")}
    yield b.Data(lambda: about | {"sectors": counts(found)} | tests_document(found))
    yield b.Cautions(*fitted.warnings)
    if not found.stable:
        yield links_text.answer(data, found)
        return
    yield f"{links_text.answer(data, found)} {persistence_text.vecm_sentence(data, model, found.level)}"
    yield from pictures(found)
    yield b.fold("The error-correction model", lambda: persistence_tables.vecm_tables(data, model), b.DETAIL)
    yield b.tables(links_tables.influence_table(data, found, "Influence and dependence in the error-correction model"))
    yield b.tables(links_tables.tests_table(found, "Granger tests in the error-correction model"), outlets=b.DETAIL)
