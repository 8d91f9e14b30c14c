"""The Sphinx extension that adds the repository and Binder buttons."""

import os
import re
from typing import Any
from urllib.parse import quote, urlsplit

from sphinx.application import Sphinx
from sphinx.config import Config

BINDER = "https://mybinder.org"


def add_repository_buttons(app: Sphinx, config: Config) -> None:
    """Add the buttons only if the address of a repository is given."""
    url = os.environ.get("RESTOCK_REPOSITORY_URL", "")
    # On GitHub the path is always OWNER/NAME. Other hosts, such as GitLab, allow longer paths.
    if url and not re.fullmatch(r"https://(github\.com|(?!github\.com/)\S+)(/[^/\s]+){2}/?", url):
        raise SystemExit(f"RESTOCK_REPOSITORY_URL must be like https://HOST/OWNER/NAME: {url!r}")
    options = config.html_theme_options
    options["repository_url"] = url.rstrip("/").removesuffix(".git")
    options["use_repository_button"] = bool(url)
    # The theme rejects a host that it does not know, so we always say that it is GitHub.
    options["repository_provider"] = "github" if url else ""
    binder = {"binderhub_url": BINDER, "notebook_interface": "jupyterlab"}
    options["launch_buttons"] = binder if url else {}


def adapt_to_host(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """If the host is not GitHub, use a neutral icon and Binder's general address for git."""
    url = app.config.html_theme_options["repository_url"]
    if urlsplit(url).netloc == "github.com":
        return
    for group in context["header_buttons"]:
        for button in group.get("buttons", [group]):
            if button.get("label") == "source-repository-button":
                button["icon"] = "fab fa-git-alt"
            elif button.get("text") == "Binder":
                branch = app.config.html_theme_options["repository_branch"]
                query = urlsplit(button["url"]).query
                button["url"] = f"{BINDER}/v2/git/{quote(url, safe='')}/{branch}?{query}"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", add_repository_buttons, priority=100)
    app.connect("html-page-context", adapt_to_host, priority=900)
    return {"parallel_read_safe": True}
