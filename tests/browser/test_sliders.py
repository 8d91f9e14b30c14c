"""The sliders on three figures: their frames, their still pictures, and how they are used."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import restock as rs
from tests.browser.built import ROOT, SITE, html
from tests.browser.reader import DESKTOP, PHONE
from tools import notebooks
from tools.site import pdf
from tools.site.figures import figures_in

MODEL = rs.Model(capacity=10, threshold=4, demand_rate=1, visit_rate=0.5)
EITHER_SIDE = np.array([[-1e-6], [1e-6]])  # of a jump
# For each page, the curve that its slider moves, at the slider's value v.
CURVES = {
    "chapters/2-level.html": lambda v, x: rs.level(MODEL, v).cdf(x),
    "chapters/3-stockout.html": lambda v, t: rs.first_passage(replace(MODEL, threshold=v)).cdf(t),
    "chapters/6-optimum.html": lambda v, alpha: rs.slope_terms(
        replace(MODEL, threshold=alpha.clip(0, 10)), rs.Costs(empty=v, holding=1)
    )[0],
}


def name_on(page):
    (figure,) = html(page).select("figure:has(.slider)")
    return figure["id"].removeprefix("figure-")


def curves_in(svg):
    """The corners of the top panel's curves, read off against the axes' numbers."""

    def scale(axis, panel):
        tick = rf'id="{axis}tick_\d+">.*?<use [^>]* {axis}="([\d.]+)".*?mathdefault{{(.*?)}}'
        places, numbers = np.array(re.findall(tick, panel.replace("−", "-"), re.S), float).T
        return np.polynomial.Polynomial.fit(places, numbers, 1)

    panels = svg.split('<g id="axes_')[1:]
    to_x, to_y = scale("x", panels[-1]), scale("y", panels[0])
    for path in re.findall(r'<path d="([^"]+)" clip-path[^>]*stroke-width: 1.8', panels[0]):
        x, y = np.array(re.findall(r"[ML] (\S+) (\S+)", path), float).T
        yield to_x(x[y > 0]), to_y(y[y > 0])  # a curve is cut where it leaves the picture


@pytest.mark.parametrize("page", CURVES)
def test_each_frame_shows_the_librarys_curve_for_the_value_beside_the_slider(page):
    frames = json.loads(html(page).select_one(".slider")["data-frames"])
    details = (SITE / "frames" / name_on(page) / "slider.json").read_text(encoding="utf-8")
    assert len(frames) > 15
    for frame, value in zip(frames, json.loads(details)["values"], strict=True):
        assert float(frame["value"]) == pytest.approx(value, rel=5e-3)
        svg = (SITE / "chapters" / frame["src"]).read_text(encoding="utf-8")
        misses = [
            np.abs(CURVES[page](value, x + EITHER_SIDE) - y).min(axis=0).max()
            for x, y in curves_in(svg)
            if x.size > 1
        ]
        assert min(misses) < 1e-4, value


@pytest.mark.parametrize("page", CURVES)
def test_notebook_and_pdf_have_one_still(page):
    name, notebook = name_on(page), notebooks.read((ROOT / page).with_suffix(".ipynb"))
    (cell,) = [notebook.cells[one.cell] for one in figures_in(notebook) if one.name == name]
    assert [set(output.data) for output in cell.outputs] == [{"image/png", "text/plain"}]
    figure = pdf.article(SITE / page, []).select_one("figure:has(.slider[hidden])")
    assert figure.img["src"] == (SITE / "figures" / f"{name}.svg").as_uri()


def shown_frame(page):
    """Waits until the picture has loaded."""
    image = page.locator("figure:has(.slider) img")
    return image.evaluate("async (image) => { await image.decode(); return image.currentSrc; }")


def test_keyboard_moves_the_picture_under_file_in_the_dark_theme(new_reader):
    reader = new_reader("file", DESKTOP)
    reader.choose_theme("dark")
    page = reader.open("chapters/6-optimum.html")
    control, image = page.get_by_role("slider", name="C₁"), page.locator("figure:has(.slider) img")
    start, last = int(control.input_value()), int(control.get_attribute("max"))
    size, alt = image.bounding_box()["height"], image.get_attribute("alt")
    assert not any("/frames/" in url for url in reader.requests)
    page.locator("figure:has(.slider) figcaption a").first.press("Shift+Tab")
    for key, frame in ("ArrowRight", start + 1), ("ArrowLeft", start), ("End", last), ("Home", 0):
        page.keyboard.press(key)
        assert shown_frame(page).endswith(f"/{frame}.svg")
        assert page.locator(".slider output").inner_text() in control.get_attribute(
            "aria-valuetext"
        )
        assert (image.get_attribute("alt") == alt) == (frame == start)
        assert image.bounding_box()["height"] == size
    expect(image).to_have_css("background-color", "rgb(255, 255, 255)")
    assert reader.serious_findings("figure:has(.slider)") == []
    assert reader.errors == reader.outside_requests() == []
    page.emulate_media(media="print")
    expect(control).to_be_hidden()


def test_a_finger_moves_the_picture_on_a_phone(new_reader):
    reader = new_reader("served", PHONE, has_touch=True, is_mobile=True)
    page = reader.open("chapters/2-level.html")
    control = page.get_by_role("slider", name="time")
    box = control.bounding_box()
    assert box["height"] >= 44
    assert box["width"] >= PHONE["width"] / 2 - 20
    control.tap(position={"x": box["width"] - 2, "y": 22})
    assert shown_frame(page).endswith(f"/{control.get_attribute('max')}.svg")
    assert page.locator("figure:has(.slider) img").bounding_box()["height"] < PHONE["height"] / 2
    assert reader.serious_findings("figure:has(.slider)") == []
    assert reader.errors == []
