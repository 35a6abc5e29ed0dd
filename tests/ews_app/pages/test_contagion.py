from scenarios.questions.contagion import contagion


def test_both_answers_are_shown_and_travel_in_the_link(visitor, demo):
    sender = visitor().open("contagion?credit_loss=7").open_sections()
    result = contagion(demo, None, {"credit_loss": 7})
    counts = [sender.figures[f"In all, at a least loss of {least}%"] for least in (0, 40)]
    assert counts == [str(result.failed_in_all), str(result.compared.failed_in_all)]
    banks = sender.table("round", "compared_round")
    assert [banks["round"].count(), banks["compared_round"].count()] == list(map(int, counts))
    assert (banks["compared_round"] == 0).sum() == int(sender.figures["Fail directly"]) == result.failed_directly > 0
    assert (banks["compared_round"] == 1).any()
    assert " to ".join(counts) in sender.answers[0]
    assert [box.value for box in sender.app.main.error] == []
    assert visitor().open(sender.address).figures == sender.figures
