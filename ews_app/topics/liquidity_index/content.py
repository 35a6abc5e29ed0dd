"""The liquidity index, beside Amihud's measure."""

from ews.institutions import liquidity_index
from ews.institutions.index import amihud_index
from ews.institutions.inputs import require_listed
from ews.parameters import Settings
from ews.stress_index.survey import events_to_shade
from ews.study import Study
from ews.text import percent
from ews_app import blocks as b
from ews_app.topics.liquidity_index import charts, tables, text


def content(study: Study, settings: Settings) -> b.Blocks:
    # Both measures need the institutions, so they are asked for once.
    if "institutions" not in study.tables and "traded_values" not in study.tables:
        require_listed(study)
    weighting = settings["liquidity_weighting"]
    events = events_to_shade(study, settings)
    by_sector = f"Above, the whole system. Below, each sector: {text.LABELS[weighting].lower()}."

    def headline() -> b.Blocks:
        result = liquidity_index(study, settings)
        last = result.chosen.system.iloc[-1]
        sides = {"": result.chosen, "market_": result.market}
        yield b.Data(lambda: {f"{key}liquidity_index": side and vars(side) for key, side in sides.items()})
        yield b.Cautions(*result.warnings)
        yield b.Answer(text.index_sentence(result, settings))
        labels = text.LABELS.items()
        yield b.Figures(
            *(b.KeyFigure(label, percent(last[name], 2), "of value kept", text.INDEX_HELP) for name, label in labels)
        )

    def index_charts() -> b.Blocks:
        result = liquidity_index(study, settings)
        yield b.Chart(lambda: charts.index_chart(result, events), by_sector)
        yield b.Chart(lambda: charts.sector_index_chart(result, weighting, events), "Lower is less liquid.")

    def amihud_charts() -> b.Blocks:
        measure = amihud_index(study, settings)
        yield b.Chart(lambda: charts.amihud_chart(measure, None, events), by_sector)
        yield b.Chart(lambda: charts.amihud_chart(measure, weighting, events), text.amihud_note(measure))

    def index_tables() -> b.Blocks:
        result = liquidity_index(study, settings)
        if market := result.market:
            chart = b.Chart(
                lambda: charts.market_chart(result.chosen, market, weighting, events),
                f"{text.LABELS[weighting]}. The CDS line covers only the institutions that have a premium.",
            )
            yield b.Section("Beside the CDS market's view", lambda: [chart], b.PAGE)
        yield tables.index_table(result)
        yield b.tables(tables.index_table(result, by_month=True), outlets=b.DETAIL)

    def amihud_tables() -> b.Blocks:
        measure = amihud_index(study, settings)
        yield b.Data(lambda: {"amihud": vars(measure)})
        yield b.tables(tables.amihud_table(measure))
        yield b.tables(tables.amihud_table(measure, by_month=True), outlets=b.DETAIL)

    yield b.adjust("Change the model", b.Controls("short_term_share", "discount_cap"))
    yield b.Controls("equity_volatility", "spread_basis", "liquidity_weighting", below=True)
    yield b.Section("", headline)
    yield b.Row(
        b.Section("Liquidity index", index_charts, b.PAGE), b.Section("Amihud's measure", amihud_charts, b.PAGE)
    )
    yield b.Section("", index_tables)
    yield b.Data(lambda: {"amihud": None})
    yield b.Section("", amihud_tables)
