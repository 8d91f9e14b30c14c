"""Copying code from a page, and printing a page."""

import doctest
import io

from pypdf import PdfReader

from tests.browser.built import FRONT
from tests.browser.reader import PHONE

COPIED = """() => [...document.querySelectorAll(".doctest")].map((example) => {
    let copied;
    document.execCommand = () => (copied = document.activeElement.value);
    example.querySelector(".copybtn").click();
    return [example.querySelector("pre").textContent, copied];
})"""
SELECTED = """(blocks) => blocks.map((block) => {
    getSelection().selectAllChildren(block);
    return [block.textContent, getSelection().toString()];
})"""


def test_the_copy_button_gives_an_examples_code_without_prompts_or_output(new_reader):
    page = new_reader().open("chapters/reference.html")
    page.locator(".copybtn").first.wait_for(state="attached")
    examples = page.evaluate(COPIED)
    assert len(examples) > 10
    for shown, copied in examples:
        code = "".join(one.source for one in doctest.DocTestParser().get_examples(shown))
        assert list(filter(None, copied.splitlines())) == list(filter(None, code.splitlines()))


def test_selected_code_is_copied_with_its_own_line_breaks_on_a_phone(new_reader):
    page = new_reader("served", PHONE).open("chapters/5-long-run.html")
    blocks = page.locator(".cell_input pre:visible").evaluate_all(SELECTED)
    assert len(blocks) > 3
    for code, selected in blocks:
        assert selected.strip() == code.strip()


def test_a_dark_page_prints_as_a_light_one_and_stays_dark(new_reader):
    def inks(theme, chosen=True):
        reader = new_reader(color_scheme="light" if chosen else theme)
        if chosen:
            reader.choose_theme(theme)
        page = reader.open(FRONT)
        drawn = PdfReader(io.BytesIO(page.pdf())).pages[0].get_contents().operations
        assert page.locator("html").get_attribute("data-theme") == theme
        return {tuple(colour) for colour, operator in drawn if operator == b"rg"}

    assert inks("dark") == inks("dark", chosen=False) == inks("light") != set()
