"""Every public function has a docstring in NumPy's format."""

import inspect
import re

import pytest

import restock as rs
from restock import sampling, special


def public_functions(owner):
    return {
        name: value
        for name, value in vars(owner).items()
        if inspect.isfunction(value) and not name.startswith("_")
    }


FUNCTIONS = {name: value for name, value in public_functions(rs).items() if name in rs.__all__} | {
    name: value
    for module in (sampling, special)
    for name, value in public_functions(module).items()
    if value.__module__ == module.__name__
}
METHODS_WITH_ARGUMENTS = {
    f"{cls.__name__}.{name}": method
    for cls in (rs.Model, rs.Law, rs.Paths)
    for name, method in public_functions(cls).items()
    if len(inspect.signature(method).parameters) > 1
}
DOCUMENTED = FUNCTIONS | METHODS_WITH_ARGUMENTS


def sections(function):
    """The text under each underlined heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_docstring_describes_every_argument_and_the_result(name):
    function = DOCUMENTED[name]
    found = sections(function)
    assert found.get("Returns", "").strip(), f"give {name} a section Returns"

    # An entry is "name : type" or "name1, name2", above an indented description.
    entries = re.findall(r"^(\S[^:\n]*).*\n +\S", found.get("Parameters", ""), re.MULTILINE)
    described = re.findall(r"\w+", " ".join(entries))
    arguments = [one for one in inspect.signature(function).parameters if one != "self"]
    assert sorted(described) == sorted(arguments), f"describe each argument of {name} in Parameters"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_docstring_has_an_example(name):
    assert ">>> " in sections(FUNCTIONS[name]).get("Examples", ""), (
        f"give {name} a section Examples"
    )
