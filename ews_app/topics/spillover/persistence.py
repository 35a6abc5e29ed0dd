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
from ews_app.topics.spillover.words import links
from ews_app.topics.spillover.words import persistence as words
from ews_app.topics.spillover.words.shared import sample_sentence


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
    data, verdicts, decay = result.panel, list(result.sectors["verdict"]), result.decay()
    yield from (
        b.Data(lambda: {"sectors": result.sectors}),
        b.Cautions(*result.warnings),
        b.Answer(words.answer(result)),
    )
    yield b.Figures(
        *(
            b.KeyFigure(label, f"{verdicts.count(v)} of {len(verdicts)}", data.nouns)
            for v, label in words.VERDICTS.items()
        )
    )
    undrawn = [name for name in data.names if name not in decay]
    yield b.Chart(
        lambda: charts.decay_chart(result, decay) if len(decay.columns) else None,
        f"The curves assume that the same share carries over each {data.step}, so they are a rough guide; the verdicts "
        "come from two unit-root tests."
        + (f" Not drawn, with no fading to measure: {some(undrawn, 8)}." if undrawn else ""),
    )
    yield from (b.Context(sample_sentence(data)), b.tables(words.unit_roots_table(result)))


def _together(study: Study, settings: Settings) -> b.Blocks:
    tests = cointegration(study, settings)
    reason = "There are no critical values for so many series." if tests.trace_rank is None else None
    yield from (
        b.Data(lambda: {**vars(tests), "reason": reason}),
        words.johansen_sentence(level_panel(study, settings), tests),
    )
    yield b.tables(words.johansen_table(tests))


def _leading(study: Study, settings: Settings) -> b.Blocks:
    data, fitted = level_panel(study, settings), error_correction(study, settings)
    model, found = fitted.model, fitted.links
    about = {key: getattr(model, key) for key in ("rank", "stable", "relations", "adjustment", "short_run")}
    yield b.Data(lambda: about | {"sectors": counts(found)} | tests_document(found))
    yield b.Cautions(*fitted.warnings)
    if not found.stable:
        yield links.answer(data, found)
        return
    yield from (f"{links.answer(data, found)} {words.vecm_sentence(data, model, found.level)}", *pictures(found))
    yield b.fold("The error-correction model", lambda: words.vecm_tables(data, model), b.DETAIL)
    yield b.tables(links.influence_table(data, found, "Influence and dependence in the error-correction model"))
    yield b.tables(links.tests_table(found, "Granger tests in the error-correction model"), outlets=b.DETAIL)
