"""The explorer in a browser: it shows the storm that its menus and its address name."""

import json
import re
import shutil

import pandas as pd
import pytest

from made_up_study import MadeUpStudy
from ringcast.stages import first_page

pytestmark = pytest.mark.xdist_group("explorer")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two studies, whose storm n is in the year 2000 + n."""
    results = tmp_path_factory.mktemp("results")
    for name in ("one", "two"):
        study = MadeUpStudy(results, name)
        study.add_errors(persistence=[9] * 6, middle=[5] * 6, mine=[2] * 6)
        study.write_page(title=name.capitalize())
    first_page.run(["one", "two"], ["one", "two"], False, results / "report/index.html")
    return results / "report"


@pytest.fixture
def report(built, tmp_path):
    return shutil.copytree(built, tmp_path / "report")


@pytest.fixture
def page(browser):
    return browser.new_context(offline=True).new_page()


def shown(page, key):
    """Return the year of the storm that is drawn, once the plot has this key."""
    page.wait_for_function("key => plot.layout?.uirevision === key", arg=key)
    return int(page.evaluate("plot.data[0].x[0]")[:4])


@pytest.mark.slow
def test_back_returns_to_the_same_view(report, page):
    page.goto((report / "explorer.html").as_uri())
    page.select_option("#study", label="Two")
    page.select_option("#storm", index=3)
    page.get_by_label("middle").check()
    assert shown(page, "two/storm_4") == 2004
    assert page.url.endswith("#study=two&storm=4&lead=60&models=persistence,middle,mine")
    page.get_by_text("All studies").click()
    page.go_back()
    assert shown(page, "two/storm_4") == 2004
    assert page.input_value("#storm").startswith("4 (")
    assert page.get_by_label("middle").is_checked()


def test_a_studys_page_opens_its_own_study_and_storms(report, page):
    page.goto((report / "two/index.html").as_uri())
    page.get_by_role("link", name="Storm explorer").click()
    assert shown(page, "two/storm_1") == 2001
    assert "Gaps in the solar wind" in page.inner_text("#facts")
    page.go_back()
    page.get_by_role("link", name="Storm 5:").click()
    assert shown(page, "two/storm_5") == 2005


def test_an_address_that_names_no_storm_says_so(report, page):
    page.goto((report / "explorer.html").as_uri() + "#study=one&storm=<b>9")
    shown(page, "one/storm_1")
    assert "no storm <b>9" in page.inner_text("#trouble")


@pytest.mark.parametrize("content", [None, "", 'receiveStorm("one/storm_2", "H4sI")'])
def test_a_storm_that_fails_to_load_clears_the_plot(report, page, content):
    path = report / "one/storm_2.js"
    path.unlink() if content is None else path.write_text(content)
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    page.select_option("#storm", index=1)
    page.wait_for_selector("#trouble:has-text('one/storm_2.js is missing or damaged')")
    assert page.locator("#plot .trace").count() == 0
    page.select_option("#storm", index=2)
    assert shown(page, "one/storm_3") == 2003 and page.is_hidden("#trouble")


@pytest.mark.parametrize("zone", ["UTC", "America/Denver"])
@pytest.mark.parametrize("peak_day", [None, 5], ids=["as_released", "named"])
def test_it_opens_on_the_days_around_the_storms_own_peak(report, browser, zone, peak_day):
    observed = [None, *[-10.0] * 719]
    observed[10 * 24] = -200  # deeper than the named peak, as a later storm may be
    start = pd.Timestamp("2001-01-01").timestamp() * 1000
    forecasts = {60: {model: {"forecast": observed} for model in ("persistence", "mine")}}
    storm = dict.fromkeys(["observed", "bz", "speed", "density"], observed)
    storm |= {"start": start, "step": 3_600_000, "forecasts": forecasts}
    storm |= {"peak": start + peak_day * 86_400_000} if peak_day else {}
    (report / "one/storm_1.js").write_text(f'receiveStorm("one/storm_1", {json.dumps(storm)})')
    page = browser.new_context(offline=True, timezone_id=zone).new_page()
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    peak = pd.Timestamp("2001-01-01") + pd.Timedelta(days=peak_day or 10)
    first, last = pd.to_datetime(page.evaluate("plot.layout.xaxis.range"))
    assert (peak - first, last - peak) == (pd.Timedelta(hours=37), pd.Timedelta(hours=60))
    page.dblclick("#plot .nsewdrag >> nth=0", force=True, delay=20)
    page.wait_for_function("plot.layout.xaxis.range[1] > '2001-01-30'")


def test_on_a_phone_nothing_covers_the_plot_and_no_button_shares_it(report, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    assert page.locator("#plot .legend").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    titles = page.eval_on_selector_all(".modebar-btn", "all => all.map(one => one.dataset.title)")
    assert len(titles) == 4 and not any("share" in title.lower() for title in titles)
    assert (
        page.evaluate("loaded['one/storm_1'].peak") == pd.Timestamp("2001-01-01 03:00").value / 1e6
    )


def view(page):
    return [pd.Timestamp(end).round("s") for end in page.evaluate("plot.layout.xaxis.range")]


def wait_for_view(page, wanted):
    ends = [end.timestamp() * 1000 for end in wanted]
    is_there = "plot.layout?.xaxis.range.every((end, n) => Math.abs(fromUtc(end) - ends[n]) < 1000)"
    page.wait_for_function(f"ends => {is_there}", arg=ends)


@pytest.mark.slow
def test_a_zoom_survives_a_link_and_back_returns_to_the_last_storm(report, page, browser):
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    whole = view(page)
    area = page.locator("#plot .nsewdrag").first
    area.scroll_into_view_if_needed()
    box = area.bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 600, box["y"] + 100, steps=4)
    page.mouse.up()
    page.wait_for_url("**from=*")
    zoomed = view(page)
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]
    page.get_by_label("middle").check()
    elsewhere = browser.new_context(offline=True, timezone_id="Asia/Tokyo").new_page()
    elsewhere.goto(page.url)
    wait_for_view(elsewhere, zoomed)

    page.select_option("#storm", index=2)
    assert shown(page, "one/storm_3") == view(page)[0].year == 2003
    page.select_option("#study", label="Two")
    shown(page, "two/storm_1")
    page.go_back()
    shown(page, "one/storm_3")
    page.go_back()
    wait_for_view(page, zoomed)
    page.go_forward()
    shown(page, "one/storm_3")
    page.go_back()
    wait_for_view(page, zoomed)


def test_keys_and_buttons_zoom_and_move(report, page):
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    start, end = view(page)
    eighth = (end - start) / 8
    page.keyboard.press("+")
    wait_for_view(page, [start + 2 * eighth, end - 2 * eighth])
    page.keyboard.press("ArrowRight")
    wait_for_view(page, [start + 3 * eighth, end - eighth])
    page.get_by_label("Zoom out").click()
    wait_for_view(page, [start + eighth, end + eighth])
    assert "from=2001-01-01T01:00:00" in page.url


def test_an_unknown_model_or_period_is_named_and_something_is_drawn(report, page):
    page.goto((report / "explorer.html").as_uri() + "#study=one&models=gone&from=soon&to=later")
    shown(page, "one/storm_1")
    assert "no model gone, and no such period" in page.inner_text("#trouble")
    assert page.get_by_label("persistence").is_checked()


def test_a_saved_picture_has_a_legend_and_a_title(report, page):
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    page.evaluate(
        "() => { const save = Plotly.downloadImage;"
        " Plotly.downloadImage = (figure, how) => save(figure, { ...how, format: 'svg' }); }"
    )
    page.hover("#plot")
    with page.expect_download() as download:
        page.locator(".modebar-btn").first.click()
    picture = download.value.path().read_text()
    legend = re.findall(r'class="legendtext"[^>]*>([^<]+)<', picture)
    assert legend == ["persistence", "mine", "observed"] and "lead time 1 h" in picture


def test_on_a_phone_a_swipe_scrolls_and_a_table_keeps_its_row_names(report, browser):
    phone = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
    page = browser.new_context(offline=True, **phone).new_page()
    page.goto((report / "explorer.html").as_uri())
    shown(page, "one/storm_1")
    page.evaluate("plot.scrollIntoView()")
    before = (view(page), page.evaluate("scrollY"))
    touch = page.context.new_cdp_session(page)
    for step, kind in enumerate(["touchStart", *["touchMove"] * 8, "touchEnd"]):
        points = [] if kind == "touchEnd" else [{"x": 150 + 5 * step, "y": 100 + 20 * step}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.wait_for_function("before => scrollY < before - 50", arg=before[1])
    assert view(page) == before[0]

    page.goto((report / "one/index.html").as_uri())
    table = page.locator("details:has(a[href='events.csv'])")
    table.evaluate("details => details.open = true")
    name = table.locator("td").first
    left = name.bounding_box()["x"]
    assert table.locator(".scroll").evaluate("box => (box.scrollLeft = 200, box.scrollLeft)") == 200
    assert name.bounding_box()["x"] == pytest.approx(left, abs=1)
    assert name.evaluate("cell => getComputedStyle(cell, '::after').content") == '"1 h"'
