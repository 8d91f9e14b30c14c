"""The site follows a device that is set to dark, until the reader chooses otherwise."""

import pytest
from playwright.sync_api import expect

from tests.browser.built import FRONT


@pytest.mark.parametrize(("device", "other"), [("dark", "light"), ("light", "dark")])
def test_the_site_opens_as_the_device_is_set_and_each_click_changes_it(new_reader, device, other):
    page = new_reader(color_scheme=device).open(FRONT)
    expect(page.locator("html")).to_have_attribute("data-theme", device)
    for theme in other, device, other:
        page.locator(".theme-switch-button:visible").click()
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
