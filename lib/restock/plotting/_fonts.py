"""Draw every character of a label correctly, whichever font the reader chose."""

import logging
import re
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.text import Text

_FALLBACK = "DejaVu Sans"  # comes with Matplotlib, and has glyphs that most fonts lack, such as ₁
_TEX_FONTS = "cmr10", "cmb10", "cmss10", "cmtt10", "cmti10"
_WRONG_IN_TEX_FONTS = re.compile(r'[<>|{}_\\"\xa1-\xc4]')

# Saving a PDF in a TeX font would log warnings about the date in the font's file.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)


def add_fallback_font() -> None:
    """If a font lacks a glyph, Matplotlib takes it from the next font in the list."""
    if _FALLBACK not in rcParams["font.family"]:
        rcParams["font.family"] = [*rcParams["font.family"], _FALLBACK]


def fix_label_fonts(fig: Figure) -> None:
    """Change the font where a TeX font has a wrong glyph, such as mı for m³ or ¿ for >."""
    for label in fig.findobj(Text):
        outside_maths = re.sub(r"\$.*?\$", "", label.get_text())
        if _WRONG_IN_TEX_FONTS.search(outside_maths) and _is_in_tex_font(label):
            label.set_fontfamily(["STIXGeneral", _FALLBACK])


def _is_in_tex_font(label: Text) -> bool:
    return Path(findfont(label.get_fontproperties())).stem in _TEX_FONTS
