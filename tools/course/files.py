"""Shared by the handouts and courses: nbgrader's settings, and writing files that people edit."""

import hashlib
import json
from pathlib import Path

from tools import notebooks

START_OF_SETTINGS = """\
import os
import sysconfig

# nbgrader creates a gradebook with the program alembic, which must be on the PATH.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

c = get_config()  # noqa: F821
"""


def digest(*contents: bytes) -> str:
    return hashlib.sha256(b"".join(contents)).hexdigest()


def write_unless_edited(folder: Path, name: str, text: str) -> bool:
    """Write a file, or return False if someone has changed it since it was last written here."""
    path, record = folder / name, folder / ".written.json"
    try:
        written = dict(json.loads(record.read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        written = {}  # without a record, a file that differs counts as edited
    fresh = digest(text.encode())
    if path.exists() and digest(path.read_bytes()) not in (fresh, written.get(name)):
        return False
    notebooks.write_whole(path, text)
    notebooks.write_whole(record, json.dumps(written | {name: fresh}, indent=1))
    return True
