"""The checks on every page must notice a page that has been broken on purpose."""

from tests.browser.built import FRONT
from tests.browser.reader import PHONE, script

BREAK_PAGE = r"""async () => {
    document.querySelector("article details").open = true;
    document.querySelector("article").insertAdjacentHTML("beforeend", String.raw`
        <style>html[data-theme] article .highlight .mi { color: #ddd !important }</style>
        <p style="width: 600px">$x$</p>
        <p>Plain text</p>
        <p style="color: #ddd">Pale text after its like</p>
        <div class="math" id="typeset">\[\nosuchmacro\]</div>
        <div class="math">\[y\]</div>
        <div class="cell_output"><pre style="white-space: pre">${"word ".repeat(20)}</pre></div>
        <pre>${"1234567890".repeat(9)}</pre>
        <img src="missing.svg" alt="A missing picture">`);
    await MathJax.typesetPromise(["#typeset"]);
    await document.querySelector("img[src='missing.svg']").decode().catch(() => {});
}"""


def test_each_fault_is_noticed(new_reader):
    reader = new_reader("served", PHONE)
    page = reader.open(FRONT)
    page.evaluate(BREAK_PAGE)
    found = page.evaluate(script("probes.js"))
    layout = "sideways", "cutOff", "splitNumbers"
    for fault in "rawTex", "unrendered", "mathErrors", "brokenImages", *layout:
        assert found[fault], fault
    findings = reader.serious_findings()
    assert any('color-contrast: <span class="mi"' in one for one in findings)
    assert any("color-contrast" in one and "Pale text" in one for one in findings)
    assert any("missing.svg" in error for error in reader.errors)
