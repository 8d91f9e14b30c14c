"""Every page, opened from the disk, on a phone, in the dark theme."""

from tests.browser.every_page import *  # noqa: F403
from tests.browser.reader import PHONE

HOST, VIEWPORT, THEME = "file", PHONE, "dark"
