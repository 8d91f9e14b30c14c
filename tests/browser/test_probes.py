"""The checks on every page must notice a page that has been spoilt on purpose."""

from tests.browser.built import FRONT
from tests.browser.reader import PHONE, script

SPOIL = r"""async () => {
    document.querySelector("article details").open = true;
    document.querySelector("article").insertAdjacentHTML("beforeend", String.raw`
        <style>html[data-theme] article .highlight .mi { color: #ddd !important }</style>
        <p style="width: 600px">$x$</p>
        <p>Plain text</p>
        <p style="color: #ddd">Pale text after its like</p>
        <div class="math" id="typeset">\[\nosuchmacro\]</div>
        <div class="math">\[y\]</div>
        <img src="missing.svg" alt="A missing picture">`);
    await MathJax.typesetPromise(["#typeset"]);
    await document.querySelector("img[src='missing.svg']").decode().catch(() => {});
}"""


def test_each_fault_is_noticed(new_reader):
    reader = new_reader("served", PHONE)
    page = reader.open(FRONT)
    page.evaluate(SPOIL)
    found = page.evaluate(script("probes.js"))
    for fault in "rawTex", "unrendered", "mathErrors", "brokenImages", "sideways":
        assert found[fault], fault
    findings = reader.serious_findings()
    assert any('color-contrast: <span class="mi"' in one for one in findings)
    assert any("color-contrast" in one and "Pale text" in one for one in findings)
    assert any("missing.svg" in error for error in reader.errors)
