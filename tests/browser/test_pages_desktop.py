"""Every page, served from a sub-path, on a desktop, in the light theme."""

from tests.browser.every_page import *  # noqa: F403
from tests.browser.reader import DESKTOP

HOST, VIEWPORT, THEME = "served", DESKTOP, "light"
