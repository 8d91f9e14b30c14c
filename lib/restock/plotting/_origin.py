"""What a figure's files record about their origin: the parameters and the library's version."""

import hashlib
import json
import os
import sys
from numbers import Real

from restock import __version__

VERSION = f"restock {__version__}"
_MAX_LENGTH = 40  # characters of one value, since every row of the CSV file repeats it


def parameters(figure_name: str) -> str:
    """The notebook's parameters that this figure uses, as in "capacity=10 threshold=4".

    The build lists their names in ``RESTOCK_PARAMETERS``, a JSON object with a list for each
    figure, and a default list under "". The values are those of the running notebook.
    """
    lists = json.loads(os.environ.get("RESTOCK_PARAMETERS") or "{}")
    names = lists.get(figure_name, lists.get("", []))
    variables = vars(sys.modules["__main__"])
    return " ".join(f"{name}={_format(variables[name])}" for name in names if name in variables)


def _format(value: object) -> str:
    """A number exactly, text in quotes, and a long value as its two ends and a checksum."""
    if value is None or isinstance(value, bool):
        return str(value)
    if isinstance(value, Real):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, list | tuple):
        value = " ".join(map(str, value))
    text = " ".join(str(value).split())
    if len(text) > _MAX_LENGTH:
        checksum = hashlib.sha256(text.encode()).hexdigest()[:8]
        text = f"{text[:10]} … {text[-10:]} (checksum {checksum})"
    return json.dumps(text, ensure_ascii=False)


def metadata(recorded: str) -> dict[str, dict[str, str | None]]:
    """The metadata for each file format. It has no date, so that two runs give the same bytes."""
    description = recorded or None  # Matplotlib leaves out a field that is None
    return {
        "png": {"Description": description, "Software": VERSION},
        "svg": {"Description": description, "Creator": VERSION, "Date": None},
        "pdf": {"Subject": description, "Creator": VERSION, "CreationDate": None},
    }
