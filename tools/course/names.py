"""Compare the name of a student's folder with the name that has the same number in the sheet."""

import re
import unicodedata
from collections.abc import Iterable

from tools.course.download import safe_name


def is_someone_else(folder: str, owner: str, everyone: Iterable[str], *, spaced: bool) -> bool:
    """Do the names clearly differ? One shared word counts as a match, since a surname may change.

    Moodle's names are `spaced`. Canvas writes Ana Ruiz as ruizana, and a teacher may do the same.
    """
    parts, words = _words(folder), _words(owner)
    if not parts or not words or is_same(folder, owner):
        return False
    if any(is_same(folder, other) for other in everyone):
        return True
    if spaced:
        return set(parts).isdisjoint(words)
    return not any(part.startswith(words) or part.endswith(words) for part in parts)


def is_same(one: str, other: str) -> bool:
    """Do two names have the same letters? The order of the words and the spaces may differ."""
    return sorted("".join(_words(one))) == sorted("".join(_words(other))) != []


def _words(name: str) -> tuple[str, ...]:
    """The words of a name as in a folder's name, without case, accents, apostrophes or initials."""
    name = unicodedata.normalize("NFKD", safe_name(name)).casefold()
    name = "".join(one for one in name if not unicodedata.combining(one) and one not in "'’")
    return tuple(word for word in re.findall(r"[^\W\d_]+", name) if not re.fullmatch("[a-z]", word))
