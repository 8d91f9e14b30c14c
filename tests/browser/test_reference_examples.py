"""Each example in the reference runs alone, after the import at the top of the page."""

import doctest

from tests.browser.built import html


def test_every_example_runs_as_copied_and_prints_what_the_page_shows():
    opening, *blocks = (
        code.get_text() for code in html("chapters/reference.html").select("article pre")
    )
    examples = [block for block in blocks if ">>> " in block]
    assert len(examples) > 30
    for example in examples:
        names = {}
        exec(opening, names)
        test = doctest.DocTestParser().get_doctest(example, names, "the reference", None, 0)
        report = []
        failed, _ = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
        assert not failed, "".join(report)
