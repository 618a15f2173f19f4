"""The base of every result: a frozen dataclass whose arrays know their names and units.

@dataclass(frozen=True, eq=False, kw_only=True)
class PowerCurve(Labelled):
    wind_speed: Floats = coordinate("m/s")
    power: Floats = quantity("W")
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import ReadOnly
from aero.core.cells import cell_text, header_text, html_display, html_table
from aero.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_MOST_SHOWN = 60  # rows in a notebook
_SHOWN_AT_EACH_END = 10


def quantity(unit: str = "", *, default: Any = MISSING) -> Any:
    """Declares a field as a column of the result's table."""
    return field(default=default, metadata={"unit": unit, "coordinate": False})


def quantity_on_demand(compute: Callable[[Any], Any], unit: str = "") -> Any:
    """Declares a column that, unless it is given, is computed from the result when first read."""
    return field(default=_OnDemand(compute), metadata={"unit": unit, "coordinate": False})


class _OnDemand:
    """A descriptor that is also its field's default, as `dataclasses` provides for."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self.compute = compute

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __set__(self, result: Any, value: Any) -> None:
        vars(result)[self.name] = None if value is self else value

    def __get__(self, result: Any, owner: type) -> Any:
        if result is None:
            return self
        if vars(result).get(self.name) is None:
            value = np.asarray(self.compute(result))
            value.setflags(write=False)
            vars(result)[self.name] = value[()]
        return vars(result)[self.name]

    def __repr__(self) -> str:
        return "<computed>"


def coordinate(unit: str = "") -> Any:
    """Declares a column that names an xarray dimension when it alone varies along one."""
    return field(metadata={"unit": unit, "coordinate": True})


class Axis(NamedTuple):
    """An axis of a pandas or xarray input."""

    name: Any
    size: int
    labels: "pd.Index | None"


Axes = tuple[Axis | None, ...]


def by_name(inputs: Mapping[str, Any]) -> tuple[dict[str, Any], Axes]:
    """Inputs that broadcast in NumPy as they would in xarray or pandas, and their named axes.

    Dimensions of one name share an axis, and are matched by label. Plain arrays stay as they are,
    and so meet the last axes.
    """
    own = {name: _own_axes(value) for name, value in inputs.items() if hasattr(value, "attrs")}
    arrays, shared = dict(inputs), dict[Any, Axis]()
    for name, axes in own.items():
        arrays[name] = np.asarray(inputs[name])
        for place, axis in enumerate(axes):
            if not hasattr(inputs[name], "dims"):
                axes[place] = axis = axis._replace(name=_pandas_name(place, axis, own, inputs))
            first = shared.setdefault(axis.name, axis)
            arrays[name] = arrays[name].take(_order(name, axis, first), place)
            if first.labels is None:
                shared[axis.name] = axis
    for name, axes in own.items():
        if places := [[*shared].index(axis.name) for axis in axes]:
            padded = arrays[name][(..., *[None] * (len(shared) - len(axes)))]
            arrays[name] = np.moveaxis(padded, range(len(axes)), places)
    return arrays, tuple(shared.values())


def _own_axes(value: Any) -> list[Axis]:
    if hasattr(value, "dims"):
        return [Axis(name, size, value.indexes.get(name)) for name, size in value.sizes.items()]
    return [Axis(index.name, len(index), index) for index in getattr(value, "axes", ())]


def _pandas_name(place: int, axis: Axis, own: dict[str, list[Axis]], inputs: Mapping) -> Any:
    """Rows pair with rows whatever their name, or with an xarray dimension of their labels."""
    named = [a for name, axes in own.items() if hasattr(inputs[name], "dims") for a in axes]
    for other in named:
        if other.labels is not None and other.labels.equals(axis.labels):
            return other.name
    peers = (axes for name, axes in own.items() if not hasattr(inputs[name], "dims"))
    first = next(axes[place] for axes in peers if len(axes) > place)
    return first.name or ("index", "columns")[place]


def _order(name: str, axis: Axis, first: Axis) -> NDArray[Any]:
    """The entries of `axis` in the order of `first`."""
    if axis.size == first.size:
        if axis.labels is None or first.labels is None or axis.labels.equals(first.labels):
            return np.arange(axis.size)
        if axis.labels.is_unique and first.labels.is_unique:
            order = axis.labels.get_indexer(first.labels)
            if (order >= 0).all():
                return order
    raise InputError(
        f"{name} has other labels along {axis.name!r} than the inputs before it. Align them "
        "first, or pair them by position with .to_numpy()."
    )


def fitted_axes(axes: Axes, shape: tuple[int, ...]) -> Axes:
    """One entry for each axis of a result: None where plain arrays have made or stretched it."""
    if not axes:
        return ()
    padded = (None,) * (len(shape) - len(axes)) + axes
    return tuple(a if a and a.size == size else None for a, size in zip(padded, shape, strict=True))


@dataclass(frozen=True, eq=False, kw_only=True)
class Labelled(ReadOnly):
    """Columns that broadcast to one shape. Their arrays are made read-only."""

    notes: tuple[str, ...] = ()
    """What the numbers rest on: assumed dimensions, approximate shapes, extended polars."""
    input_axes: Axes = field(default=(), repr=False)
    """The names and labels of pandas or xarray inputs, for `to_dataframe` and `to_xarray`."""

    def __post_init__(self) -> None:
        given = vars(self)
        for column in self._declared():
            value = given[column.name]
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column; "" for a pure number."""
        return {column.name: column.metadata["unit"] for column in self._declared()}

    def columns(self) -> dict[str, NDArray[Any]]:
        """The table: one flat array a column, one entry a point. Columns of None are left out."""
        return {name: array.ravel() for name, array in self._arrays().items()}

    def to_dataframe(self) -> "pd.DataFrame":
        """One row a point, with the index of the inputs. Units and notes are in `attrs`."""
        import pandas as pd

        frame = pd.DataFrame(self.columns())
        if self.input_axes:
            frame.index = _row_labels(self.input_axes, self._arrays(), frame.index)
        frame.attrs.update(units=self.units, notes=self.notes)
        return frame

    def to_xarray(self) -> "xr.Dataset":
        """A dataset whose dimensions are named after the inputs that vary along them."""
        try:
            import xarray as xr
        except ImportError:
            raise InputError("This needs xarray: pip install 'rotor-aero[xarray]'.") from None

        arrays, units = self._arrays(), self.units
        candidates = {name: arrays[name] for name in self._coordinates() if name in arrays}
        axes = _axes(candidates, arrays, self.input_axes)
        dataset = xr.Dataset(
            {name: ([*axes], array.copy()) for name, array in arrays.items() if name not in axes},
            attrs={"notes": "\n".join(self.notes)},
        )
        for name, values in axes.items():
            if hasattr(values, "levels"):
                dataset = dataset.assign_coords(xr.Coordinates.from_pandas_multiindex(values, name))
            elif values is not None:
                dataset.coords[name] = (name, values)
        for name in arrays:
            if units.get(name):
                dataset[name].attrs["units"] = units[name]
        return dataset

    def _repr_html_(self) -> str:
        """The table as a notebook shows it, with its warnings and notes."""
        arrays, units = self._arrays(), self.units
        count = max((array.size for array in arrays.values()), default=0)
        name = getattr(getattr(getattr(self, "performance", self), "rotor", None), "name", "")
        title = type(self).__name__ + (f" of {name}" if name else "")
        arrays = {name: array for name, array in arrays.items() if name not in ("flags", "reasons")}
        lines = []
        if count == 1:
            names = [header_text(name, units) for name in arrays]
            columns = {"quantity": names, "value": [array.flat[0] for array in arrays.values()]}
        else:
            same = {n: a.flat[0] for n, a in arrays.items() if count and (a == a.flat[0]).all()}
            same = {} if len(same) == len(arrays) else same
            columns = {n: _ends(array) for n, array in arrays.items() if n not in same}
            if same:
                pairs = (f"{header_text(n, units)} {cell_text(v)}" for n, v in same.items())
                lines.append(f"In every row: {', '.join(pairs)}.")
            if count > _MOST_SHOWN:
                lines.append(f"{count:,} rows; to_dataframe() gives them all.")
        warnings = getattr(self, "warnings", None)
        if warnings is None:
            warnings = getattr(getattr(self, "performance", None), "warnings", ())
        lines += [f"Warning: {warning}" for warning in warnings]
        return html_display(title, [html_table(columns, units)], lines, self.notes)

    def _arrays(self) -> dict[str, NDArray[Any]]:
        """Each column in the common shape. Override this to add derived columns."""
        given = {name: getattr(self, name) for name in self.units}
        present = {name: value for name, value in given.items() if value is not None}
        return dict(zip(present, np.broadcast_arrays(*present.values()), strict=True))

    def _coordinates(self) -> list[str]:
        return [column.name for column in self._declared() if column.metadata["coordinate"]]

    @classmethod
    @cache
    def _declared(cls) -> tuple[Field[Any], ...]:
        return tuple(column for column in fields(cls) if "unit" in column.metadata)


def _ends(array: NDArray[Any]) -> list[Any]:
    """All of a short column; the start and the end of a long one."""
    if array.size <= _MOST_SHOWN:
        return [*array.flat]
    return [*array.flat[:_SHOWN_AT_EACH_END], "…", *array.flat[-_SHOWN_AT_EACH_END:]]


def _row_labels(axes: Axes, arrays: dict[str, NDArray[Any]], plain: "pd.Index") -> "pd.Index":
    """The inputs' labels for each row, but for those that only repeat a column."""
    import pandas as pd

    shape, levels = next(iter(arrays.values())).shape, []
    for axis, place in zip(axes, np.indices(shape), strict=False):
        if axis and axis.labels is not None:
            labels = axis.labels.take(place.ravel())
            if not (axis.name in arrays and np.array_equal(labels, arrays[axis.name].ravel())):
                levels.append(labels)
    return pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else (*levels, plain)[0]


def _along(array: NDArray[Any], axis: int) -> NDArray[Any] | None:
    """The values of an array that varies along this axis alone, and never repeats."""
    if not array.size:
        return None
    lines = np.moveaxis(array, axis, -1).reshape(-1, array.shape[axis])
    alone = (lines == lines[0]).all() and len(set(lines[0].tolist())) == lines.shape[1]
    return lines[0].copy() if alone else None


def _axes(
    candidates: dict[str, NDArray[Any]], arrays: dict[str, NDArray[Any]], given: Axes
) -> dict[Any, Any]:
    """A name and values for each dimension: the input's, or a candidate's that runs along it."""
    shape = next(iter(arrays.values())).shape
    axes: dict[Any, Any] = {}
    for place in range(len(shape)):
        if place < len(given) and (axis := given[place]):
            name, values = axis.name, axis.labels
            if name in arrays:  # a column may stand for the dimension only if they agree
                own = _along(arrays[name], place)
                agree = own is not None and (values is None or np.array_equal(own, values))
                name, values = (name, own) if agree else (f"{name}_input", values)
            axes[name] = values
            continue
        for name, array in candidates.items():
            if name not in axes and (values := _along(array, place)) is not None:
                axes[name] = values
                break
        else:
            axes["point" if len(shape) == 1 else f"point_{place}"] = None
    return axes
