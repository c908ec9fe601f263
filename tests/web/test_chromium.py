"""The real command, in a real browser."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tools.browser import PAGES, chromium, serving

pytestmark = pytest.mark.slow
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not chromium():
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium())


@pytest.fixture(scope="module")
def address(browser, template, tmp_path_factory):
    with serving(shutil.copy(template, tmp_path_factory.mktemp("served"))) as served:
        yield served


@pytest.fixture
def page(browser, address):
    """At a phone's width. A script's error or a breach of the policy fails the test."""
    with browser.new_context(base_url=address, viewport={"width": 375, "height": 700}) as context:
        page = context.new_page()
        faults = []
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        yield page
    assert faults == []


@pytest.mark.parametrize("path", PAGES.values(), ids=PAGES)
def test_a_page_fits_a_phone_and_shows_its_plots(page, path):
    assert page.goto(f"/{path}").status == 200
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    fields = "[...document.querySelectorAll('input, select')]"
    assert page.evaluate(f"{fields}.every(field => field.labels.length || field.ariaLabel)")


def test_search_as_one_types_by_keyboard(page):
    page.goto("/")
    page.keyboard.press("/")
    page.keyboard.type("perchlor")
    expect(page.locator("#suggestions a").first).to_contain_text("perchlorate")
    page.keyboard.press("Escape")
    expect(page.locator("#suggestions")).to_be_empty()
    page.get_by_role("searchbox").fill("nitrate")
    expect(page.locator("#suggestions a").first).to_contain_text("nitrate")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("NO3− nitrate")
    expect(page.locator("h1 sub")).to_have_text("3")


def test_from_the_periodic_table_to_a_rival_value_by_keyboard(page):
    page.goto("/")
    page.get_by_label("H, Hydrogen").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("h1")).to_contain_text("Al ")
    page.locator(".cards a").first.press("Enter")
    radius = page.locator(".property", has_text="ionic radius")
    expect(radius.get_by_text("Other values")).to_be_hidden()
    radius.locator("summary").press("Enter")
    expect(radius.get_by_text("Other values")).to_be_visible()


def test_a_form_from_mistake_to_download(page):
    page.goto("/activity?salt=KCl&m=1&T=25")
    expect(page.get_by_label("Temperature")).to_be_focused()
    expect(page.locator("#T-note")).to_contain_text("needs a number and a unit")
    page.get_by_label("Temperature").fill("25C")
    page.keyboard.press("Enter")
    expect(page.locator("#result table")).to_contain_text("0.60")  # Hamer and Wu: 0.604
    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert download.value.path().read_text().startswith("molality,")


def test_search_and_forms_work_without_javascript(browser, address):
    with browser.new_context(base_url=address, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_role("searchbox").fill("lithium chlor")
        page.keyboard.press("Enter")
        page.locator("main .hits a").first.click()
        page.get_by_label("Temperature").fill("50C")
        page.get_by_role("button", name="Redraw").click()
        expect(page.locator("#shell")).to_contain_text("-T 50C")
        expect(page.locator("h1")).to_have_text("LiCl lithium chloride")
