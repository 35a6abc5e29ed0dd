"""A sudden shock, as only a browser shows it."""

import pytest


@pytest.mark.parametrize("address", ["scenario?outcome=pd", "scenario?outcome=banks_sunk&loss_runoff=50", "contagion"])
@pytest.mark.parametrize("height", [844, 560])
def test_on_a_phone_the_answer_is_in_sight_while_any_slider_moves(visitor, address, height):
    phone = visitor(viewport={"width": 390, "height": height}, is_mobile=True, has_touch=True).open(address)
    sliders = phone.main.get_by_role("slider").all()
    assert len(sliders) >= 3
    for slider in sliders:
        slider.press("ArrowRight")
        box = phone.settle().main.locator(".ews-answer").bounding_box()
        assert 0 <= box["y"] <= height - box["height"] + 1


def test_a_typed_shock_moves_its_slider(visitor):
    user = visitor().open("scenario").click("More shocks, targets, assumptions and files")
    box = user.page.get_by_role("spinbutton", name="Interest rates (bp)")
    box.fill("137")
    box.press("Enter")
    assert user.settle().query["rates"] == "137"
    assert "137 bp" in user.page.get_by_role("group", name="Interest rates", exact=True).inner_text()
    assert user.slide("Interest rates", 1).query["rates"] == box.input_value() != "137"
