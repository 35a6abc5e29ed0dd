"""The scenario page's controls redraw its body alone. Nothing around it may be left saying something else."""

from playwright.sync_api import expect


def test_the_shared_link_and_a_new_tab_carry_the_latest_move(visitor):
    user = visitor().open("scenario")
    for rates in ("25", "50"):
        user.slide("Interest rates", 1).click("Share this view")
        assert user.query["rates"] == rates
        expect(user.page.get_by_test_id("stPopoverBody").locator("code")).to_have_text(user.page.url)
        user.page.keyboard.press("Escape")
        user.settle()
    user.slide("Interest rates", 1)
    with user.context.expect_page() as opened:
        user.link("Why, and what helps").click(modifiers=["ControlOrMeta"])
    expect(opened.value.get_by_test_id("stMain")).to_contain_text("The whole scenario. Interest rates +75 bp")
    assert opened.value.url == user.page.url.replace("/scenario?", "/why?")


def test_back_undoes_a_move_and_a_click_straight_after_one_takes_it_along(visitor):
    user = visitor().open("scenario").slide("Interest rates", 1)
    figures = user.figures
    assert user.slide("Interest rates", 1).figures != figures
    user.page.go_back()
    assert (user.settle().query["rates"], user.figures) == ("25", figures)
    user.page.get_by_role("group", name="Haircuts", exact=True).get_by_role("slider").press("ArrowRight")
    user.link("What would it take").click()
    expect(user.main).to_contain_text("Interest rates +25 bp and haircuts +1 point")
    assert (user.settle().query["rates"], user.query["haircut"]) == ("25", "1")
    expect(user.link("What would it take")).to_have_attribute("aria-current", "page")


def test_a_scenario_file_with_a_date_moves_the_date_around_the_page(visitor):
    user = visitor().open("scenario").click("More shocks, targets, assumptions and files")
    user.upload("then.toml", b"format = 1\n[shocks]\nrates = 100\n[parameters]\nas_of = 2008-08-29\n")
    assert user.query["as_of"] == "2008-08-29"
    expect(user.main).to_contain_text("as of 29 August 2008")
    expect(user.page.get_by_role("spinbutton", name="day, As of")).to_have_text("29")


def test_old_figures_fade_while_new_ones_are_late(visitor):
    user, held, slow = visitor(), [], []

    def connect(browser):
        server = browser.connect_to_server()
        server.on_message(lambda message: held.append((browser, message)) if slow else browser.send(message))

    def release():
        browser, message = held.pop(0)
        browser.send(message)

    user.page.route_web_socket("**/stream", connect)
    user.open("scenario")
    card = user.page.get_by_test_id("stElementContainer").filter(has=user.page.get_by_test_id("stMetric")).first
    slow.append(True)
    user.page.get_by_role("group", name="Haircuts", exact=True).get_by_role("slider").press("ArrowRight")
    for _ in range(300):
        if user.page.locator('[data-test-script-state="running"]').count():
            break
        if held:
            release()
        user.page.wait_for_timeout(200)
    expect(card).to_have_css("opacity", "0.33")
    while held:
        release()
    slow.clear()
    assert user.settle().query["haircut"] == "1"
    expect(card).to_have_css("opacity", "1")
