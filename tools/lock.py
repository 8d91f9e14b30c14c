"""Pin requirements.txt from pyproject.toml, and check that every pinned version has wheels."""

import subprocess
import sys
from itertools import product

from tools.install import REQUIREMENTS, ROOT, VERSIONS

PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)
# uv can resolve for a Python that is not installed, so it need not download one.
_UV = (sys.executable, "-m", "uv", "--no-python-downloads")
COMPILE = (*_UV, "pip", "compile", "--no-annotate", "--no-header")


def missing_wheel(pins: str) -> str | None:
    """uv's error for the first platform and Python version that lacks a wheel, if there is one."""
    for platform, version in product(PLATFORMS, VERSIONS):
        options = f"- --only-binary :all: --python-platform {platform} --python-version {version}"
        done = subprocess.run(
            [*COMPILE, *options.split()], input=pins, capture_output=True, encoding="utf-8"
        )
        if done.returncode:
            return f"On {platform} with Python {version}:\n{done.stderr}"
    return None


def main() -> None:
    # uv keeps the versions that are already in its output file, where possible.
    options = f"pyproject.toml --extra dev --universal --python-version {VERSIONS[0]} --quiet"
    if subprocess.call([*COMPILE, *options.split(), "--output-file", REQUIREMENTS], cwd=ROOT):
        sys.exit(1)
    pins = REQUIREMENTS.read_text(encoding="utf-8")
    REQUIREMENTS.write_bytes(f"{pins}-e .\n".encode())
    if error := missing_wheel(pins):
        sys.exit(
            f"{error}In pyproject.toml, limit that package to versions that have wheels, and "
            "lock again. For a new Python, add a lower bound with a python_version marker."
        )


if __name__ == "__main__":
    main()
