"""Is the name on a student's folder that of the person who has its number in the sheet?"""

import re
import unicodedata
from collections.abc import Iterable

from tools.course.download import safe_name


def is_someone_else(folder: str, owner: str, everyone: Iterable[str], *, spaced: bool) -> bool:
    """Only if that is plain: one name in common will do, since a surname may change.

    Moodle's names are `spaced`. Canvas, and maybe a teacher, writes Ana Ruiz as ruizana.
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
    """The same letters, since the order of the names and the spaces between them vary."""
    return sorted("".join(_words(one))) == sorted("".join(_words(other))) != []


def _words(name: str) -> tuple[str, ...]:
    """As a folder would have them, without case, accents, apostrophes or initials."""
    name = unicodedata.normalize("NFKD", safe_name(name)).casefold()
    name = "".join(one for one in name if not unicodedata.combining(one) and one not in "'’")
    return tuple(word for word in re.findall(r"[^\W\d_]+", name) if not re.fullmatch("[a-z]", word))
