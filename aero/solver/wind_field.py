"""The undisturbed wind at any place and time, for every model that marches through time."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Floats, ReadOnly, finite, frozen, increasing, number, positive_number
from aero.core.arrays import within as in_range
from aero.core.errors import InputError
from aero.core.jit import entry, inline, uint64
from aero.core.numerics import clip, exp, log
from aero.solver.conditions import CONDITIONS

FASTEST_WIND = 1000.0  # m/s
MOST_VALUES = 75_000_000  # in a turbulent field: 300 MB
_LOWEST = 0.01  # of the hub's height: the profile is held below it
_EDGE = 1e-4  # of a grid's size: files hold their spacing in single precision


class Turbulence(NamedTuple):
    """A frozen pattern that drifts through the rotor (Taylor's hypothesis), as kernels take it."""

    velocity: NDArray[np.float32]
    """What it adds to the mean wind in m/s, indexed [time, z, y, component]."""
    step: float
    """Seconds between planes."""
    y: float
    """Of the first column, in m from the rotor's centre."""
    z: float
    """Of the lowest row."""
    y_spacing: float
    z_spacing: float
    drift: float
    """The speed in m/s at which it moves downwind."""
    lead: float = 0.0
    """The pattern's time at the rotor's centre when a run's clock shows 0."""
    periodic: bool = True

    @property
    def seconds(self) -> float:
        return self.step * (len(self.velocity) - (not self.periodic))


_STILL = Turbulence(np.zeros((1, 1, 1, 3), np.float32), 1.0, 0.0, 0.0, 1.0, 1.0, 1.0)
_STILL.velocity.setflags(write=False)


class PackedWind(NamedTuple):
    """A `WindField` as kernels take it."""

    time: Floats
    speed: Floats
    gust: Floats
    shear: float
    hub_height: float
    turbulence: Turbulence


@dataclass(frozen=True, eq=False, repr=False)
class WindField(ReadOnly):
    """The wind at any place and time: steady, a series, a gust or a turbulent field.

    Places are in m from the rotor's centre (the hub, or the axis at mid-height): x along the mean
    wind, y to the left of it and z up. The velocity is speed·(1 + z/hub_height)^shear + gust along
    x, plus the turbulence. `aero.turbulent_wind`, `aero.load_wind` and `aero.extreme_gust` make
    such fields too.

    Args:
        speed: In m/s at the rotor's centre: one number, or one for each `time`. A series is joined
            by straight lines, and reaches the whole rotor at once.
        time: The increasing times of a series, in s.
        shear: The exponent of a power-law wind profile.
        hub_height: Of the rotor's centre above the ground, in m. Shear needs it.
        yaw: Degrees by which a horizontal axis is turned out of this wind.
        tilt: Degrees by which a vertical axis leans down this wind.
        gust: In m/s, like `speed`, but the same at every height.
        turbulence: The pattern that `aero.turbulent_wind` or `aero.load_wind` made.
        notes: What the field rests on. A run repeats them.

    Example:
        >>> wind = aero.WindField([8, 12], time=[0, 10], shear=0.2, hub_height=20)
        >>> wind.velocity([0, 0, 5], time=5).round(2).tolist()
        [10.46, 0.0, 0.0]
    """

    speed: Any
    time: Any = None
    shear: float = 0.0
    hub_height: float | None = None
    yaw: float = 0.0
    tilt: float = 0.0
    gust: Any = 0.0
    turbulence: Turbulence | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        given = vars(self)
        if getattr(getattr(self.time, "dtype", None), "kind", "") in ("m", "M"):
            raise InputError("time must be in seconds. Convert time stamps to seconds.")
        if self.time is not None:
            given["time"] = frozen(increasing("time", self.time))
            if self.time.size < 2:
                raise InputError("A series needs at least two times. For steady wind give none.")
        for name, least in (("speed", 0.0), ("gust", -FASTEST_WIND)):
            given[name] = frozen(in_range(f"The wind's {name}", given[name], least, FASTEST_WIND))
            if given[name].ndim and given[name].shape != np.shape(self.time):
                raise InputError(
                    f"The wind's {name} has {given[name].size} values. Give one number, or give "
                    "time as a list with one entry for each value."
                )
        for name in ("shear", "yaw", "tilt"):
            given[name] = number(name, given[name], *CONDITIONS[name].bounds)
        if self.hub_height is not None:
            given["hub_height"] = positive_number("hub_height", self.hub_height)
        elif self.shear:
            raise InputError("shear needs a hub_height, from which the wind's profile is counted.")
        if self.turbulence is not None:
            self.turbulence.velocity.setflags(write=False)

    def __repr__(self) -> str:
        kind = "turbulent" if self.turbulence else "steady" if self.time is None else "a series"
        start, end = self.span
        length = self.turbulence.seconds if self.turbulence else end - start
        head = f"WindField, {kind}: a mean of {self.mean:.4g} m/s"
        return "\n".join(
            [head + (f" for {length:.6g} s" if length < math.inf else ""), *self.notes]
        )

    @cached_property
    def packed(self) -> PackedWind:
        """For `level_at` and `velocity_at`, in kernels."""
        time = frozen([0.0] if self.time is None else self.time)
        speed, gust = (frozen(np.full(time.shape, each)) for each in (self.speed, self.gust))
        height = self.hub_height or 1.0
        return PackedWind(time, speed, gust, self.shear, height, self.turbulence or _STILL)

    @property
    def uniform(self) -> bool:
        """Whether all places have the same wind at each instant."""
        return not self.shear and self.turbulence is None

    @property
    def span(self) -> tuple[float, float]:
        """The first and last time of one pass in s. Steady wind lasts from 0 for ever."""
        if self.time is not None:
            return float(self.time[0]), float(self.time[-1])
        pattern = self.turbulence
        return 0.0, math.inf if pattern is None else pattern.seconds - 2 * pattern.lead

    @cached_property
    def mean(self) -> float:
        """The mean speed at the rotor's centre, in m/s."""
        time, speed, gust, *_ = self.packed
        level = speed + gust
        if self.time is None:
            return float(level[0])
        return float(np.diff(time) @ (level[1:] + level[:-1]) / (2 * np.ptp(time)))

    @cached_property
    def strongest(self) -> float:
        """The highest speed along x at the rotor's centre, in m/s."""
        return float(self.at_centre(self.instants).max())

    @property
    def instants(self) -> Floats:
        """The times in s, within `span`, between which the centre's wind is a straight line."""
        pattern, (start, end) = self.turbulence, self.span
        if pattern is None:
            return self.packed.time
        planes = np.arange(len(pattern.velocity)) * pattern.step - pattern.lead
        return np.union1d(np.clip(planes, start, end), self.packed.time)

    def velocity(self, points: ArrayLike, time: ArrayLike = 0.0) -> Floats:
        """The wind's x, y and z components in m/s, along a last axis.

        Beyond the edges of a turbulent field, or the ends of a series, the nearest value holds.

        Args:
            points: Places in m, with x, y and z along a last axis.
            time: In s: one number, or an array that broadcasts with the places.
        """
        places, times = finite("points", points), finite("time", time)
        try:
            if places.shape[-1:] != (3,):
                raise ValueError
            shape = np.broadcast_shapes(places.shape[:-1], times.shape)
        except ValueError:
            raise InputError(
                "points needs x, y and z along its last axis. time must broadcast with the rest."
            ) from None
        rows = np.empty((*shape, 4))
        rows[..., :3], rows[..., 3] = places, times
        found = np.empty((*shape, 3))
        _velocities(self.packed, rows.reshape(-1, 4), found.reshape(-1, 3))
        return found

    def at_centre(self, time: ArrayLike) -> Floats:
        """The speed along x at the rotor's centre in m/s, at these times in s."""
        return self.velocity(np.zeros(3), time)[..., 0]

    def check_covers(self, places: Floats, start: float, end: float) -> None:
        """Refuse a run that leaves the field: from `start` to `end` s, by `places` [..., 3]."""
        first, last = self.span
        pattern, slack = self.turbulence, 1e-9 * max(abs(start), abs(end), 1.0)
        repeats = self.time is None and pattern is not None and pattern.periodic
        if pattern is not None and pattern.lead:  # TurbSim's usable time ends within its last step
            slack += pattern.step
        if not repeats and (start < first - slack or end > last + slack):
            raise InputError(
                f"The wind is too short: it lasts from {first:g} to {last:.6g} s, and the run from "
                f"{start:g} to {end:g} s. Shorten time, or make a longer wind."
            )
        if pattern is None:
            return
        rows, columns = pattern.velocity.shape[1:3]
        for axis, words, low, size in (
            (1, "across the wind", pattern.y, pattern.y_spacing * (columns - 1)),
            (2, "in height", pattern.z, pattern.z_spacing * (rows - 1)),
        ):
            least, most = places[..., axis].min(), places[..., axis].max()
            if least < low - _EDGE * size or most > low + (1 + _EDGE) * size:
                raise InputError(
                    f"The wind field is too small for this rotor: {words} it reaches from "
                    f"{low:.4g} to {low + size:.4g} m about the rotor's centre, and the blades "
                    f"from {least:.4g} to {most:.4g} m. Make a larger field."
                )


@inline
def level_at(wind: PackedWind, time: float) -> tuple[float, float]:
    """The series' speed and gust."""
    low, high = 0, wind.time.size - 1
    while high - low > 1:
        middle = (low + high) // 2
        if wind.time[middle] <= time:
            low = middle
        else:
            high = middle
    share = clip((time - wind.time[low]) / (wind.time[high] - wind.time[low] + 1e-300), 0.0, 1.0)
    speed = wind.speed[low] + share * (wind.speed[high] - wind.speed[low])
    return speed, wind.gust[low] + share * (wind.gust[high] - wind.gust[low])


@inline
def _profile(wind: PackedWind, z: float) -> float:
    """The mean wind at a height above the rotor's centre, over that at the centre."""
    return exp(wind.shear * log(max(1.0 + z / wind.hub_height, _LOWEST)))


_Cell = tuple[int, int, float]


@inline
def _cell(place: float, count: int) -> _Cell:
    """The grid lines on either side of a fractional index, and the share of the second."""
    held = clip(place, 0.0, count - 1.0)
    low = int(held)
    return low, min(low + 1, count - 1), held - low


@inline
def _in_plane(box: Any, plane: int, rows: _Cell, columns: _Cell) -> tuple[float, float, float]:
    t, up, over = uint64(plane), rows[2], columns[2]
    u = v = w = 0.0
    for row, column, weight in (
        (uint64(rows[0]), uint64(columns[0]), (1.0 - up) * (1.0 - over)),
        (uint64(rows[0]), uint64(columns[1]), (1.0 - up) * over),
        (uint64(rows[1]), uint64(columns[0]), up * (1.0 - over)),
        (uint64(rows[1]), uint64(columns[1]), up * over),
    ):
        u += weight * box[t, row, column, 0]
        v += weight * box[t, row, column, 1]
        w += weight * box[t, row, column, 2]
    return u, v, w


@inline
def _turbulence_at(
    pattern: Turbulence, x: float, y: float, z: float, time: float
) -> tuple[float, float, float]:
    """(T1) Linear between the eight nearest values, as in OpenFAST's InflowWind."""
    box = pattern.velocity
    planes = box.shape[0]
    # Products with reciprocals, which leave the callers' loops, are quicker than divisions.
    place = (time + pattern.lead - x * (1.0 / pattern.drift)) * (1.0 / pattern.step)
    if pattern.periodic:
        place -= planes * math.floor(place * (1.0 / planes))
        before = max(min(int(place), planes - 1), 0)
        after, late = before + 1 if before + 1 < planes else 0, place - before
    else:
        before, after, late = _cell(place, planes)
    rows = _cell((z - pattern.z) * (1.0 / pattern.z_spacing), box.shape[1])
    columns = _cell((y - pattern.y) * (1.0 / pattern.y_spacing), box.shape[2])
    u, v, w = _in_plane(box, before, rows, columns)
    next_u, next_v, next_w = _in_plane(box, after, rows, columns)
    return u + late * (next_u - u), v + late * (next_v - v), w + late * (next_w - w)


@inline
def velocity_at(
    wind: PackedWind, level: tuple[float, float], x: float, y: float, z: float, time: float
) -> tuple[float, float, float]:
    """`level` is `level_at` this time."""
    mean = level[0] * (_profile(wind, z) if wind.shear != 0.0 else 1.0) + level[1]
    if wind.turbulence.velocity.shape[0] == 1:
        return mean, 0.0, 0.0
    u, v, w = _turbulence_at(wind.turbulence, x, y, z, time)
    return mean + u, v, w


@entry
def _velocities(wind: PackedWind, rows: Floats, found: Floats) -> None:
    for i in range(len(rows)):
        x, y, z, time = rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]
        level = level_at(wind, time)
        found[i, 0], found[i, 1], found[i, 2] = velocity_at(wind, level, x, y, z, time)
