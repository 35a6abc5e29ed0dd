from ews.spillover import commonality, connectedness
from ews.text import percent


def test_a_question_and_a_period_travel_in_the_link(visitor, demo):
    sender = visitor().open("spillover")
    assert sender.figures["First common factor"] == percent(commonality(demo).shares[0])
    sender.choose("Measure of illiquidity", "Amihud's measure").choose("Period", "Around Taper tantrum")
    sender.click("Who moves whom?")
    chosen = {"spillover_measure": "amihud", "spillover_start": "2011-12-01", "spillover_end": "2014-11-30"}
    assert chosen.items() <= sender.query.items()
    assert sender.figures["Connectedness"] == percent(connectedness(demo, chosen).total)
    assert visitor().open(sender.address).figures == sender.figures


def test_a_link_to_the_economy_from_a_flat_discount_says_so_in_the_answer(visitor):
    days = ("2006-12-31", "2018-12-31")
    answers = [visitor().open(f"spillover?spillover_question=economy&as_of={day}").answers[0] for day in days]
    assert ["hardly moved" in answer for answer in answers] == [True, False]


def test_every_section_of_every_question_opens(visitor):
    one = visitor().open("spillover?bootstrap_draws=50")
    tables = {
        "Who moves whom?": 6,
        "Does it last?": 5,
        "What does it say about the economy?": 5,
        "How much is common?": 4,
    }
    for question, least in tables.items():
        one.click(question).open_sections()
        assert [box.value for box in one.app.main.error] == []
        assert len(one.app.main.dataframe) >= least
