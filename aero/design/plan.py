"""The designs of a sweep: a grid, or a Latin hypercube."""

import math
from collections.abc import Mapping
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.core.limits import MAX_DESIGNS
from aero.design.parameters import is_named, latin_hypercube, listed, name_of


class Plan(NamedTuple):
    shape: tuple[int, ...]
    columns: dict[str, NDArray[Any]]
    """Each parameter's value for each design. An airfoil or a material is its place in `lists`."""
    lists: dict[str, list[Any]]

    def named_columns(self) -> dict[str, NDArray[Any]]:
        """The columns, with names in place of those numbers."""
        names = {n: np.array([*map(name_of, each)], dtype=object) for n, each in self.lists.items()}
        return self.columns | {name: each[self.columns[name]] for name, each in names.items()}

    def described(self) -> dict[str, Any]:
        """For a resume file: the values along each axis of a grid, or those of every sample."""
        values = {}
        for axis, (name, column) in enumerate(self.named_columns().items()):
            stride = math.prod(self.shape[axis + 1 :])
            along = column[::stride][: self.shape[axis]] if len(self.shape) > 1 else column
            values[name] = along.tolist()
        return {"shape": [*self.shape], "parameters": [[*pair] for pair in values.items()]}


def make_plan(parameters: Mapping[str, Any], samples: int | None, seed: int) -> Plan:
    lists = {name: listed(name, given) for name, given in parameters.items() if is_named(name)}
    values = {
        name: np.arange(len(lists[name])) if name in lists else _numbers(name, given)
        for name, given in parameters.items()
    }
    if samples is None:
        shape = tuple(array.size for array in values.values())
        _check_size(math.prod(shape))
        grids = np.meshgrid(*values.values(), indexing="ij")
        return Plan(shape, {n: grid.ravel() for n, grid in zip(values, grids, strict=True)}, lists)
    if not isinstance(samples, Integral) or samples < 1:
        raise InputError(f"samples must be a whole number above 0, not {samples!r}.")
    _check_size(samples)
    shares = latin_hypercube(samples, len(values), seed).T
    columns = {n: _spread(n, values[n], share) for n, share in zip(values, shares, strict=True)}
    return Plan((samples,), columns, lists)


def _numbers(name: str, given: Any) -> NDArray[Any]:
    array = np.atleast_1d(finite(name, given))
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} needs a list of one or more numbers.")
    if np.unique(array).size < array.size:
        raise InputError(f"{name} holds a value twice. Remove the repeat.")
    if name == "blades" and ((array % 1).any() or abs(array).max() > MAX_DESIGNS):
        raise InputError("blades must be whole numbers.")
    return array.astype(np.int64) if name == "blades" else array


def _spread(name: str, values: NDArray[Any], share: Floats) -> NDArray[Any]:
    """From the least to the greatest of `values`; whole numbers if they are."""
    low, high = values.min(), values.max()
    if values.dtype.kind == "i":
        return low + np.minimum(share * (high - low + 1), high - low).astype(np.int64)
    return low + share * (high - low)


def _check_size(count: int) -> None:
    if count > MAX_DESIGNS:
        raise InputError(
            f"{count:,} designs are more than the limit of {MAX_DESIGNS:,} in a study."
        )
