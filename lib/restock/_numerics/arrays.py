"""Evaluate a formula on arrays: without warnings, in chunks of limited size, or in groups."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from restock.errors import OverflowRefusal

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Array  # a float when every input is a scalar
Indices: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = bool | np.bool_ | NDArray[np.bool_]

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_CHUNK_SIZE = 2048  # elements; a sum or an integral needs thousands of floats for each element


def float_or_array(value: Numbers) -> Numbers:
    """Return a float for a scalar, and otherwise an array. Raise an error if any value is NaN."""
    if np.isnan(value).any():
        raise OverflowRefusal(
            "a formula gave NaN. If an input is above 1e100 or below 1e-100, the calculation has "
            "overflowed: choose units that bring the inputs closer to 1. Otherwise, please report "
            "this as a bug."
        )
    return float(value) if np.ndim(value) == 0 else np.asarray(value, dtype=float)


def no_float_warnings(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Silence NumPy's warnings: a formula may overflow to inf, or be NaN in an unused branch."""

    @wraps(function)
    def silenced(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return silenced


def named_fields(record: Any) -> dict[str, Any]:
    """The fields that a dataclass declares, without any other attributes of the object."""
    return {field.name: getattr(record, field.name) for field in fields(record)}


def in_chunks(
    function: Callable[..., Numbers], *arguments: object, where: BoolArray = True
) -> Array:
    """Apply an elementwise `function` to flat chunks of its arguments, to limit the memory used.

    The result is 0 wherever `where` is false. If an argument is a dataclass with a shape, each of
    its fields is split into chunks.
    """
    shape = np.broadcast_shapes(*(getattr(one, "shape", ()) for one in (*arguments, where)))
    chosen = np.flatnonzero(np.broadcast_to(where, shape))
    values = np.zeros(shape)
    for begin in range(0, chosen.size, _CHUNK_SIZE):
        index = chosen[begin : begin + _CHUNK_SIZE]
        values.flat[index] = function(*(_chunk(one, shape, index) for one in arguments))
    return values


def _chunk(whole: object, shape: tuple[int, ...], index: NDArray[np.intp]) -> object:
    if isinstance(whole, np.ndarray | np.generic):
        return np.broadcast_to(whole, shape).flat[index]
    if not getattr(whole, "shape", ()):
        return whole
    chunk = copy.copy(whole)
    for name, field in named_fields(whole).items():
        vars(chunk)[name] = _chunk(field, shape, index)
    return chunk


def in_groups(function: Callable[..., Numbers], keys: Sequence[Numbers], *arrays: Numbers) -> Array:
    """Call `function(*key, *arrays)` once for each distinct key, on the elements with that key."""
    table = np.stack(np.broadcast_arrays(*keys), axis=-1)
    distinct, group = np.unique(table.reshape(-1, len(keys)), axis=0, return_inverse=True)
    group, *whole = np.broadcast_arrays(group.reshape(table.shape[:-1]), *arrays)

    by_group = np.argsort(group, axis=None, kind="stable")
    group_ends = np.cumsum(np.bincount(group.ravel()))
    members = np.split(by_group, group_ends[:-1])

    values = np.zeros(group.shape)
    for key, index in zip(distinct.tolist(), members, strict=False):
        values.flat[index] = function(*key, *(array.flat[index] for array in whole))
    return values
