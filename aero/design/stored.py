"""Reading a study back from any file that a release has written."""

import io
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.core.errors import InputError
from aero.core.limits import MAX_DESIGNS
from aero.design.journal import OUTPUTS, read_journal
from aero.design.parameters import any_unit, is_named
from aero.design.study import FORMAT, JUDGEMENTS, USUAL_OBJECTIVE, VERDICTS, Results, Study
from aero.io.text import read_text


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
    axes = [np.array(v, dtype=object if is_named(name) else None) for name, v in named.items()]
    grids = np.meshgrid(*axes, indexing="ij") if len(shape) > 1 else axes
    parameters = {name: grid.ravel() for name, grid in zip(named, grids, strict=True)}
    results = Results(size, header["outputs"][len(OUTPUTS) :])
    results.add(finished)
    fields = results.fields(parameters, header | {"shape": shape, "ripple": ripple})
    return Study(**fields, rotor=None, notes=tuple(notes), rotor_name=header.get("rotor", ""))


def _from_netcdf(path: Path) -> Study:
    try:
        import xarray as xr
    except ImportError:
        raise InputError("NetCDF needs xarray: pip install 'rotor-aero[xarray]'.") from None

    dataset = xr.load_dataset(path)
    if dataset.attrs.get("format") not in (1, FORMAT):
        raise ValueError("its format is not one that this version knows")
    arrays = {
        str(name): dataset[name].broadcast_like(dataset["cp"]).transpose(*dataset["cp"].dims).values
        for name in (*dataset["cp"].dims, *dataset.data_vars)
        if name in dataset.variables
    }
    found = dataset.attrs.get("quantities", "").splitlines()
    names = [n for n in arrays if n in dataset.dims or not (_is_result(n) or n in found)]
    study = _from_arrays(arrays, names)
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
        words = [*filter(is_named, frame.columns), *VERDICTS, *JUDGEMENTS]
        for name in frame.columns.difference(words):
            frame[name] = [float(str(cell).replace(",", ".")) for cell in frame[name]]
    frame = frame.dropna(how="all").fillna({"reasons": ""})
    columns = {str(name): frame[name].to_numpy() for name in frame}
    names, shape = _grid_of(columns)
    study = _from_arrays({name: column.reshape(shape) for name, column in columns.items()}, names)
    return replace(study, notes=tuple(page.get("notes", ())), rotor_name=page.get("rotor", ""))


def _is_result(name: str) -> bool:
    return name in (*OUTPUTS, *VERDICTS, *JUDGEMENTS)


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
    for name in ("converged", "in_range", *["feasible"] * ("feasible" in arrays)):
        words = np.char.lower(arrays[name].astype(str))
        if not np.isin(words, ["true", "false", "1", "0"]).all():
            raise ValueError(f"{name} holds something other than True and False")
        outputs[name] = np.isin(words, ["true", "1"])
    parameters = {
        name: arrays[name].astype(object if is_named(name) else np.float64) for name in names
    }
    if "blades" in parameters:
        parameters["blades"] = parameters["blades"].astype(np.int64)
    return Study(
        **outputs,
        flags=arrays["flags"].astype(np.int64),
        reasons=arrays["reasons"].astype(object),
        rotor=None,
        quantities={
            n: a.astype(float) for n, a in arrays.items() if not (n in names or _is_result(n))
        },
        objective=str(arrays["objective"].flat[0]) if "objective" in arrays else USUAL_OBJECTIVE,
        parameters=parameters,
        parameter_units={name: any_unit(name) for name in names},
    )
