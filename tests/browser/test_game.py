"""The game, played from a file in headless Chromium. It leaves screenshots in build/screenshots."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from swabkit import PeriodicProblem, simulate_periodic
from swabkit.cli import main

PICTURES = Path(__file__).parents[2] / "build/screenshots"
SCREENS = {"phone": {"width": 320, "height": 640}, "desktop": {"width": 1280, "height": 800}}
ORDERS = [0, 150, 0, 0, 9999, 0, 0, 1, 0, 0, 0, 200, 200, 35, 0, 180, 0, 0, 90, 0]
NAME = "<img src=x onerror=alert(1)> & $total é"


@pytest.fixture(scope="module")
def games(tmp_path_factory):
    folder = tmp_path_factory.mktemp("games")
    assert main(["game", str(folder / "one.html")]) == 0
    assert main(["game", str(folder / "other.html"), "--seed", "5"]) == 0
    return (folder / "one.html").as_uri(), (folder / "other.html").as_uri()


@pytest.fixture
def context(browser):
    """The test fails on a script's error, a breach of the page's policy, or any request."""
    context, faults = browser.new_context(viewport=SCREENS["phone"]), []
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("console", lambda line: line.type == "error" and faults.append(line.text))
    context.on("request", lambda r: re.match("file:|blob:|data:", r.url) or faults.append(r.url))
    yield context
    context.close()
    assert faults == []


@pytest.fixture
def page(context):
    return context.new_page()


def start(page, game):
    """By keyboard alone, as are the two functions below."""
    page.goto(game)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Kits to order in week 1")).to_be_focused()


def order(page, *orders):
    for kits in orders:
        page.keyboard.type(str(kits))
        page.keyboard.press("Enter")


def hand_in(page, name):
    for _ in range(5):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.id") == "player":
            break
    expect(page.get_by_label("Your name")).to_be_focused()
    page.keyboard.type(name)
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    return started.value


def look(page, name):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.screenshot(path=PICTURES / f"game_{name}.png", full_page=True)


def numbers(page, rows):
    cells = page.locator(rows).evaluate_all(
        "rows => rows.map(row => [...row.querySelectorAll('td')].map(cell => cell.textContent))"
    )
    return [[int(re.sub("[$,]", "", cell).replace("−", "-")) for cell in row] for row in cells]


def simulated(season, orders):
    """The package's accounts, on a problem whose demand and capacity are the season's."""
    costs = ["order_cost", "holding_cost", "waiting_cost", "initial_stock"]
    problem = PeriodicProblem(
        demand=season["demand"],
        capacity=season["capacity"],
        **{name: season["rules"][name] for name in costs},
    )
    return simulate_periodic(problem, lambda week, position, regime: orders[week], paths=1)


@pytest.mark.parametrize("screen", SCREENS)
def test_a_season_by_keyboard_agrees_with_the_package_and_the_debrief(
    page, games, screen, tmp_path
):
    page.set_viewport_size(SCREENS[screen])
    page.goto(games[0])
    look(page, f"briefing_{screen}")
    start(page, games[0])
    order(page, *ORDERS[:12])
    look(page, f"playing_{screen}")
    page.reload()
    order(page, *ORDERS[12:])
    look(page, f"ending_{screen}")
    download = hand_in(page, NAME)
    download.save_as(tmp_path / "class" / download.suggested_filename)
    file = json.loads(download.path().read_bytes())
    assert (file["format_version"], file["player"], file["orders"]) == (1, NAME, ORDERS)

    season = file["season"]
    own = simulated(season, ORDERS)
    assert own.stock.min() < 0 < own.stock.max()
    weeks = ORDERS, season["capacity"], *own.shipped, *own.demand, *own.stock, *own.period_cost
    assert numbers(page, "#record tbody tr") == [list(week) for week in zip(*weeks, strict=True)]
    rivals = [simulated(season, rival["orders"]).cost for rival in season["rivals"].values()]
    scores = numbers(page, "#scores tbody tr")
    assert [total for total, *_ in scores] == [own.cost, *rivals]
    assert [sum(parts) for _, *parts in scores] == [own.cost, *rivals]
    expect(page.get_by_role("img", name="Closing stock by week")).to_have_count(4)

    assert main(["debrief", str(tmp_path / "class"), "--out", str(tmp_path / "out.html")]) == 0
    page.goto((tmp_path / "out.html").as_uri())
    page.get_by_text("The players, cheapest first").click()
    row = page.locator("#players tbody tr")
    expect(row.locator("th")).to_have_text(NAME)
    expect(row.locator("td").first).to_have_text(f"{own.cost:,.0f}")
    expect(row.locator("td").last).to_have_text("")
    assert page.locator("img").evaluate_all("all => all.map(i => i.naturalWidth > 0)") == [True] * 5
    look(page, f"debrief_{screen}")


def test_it_tells_of_a_short_delivery_and_of_nothing_still_to_come(context, games):
    first, second = context.new_page(), context.new_page()
    shown = []
    for page, game in zip([first, second], games, strict=True):
        start(page, game)
        shown.append(re.sub(r"Season \d+", "", page.locator("main").inner_html()))
    assert shown[0] == shown[1], "before the first order, two seasons look alike"
    order(first, 9999)
    expect(first.get_by_role("status")).to_contain_text("fell short. Only 10 of your 9,999 kits")
    order(first, 15)
    expect(first.get_by_role("status")).to_contain_text("all you ordered arrived: 15 kits")
    assert "300" not in first.locator("#history").text_content(), "that week's capacity"


def test_bad_input_costs_no_week(page, games):
    start(page, games[0])
    for typed in "", " ", "-5", "1.5", "1,000", "1e2", "0x10", "ten", "10000":
        page.get_by_label("Kits to order").fill(typed)
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text(re.compile("[Tt]ype"))
        expect(page.get_by_role("heading", name="Week 1 of 20")).to_be_visible()
    order(page, " ０８ ")
    expect(page.get_by_role("status")).to_contain_text("arrived: 8 kits")
    expect(page.locator("#refusal")).to_be_empty()


def test_a_held_key_plays_one_week(page, games):
    start(page, games[0])
    page.get_by_role("button", name="Order nothing").focus()
    for _ in range(4):
        page.keyboard.down("Enter")
    expect(page.get_by_role("heading", name="Week 2 of")).to_be_visible()


def test_a_slip_of_the_finger_costs_no_week(page, games):
    start(page, games[0])
    nothing = page.get_by_role("button", name="Order nothing")
    nothing.dblclick()
    expect(page.get_by_role("heading", name="Week 2 of")).to_be_visible()
    page.get_by_label("Kits to order").fill("150")
    nothing.click()
    expect(page.get_by_role("alert")).to_contain_text("You have typed an order")
    expect(page.get_by_label("Kits to order in week 2")).to_have_value("150")
    page.get_by_label("Kits to order").fill("0")
    nothing.click()
    expect(page.get_by_label("Kits to order in week 3")).to_have_value("")


def test_the_ending_tells_of_a_season_that_we_picked(context, games):
    for game, picked in zip(games, [True, False], strict=True):
        page = context.new_page()
        start(page, game)
        order(page, *[0] * 20)
        expect(page.locator("#luck")).to_contain_text("best on average")
        assert ("We picked this season" in page.locator("#luck").inner_text()) == picked


def test_each_seed_has_its_own_save_which_outlasts_the_tab(context, page, games):
    start(page, games[0])
    order(page, 100, 0)
    page.keyboard.type("42")
    page.close()
    page = context.new_page()
    start(page, games[1])
    order(page, 7)
    page.goto(games[0])
    expect(page.get_by_label("Kits to order in week 3")).to_have_value("42")
    expect(page.locator("#storage")).to_be_hidden()


def test_two_tabs_play_one_game(context, page, games):
    start(page, games[0])
    second = context.new_page()
    second.goto(games[0])
    order(second, 100)
    expect(page.get_by_role("heading", name="Week 2 of")).to_be_visible()


def test_blocked_storage_is_told_and_a_reload_still_loses_nothing(page, games):
    page.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('blocked') }})"
    )
    start(page, games[0])
    expect(page.get_by_text("This browser blocks storage")).to_be_visible()
    order(page, 100, 0)
    page.reload()
    expect(page.get_by_role("heading", name="Week 3 of")).to_be_visible()


def test_a_damaged_save_starts_a_new_game(context, page, games):
    start(page, games[0])
    page.evaluate("localStorage.setItem(localStorage.key(0), '{\"orders\": [-1]}')")
    page.close()
    start(context.new_page(), games[0])


def test_a_replay_is_confirmed_and_marked(page, games):
    start(page, games[0])
    order(page, *[0] * 20)
    first = json.loads(hand_in(page, "00417").path().read_bytes())
    page.get_by_role("button", name="Play this season again").click()  # and dismiss the question
    page.reload()
    expect(page.get_by_label("Your name")).to_have_value("00417")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Play this season again").click()
    page.get_by_role("button", name="Start the season").click()
    order(page, *first["season"]["rivals"]["optimal"]["orders"])
    expect(page.locator("#verdict")).to_contain_text("just what the optimal policy did")
    second = json.loads(hand_in(page, "00417").path().read_bytes())
    assert (first["attempt"], second["attempt"]) == (1, 2)
    assert first["play"] != second["play"]
