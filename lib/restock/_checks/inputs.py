"""Convert an argument to a float array, or raise an error that says what is wrong with it."""

import reprlib
from collections.abc import Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np

from restock._numerics.arrays import Array, BoolArray, Numbers
from restock.errors import Refusal

Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def floats(name: str, value: object, allowed: str = "a real number or an array of them") -> Array:
    """A new float64 array with the contents of `value`."""
    require_unmasked(name, value)
    try:
        array = np.asarray(value)
        if array.dtype == object and all(isinstance(v, Real | Decimal) for v in array.flat):
            array = array.astype(float)
    except (ValueError, OverflowError):
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be {allowed}, got {reprlib.repr(value)}")
    return array.astype(float)


def require_unmasked(name: str, value: object) -> None:
    """Refuse masked entries, because NumPy would drop the mask and use the hidden numbers."""
    if has_masked(value):
        raise TypeError(
            f"{name} must be free of missing values, got masked entries. "
            f"Leave them out with `{name} = {name}.compressed()`, or replace them with .filled()."
        )


def has_masked(value: object) -> bool:
    if np.ma.is_masked(value):
        return True
    if getattr(value, "dtype", None) == np.dtype(object):
        value = np.asarray(value).ravel().tolist()
    if not isinstance(value, Sequence) or isinstance(value, str):
        return False
    # Check the types first, so that a long list of plain numbers is not searched item by item.
    is_nested = any(issubclass(kind, Sequence | np.ndarray) for kind in set(map(type, value)))
    return is_nested and any(map(has_masked, value))


def numbers(name: str, value: object, *, infinite: bool = False) -> Array:
    array = floats(name, value)
    if infinite:
        require(name, array, ~np.isnan(array), "a number, not NaN")
    else:
        require(name, array, np.isfinite(array), "a finite number")
    return array


def positive(name: str, value: object) -> Array:
    array = numbers(name, value)
    require(name, array, array > 0, "greater than 0")
    return array


def non_negative(name: str, value: object) -> Array:
    array = numbers(name, value)
    require(name, array, array >= 0, "at least 0")
    return array


def single(name: str, value: Array) -> float:
    if value.ndim:
        raise Refusal(f"{name} must be a single number, got an array of shape {value.shape}")
    return float(value)


def count(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer of at least {least}, got {value!r}")
    if int(value) < least:
        raise Refusal(f"{name} must be an integer of at least {least}, got {value}")
    return int(value)


def require(name: str, value: Numbers, holds: BoolArray, allowed: str, *limits: Numbers) -> None:
    """Refuse the first element for which `holds` is false. `limits` fill the {} in `allowed`."""
    if np.all(holds):
        return
    shape = np.broadcast_shapes(*(np.shape(v) for v in (holds, value, *limits)))
    first = np.unravel_index(np.argmin(np.broadcast_to(holds, shape)), shape)
    got, *bounds = (float(np.broadcast_to(v, shape)[first]) for v in (value, *limits))
    place = f" at index {', '.join(map(str, first))}" if shape else ""
    raise Refusal(f"{name} must be {allowed.format(*bounds)}, got {got}{place}")


def common_shape(**named: object) -> tuple[int, ...]:
    """The shape that these arrays, models, costs or distributions broadcast to."""
    shapes = {name: getattr(value, "shape", ()) for name, value in named.items()}
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items() if shape)
        raise Refusal(f"shapes must broadcast together, but {listed}") from None


def instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a restock.{kind.__name__}, got {reprlib.repr(value)}")


def generator(name: str, seed: Seed) -> np.random.Generator:
    require_unmasked(name, seed)
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise (TypeError if isinstance(error, TypeError) else Refusal)(
            f"{name} must be None, an integer of at least 0 or a numpy Generator, got {seed!r}"
        ) from None
