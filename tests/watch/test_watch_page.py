"""The watcher's page in Chromium."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from ringcast.forecasting.display import percent
from ringcast.forecasting.live import DST, FIELD, PLASMA, WEEK
from ringcast.watch.alert_rule import AlertRule
from ringcast.watch.server import serving
from watching import CALM, HOUR, MINUTE, STORM

HOSTILE = "<img src=x onerror=alert(1)></script>{{ 7 * 7 }}"


@pytest.fixture
def visit(browser, rig):
    """Opens the served page by a set clock. A script error or a request elsewhere fails."""
    errors = []
    with serving(rig.folder, "127.0.0.1", 0) as address:

        def visit(now, width=1100, **options):
            context = browser.new_context(
                viewport={"width": width, "height": 800}, timezone_id="Asia/Tokyo", **options
            )
            page = context.new_page()
            page.clock.install(time=now.timestamp())
            page.on("pageerror", errors.append)
            page.on("dialog", errors.append)
            page.on("request", lambda request: request.url == address or errors.append(request))
            page.goto(address)
            return page

        yield visit
    assert errors == []


@pytest.mark.slow
def test_what_it_shows_at_any_width(rig, visit):
    for hours in (-4, -2, 0):
        rig.round(STORM + hours * HOUR)
    latest = rig.latest()
    for width in (1100, 375, 320):
        page = visit(STORM, width)
        assert page.evaluate("document.documentElement.scrollWidth") == width
        expect(page.locator("#summary")).to_have_text(latest["summary"])
        expect(page.locator("#old")).to_be_hidden()
        expect(page.locator("#inputs")).to_contain_text("3 min")
        expect(page.locator("#record tr")).to_have_count(1 + len(latest["track_record"]))
        for chart, style in [("dst", "band"), ("symh", "band"), ("bz", "coming")]:
            now = page.locator(f"#{chart} .now").bounding_box()
            drawn = page.locator(f"#{chart} path.{style}").bounding_box()
            assert now["x"] < drawn["x"] + drawn["width"] < width
        assert now["x"] < 0.7 * width or width > 375  # the forecast has room
    probability = latest["likely"]["probability_by_then"]
    expect(page.locator(".chances strong").nth(1)).to_have_text(percent(probability))
    expect(page.locator("#summary")).to_have_class("intense")
    expect(page).to_have_title(re.compile("^Intense storm likely"))
    assert "f07c00" in page.locator("link[rel=icon]").get_attribute("href")
    expect(page.locator("#alert")).to_contain_text("Alert in force for -100 nT")
    expect(page.locator("#now-speed strong")).to_have_text(f"{latest['wind']['speed']:.0f}")
    expect(page.locator("#now-dst")).to_contain_text("70 min")
    expect(page.locator("#outlook .chance")).to_have_count(3 * (2 + 3))  # days, and levels


@pytest.mark.slow
def test_values_are_read_by_pointer_touch_and_keyboard_in_the_dark(rig, visit):
    rig.start(rule=AlertRule(-80, 0.5))
    rig.round(STORM)
    last = rig.latest()["forecasts"]["dst"]["leads"][-1]
    page = visit(STORM, 375, has_touch=True, color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(18, 22, 26)")
    expect(page.locator("#dst .level.own")).to_have_text("alert level -80")
    reading = page.locator("#dst output")
    page.locator("#dst").press("End")
    expect(reading).to_contain_text(f"{last['valid'][11:16]}: forecast {last['forecast']:.0f} (")
    edges = "each => [each.getBoundingClientRect().right, each.scrollWidth - each.clientWidth]"
    right, hidden = reading.evaluate(edges)
    assert right <= 375 and hidden == 0
    page.keyboard.press("ArrowLeft")
    expect(reading).to_contain_text("04:00: forecast")
    page.locator("#dst").tap(position={"x": 45, "y": 99})
    expect(reading).to_contain_text("23 Jan 14:00")
    page.locator("#speed").hover()
    expect(page.locator("#speed output")).to_have_text(re.compile(r"23 Jan 2\d:\d\d: \d{3}$"))


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.slow
def test_a_refresh_keeps_the_focus_and_the_selection(rig, visit, browser, as_file):
    rig.round(CALM)
    page = visit(CALM)
    if as_file:
        page = browser.new_page()
        page.clock.install(time=CALM.timestamp())
        page.goto((rig.folder / "index.html").as_uri())
    page.locator("#two-days").check()
    page.locator("#dst").press("Home")
    reading = page.locator("#dst output").inner_text()
    page.keyboard.press("ArrowRight")
    assert reading != (reading := page.locator("#dst output").inner_text())
    page.evaluate("getSelection().selectAllChildren(document.querySelector('#summary'))")
    rig.round(CALM + 5 * MINUTE, {DST: 503})
    page.clock.fast_forward("05:00")
    expect(page.locator("#warnings p")).to_have_text(re.compile("Dst.* 12:15.* 503"))
    expect(page.locator("#dst")).to_be_focused()
    expect(page.locator("#dst output")).to_have_text(reading)
    expect(page.locator("#two-days")).to_be_checked()
    assert page.evaluate("getSelection().toString()").strip() == rig.latest()["summary"]


@pytest.mark.slow
def test_it_refreshes_itself_and_shows_when_it_cannot(rig, visit):
    rig.round(CALM)
    page = visit(CALM)
    rig.round(CALM + 5 * MINUTE)
    page.clock.fast_forward("05:00")
    expect(page.locator("main")).to_contain_text("Updated 2001-01-20 12:15")
    expect(page.locator("#old")).to_be_hidden()

    page.context.set_offline(True)
    page.clock.fast_forward("20:00")
    expect(page.locator("#old")).to_contain_text(re.compile("OUT OF DATE.* 20 min"))
    expect(page.locator("#summary")).to_be_visible()
    expect(page).to_have_title(re.compile("^Out of date"))

    page.context.set_offline(False)
    rig.round(CALM + 25 * MINUTE)
    page.clock.fast_forward("00:30")
    expect(page.locator("#old")).to_be_hidden()


@pytest.mark.slow
def test_old_and_missing_inputs_are_flagged(rig, visit):
    rig.round(CALM, {"all": CALM - HOUR, DST: 503})
    warning = visit(CALM).locator("#old")
    expect(warning).to_contain_text("IMF is 63 min old")
    expect(warning).to_contain_text("Dst is missing")
    expect(warning).to_be_in_viewport()
    assert rig.latest()["state"] == "unknown" and rig.latest()["summary"].startswith("No current")


@pytest.mark.slow
def test_each_banner_for_old_data_comes_and_goes_with_its_input(rig, visit):
    rig.round(CALM)
    now = CALM + 4 * HOUR
    old = {DST: CALM, FIELD: CALM, PLASMA: CALM}
    for fresh, names in ((None, "Dst IMF Speed"), (DST, "IMF Speed"), (FIELD, "Speed")):
        old.pop(fresh, None)
        rig.start()
        rig.round(now, {**old, WEEK: CALM})
        banner = visit(now).locator("#old").inner_text()
        inputs = rig.latest()["inputs"]
        for name, key in {"Dst": "dst", "IMF": "bz", "Speed": "speed"}.items():
            assert (f"{name} is" in banner) == inputs[key]["is_old"] == (name in names)


@pytest.mark.slow
def test_text_from_the_feed_stays_text(rig, visit, playback):
    rig.server.playback = replace(playback, spacecraft=HOSTILE)
    rig.round(CALM, {PLASMA: lambda rows: [{"time_tag": rows[0]["time_tag"], HOSTILE: 1}]})
    page = visit(CALM, 375)
    assert page.locator("#notes").inner_text().count(HOSTILE) == 1
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 375


@pytest.mark.slow
def test_what_was_flagged_is_marked(rig, visit):
    def spiked(rows):
        return [row | {"bz_gsm": -90.0} if 60 < n < 90 else row for n, row in enumerate(rows)]

    rig.round(CALM, {FIELD: spiked})
    page = visit(CALM)
    expect(page.locator("#notes")).to_contain_text(re.compile("Flagged.* range: b, by, bz"))
    assert page.locator("#bz path.flagged").get_attribute("d").count("M") == 7
