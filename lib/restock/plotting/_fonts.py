"""Draw every character of a label rightly, whatever font the reader chose."""

import logging
import re
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.text import Text

_SPARE = "DejaVu Sans"  # comes with Matplotlib, and has glyphs that most fonts lack, such as ₁
_TEX_FONTS = "cmr10", "cmb10", "cmss10", "cmtt10", "cmti10"
_MISPLACED_IN_TEX_FONTS = re.compile(r'[<>|{}_\\"\xa1-\xc4]')

# A PDF in one of those fonts would come with warnings about the date in the font's file.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)


def add_spare_font() -> None:
    """Matplotlib takes a glyph from the next font of the list where one lacks it."""
    if _SPARE not in rcParams["font.family"]:
        rcParams["font.family"] = [*rcParams["font.family"], _SPARE]


def mend_labels(fig: Figure) -> None:
    """TeX's fonts have wrong glyphs rather than none: m³ would read mı, and > would be ¿."""
    for label in fig.findobj(Text):
        words = re.sub(r"\$.*?\$", "", label.get_text())
        if _MISPLACED_IN_TEX_FONTS.search(words) and _is_in_tex_font(label):
            label.set_fontfamily(["STIXGeneral", _SPARE])


def _is_in_tex_font(label: Text) -> bool:
    return Path(findfont(label.get_fontproperties())).stem in _TEX_FONTS
