"""A real Formgrader, as `make formgrader` starts it, and the feedback pages."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from nbformat.v4 import new_output

from tests.course.marking import edit, without_kernels
from tests.course.students import cell, solved, zipped
from tools.course.create import create
from tools.course.grade import grade
from tools.notebooks import ROOT

ANSWER = "hw1-answer-5"
# Each of these would set `window.ran` if the browser ran it.
SCRIPTS = """\
<img src=x onerror="window.ran='onerror'">

<script>window.ran='script'</script>

<svg onload="window.ran='svg'"></svg>

<iframe srcdoc="<script>parent.ran='iframe'</script>"></iframe>

[a link](javascript:window.ran='link') <a href="javascript:window.ran='a'">a link</a>
"""
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAQAAAC1HAwCAAAAC0lEQVR42mNkYAAAAAYAAjCB0C8AAAAASUVORK5CYII="
)


def add_outputs_with_scripts(notebook):
    width = {"width": "1 onload=window.ran=1"}
    cell(notebook, "hw1-answer-1").outputs += [
        new_output("display_data", {"text/html": SCRIPTS}),
        new_output("display_data", {"text/markdown": SCRIPTS}),
        new_output("display_data", {"application/javascript": "window.ran='output'"}),
        new_output("display_data", {"image/png": PIXEL}, metadata={"image/png": width}),
    ]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formgrader")
    with without_kernels():
        course = create(folder / "course")
        ana, bo = solved(course, "hw1", "ana"), solved(course, "hw1", "bo")
        cell(bo, "hw1-question-5").source += "\n\nTyped under the question."
        cell(bo, ANSWER).source = f"**Bold**, $a<b$ ![sketch](attachment:a.png)\n\n{SCRIPTS}"
        cell(bo, ANSWER).attachments = {"a.png": {"image/png": PIXEL}}
        files = {"ana_1_2_hw1.ipynb": ana, "bo_3_4_hw1.ipynb": bo}
        grade(course, "hw1", zipped(folder / "download.zip", files))
        edit(course.notebook("autograded", "hw1", "bo_3"), add_outputs_with_scripts)
        grade(course, "hw1")
    return course


@pytest.fixture(scope="module")
def addresses(course):
    """The address that logs in, and those of Ana's and Bo's submissions."""
    runtime = course.root.parent / "runtime"
    options = ["--no-browser", "--ip=127.0.0.1", "--port=0"]
    command = [sys.executable, "-m", "tools.course.formgrader", course.root, *options]
    environment = os.environ | {"JUPYTER_RUNTIME_DIR": str(runtime)}
    with subprocess.Popen(command, cwd=ROOT, env=environment) as server:
        try:
            while not list(runtime.glob("jpserver-*-open.html")):  # written after the JSON file
                assert server.poll() is None
                time.sleep(0.2)
            info = json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())
            with course.gradebook() as gradebook:
                find = gradebook.find_submission_notebook
                ids = [find("hw1", "hw1", student).id for student in ("ana_1", "bo_3")]
            pages = [f"api/status?token={info['token']}"]
            pages += [f"formgrader/submissions/{one}/" for one in ids]
            yield [info["url"] + page for page in pages]
        finally:
            server.kill()


def open_submission(tabs, login, address):
    page = tabs.new_page()
    page.goto(login)
    page.goto(address)
    page.wait_for_selector(f"#{ANSWER}_extra_credit[placeholder]")
    return page


def score(course):
    with course.gradebook() as gradebook:
        return gradebook.find_grade(ANSWER, "hw1", "hw1", "ana_1").score


@pytest.mark.parametrize("locale", ["en-GB", "de-DE"])
def test_a_mark_is_stored_as_it_was_meant_or_refused(browser, course, addresses, locale):
    def enter(text, field=ANSWER):
        page.locator(f"#{field}").select_text()
        page.keyboard.type(text)
        page.locator(f"#{field}").blur()
        page.wait_for_function("jQuery.active === 0")
        if (refusal := page.get_by_role("dialog")).is_visible():
            refusals.append(refusal.inner_text())
            refusal.get_by_role("button").click()
        return score(course)

    refusals = []
    with browser.new_context(locale=locale) as tabs:
        page = open_submission(tabs, *addresses[:2])
        assert [enter(text) for text in ("0,5", "4", "1.25", " 2,5 ")] == [0.5, 4, 1.25, 2.5]
        assert refusals == []
        assert [enter(text) for text in ("35", "-1", "2,5,", "abc")] == [2.5] * 4
        assert len(refusals) == 4 and "35 was not saved" in refusals[0] and "to 4" in refusals[0]
        assert page.input_value(f"#{ANSWER}") == "2.5"
        assert [enter(text, f"{ANSWER}_extra_credit") for text in ("0,5", "0")] == [3, 2.5]


@pytest.mark.parametrize("keys", ["Period", "Comma", "Shift+Period", "Shift+Comma"])
def test_a_shortcut_to_another_submission_stops_at_a_refused_mark(browser, course, addresses, keys):
    def type_and_leave(text):
        page.locator(f"#{ANSWER}").select_text()
        page.keyboard.type(text)
        page.keyboard.press(f"Control+{keys}")

    with browser.new_context() as tabs:
        # Formgrader sets up its shortcuts only if MathJax has loaded, and the tests are offline.
        tabs.add_init_script("MathJax = {Hub: {Startup: {signal: {Interest() {}}}}}")
        page = open_submission(tabs, *addresses[:2])
        page.wait_for_function("formgrader.loaded")
        visited = []
        page.on("request", lambda request: visited.append(request.is_navigation_request()))
        before = score(course)
        type_and_leave("25")
        page.keyboard.press(f"Control+{keys}")  # a second press must not dismiss the message
        page.wait_for_function("jQuery.active === 0")
        assert not any(visited)
        assert "25 was not saved" in page.get_by_role("dialog").inner_text()
        assert score(course) == before

        page.keyboard.press("Enter")
        assert not page.get_by_role("dialog").is_visible()
        with page.expect_request(lambda request: request.is_navigation_request()):
            type_and_leave("1,5" if before == 3.5 else "3,5")
        assert score(course) == (1.5 if before == 3.5 else 3.5)


def assert_shows_the_answer_and_runs_no_script(page):
    page.wait_for_load_state("load")
    assert page.evaluate("window.ran") is None
    assert page.locator("a[href^='javascript:']", has_text="a link").count() == 0
    assert page.locator("strong", has_text="Bold").count() == 1
    text = page.locator("body").inner_text()
    assert "Typed under the question." in text and "$a<b$" in text
    pictures = page.locator("img[src^='data:image/png']")
    assert pictures.evaluate_all("all => all.map(one => one.naturalWidth)") == [1, 1]


def test_a_students_script_does_not_run_in_the_feedback(browser, course, scratch):
    copy = shutil.copy(course.root / "feedback/bo_3/hw1/hw1.html", scratch)
    with browser.new_context() as tabs:
        page = tabs.new_page()
        page.goto(Path(copy).as_uri())
        assert_shows_the_answer_and_runs_no_script(page)


def test_a_students_script_does_not_run_in_formgrader(browser, addresses):
    with browser.new_context() as tabs:
        assert_shows_the_answer_and_runs_no_script(open_submission(tabs, *addresses[::2]))


def test_formgraders_own_feedback_can_still_be_made(browser, course, addresses, scratch):
    """The same exporter makes it, and so uses our template."""
    address = addresses[0].replace("api/status", "formgrader/api/assignment/hw1/generate_feedback")
    with browser.new_context() as tabs:
        assert tabs.request.post(address).json()["success"]
        copy = shutil.copy(course.root / "feedback/ana_1/hw1/hw1.html", scratch)
        page, errors = tabs.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(Path(copy).as_uri())
        assert "In words." in page.locator("body").inner_text() and errors == []
