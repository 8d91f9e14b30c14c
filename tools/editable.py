"""The Hatch hook that puts lib/ on the path of an editable install, in any folder and locale."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class PathHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            return
        # Python 3.11 reads a .pth file in the locale's encoding, and fails to start if it cannot.
        # An ASCII path is written as it is, because code editors understand only plain paths.
        line = os.path.join(self.root, "lib")
        if not line.isascii():
            line = f"import os, sys; sys.path.append(os.fsdecode({os.fsencode(line)!r}))"
        self.scratch = TemporaryDirectory()
        file = Path(self.scratch.name, "restock.pth")
        file.write_text(f"{line}\n", encoding="ascii")
        build_data["force_include_editable"] = {str(file): file.name}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version == "editable":
            self.scratch.cleanup()
