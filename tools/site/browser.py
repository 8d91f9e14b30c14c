"""Find a Chromium browser, which the PDF and the site's tests need."""

import os
import shutil
from tempfile import TemporaryDirectory

from tools.install import ROOT

HOW_TO_GET_ONE = (
    "no Chromium found: install it (on Debian: apt-get install chromium), "
    "or set CHROMIUM to the path of Chrome, Chromium or Edge"
)
_USUAL_LOCATIONS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
)


def find_chromium() -> str | None:
    candidates = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _USUAL_LOCATIONS
    return next(filter(None, map(shutil.which, candidates)), None)


def scratch_folder() -> TemporaryDirectory[str]:
    """A temporary folder that Chromium can read. Ubuntu's snap package cannot read /tmp."""
    (ROOT / "_build").mkdir(exist_ok=True)
    return TemporaryDirectory(dir=ROOT / "_build", ignore_cleanup_errors=True)
