"""What does it say about the economy?"""

from functools import partial

from ews.parameters import Settings
from ews.spillover import macro, macro_links, predictive_regressions
from ews.study import Study
from ews.text import counted
from ews_app import blocks as b
from ews_app.topics.spillover import charts
from ews_app.topics.spillover.controls import pick
from ews_app.topics.spillover.link_charts import macro_matrix
from ews_app.topics.spillover.tables import economy as economy_tables
from ews_app.topics.spillover.text import economy as economy_text
from ews_app.topics.spillover.text.links import FIRM_HELP
from ews_app.topics.spillover.text.shared import BAND


def content(study: Study, settings: Settings) -> b.Blocks:
    yield b.Section("", partial(_pairs, study, settings), key="macro", nulls=["series", "tests"])
    foretell = "Does the discount foretell production, prices or jobs?"
    yield b.Section(foretell, partial(_predictive, study, settings), key="predictive", nulls=["models"])
    yield b.Section(
        "Which measure forecasts better?", partial(_contest, study, settings), key="diebold_mariano", nulls=["series"]
    )


def _pairs(study: Study, settings: Settings) -> b.Blocks:
    result = macro_links(study, settings)
    pairs = economy_tables.pairs_table(result)

    def paths(name: str) -> b.Blocks:
        rows = macro.macro_responses(study, settings, name)
        return [
            b.Data(lambda: {"paths": rows.drop(columns="series")}),
            economy_tables.responses_table(result, rows, name),
        ]

    each = [
        b.Section(f"Responses with {name}", partial(paths, name), b.JSON | b.WORKBOOK, key=name, nulls=["paths"])
        for name in result.pairs["series"]
    ]
    about = {"measure": result.measure, "series": result.pairs, "tests": result.tests}
    yield b.Data(lambda: about | {"responses": b.merged(b.walk(each, b.JSON))})
    doubt = f" {macro.HARDLY_MOVED}" if macro.HARDLY_MOVED in result.warnings else ""
    yield b.Cautions(*result.warnings)
    yield b.Answer(economy_text.answer(result) + doubt)
    yield b.Row(b.Chart(lambda: macro_matrix(result)), b.Chart(lambda: charts.correlations_chart(result)))
    yield b.Context(economy_text.sample_sentence(result))
    yield b.only(b.PAGE, b.Caption(f"{FIRM_HELP} {pairs.note}"))
    yield b.fold("Correlations and Granger tests", lambda: [pairs, economy_tables.tests_table(result)])
    yield b.Section("How does each respond to the other?", partial(_responses, study, settings, result), b.PAGE)
    yield b.only(b.WORKBOOK, *each)


def _responses(study: Study, settings: Settings, result: macro.MacroLinks) -> b.Blocks:
    labels = {name: economy_text.series_name(name, result.growth) for name in result.tests["series"]}
    yield b.Controls(pick("macro_series", labels, settings["macro_series"] or macro.shown_series(result, settings)))
    name = macro.shown_series(result, settings)
    paths = macro.macro_responses(study, settings, name)
    lags = int(result.pairs.set_index("series")["lags"][name])
    titles = {
        "leads": f"{labels[name]}, after illiquidity rises",
        "follows": f"Illiquidity, after a rise in {labels[name]}",
    }
    yield economy_text.responses_sentence(result, paths, name)
    yield b.Chart(
        lambda: {
            titles[direction]: charts.response_chart(paths[paths["direction"] == direction], factor, unit, "month")
            for direction, (factor, unit) in economy_text.response_units(result, name).items()
        },
        f"{BAND} The model has {counted(lags, 'lag')}.",
    )
    yield b.fold("These responses in figures", lambda: [economy_tables.responses_table(result, paths, name)])


def _predictive(study: Study, settings: Settings) -> b.Blocks:
    fits = predictive_regressions(study, settings)
    yield b.Data(lambda: {"models": fits.models, "terms": fits.terms})
    yield b.Cautions(*fits.warnings)
    yield economy_text.predictive_sentence(fits, settings.fraction("link_significance"))
    yield b.Context(economy_text.lag_caveat(settings))
    yield b.only(b.TERMINAL, economy_tables.models_table(fits, every=False))
    yield b.fold(
        "The predictive regressions",
        lambda: [economy_tables.models_table(fits), economy_tables.terms_table(fits)],
        b.DETAIL,
    )


def _contest(study: Study, settings: Settings) -> b.Blocks:
    contest = macro.forecast_contest(study, settings)
    yield b.Data(lambda: {"series": contest})
    yield economy_text.contest_sentence(contest)
    yield b.fold("Diebold-Mariano tests", lambda: [economy_tables.contest_table(contest, settings["macro_growth"])])
