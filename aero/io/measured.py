"""A user's table of measured power coefficients, with the conditions of each point."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import Floats, positive
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.units import RPM
from aero.io.formats import program_output
from aero.io.table import Table, read_table
from aero.rotor.common import is_like
from aero.rotor.kinds import Rotor
from aero.solver.contract import BETZ

_MOST_SERIES = 100
_COLUMNS = {  # the headings of each quantity, and its kind of unit
    "cp": (("cp", "power_coefficient", "leistungsbeiwert"), "coefficient"),
    "ct": (("ct", "thrust_coefficient"), "coefficient"),
    "tsr": (("tsr", "tip_speed_ratio", "lambda", "λ", "schnelllaufzahl"), "ratio"),
    "wind_speed": (
        ("wind_speed", "wind", "speed", "wind_velocity", "flow_speed", "windgeschwindigkeit"),
        "speed",
    ),
    "rpm": (("rpm", "rotor_speed", "drehzahl"), "rotation"),
    "pitch": (("pitch", "pitch_angle"), "angle"),
    "ti": (("ti", "turbulence_intensity"), "ratio"),
}


def read_points(
    rotor: Rotor, source: str | Path, conditions: dict[str, Any]
) -> tuple[dict[str, Any], list[str], dict[str, Any]]:
    """As `measured_points`, from a table's file or a program's output, and each series' rows."""
    path = Path(source)
    if not program_output.is_output(path):
        table = read_table(source)
        return *measured_points(rotor, table, conditions), _series_rows(table, path.stem)
    others = {name: value for name, value in conditions.items() if name != "fluid"}
    columns, notes = program_output.read(path, rotor, conditions.get("fluid"))
    if "fluid" in conditions and not is_like(conditions["fluid"], columns["fluid"]):
        raise InputError(f"{path} states its own fluid. Do not give another.")
    return with_conditions(rotor, str(path), columns, others), notes, {path.stem: slice(None)}


def curve_points(rotor: Rotor, source: str | Path, fluid: Fluid) -> dict[str, Floats]:
    """The columns of a table or of a program's output, with `tsr` where it follows from them."""
    path = Path(source)
    if program_output.is_output(path):
        columns = program_output.read(path, rotor, fluid)[0]
    else:
        columns = _measurements(read_table(path))[0]
    return columns if "tsr" in columns else _with_tsr(rotor, str(path), columns)


def measured_points(
    rotor: Rotor, table: Table, conditions: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """The table's columns and `conditions` together, and notes on what was not read.

    They hold `cp`, `tsr`, one of `wind_speed` and `rpm`, and whatever else was given.
    """
    columns, notes = _measurements(table)
    return with_conditions(rotor, table.name, columns, conditions), notes


def with_conditions(
    rotor: Rotor, name: str, columns: dict[str, Floats], conditions: dict[str, Any]
) -> dict[str, Any]:
    """As `measured_points`, for columns that are already read from the source `name`."""
    if twice := sorted({*columns} & {*conditions}):
        raise InputError(f"{name} has a column of {twice[0]}. Do not give it as well.")
    return _with_tsr(rotor, name, columns | _spread(conditions, columns["cp"].size))


def _measurements(table: Table) -> tuple[dict[str, Floats], list[str]]:
    """The columns that are understood, and what the user should know of the rest of the file."""
    table.column(*_COLUMNS["cp"][0], kind="coefficient")
    found = {
        name: column
        for name, (headings, kind) in _COLUMNS.items()
        if (column := table.find(*headings, kind=kind))
    }
    columns = {name: table.shares(c, 0.01 * (name in ("cp", "ct"))) for name, c in found.items()}
    if (top := columns["cp"].max()) > 1:
        raise InputError(f"{table.name}: cp reaches {top:g}. Give fractions, or head it 'cp [%]'.")
    notes = replace(table, captions={}).notes if _is_stacked(table) else table.notes
    used = {column.index for column in (*found.values(), table.find("series")) if column}
    if unused := [name for index, name in enumerate(table.headings) if name and index not in used]:
        notes.append(f"Columns that were not used: {', '.join(unused):.200}.")
    if _is_stacked(table):
        notes.append("Titles only name the blocks: no condition is read from them.")
    elif table.title:
        notes.append(f"No condition is read from the title {' '.join(table.title.split())!r:.200}.")
    if "ti" in found and "%" in found["ti"].unit and 0 < columns["ti"].max() < 0.005:
        notes.append(f"The turbulence intensity is read as {columns['ti'].max():.2%} at most.")
    if top > BETZ:
        notes.append(f"The measured CP reaches {top:.2f}, beyond Betz's limit. Is it blockage?")
    return columns, notes


def _is_stacked(table: Table) -> bool:
    """Whether the table is several blocks, each under a title of its own."""
    blocks = table.blocks()
    return len(blocks) > 1 and all(block.title for block in blocks) and not table.find("series")


def _spread(conditions: dict[str, Any], count: int) -> dict[str, Any]:
    """Conditions with several values as arrays, which must have one for each row."""
    lists = {name: np.array(value) for name, value in conditions.items() if np.ndim(value)}
    for name, values in lists.items():
        if values.shape != (count,):
            raise InputError(f"{name} has {values.size} values for {count} rows. Give one.")
    return conditions | lists


def _with_tsr(rotor: Rotor, name: str, given: dict[str, Any]) -> dict[str, Any]:
    """The same with `tsr`, and with only one of `wind_speed` and `rpm`."""
    if len({"tsr", "wind_speed", "rpm"} & {*given}) < 2:
        raise InputError(
            f"{name}: two of tsr, wind_speed and rpm are needed, each as a column or as an option "
            "(--wind, --rpm)."
        )
    if "rpm" in given and "wind_speed" in given:
        tsr = given.pop("rpm") * rotor.radius / (RPM * positive("wind_speed", given["wind_speed"]))
        if "tsr" in given and not np.allclose(given["tsr"], tsr, rtol=0.05, atol=0.05):
            raise InputError(
                f"{name}: tsr does not follow from wind_speed, rpm and the rotor's radius of "
                f"{rotor.radius:g} m. Check them, or leave one out."
            )
        given.setdefault("tsr", tsr)
    elif "rpm" in given:
        positive("rpm", given["rpm"])
        positive(f"{name}: at a given rpm, tsr", given["tsr"])
    return given | {"tsr": np.broadcast_to(given["tsr"], given["cp"].shape)}


def _series_rows(table: Table, default: str) -> dict[str, Any]:
    """The rows of each case, by its name."""
    column = table.find("series")
    labels = table.texts(column) if column else [""] * len(table.rows)
    if _is_stacked(table):
        labels = [b.title.split("\n")[-1].strip("#!% ") for b in table.blocks() for _ in b.rows]
    names = np.array([label or default for label in labels])
    distinct = dict.fromkeys(names.tolist())
    if len(distinct) > _MOST_SERIES:
        raise InputError(f"{table.name} has more than {_MOST_SERIES} series. Split the file.")
    return {name: names == name for name in distinct}
