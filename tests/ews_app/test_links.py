from dataclasses import replace

from ews.parameters import Settings
from ews_app.shell.links import read_query, write_query


def _as_read(query):
    return {name: [value] for name, value in query.items()}


def test_a_link_gives_the_senders_settings_whatever_the_readers_copy_was_saved_with(demo):
    settings = Settings().updated(
        {"rates": 137.5, "sectors": ["A, B", "C&D"], "as_of": "2008-08-31", "threshold": 1 / 3}
    )
    readers = replace(demo, settings=Settings().updated({"miss_weight": 0.9, "haircut": 5}))
    assert read_query(_as_read(write_query(demo, None, settings)), readers) == (settings, {})


def test_a_typed_link_is_laid_over_the_studys_settings(demo):
    assert read_query({"rates": ["200"]}, demo)[0] == demo.settings.updated({"rates": 200})


def test_bad_values_are_refused_one_by_one(demo):
    query = {"rates": ["9e9"], "ratse": ["1"], "as_of": ["2050-01-01"], "equity": ["1", "2"], "haircut": ["10"]}
    settings, refused = read_query(query, demo)
    assert list(refused) == ["rates", "ratse", "as_of", "equity"]
    assert settings.changes(demo.settings) == {"haircut": 10}
