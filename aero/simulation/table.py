"""A rotor as a table of its steady coefficients: no wake, no blades, and very quick."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.core.jit import entry, inline
from aero.core.numerics import clip, log
from aero.result.case import Case, evaluate
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.simulation.march import Shaft
from aero.simulation.shaft import Drive, record, substeps, turn
from aero.solver.wind_field import WindField

# The table runs over x = λ/(λ + _MIDDLE_TSR), and its loads over the square of ΩR + _MIDDLE_TSR·U.
# Both stay finite from a parked rotor to one in still air.
_MIDDLE_TSR = 4.0
_PLACES = np.linspace(0, 0.96, 161)
_SPEEDS = np.geomspace(0.3, 3, 8)  # of the usual one: the Reynolds number's axis
_PITCHES = np.radians([*range(0, 10), *range(10, 30, 2), 30, 33, 36, 40, 45, 52, 60, 75, 90])
_FEWER_SPEEDS = np.geomspace(0.3, 3, 5)  # beside those pitches
_PITCH_MARGIN = math.radians(5.0)  # by which a table grows, when a user's controller leaves it
_MOST_FAILED = 0.1  # of a line of the table
_POINTS_ACROSS = 7


class Table(NamedTuple):
    loads: Floats
    """Torque, thrust and lateral force over the speed squared: [pitch, speed, x, load]."""
    pitches: Floats
    log_speed: float
    """Of the first speed, with the step to the next."""
    log_step: float
    radius: float


def tabulate(case: Case, wind: float, pitches: tuple[float, float]) -> Table:
    """About a usual `wind`, and over a range of pitch in radians."""
    low, high = pitches
    angles = low + _PITCHES[: np.searchsorted(_PITCHES, high - low - 1e-9) + 1]
    speeds = 2 * _MIDDLE_TSR * wind * (_SPEEDS if angles.size < 10 else _FEWER_SPEEDS)
    points = np.repeat(case.points, angles.size * speeds.size * _PLACES.size)
    grid = points.reshape(angles.size, speeds.size, -1)
    grid["pitch"] = angles[:, None, None]
    grid["wind_speed"] = speeds[:, None] * (1 - _PLACES) / _MIDDLE_TSR
    grid["tsr"] = _MIDDLE_TSR * _PLACES / (1 - _PLACES)
    found, rotor = evaluate(case, points, None).reshape(grid.shape), case.rotor
    force = 0.5 * case.fluid.density * rotor.area * ((1 - _PLACES) / _MIDDLE_TSR) ** 2
    loads = np.stack([found["cq"] * rotor.radius, found["ct"], found["cy"]], -1) * force[:, None]
    if np.isnan(loads).mean(axis=2).max() > _MOST_FAILED:
        raise InputError(f"The model fails at too many speeds to tabulate {rotor.name}.")
    for index in zip(*np.nonzero(np.isnan(loads).any(axis=2)), strict=True):
        line = loads[index[0], index[1], :, index[2]]
        line[:] = np.interp(_PLACES, _PLACES[~np.isnan(line)], line[~np.isnan(line)])
    log_speeds = np.log(speeds)
    return Table(loads, angles, log_speeds[0], log_speeds[1] - log_speeds[0], rotor.radius)


class Tabulated:
    """The engine of a run on a table. It is made when first needed, for the pitches then known."""

    arc = longest_arc = math.inf
    notes = ("The loads come from a table of steady coefficients, without blade passages or lags.",)

    def __init__(self, case: Case, shaft: Shaft) -> None:
        self._case, self._shaft, self._winds = case, shaft, np.zeros(2)
        self._pitches = (math.inf, -math.inf)
        self._table: Any = None

    def steps_to_form(self, step: float, spin: float) -> int:
        return 0

    def march(self, drive: Drive, rows: Records, blade: Any) -> int:
        low, high = self._shaft.pitches
        if low < self._pitches[0] or high > self._pitches[1]:
            self._pitches = low if self._table is None else low - _PITCH_MARGIN, high
            self._table = tabulate(self._case, self._case.given["wind_speed"], self._pitches)
        return march_table(self._table, self._winds, drive, rows)


def frontal_points(rotor: Rotor) -> Floats:
    """Rows of x, y and z, spread evenly over the frontal area."""
    even = (np.arange(_POINTS_ACROSS) + 0.5) / _POINTS_ACROSS
    if isinstance(rotor, VerticalRotor):
        height = np.linspace(rotor.blade.height[0], rotor.blade.height[-1], 200)
        radius = np.interp(height, rotor.blade.height, rotor.blade.radius)
        height = height - height.mean()
    else:
        height = np.linspace(-rotor.radius, rotor.radius, 200)
        radius = np.sqrt(np.maximum(rotor.radius**2 - height**2, 0))
    below = np.cumsum(radius) - radius / 2
    z = np.interp(even, below / radius.sum(), height)[:, None]
    y = (2 * even - 1) * np.interp(z, height, radius)
    return np.stack(np.broadcast_arrays(0.0, y, z), axis=-1).reshape(-1, 3)


def rotor_wind(rotor: Rotor, wind: WindField, time: Floats) -> tuple[Floats, Floats]:
    """The wind's mean over the rotor, and its deviation across it. The table holds the shear."""
    if wind.turbulence is None:
        return wind.at_centre(time), np.zeros(time.size)
    points = frontal_points(rotor)
    flow = wind.velocity(points, time[:, None])
    # A vertical axis takes the wind from any side.
    speed = np.hypot(flow[..., 0], flow[..., 1]) if rotor.kind == "vawt" else flow[..., 0]
    if wind.shear:
        mean = WindField(wind.mean, shear=wind.shear, hub_height=wind.hub_height)
        speed += wind.mean - mean.velocity(points)[:, 0]
    return speed.mean(axis=1), speed.std(axis=1)


@inline
def _add_loads(
    table: Table, below: int, up: float, tip: float, wind: float, weight: float, shaft: Records
) -> None:
    """Linear in pitch, in the speed's logarithm and in x."""
    speed = tip + _MIDDLE_TSR * max(wind, 0.0) + 1e-12
    _, speeds, places, _ = table.loads.shape
    place = clip(tip / speed * ((places - 1) / _PLACES[-1]), 0.0, places - 1.000001)
    size = clip((log(speed) - table.log_speed) / table.log_step, 0.0, speeds - 1.000001)
    i, j = int(place), int(size)
    for corner in range(8 if up else 4):
        share = weight * speed * speed * (up if corner & 4 else 1.0 - up)
        share *= size - j if corner & 2 else j + 1.0 - size
        share *= place - i if corner & 1 else i + 1.0 - place
        at = (below + (corner >> 2), j + ((corner >> 1) & 1), i + (corner & 1))
        shaft[0].torque += share * table.loads[at[0], at[1], at[2], 0]
        shaft[0].thrust += share * table.loads[at[0], at[1], at[2], 1]
        shaft[0].lateral += share * table.loads[at[0], at[1], at[2], 2]


@entry
def march_table(table: Table, winds: Floats, drive: Drive, rows: Records) -> int:
    """Gives the number of rows that it filled. `winds` keeps the last one's wind and spread."""
    shaft, pitches = drive.shafts[0], table.pitches
    for index in range(len(rows)):
        row = rows[index]
        for left in range(substeps(drive, row), 0, -1):
            turn(drive, row, left)
            winds[0] += (row.wind - winds[0]) / left
            winds[1] += (row.spread - winds[1]) / left
            below, up = 0, 0.0
            if pitches.size > 1:
                while below < pitches.size - 2 and pitches[below + 1] < shaft.pitch:
                    below += 1
                up = (shaft.pitch - pitches[below]) / (pitches[below + 1] - pitches[below])
            shaft.torque = shaft.thrust = shaft.lateral = 0.0
            tip = max(shaft.spin, 0.0) * table.radius
            # (T10) Gauss–Hermite's three points for the wind's spread over the rotor.
            for node in range(-1, 2):
                wind = winds[0] + node * math.sqrt(3.0) * winds[1]
                weight = 1 / 6 if node else 2 / 3
                _add_loads(table, below, clip(up, 0.0, 1.0), tip, wind, weight, drive.shafts)
        if not record(drive, row):
            return index + 1
    return len(rows)
