"""The watcher's page in Chromium."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from ringcast.forecasting.live import DST, FIELD, PLASMA
from ringcast.watch.server import serving
from watching import CALM, HOUR, MINUTE, STORM

HOSTILE = "<img src=x onerror=alert(1)></script>{{ 7 * 7 }}"


@pytest.fixture
def visit(browser, rig):
    """Opens the served page by a set clock. A script error or a request elsewhere fails."""
    trouble = []
    with serving(rig.folder, "127.0.0.1", 0) as address:

        def visit(now, width=1100):
            context = browser.new_context(
                viewport={"width": width, "height": 800}, timezone_id="Asia/Tokyo"
            )
            page = context.new_page()
            page.clock.install(time=now.timestamp())
            page.on("pageerror", trouble.append)
            page.on("dialog", trouble.append)
            page.on("request", lambda request: request.url == address or trouble.append(request))
            page.goto(address)
            return page

        yield visit
    assert trouble == []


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
    assert latest["summary"].startswith("Moderate storm now: Dst is -9")
    assert "a fall to about -1" in latest["summary"]
    intense = max(lead["chances"]["-100"] for lead in latest["forecasts"]["dst"]["leads"])
    expect(page.locator(".chances strong")).to_have_text(["> 99%", f"{intense:.0%}", "< 1%"])


def test_it_refreshes_itself_and_shows_when_it_cannot(rig, visit):
    rig.round(CALM)
    page = visit(CALM)
    rig.round(CALM + 5 * MINUTE)
    page.clock.fast_forward("05:00")
    expect(page.locator("main")).to_contain_text("Updated 2001-01-20 12:15")
    expect(page.locator("#old")).to_be_hidden()

    page.context.set_offline(True)
    page.clock.fast_forward("20:00")
    expect(page.locator("#old")).to_contain_text("OUT OF DATE. This page is 20 min old")
    expect(page.locator("#summary")).to_be_visible()

    page.context.set_offline(False)
    rig.round(CALM + 25 * MINUTE)
    page.clock.fast_forward("00:30")
    expect(page.locator("#old")).to_be_hidden()


def test_old_and_missing_inputs_are_flagged(rig, visit):
    rig.round(CALM, {"all": CALM - HOUR, DST: 503})
    warning = visit(CALM).locator("#old")
    expect(warning).to_contain_text("Field is 63 min old")
    expect(warning).to_contain_text("Dst is missing")
    expect(warning).to_be_in_viewport()


def test_text_from_the_feed_stays_text(rig, visit, playback):
    rig.server.playback = replace(playback, spacecraft=HOSTILE)
    rig.round(CALM, {PLASMA: lambda rows: [{"time_tag": rows[0]["time_tag"], HOSTILE: 1}]})
    page = visit(CALM, 375)
    assert page.locator("#notes").inner_text().count(HOSTILE) == 2
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_what_was_set_aside_is_marked(rig, visit):
    def spiked(rows):
        return [row | {"bz_gsm": -90.0} if 60 < n < 90 else row for n, row in enumerate(rows)]

    rig.round(CALM, {FIELD: spiked})
    page = visit(CALM)
    expect(page.locator("#notes")).to_contain_text("Set aside as absurd: b, by, bz")
    assert page.locator("#bz path.faulty").get_attribute("d").count("M") == 7
