"""No figure of the book names a black, white or grey, which would not suit every background."""

import ast
import re

import pytest
from matplotlib.colors import is_color_like, to_rgba

from tests.book.chapters import CHAPTERS, code_cells

COLOUR_SETTING = r"\w*colors?|c|m?[ef]c"
BLACK_OR_WHITE_FORMAT = r"[-.:,_|+*^<>osvxdD]*[kw][-.:,_|+*^<>osvxdD]*"


def _is_neutral(colour):
    if not is_color_like(colour):
        return False
    *rgb, opacity = to_rgba(colour)
    return opacity > 0 and max(rgb) - min(rgb) < 0.1


def neutral_colours(code):
    """Find them in keyword arguments, in dictionaries, and in a format string such as "ks"."""
    for node in ast.walk(ast.parse(code)):
        settings = []
        if isinstance(node, ast.keyword):
            settings = [(node.arg, node.value)]
        elif isinstance(node, ast.Dict):
            settings = zip((getattr(k, "value", "") for k in node.keys), node.values, strict=True)
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("plot", "step"):
            texts = [str(one.value) for one in node.args if isinstance(one, ast.Constant)]
            yield from (text for text in texts if re.fullmatch(BLACK_OR_WHITE_FORMAT, text))
        for name, value in settings:
            is_colour = re.fullmatch(COLOUR_SETTING, str(name)) and isinstance(value, ast.Constant)
            if is_colour and _is_neutral(value.value):
                yield value.value


def test_each_way_to_name_one_is_found():
    code = """ax.plot(x, y, "k|", mfc="white", c="red", mec="none", label="k"); {"color": "0.9"}"""
    assert sorted(neutral_colours(code)) == ["0.9", "k|", "white"]


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_take_their_neutral_colours_from_ink(name):
    found = [one for cell in code_cells(CHAPTERS[name]) for one in neutral_colours(cell.source)]
    assert not found, "write ink() for black, ink(0) for white, and ink(0.2) for a pale grey"
