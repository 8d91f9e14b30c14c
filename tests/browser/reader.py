"""A browser tab on the site, which records what goes wrong in it."""

from dataclasses import dataclass, field
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import Page

PHONE = {"width": 360, "height": 800}
DESKTOP = {"width": 1280, "height": 800}

RUN_AXE = """async (within) => {
    // thin.js has marked the text whose contrast is that of an earlier one.
    const contrast = { id: "color-contrast", selector: ":not([data-repeat])" };
    // This slow rule's findings are never serious.
    const region = { id: "region", enabled: false };
    axe.configure({ rules: [contrast, region] });
    // Preloading would fetch the style sheets again, which file:// forbids.
    const results = await axe.run(within, { resultTypes: ["violations"], preload: false });
    return results.violations;
}"""


def script(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


@dataclass
class Reader:
    page: Page
    base: str  # the site's address, ending in a slash
    errors: list[str] = field(default_factory=list)
    requests: list[str] = field(default_factory=list)

    def __post_init__(self):
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note_error)

    def _note_error(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def open(self, name: str) -> Page:
        """Load a page, and wait for its mathematics."""
        self.errors.clear()
        self.requests.clear()
        self.page.goto(self.base + name)
        self.page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return self.page

    def choose_theme(self, theme: str) -> None:
        """As the theme's own switch does: the choice holds from the next page on."""
        self.page.add_init_script(f"localStorage.mode = localStorage.theme = {theme!r}")

    def outside_requests(self) -> list[str]:
        return [url for url in self.requests if not url.startswith((self.base, "data:", "blob:"))]

    def serious_findings(self, within: str = "html") -> list[str]:
        """What axe-core rates serious or critical. This changes the page's appearance."""
        self.page.evaluate(script("thin.js"), within)
        self.page.evaluate(Axe().axe_script)
        found = self.page.evaluate(RUN_AXE, within)
        return [
            f"{rule['id']}: {node['html'][:150]} {node['failureSummary']}"
            for rule in found
            for node in rule["nodes"]
            if node["impact"] in ("serious", "critical")
        ]
