"""What a run of AeroDyn's driver or of CACTUS found, as points of a curve of CP.

Each run gives one point: the mean over its last revolution, on this rotor's own area and radius.
"""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.units import RPM
from aero.io.formats import keyed
from aero.io.formats.cactus_case import FOOT, SLUG
from aero.io.formats.lines import rows_of, split_lines
from aero.io.text import folder_files, read_text
from aero.rotor.kinds import Rotor

_AERODYN = re.compile(r"^[ \t]*Time\b.*\bRt(Aero|Fld)Pwr\b", re.MULTILINE)
_CACTUS = "_RevData.csv"
_SETTLED = 0.005  # in CP, from one revolution to the next
_STEADY = 0.01  # of the wind and the rotor speed


class _Run(NamedTuple):
    name: str
    power: Floats
    """In W, in the last revolution but one and in the last."""
    thrust: float
    fluid: Fluid
    conditions: dict[str, float]


def is_output(source: Path) -> bool:
    """A case's folder counts too."""
    if source.is_dir() or source.name.endswith(_CACTUS):
        return True
    return source.suffix == ".out" and source.is_file() and bool(_AERODYN.search(read_text(source)))


def read(source: Path, rotor: Rotor, fluid: Fluid | None) -> tuple[dict[str, Any], list[str]]:
    """Columns as of a measured table, with the runs' `fluid`, and notes.

    The `fluid` given serves for an AeroDyn output that has no driver file beside it.
    """
    paths = [source]
    if source.is_dir():
        folders = [source, *filter(Path.is_dir, [source / "output"])]
        files = [path for folder in folders for path in folder_files(folder) if path.is_file()]
        paths = [*filter(is_output, files)]
    if not paths:
        raise InputError(
            f"{source} holds no output of AeroDyn (.out, with RtAeroPwr) or of CACTUS "
            f"(*{_CACTUS}). Run the case first, or name a table."
        )
    runs = [
        run
        for path in paths
        for run in ([_cactus(path)] if path.name.endswith(_CACTUS) else _aerodyn(path, fluid))
    ]
    if len({run.fluid for run in runs}) > 1:
        raise InputError(f"The runs in {source} are in different fluids. Name one of their files.")
    columns: dict[str, Any] = {
        name: np.array([run.conditions.get(name, 0.0) for run in runs])
        for name in ("wind_speed", "rpm", "pitch", "yaw", "shear")
    }
    if rotor.kind == "vawt":  # its pitch is part of the exported geometry
        del columns["pitch"], columns["yaw"]
    columns = {name: v for name, v in columns.items() if v.any() or name == "rpm"}
    force = 0.5 * runs[0].fluid.density * rotor.area * columns["wind_speed"] ** 2
    before, cp = np.array([run.power for run in runs]).T / (force * columns["wind_speed"])
    columns |= {"cp": cp, "fluid": runs[0].fluid}
    if np.isfinite(thrust := np.array([run.thrust for run in runs])).all():
        columns["ct"] = thrust / force
    notes = [
        f"{run.name} had not settled: its CP changed by {change:+.3f} in the last revolution."
        for run, change in zip(runs, cp - before, strict=True)
        if abs(change) > _SETTLED
    ]
    unstated = "turbulence" + " or pitch" * (rotor.kind == "vawt")
    return columns, [*notes, f"The output states no {unstated}: give what the case was made for."]


def _aerodyn(path: Path, fluid: Fluid | None) -> list[_Run]:
    text = read_text(path)
    heading = _AERODYN.search(text)
    assert heading
    names, _, *lines = split_lines(text[heading.start() :], str(path))
    if len(lines) < 2:
        raise InputError(f"{path} ends before its second time step. Did the run stop?")
    rows = np.array(rows_of(lines, len(names.words)))
    channels = [word.replace("RtFld", "RtAero") for word in names.words]
    table = dict(zip(channels, rows.T, strict=False))
    if missing := [name for name in ("HWindSpeedX", "RotSpeed") if name not in table]:
        raise InputError(f"{path} lacks the channel {missing[0]}, which AeroDyn's driver writes.")
    fluid = _driver_fluid(path) or fluid
    if fluid is None:
        raise InputError(f"{path} does not state its fluid. Give --density, or fluid=.")
    cases = table.get("Case", np.zeros(len(rows)))
    return [
        _aerodyn_case(path.name, {k: v[cases == case] for k, v in table.items()}, fluid)
        for case in np.unique(cases)
    ]


def _aerodyn_case(name: str, table: dict[str, Floats], fluid: Fluid) -> _Run:
    time, rpm = table["Time"], abs(table["RotSpeed"][-1])
    period = 2 * math.pi * RPM / rpm if rpm else np.ptp(time) / 2
    if np.ptp(time) < 1.99 * period:
        raise InputError(f"{name} holds less than two revolutions. Run it for longer.")

    def mean(values: Floats, back: int = 0) -> float:
        instants = time[-1] - period * (back + (np.arange(720) + 0.5) / 720)
        return float(np.interp(instants, time, values).mean())

    wind = np.hypot(table["HWindSpeedX"], table.get("HWindSpeedY", 0))
    recent = time > time[-1] - 2 * period
    if any(np.ptp(v[recent]) > _STEADY * abs(v[-1]) for v in (wind, table["RotSpeed"])):
        raise InputError(f"{name}: wind or rotor speed vary, so it is no point of a steady curve.")
    conditions = {"wind_speed": wind[-1], "rpm": rpm}
    for ours, theirs in (("pitch", "BldPitch1"), ("yaw", "Yaw"), ("shear", "ShearExp")):
        conditions[ours] = round(mean(table.get(theirs, 0 * time)), 4)
    along_shaft = "RtAeroCt" in table and "RtAeroFxh" in table
    thrust = table.get("RtAeroFxh" if along_shaft else "RtAeroFxi", np.nan * time)
    power = np.array([mean(table["RtAeroPwr"], back) for back in (1, 0)])
    return _Run(name, power, mean(thrust), fluid, conditions)


def _driver_fluid(output: Path) -> Fluid | None:
    driver = output.with_name(re.sub(r"(\.\d+)?\.out$", ".dvr", output.name))
    text = read_text(driver) if driver.is_file() else ""
    found = [re.search(keyed(key), text, re.I | re.M) for key in ("FldDens", "KinVisc")]
    lines = [line for match in found if match for line in split_lines(match[0], str(driver))]
    return Fluid(*(line.row(1)[0] for line in lines)) if len(lines) == 2 else None


def _cactus(path: Path) -> _Run:
    parameters = path.with_name(path.name.replace(_CACTUS, "_Param.csv"))
    if not parameters.is_file():
        raise InputError(f"{path} needs {parameters.name} beside it, for the run's conditions.")
    (given,) = _cactus_rows(parameters, 7)[:1]
    revolutions = _cactus_rows(path, 5)
    if len(revolutions) < 2:
        raise InputError(f"{path} holds less than two revolutions. Run it for longer.")
    _, area, rpm, speed, density, _, viscosity = given[:7]
    fluid = Fluid(density * SLUG / FOOT**3, viscosity / density * FOOT**2)
    force = 0.5 * fluid.density * area * speed**2 * FOOT**4
    power = revolutions[-2:, 1] * force * speed * FOOT
    conditions = {"wind_speed": speed * FOOT, "rpm": rpm}
    return _Run(path.name, power, revolutions[-1, 4] * force, fluid, conditions)


def _cactus_rows(path: Path, least: int) -> Floats:
    lines = split_lines(read_text(path).replace(",", " "), str(path))[1:]
    if not lines:
        raise InputError(f"{path} has no rows. Did the run stop?")
    return np.array(rows_of(lines, least))
