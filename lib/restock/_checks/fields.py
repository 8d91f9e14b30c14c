"""Make the fields of a dataclass read-only after they have been checked."""

import numpy as np

from restock._checks.inputs import common_shape
from restock._numerics.arrays import Array, float_or_array, named_fields


class FrozenFields:
    """Fields that are floats or read-only arrays, compared by value."""

    def _freeze(self, **checked: Array) -> None:
        common_shape(**checked)
        for name, value in checked.items():
            value.flags.writeable = False
            object.__setattr__(self, name, float_or_array(value))

    def __setstate__(self, state: dict[str, object]) -> None:
        """Freeze the arrays again, because NumPy makes a copied or unpickled array writable."""
        vars(self).update(state)
        for value in named_fields(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape that the fields broadcast to: ``()`` when all are scalars."""
        return common_shape(**named_fields(self))

    def _key(self) -> tuple[tuple[tuple[int, ...], bytes], ...]:
        fields = (np.add(value, 0.0) for value in named_fields(self).values())  # −0.0 becomes 0.0
        return tuple((field.shape, field.tobytes()) for field in fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())
