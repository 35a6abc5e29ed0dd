"""What a study holds, and what can be done with it."""

from ews.money import Money
from ews.parameters import Settings
from ews.study import Study
from ews.study.kinds import funded_by_kind
from ews_app import blocks as b
from ews_app.topics.data import fetching, tables, text
from ews_app.topics.data.analyses import ANALYSES


def content(study: Study, settings: Settings) -> b.Blocks:
    held = {name: {"rows": len(table), "columns": list(table)} for name, table in study.tables.items()}
    analyses = [{"name": one.name, "possible": not one.lacks(study), "needs": one.lacks(study)} for one in ANALYSES]
    yield b.Data(lambda: {"tables": held, "analyses": analyses})
    yield text.answer(study)
    yield b.Custom("topics.data", "uploader", "data")
    yield b.only(b.PAGE, tables.notes_table(study.notes))
    yield b.Row(b.Custom("topics.data", "previews"), _keep(study, settings), widths=[5, 2])
    yield _kinds(study)
    yield b.fold("What these data allow", lambda: [tables.analyses_table(study), tables.contents_table(study)])
    if study.origins:
        yield b.fold("Sources", lambda: fetching.sources(study))
    yield b.fold("Templates", lambda: [b.Custom("topics.data", "templates")], b.PAGE)


def _keep(study: Study, settings: Settings) -> b.Section:
    money = Money.of(study, settings)
    unit = b.Controls(b.Widget("currency", shown=money.currency), b.Widget("money_unit", shown=money.unit), across=2)
    saved = b.Caption(f"One file holds the data and your settings. Fingerprint {study.fingerprint}.")
    blocks = [unit if "balance_sheets" in study.tables else None, b.Custom("topics.data", "save_either"), saved]
    return b.only(b.PAGE, b.Card("Keep this study", *blocks))


def _kinds(study: Study) -> b.Section | None:
    """A question while any answer is lacking, and folded away after that."""
    kinds = study.with_hindsight.kinds(funded_by_kind(study.with_hindsight), default="")
    if kinds.empty:
        return None
    editor = b.Custom("topics.data", "kinds_editor")
    if (kinds == "").any():
        return b.Section("What kind of institution is each?", lambda: [editor], b.PAGE)
    return b.fold("Kinds of institution", lambda: [editor], b.PAGE)
