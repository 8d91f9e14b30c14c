"""How code and printed output wrap on a phone. every_page.py checks each page of the book."""

import pytest
from bs4 import BeautifulSoup

from tests.browser.built import FRONT
from tests.browser.reader import PHONE, script
from tools.site.wrapping import prepare_block, table_rows

SENTENCE = "The log has 48 gaps, and their mean is 6.508 ± 0.020 days. " * 3
TABLE = [
    "threshold  cost a day  fraction of time empty  deliveries",
    "      8.1       32.25                 0.00012        36.5",
]
REPLACE_ARTICLE = "(html) => { document.querySelector('article').innerHTML = html; }"
# For each line of code, the left edge of the text in each of its rows on the screen.
LEFT_EDGES = """(lines) => lines.map((line) => {
    const edges = new Map();
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        for (const { index } of walker.currentNode.data.matchAll(/\\S/g)) {
            const range = new Range();
            range.setStart(walker.currentNode, index);
            range.setEnd(walker.currentNode, index + 1);
            const { top, left } = range.getBoundingClientRect();
            if (!edges.has(top)) edges.set(top, Math.round(left));
        }
    }
    return [...edges.values()];
})"""


def show(new_reader, kind, lines):
    text = "\n".join(lines)
    markup = f'<div class="cell"><div class="{kind}"><div class="highlight"><pre>{text}\n</pre>'
    body = BeautifulSoup(markup, "html.parser")
    prepare_block(body, body.pre)
    assert body.pre.get_text() == f"{text}\n"
    page = new_reader("file", PHONE).open(FRONT)
    page.evaluate(REPLACE_ARTICLE, str(body))
    return page


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([SENTENCE, *TABLE, SENTENCE], [0, 1, 1, 0]),
        (["One line.  With two spaces.", "Another line."], [0, 0]),
        (["a    1", "bcd 22", "e    3"], [1, 1, 1]),
        ([*TABLE, SENTENCE, *TABLE], [1, 1, 0, 1, 1]),
        (["E X", "  formula    0.5", "  simulation 0.500 ± 0.050"], [0, 0, 0]),
        ([], []),
    ],
)
def test_only_consecutive_aligned_lines_are_a_table(lines, expected):
    assert table_rows(lines) == expected


def test_sentences_wrap_and_a_table_in_the_same_output_scrolls(new_reader):
    page = show(new_reader, "cell_output", [SENTENCE, *TABLE, SENTENCE])
    rows = [len(edges) for edges in page.locator(".line").evaluate_all(LEFT_EDGES)]
    assert rows[1:3] == [1, 1]
    assert rows[0] == rows[3] > 4
    assert page.locator(".columns").evaluate("(box) => box.scrollWidth > box.clientWidth")
    found = page.evaluate(script("probes.js"))
    assert found["cutOff"] == found["sideways"] == found["splitNumbers"] == []


def test_a_continued_line_is_indented_and_is_level_with_no_statement(new_reader):
    code = [
        "def F(x):",
        "    if x == 0 or x == threshold or x == capacity:",
        "        return μ * np.exp(λ * (x - α) / μ) / K",
    ]
    page = show(new_reader, "cell_input", code)
    _, condition, result = page.locator(".line").evaluate_all(LEFT_EDGES)
    assert condition[0] < condition[1] < result[0] < result[1]


def test_a_number_is_not_split_wherever_the_line_ends(new_reader):
    code = [f"{'x' * length}(empty=20.125e-10)" for length in range(15, 35)]
    page = show(new_reader, "cell_input", code)
    assert page.evaluate(script("probes.js"))["splitNumbers"] == []
    heights = page.locator(".number").evaluate_all("(all) => all.map((n) => n.offsetHeight)")
    assert len(heights) == len(code)
    assert len(set(heights)) == 1
