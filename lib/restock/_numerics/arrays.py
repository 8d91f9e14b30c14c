"""Run a formula over arrays: without warnings, in parts of bounded size, or in groups.

`in_parts` is chunked evaluation, and `in_groups` is split-apply-combine.
"""

import copy
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Array  # a float when every input is a scalar
Indices: TypeAlias = NDArray[np.int64]
Truths: TypeAlias = bool | np.bool_ | NDArray[np.bool_]

_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")
_PART = 2048  # elements at a time: a sum or an integral needs thousands of floats for each


def float_or_array(value: Numbers) -> Numbers:
    """A float for a scalar, else an array, and never a NaN."""
    if np.isnan(value).any():
        raise OverflowError(
            "a formula gave NaN. If some input is beyond 1e100 or below 1e-100, floats have "
            "overflowed: use units nearer to 1. If none is, please report this as a fault."
        )
    return float(value) if np.ndim(value) == 0 else np.asarray(value, dtype=float)


def no_float_warnings(function: Callable[_Arguments, _Value]) -> Callable[_Arguments, _Value]:
    """Let a formula overflow to inf, and be undefined in a branch that is not taken."""

    @wraps(function)
    def silenced(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Value:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return silenced


def named_fields(record: Any) -> dict[str, Any]:
    """The fields that a dataclass declares, whatever else has been set on it."""
    return {field.name: getattr(record, field.name) for field in fields(record)}


def in_parts(function: Callable[..., Numbers], *arguments: object, where: Truths = True) -> Array:
    """An elementwise `function` on flat parts of its arguments, to bound memory; 0 if not `where`.

    An argument may be an object that has a shape: its fields are cut up.
    """
    shape = np.broadcast_shapes(*(getattr(one, "shape", ()) for one in (*arguments, where)))
    chosen = np.flatnonzero(np.broadcast_to(where, shape))
    values = np.zeros(shape)
    for begin in range(0, chosen.size, _PART):
        index = chosen[begin : begin + _PART]
        values.flat[index] = function(*(_part(one, shape, index) for one in arguments))
    return values


def _part(whole: object, shape: tuple[int, ...], index: NDArray[np.intp]) -> object:
    if isinstance(whole, np.ndarray | np.generic):
        return np.broadcast_to(whole, shape).flat[index]
    if not getattr(whole, "shape", ()):
        return whole
    part = copy.copy(whole)
    for name, field in named_fields(whole).items():
        vars(part)[name] = _part(field, shape, index)
    return part


def in_groups(function: Callable[..., Numbers], keys: Sequence[Numbers], *arrays: Numbers) -> Array:
    """`function(*key, *arrays)` for each distinct key of floats, on the elements that have it."""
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
