"""Kernels as plain Python, under NUMBA_DISABLE_JIT=1, so that a debugger can step through them.

A kernel names a record's fields as attributes, which NumPy's own records allow only in part.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np


class Record:
    """One record of a structured array. Writing a field writes to the array."""

    def __init__(self, row: Any) -> None:
        vars(self)["_row"] = row

    def __getattr__(self, name: str) -> Any:
        if name not in self._row.dtype.names:
            raise AttributeError(name)
        column = self._row[name]
        if column.dtype == np.uint64:  # NumPy may make a float of its sum with a signed integer
            column = column.view(np.int64)
        if column.dtype.names or column.ndim > 1:  # a view, which stays true
            vars(self)[name] = view = Record(column) if column.dtype.names else column[0]
            return view
        return column[0] if column.dtype.kind == "f" else column[0].item()

    def __setattr__(self, name: str, value: Any) -> None:
        self._row[name] = value

    def __repr__(self) -> str:
        return repr({name: getattr(self, name) for name in self._row.dtype.names})

    __getitem__, __setitem__ = __getattr__, __setattr__


class RecordArray(np.ndarray[Any, Any]):
    """A structured array whose items are `Record`s."""

    def __getitem__(self, index: Any) -> Any:
        found = super().__getitem__(index)
        if isinstance(found, np.void):
            return Record(np.asarray(self)[(*np.index_exp[index], None)])
        return found if found.dtype.names else np.asarray(found)

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value._row[0] if isinstance(value, Record) else value)

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))


def as_record(memory: Any, dtype: np.dtype[Any]) -> Record:
    """The start of an array or of a `Record`, under the names of `dtype`."""
    array = memory._row if isinstance(memory, Record) else np.asarray(memory)
    data = array.view(np.uint8)[: dtype.itemsize]
    return Record(data.view(dtype) if data.size else np.zeros(1, dtype))


def _adapted(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view(RecordArray)
    if isinstance(value, np.void):
        return Record(np.asarray(value).reshape(1))
    if hasattr(value, "_fields"):
        return type(value)(*map(_adapted, value))
    return np.float64(value) if isinstance(value, float) else value


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function` with a kernel's view of its arguments, and its silent infinities."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*map(_adapted, arguments))

    return call
