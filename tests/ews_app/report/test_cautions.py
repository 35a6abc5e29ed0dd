"""The briefing shows five cautions, and keeps the rest for its annex."""

from ews.cautions import Concern
from ews.reading.opening import open_files
from ews.study.study import DatedNote
from ews_app.outlets.briefing import note
from ews_app.outlets.briefing.compose import compose
from ews_app.outlets.briefing.ranking import ranked


def test_the_gravest_come_first_and_no_kind_hides_the_others():
    warnings = {
        "A": ("remark", Concern.EPISODES.mark("few"), *(Concern.DATA.mark(f"stale {n}") for n in (1, 2, 3))),
        "B": (Concern.MODEL.mark("fit"), Concern.CHANCE.mark("coin"), Concern.SPIRAL.mark("spiral")),
    }
    foremost, rest = ranked(warnings)
    assert [text for _, text in foremost] == ["coin", "stale 1", "stale 2", "spiral", "few"]
    assert rest == {"A": ["remark", "stale 3"], "B": ["fit"]}


def test_a_kinds_third_still_beats_a_remark_and_five_need_no_annex():
    stale = [Concern.DATA.mark(f"stale {n}") for n in range(4)]
    assert ranked({"A": ("remark", "another", *stale)})[1] == {"A": ["another"]}
    assert ranked({"A": ("remark", *stale)})[1] == {}


def test_a_misread_unit_reaches_the_five_and_a_dated_note_keeps_its_date(demo):
    market = demo.tables["market"].assign(rate=lambda rows: rows["rate"] / 100)
    study = open_files({"market.csv": market.drop(market.index[300:330]).to_csv().encode(), "study.toml": b""})
    assert [(Concern.of(text), isinstance(text, DatedNote)) for text in study.notes if "rate" in text] == [
        (Concern.DATA, True),
        (Concern.ODDITY, True),
    ]
    assert not any("Gap" in text for text in study.until("1999-12-31").notes)
    points = note.closing(compose(study, study.settings, ""))[note.WARNINGS_TITLE]
    (misread,) = (text for text in study.notes if "rate" in text and Concern.of(text) is Concern.DATA)
    assert any(misread in point.text for point in points)


def test_a_spiral_is_among_the_five_and_nothing_is_lost(demo):
    shocks = {"as_of": "2008-11-30", "haircut": 40, "deposit_runoff": 30, "equity": 30}
    briefing = compose(demo, demo.settings.updated(shocks), "")
    five, annex = note.closing(briefing)[note.WARNINGS_TITLE], note.annex(briefing)
    assert len(five) == 5
    spirals = [text for texts in briefing.warnings.values() for text in texts if Concern.of(text) is Concern.SPIRAL]
    assert any(spiral in point.text for spiral in spirals for point in five)
    said = " ".join(point.text for point in [*five, *annex])
    assert {said.count(text) for texts in briefing.warnings.values() for text in texts} == {1}
