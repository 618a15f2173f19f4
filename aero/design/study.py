"""The results of a sweep, and the files that hold them."""

# ruff: noqa: RUF009

import io
import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.core.arrays import Bools, Floats, Ints
from aero.core.cells import native, write_csv
from aero.core.errors import InputError
from aero.core.files import atomic_path, check_writable
from aero.core.labelled import Labelled, quantity
from aero.core.limits import MAX_DESIGNS
from aero.design.journal import OUTPUTS, Finished, read_journal
from aero.design.parameters import any_unit
from aero.io.text import read_text
from aero.rotor.kinds import Rotor

FORMAT = 1
_MOST_WARNINGS = 8
_VERDICTS = ("converged", "in_range", "flags", "reasons")
_NOT_RUN = "not run yet"


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Study(Labelled):
    """Arrays with an axis for each parameter of a grid, or one axis for a Latin hypercube."""

    rotor: Rotor | None
    """The rotor that was varied. None for a study that was read from a file."""
    rotor_name: str = ""
    """Its name, which files keep."""
    parameters: dict[str, NDArray[Any]]
    """Each parameter's value for each design."""
    parameter_units: dict[str, str] = field(default_factory=dict)
    """The unit of each parameter."""
    tsr: Floats = quantity()
    rpm: Floats = quantity("rpm")
    cp: Floats = quantity()
    ct: Floats = quantity()
    cq: Floats = quantity()
    power: Floats = quantity("W")
    torque: Floats = quantity("N m")
    thrust: Floats = quantity("N")
    torque_ripple: Floats | None = quantity()
    """Half the range of the torque over its mean. None unless `ripple` was asked for."""
    cp_error: Floats | None = quantity(default=None)
    """One standard deviation of `cp`. None or NaN where a stored study does not hold it."""
    converged: Bools = quantity()
    in_range: Bools = quantity()
    flags: Ints = quantity()
    reasons: NDArray[Any] = quantity()
    """Why a design failed or deserves less trust; "" where nothing is wrong."""
    rotor_warnings: tuple[str, ...] = ()
    """What is doubtful of the best design's polars and dimensions, for each airfoil."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rotor is not None:
            object.__setattr__(self, "rotor_name", self.rotor.name)

    @property
    def best(self) -> dict[str, Any]:
        """The row of highest CP. Look at its `in_range` before you trust it."""
        if not self.converged.any():
            raise InputError("No design of this study has a result.")
        index = np.nanargmax(self.cp)
        return {name: native(column[index]) for name, column in self.columns().items()}

    @property
    def warnings(self) -> tuple[str, ...]:
        """The commonest reasons, each with the number of designs that it concerns."""
        counts = Counter(self.reasons[~self.in_range].tolist()).most_common()
        lines = [f"{n} of {self.cp.size} designs: {why.rstrip('.')}." for why, n in counts]
        if rest := sum(n for _, n in counts[_MOST_WARNINGS:]):
            lines[_MOST_WARNINGS:] = [f"{rest} more designs failed or are flagged: see `reasons`."]
        return (*lines, *self.rotor_warnings)

    @property
    def units(self) -> dict[str, str]:
        return self.parameter_units | super().units

    def save(self, path: str | Path) -> None:
        """Write a .csv or a NetCDF (.nc) file, which `load_study` reads back."""
        check_target(path)
        with atomic_path(path) as temporary:
            if temporary.suffix.lower() == ".csv":
                with temporary.open("w", encoding="utf-8", newline="") as file:
                    write_csv(file, self.columns())
            else:
                dataset = self.to_xarray().assign_attrs(format=FORMAT, rotor=self.rotor_name)
                dataset.to_netcdf(temporary)

    def __repr__(self) -> str:
        head = (
            f"Study({self.rotor_name!r}, {self.cp.size} designs over {', '.join(self.parameters)})"
        )
        return "\n".join([head, *self.warnings])

    def _arrays(self) -> dict[str, NDArray[Any]]:
        outputs = {
            name: getattr(self, name) for name in super().units if name not in self.parameters
        }
        return self.parameters | {n: array for n, array in outputs.items() if array is not None}

    def _coordinates(self) -> list[str]:
        return [*self.parameters] if self.cp.ndim == len(self.parameters) else []


class Results:
    """The designs of a study as they finish, one row each."""

    def __init__(self, size: int) -> None:
        self.done = np.zeros(size, dtype=bool)
        self.outputs = np.full((size, len(OUTPUTS)), np.nan)
        self.flags = np.zeros(size, dtype=np.int64)
        self.reasons = np.full(size, _NOT_RUN, dtype=object)

    def add(self, finished: Iterable[Finished]) -> None:
        for row, outputs, flags, reasons in finished:
            self.done[row], self.outputs[row] = True, outputs
            self.flags[row], self.reasons[row] = flags, reasons

    def study(
        self,
        rotor: Rotor | None,
        shape: tuple[int, ...],
        parameters: dict[str, NDArray[Any]],
        units: dict[str, str],
        ripple: bool,
    ) -> Study:
        outputs = dict(zip(OUTPUTS, self.outputs.T, strict=True))
        outputs |= {name: parameters[name] for name in OUTPUTS if name in parameters}
        outputs |= {"flags": self.flags, "reasons": self.reasons}
        outputs |= {"converged": np.isfinite(outputs["cp"]), "in_range": self.reasons == ""}
        shaped: dict[str, Any] = {name: array.reshape(shape) for name, array in outputs.items()}
        if not ripple:
            shaped["torque_ripple"] = None
        return Study(
            **shaped,
            rotor=rotor,
            parameters={name: column.reshape(shape) for name, column in parameters.items()},
            parameter_units=units,
        )


def load_study(path: str | Path) -> Study:
    """A stored study, with its numbers as they were written. Nothing is solved again.

    Args:
        path: What any release of rotor-aero wrote: a resume file, finished or not, a table from
            `Study.save` (.csv or .nc), or the output of `aero sweep --csv` or `--json`.

    Returns:
        The study, whose `rotor` is None. A resume file of release 0.1 does not hold its
        parameters, so there the one parameter is `design`, the number of the row.

    Example:
        >>> sweep(aero.load_rotor("delft-h"), {"pitch": [0, 2]}, wind_speed=8).save("study.csv")
        >>> load_study("study.csv").parameters["pitch"]
        array([0., 2.])
    """
    source = Path(path)
    try:
        with source.open("rb") as file:
            start = file.read(200)
        if start.startswith((b"\x89HDF", b"CDF")):
            study = _from_netcdf(source)
        elif start.startswith(b'{"format"'):
            study = _from_journal(source)
        else:
            study = _from_text(source)
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror or error}.") from error
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(f"{source} is not a whole study of rotor-aero: {cause}.") from error
    stored = f"Read from {source.name}. Today's model may give other numbers for these designs."
    return replace(study, notes=(stored, *study.notes), rotor_name=study.rotor_name or source.stem)


def _from_journal(path: Path) -> Study:
    header, finished = read_journal(path)
    notes = [f"Solved by rotor-aero {header.get('version')}."]
    if header["format"] == 1:
        shape = (max((done.row for done in finished), default=-1) + 1,)
        ripple = any(
            math.isfinite(done.outputs[OUTPUTS.index("torque_ripple")]) for done in finished
        )
        notes.append("This file does not hold its parameters. `design` is the number of the row.")
    else:
        shape, ripple = tuple(header["shape"]), header["ripple"]
    size = math.prod(shape)
    if size > MAX_DESIGNS or any(done.row >= size for done in finished):
        raise ValueError("its rows do not fit its size")
    named = dict(header.get("parameters") or {"design": np.arange(size)})
    axes = [np.array(v, dtype=object if name == "airfoil" else None) for name, v in named.items()]
    grids = np.meshgrid(*axes, indexing="ij") if len(shape) > 1 else axes
    parameters = {name: grid.ravel() for name, grid in zip(named, grids, strict=True)}
    results = Results(size)
    results.add(finished)
    study = results.study(None, shape, parameters, {n: any_unit(n) for n in named}, ripple)
    return replace(study, notes=tuple(notes), rotor_name=header.get("rotor", ""))


def _from_netcdf(path: Path) -> Study:
    try:
        import xarray as xr
    except ImportError:
        raise InputError("NetCDF needs xarray: pip install 'rotor-aero[xarray]'.") from None

    dataset = xr.load_dataset(path)
    if dataset.attrs.get("format") != FORMAT:
        raise ValueError("its format is not one that this version knows")
    arrays = {
        str(name): dataset[name].broadcast_like(dataset["cp"]).transpose(*dataset["cp"].dims).values
        for name in (*dataset["cp"].dims, *dataset.data_vars)
        if name in dataset.variables
    }
    study = _from_arrays(arrays, [n for n in arrays if n in dataset.dims or not _is_result(n)])
    notes = tuple(dataset.attrs.get("notes", "").splitlines())
    return replace(study, notes=notes, rotor_name=dataset.attrs.get("rotor", ""))


def _from_text(path: Path) -> Study:
    import pandas as pd

    text, page = read_text(path), {}
    if text.lstrip().startswith("{"):
        page = json.loads(text)
        frame = pd.DataFrame(page["rows"])
    else:
        semicolons = ";" in text.partition("\n")[0]  # as a spreadsheet saves it in much of Europe
        frame = pd.read_csv(io.StringIO(text), sep=";" if semicolons else ",", dtype=str)
        for name in frame.columns.difference(["airfoil", *_VERDICTS]):
            frame[name] = [float(str(cell).replace(",", ".")) for cell in frame[name]]
    frame = frame.dropna(how="all").fillna({"reasons": ""})
    columns = {str(name): frame[name].to_numpy() for name in frame}
    names, shape = _grid_of(columns)
    study = _from_arrays({name: column.reshape(shape) for name, column in columns.items()}, names)
    return replace(study, notes=tuple(page.get("notes", ())), rotor_name=page.get("rotor", ""))


def _is_result(name: str) -> bool:
    return name in OUTPUTS or name in _VERDICTS


def _grid_of(columns: dict[str, NDArray[Any]]) -> tuple[list[str], tuple[int, ...]]:
    """A table's parameters and shape. They come first, and may end with tsr or rpm."""
    size, names = columns["cp"].size, [*columns]
    leading = names[: names.index("cp")]
    least = max((i + 1 for i, name in enumerate(leading) if not _is_result(name)), default=1)
    for count in range(least, len(leading) + 1):
        axes = [[*dict.fromkeys(columns[name].tolist())] for name in leading[:count]]
        if math.prod(map(len, axes)) == size:
            grids = np.meshgrid(*axes, indexing="ij")
            if all((g.ravel() == columns[n]).all() for n, g in zip(leading, grids, strict=False)):
                return leading[:count], tuple(map(len, axes))
    return leading[:least], (size,)


def _from_arrays(arrays: dict[str, NDArray[Any]], names: list[str]) -> Study:
    optional = OUTPUTS[OUTPUTS.index("torque_ripple") :]
    outputs: dict[str, Any] = {
        name: None if name in optional and name not in arrays else arrays[name].astype(np.float64)
        for name in OUTPUTS
    }
    for name in ("converged", "in_range"):
        words = np.char.lower(arrays[name].astype(str))
        if not np.isin(words, ["true", "false", "1", "0"]).all():
            raise ValueError(f"{name} holds something other than True and False")
        outputs[name] = np.isin(words, ["true", "1"])
    parameters = {
        name: arrays[name].astype(object if name == "airfoil" else np.float64) for name in names
    }
    if "blades" in parameters:
        parameters["blades"] = parameters["blades"].astype(np.int64)
    return Study(
        **outputs,
        flags=arrays["flags"].astype(np.int64),
        reasons=arrays["reasons"].astype(object),
        rotor=None,
        parameters=parameters,
        parameter_units={name: any_unit(name) for name in names},
    )


def check_quantity(name: str, study: Study | None = None) -> None:
    if name not in OUTPUTS:
        raise InputError(f"A study has no quantity {name!r}. It has {', '.join(OUTPUTS)}.")
    if study is not None and getattr(study, name) is None:
        remedy = "Sweep with ripple=True." if name == "torque_ripple" else "Sweep again."
        raise InputError(f"This study has no {name}. {remedy}")


def check_target(path: str | Path) -> None:
    """Refuses, before the work is done, a file that `Study.save` could not write."""
    from importlib.util import find_spec

    target = Path(path)
    if target.suffix.lower() not in (".csv", ".nc"):
        raise InputError(f"Cannot write {target}: a study's name must end in .csv or .nc.")
    check_writable(target)
    if target.suffix.lower() == ".nc" and not find_spec("xarray"):
        raise InputError("NetCDF needs xarray: pip install 'rotor-aero[xarray]'.")
