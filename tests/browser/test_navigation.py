"""Navigation, with the combinations of host and width that every_page.py does not test."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.built import CONTENTS, FRONT, NOTEBOOKS, ROOT, SITE, html
from tests.browser.reader import DESKTOP, PHONE

expect.set_options(timeout=30_000)


@pytest.fixture(
    scope="module",
    params=[("served", PHONE), ("file", DESKTOP)],
    ids=["served-phone", "file-desktop"],
)
def tab(request, reading):
    with reading(*request.param) as reader:
        yield reader


@pytest.fixture
def reader(tab):
    yield tab
    assert tab.outside_requests() == []
    assert tab.errors == []


def smallest_page_with(selector: str) -> str:
    pages = [page for page in NOTEBOOKS if html(page).select_one(selector)]
    return min(pages, key=lambda page: (SITE / page).stat().st_size)


def test_top_address_leads_to_the_front_page_and_on_to_the_next_and_back(reader):
    page = reader.page
    page.goto(reader.base + "index.html", wait_until="commit")
    page.wait_for_url(reader.base + FRONT)
    page.locator("a.right-next").click()
    page.wait_for_url(reader.base + CONTENTS[1])
    page.locator("a.left-prev").click()
    page.wait_for_url(reader.base + FRONT)


def test_menu_opens_and_leads_to_a_page(reader):
    page = reader.open(FRONT)
    link = page.locator(".bd-docs-nav a").last
    button = page.locator(".primary-toggle:visible")
    if page.viewport_size == DESKTOP:
        expect(link).to_be_visible()
        button.click()
    expect(page.locator(".bd-docs-nav a").first).not_to_be_in_viewport()
    button.click()
    expect(page.locator(".bd-docs-nav a").first).to_be_in_viewport()
    link.click()
    page.wait_for_url(reader.base + CONTENTS[-1])


def test_search_finds_a_page(reader):
    page = reader.open(FRONT)
    # A strict locator: it fails if the theme shows two search buttons.
    page.locator(".search-button__button:visible").click()
    box = page.locator("input[type=search]:visible")
    box.fill("slider")
    box.press("Enter")
    page.wait_for_url(re.compile(r"search\.html\?q=slider"))
    found = page.locator("#search-results a[href*='explorer.html']").first
    expect(found).to_be_visible()
    assert "\\(" not in page.locator("#search-results").inner_text()
    found.click()
    expect(page.locator("article h1")).to_contain_text("Explorer")


def test_theme_switch_turns_the_page_dark_and_is_remembered(reader):
    page = reader.open(CONTENTS[-1])
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.locator(".theme-switch-button:visible").click()
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    # The choice is stored in the background. On a busy machine, a new page can get there first.
    with page.context.new_page() as other:
        other.goto(reader.base + "_static/logo.svg")
        other.wait_for_function("localStorage.mode === 'dark'", polling=20)
    reader.open(FRONT)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.locator(".theme-switch-button:visible").click()
    expect(page.locator("html")).to_have_attribute("data-theme", "light")


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_open_menu_is_accessible(reader, theme):
    page = reader.open(CONTENTS[-1])
    page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
    if page.viewport_size == PHONE:
        page.locator(".primary-toggle:visible").click()
    expect(page.locator(".bd-docs-nav a").first).to_be_in_viewport(ratio=1)
    assert reader.serious_findings() == []


def test_contents_of_a_page_lead_to_its_sections(reader):
    page = reader.open(smallest_page_with("nav.page-toc a"))
    if page.viewport_size == PHONE:
        page.locator(".secondary-toggle:visible").click()
    page.locator("nav.page-toc a:visible").last.click()
    expect(page.locator("article h2").last).to_be_in_viewport()
    expect(page.locator("dialog[open]")).to_have_count(0)


def test_front_page_shows_its_text_picture_and_table_in_one_screen(new_reader):
    page = new_reader("served", DESKTOP).open(FRONT)
    for part in "h1", "figure", "table":
        expect(page.locator(f"article {part}")).to_be_in_viewport(ratio=1)


def test_folded_code_and_solutions_open_and_close(reader):
    kinds = ["details.hide", "details:not(.hide)"]
    page = reader.open(smallest_page_with("article" + "".join(f":has({k})" for k in kinds)))
    for kind in kinds:
        fold = page.locator(f"article {kind}").first
        summary, content = fold.locator("> summary"), fold.locator("> :not(summary)").first
        expect(content).to_be_hidden()
        summary.click()
        expect(content).to_be_visible()
        summary.press("Enter")
        expect(content).to_be_hidden()


def test_chapter_and_student_notebook_download(reader):
    handout = "a[href^='../handouts/']"
    name = smallest_page_with(handout)
    source = (ROOT / name).with_suffix(".ipynb")
    page = reader.open(name)

    def download(link) -> bytes:
        with page.expect_download() as started:
            link.click()
        assert started.value.suggested_filename == source.name
        return started.value.path().read_bytes()

    page.locator(".dropdown-download-buttons > button").click()
    assert download(page.locator("a.btn-download-source-button")) == source.read_bytes()
    student = download(page.locator(handout).first)
    assert student == (SITE / "handouts" / source.name).read_bytes()
