"""Every page and anchor that a release published still exists.

released_anchors.yml lists the headings, results, equations, figures, exercises and reference
entries of each page. It leaves out the line numbers of source pages, which change with the code.
"""

from pathlib import Path

import pytest
import yaml
from playwright.sync_api import expect

from tests.browser.built import SITE, html
from tests.browser.reader import PHONE
from tests.commands import build_book, write_small_book
from tools.site.addresses import FORMER_ANCHORS

RELEASED = yaml.safe_load(Path(__file__).with_name("released_anchors.yml").read_bytes())


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_page_still_has_all_of_its_anchors(name):
    assert (SITE / f"{name}.html").is_file(), "add it to FORMER_MODULES, or restore the page"
    present = {node["id"] for node in html(f"{name}.html").find_all(id=True)}
    missing = [anchor for anchor in RELEASED[name].split() if anchor not in present]
    assert missing == [], f"add these to {FORMER_ANCHORS}, under {name}"


def test_an_old_anchor_opens_the_page_at_the_new_place(new_reader):
    page = new_reader("file", PHONE).open("chapters/reference.html#restock.plotting.sample")
    entry = page.locator("[id='restock.sampling.sample']")
    expect(entry).to_be_in_viewport(ratio=1)
    header = page.locator(".bd-header-article").bounding_box()
    assert entry.bounding_box()["y"] >= header["y"] + header["height"]


def test_the_build_adds_an_old_anchor_and_fails_for_each_wrong_entry(tmp_path):
    write_small_book(tmp_path)
    entries = {
        "chapters/text": {"old": "a-page-of-text", "lost": "nowhere"},
        "chapters/index": {"a-notebook": "a-notebook"},
        "chapters/absent": {"old": "new"},
    }
    (tmp_path / FORMER_ANCHORS).write_text(yaml.safe_dump(entries), encoding="utf-8")
    with pytest.raises(AssertionError) as failure:
        build_book(tmp_path)
    for cause in "#lost leads to #nowhere", "#a-notebook is still", "no page chapters/absent":
        assert cause in str(failure.value)
    page = (tmp_path / "_build/html/chapters/text.html").read_text(encoding="utf-8")
    assert '<h1><span class="former-anchor" id="old"></span>' in page
