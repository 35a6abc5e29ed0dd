"""What a study holds, and what can be done with it."""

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
    yield b.Answer(text.summary_sentence(study))
    yield b.Custom("topics.data", "uploader", "data")
    yield b.Custom("topics.data", "notes")
    yield _kinds(study)
    yield b.Section("What was understood", lambda: [b.Custom("topics.data", "previews")], b.PAGE)
    yield b.Section("What these data allow", lambda: [tables.analyses_table(study)])
    if study.origins:
        yield b.Section("Sources", lambda: fetching.sources(study))
    saved = b.Caption(
        "One file with all the data and your settings. It opens again unchanged, with the fingerprint "
        f"{study.fingerprint} that links to these data carry."
    )
    yield b.Section("Save", lambda: [b.Custom("topics.data", "save_either"), saved], b.PAGE)
    yield b.fold("Size and period of each table", lambda: [tables.contents_table(study)])
    yield b.fold("Templates", lambda: [b.Custom("topics.data", "templates")], b.PAGE)


def _kinds(study: Study) -> b.Section | None:
    """A question while any answer is lacking, and folded away after that."""
    kinds = study.with_hindsight.kinds(funded_by_kind(study.with_hindsight), default="")
    if kinds.empty:
        return None
    editor = b.Custom("topics.data", "kinds_editor")
    if (kinds == "").any():
        return b.Section("What kind of institution is each?", lambda: [editor], b.PAGE)
    return b.fold("Kinds of institution", lambda: [editor], b.PAGE)
