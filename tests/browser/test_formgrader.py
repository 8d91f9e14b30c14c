"""Marks typed into a real Formgrader, as `make formgrader` starts it."""

import json
import os
import subprocess
import sys
import time

import pytest

from tests.course.marking import without_kernels
from tests.course.students import solved, zipped
from tools.course.create import create
from tools.course.grade import grade
from tools.notebooks import ROOT

ANSWER = "hw1-answer-5"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formgrader")
    with without_kernels():
        course = create(folder / "course")
        files = {"ana_1_2_hw1.ipynb": solved(course, "hw1", "ana")}
        grade(course, "hw1", zipped(folder / "download.zip", files))
    return course


@pytest.fixture(scope="module")
def addresses(course):
    """Of a page that logs in, and of the one on which Ana's work is marked."""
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
                work = gradebook.find_submission_notebook("hw1", "hw1", "ana_1").id
            pages = f"api/status?token={info['token']}", f"formgrader/submissions/{work}/"
            yield [info["url"] + page for page in pages]
        finally:
            server.kill()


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
        with course.gradebook() as gradebook:
            return gradebook.find_grade(ANSWER, "hw1", "hw1", "ana_1").score

    refusals = []
    with browser.new_context(locale=locale) as tabs:
        page = tabs.new_page()
        for address in addresses:
            page.goto(address)
        page.wait_for_selector(f"#{ANSWER}_extra_credit[placeholder]")
        assert [enter(text) for text in ("0,5", "4", "1.25", " 2,5 ")] == [0.5, 4, 1.25, 2.5]
        assert refusals == []
        assert [enter(text) for text in ("35", "-1", "2,5,", "abc")] == [2.5] * 4
        assert len(refusals) == 4 and "35 was not saved" in refusals[0] and "to 4" in refusals[0]
        assert page.input_value(f"#{ANSWER}") == "2.5"
        assert [enter(text, f"{ANSWER}_extra_credit") for text in ("0,5", "0")] == [3, 2.5]


def test_formgraders_own_feedback_can_still_be_made(browser, addresses):
    """It is drawn by the same exporter, and so with our template."""
    address = addresses[0].replace("api/status", "formgrader/api/assignment/hw1/generate_feedback")
    with browser.new_context() as tabs:
        assert tabs.request.post(address).json()["success"]
