"""How a turbine is held within its limits: by its speed, by stall or by pitch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Bools, Floats, Ints
from aero.core.errors import InputError, did_you_mean
from aero.core.units import RPM
from aero.operation.drivetrain import Drivetrain, PwmGenerator
from aero.operation.tabulated import Tabulated
from aero.result.case import Case, evaluate, make_case
from aero.result.gusts import ATMOSPHERIC_LENGTH_SCALE
from aero.result.performance import Performance, performance, performance_fields
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor
from aero.solver.conditions import FLOW, SETTINGS
from aero.solver.contract import BETZ

HIGHEST_TSR = 20.0  # of any search
_FLOW = (*FLOW, *SETTINGS)

Residual = Callable[[Ints, Floats], Floats]
"""Takes some rows and their arguments, indexed [row, trial]. Its values should be of order 1."""

_ROOT_TOLERANCES = {"fatol": 1e-7, "xatol": 1e-7}

_INNER_TRIALS = np.linspace(0, 1, 6)  # across an allowed range, for a second hump of CP
_STALL_PATH = np.linspace(0, 1, 9)
_PITCH_PATH = np.array([90, 60, 45, 36, 30, 25, 20, 16, 13, 10, 8, 6, 4, 2, 1, 0.0])  # degrees
_FINE_PITCHES = np.array([0, 0.02, 1, 2, 3, 4, 6, 8, 11, 15, 20, 30])  # degrees above the least
_PITCH_TOLERANCE = {"xatol": 0.005}  # degrees
_RATED_WIND_STEPS = 5
_HIGHEST_RATED_WIND = 800.0  # m/s, for a rating that is never reached


class Points(NamedTuple):
    """Flat arrays. Each stage of a schedule changes the last three in place."""

    wind_speed: Floats
    ti: Floats
    rpm: Floats
    """NaN where the solver failed."""
    pitch: Floats
    state: NDArray[np.object_]

    def turning(self) -> Ints:
        return np.flatnonzero(self.rpm > 0)

    def take(self, rows: Ints) -> "Points":
        """A copy of some."""
        return Points._make(column[rows] for column in self)


class Aim(NamedTuple):
    """The optimum less `margin`, unless one of the others is given."""

    margin: float = 0.0
    tsr: float | None = None
    rpm: float | None = None
    duty: float | None = None

    @property
    def seeks_optimum(self) -> bool:
        return (self.tsr, self.rpm, self.duty) == (None, None, None)


@dataclass(frozen=True, eq=False)
class Turbine:
    """A rotor with its limits, drivetrain and flow: all that a schedule holds fixed."""

    rotor: Rotor
    limits: Limits
    drivetrain: Drivetrain | PwmGenerator
    pitch: float
    """Below rated power."""
    flow: Mapping[str, Any]
    """Keywords for `performance`."""
    aim: Aim = Aim()  # noqa: RUF009
    depth: float | None = None
    table: Tabulated | None = None
    """Stands in for the model in the search for set points."""

    def __post_init__(self) -> None:
        if not isinstance(self.limits, Limits):
            raise InputError("limits must be an aero.operation.Limits.")
        if not isinstance(self.drivetrain, Drivetrain | PwmGenerator):
            raise InputError("drivetrain must be a Drivetrain, such as Drivetrain(0.9).")
        for name, value in self.flow.items():
            if name not in _FLOW:
                raise InputError(f"There is no keyword {name!r}.{did_you_mean(name, _FLOW)}")
            if np.ndim(value):
                raise InputError(f"{name} must be one value. Only wind_speed and ti may vary.")

    @property
    def pitch_table(self) -> Floats:
        """Rows of wind speed and finest pitch; none unless the limits' table applies."""
        applies = self.limits.regulation == "pitch" and self.limits.peak_shaving is None
        return np.array(self.limits.min_pitch_table if applies else ())

    @property
    def gusts(self) -> bool:
        return bool(self.flow.get("gusts"))

    def without_gusts(self) -> "Turbine":
        """In a steady wind with the same small eddies."""
        if not self.gusts:
            return self
        scale = self.flow.get("length_scale") or ATMOSPHERIC_LENGTH_SCALE
        return replace(self, flow={**self.flow, "gusts": False, "length_scale": scale})

    def quick(self) -> "Turbine":
        """With a table for its searches, if it stands in gusts."""
        if self.table or not self.gusts:
            return self
        model = make_case(self.rotor, wind_speed=1.0, tsr=1.0, pitch=self.pitch, **self.flow).model
        return replace(self, table=Tabulated(model, self.pitch))

    @property
    def search_flow(self) -> Mapping[str, Any]:
        return {**self.flow, "model": self.table} if self.table else self.flow

    def rpm_at(self, tsr: ArrayLike, wind_speed: Floats) -> Floats:
        return np.multiply(tsr, wind_speed) * (RPM / self.rotor.radius)

    def wind_power(self, wind_speed: ArrayLike) -> Floats:
        """The power that CP is a share of."""
        density = self.rotor.fluid_for(self.flow.get("fluid")).density
        return 0.5 * density * self.rotor.area * np.power(wind_speed, 3)

    def solve(self, wind_speed: Floats, ti: Floats, rpm: Floats, pitch: ArrayLike) -> Performance:
        """For a search."""
        return performance(self.rotor, wind_speed, rpm=rpm, pitch=pitch, ti=ti, **self.search_flow)

    def case(self, points: Points) -> Case:
        """All points as they stand. One that has failed is at rest."""
        rpm, pitch = np.nan_to_num([points.rpm, points.pitch])
        wind, ti = points.wind_speed, points.ti
        return make_case(self.rotor, wind_speed=wind, ti=ti, rpm=rpm, pitch=pitch, **self.flow)

    def solve_points(self, points: Points) -> Performance:
        case = self.case(points)
        return Performance(**performance_fields(case, evaluate(case, case.points, case.gust_ti)))

    def trial(
        self, points: Points, rows: Ints, rpm: Floats | None = None, pitch: Floats | None = None
    ) -> Performance:
        """Some points at other speeds or pitches, indexed [row, trial]."""
        return self.solve(
            points.wind_speed[rows, None],
            points.ti[rows, None],
            points.rpm[rows, None] if rpm is None else rpm,
            points.pitch[rows, None] if pitch is None else pitch,
        )

    def electric(self, result: Performance) -> Floats:
        return self.drivetrain.electric_power(result.power, result.rpm)

    def allowed_speeds(self) -> Floats:
        """The closed ranges of rpm that the limits leave, indexed [range, end]."""
        low, top = self.limits.min_rpm or 0.0, self.limits.max_rpm or np.inf
        ranges = []
        for start, end in self.limits.avoid_rpm:
            if low <= min(start, top):
                ranges.append((low, min(start, top)))
            low = max(low, end)
        return np.array([*ranges, (low, top)] if low <= top else ranges, dtype=np.float64)


class Crossing(NamedTuple):
    root: Floats
    """NaN if there is none, or if the solver failed on the way to it."""
    absent: Bools
    """The residual stays above zero along the whole path."""
    scan: Floats
    """The residual at the nodes of the path."""


def first_crossing(residual: Residual, path: Floats, *, stop_short: bool = False) -> Crossing:
    """Where each row of `path` first takes the residual to zero or below.

    A row that begins there returns its first node. Isolated failed nodes are passed over.
    Where the residual jumps across zero, the root lies past the jump unless `stop_short`.
    """
    rows = np.arange(len(path))
    scan = residual(rows, path)
    crossed = scan <= 0
    after = crossed.argmax(axis=1)
    last_positive = np.maximum.accumulate(np.where(scan > 0, np.arange(path.shape[1]), -1), axis=1)
    before = last_positive[rows, after]
    root = np.where(crossed[:, 0], path[:, 0], np.nan)
    inner = rows[crossed.any(axis=1) & (before >= 0)]
    if inner.size:
        ends = path[inner, before[inner]], path[inner, after[inner]]
        root[inner] = _root(residual, inner, ends, stop_short)
    return Crossing(root, ~crossed.any(axis=1) & (scan[:, -1] > 0), scan)


def _root(residual: Residual, rows: Ints, ends: tuple[Floats, Floats], stop_short: bool) -> Floats:
    from scipy.optimize.elementwise import find_root

    bracket = np.minimum(*ends), np.maximum(*ends)
    found = find_root(_one_trial(residual), bracket, args=(rows,), tolerances=_ROOT_TOLERANCES)
    at_jump = np.where((found.f_bracket[0] > 0) == stop_short, *found.bracket)
    root = np.where(abs(found.f_x) <= _ROOT_TOLERANCES["fatol"], found.x, at_jump)
    return np.where(found.success & np.isfinite(found.f_bracket).all(axis=0), root, np.nan)


def _one_trial(residual: Residual) -> Callable[[Floats, Floats], Floats]:
    """The residual as SciPy's elementwise solvers call it."""
    return lambda x, rows: residual(rows.astype(np.int64), x[:, None])[:, 0]


def keep_within_limits(turbine: Turbine, points: Points, *, most_power: bool) -> None:
    """Move each forbidden speed to the allowed one of most power, or else to the nearest."""
    ranges = turbine.allowed_speeds()
    nearest = np.clip(points.rpm[:, None], ranges[:, 0], ranges[:, 1])
    distance = abs(nearest - points.rpm[:, None])
    rows = np.flatnonzero(distance.min(axis=1) > 0)
    if rows.size == 0:
        return
    wanted, chosen = points.rpm[rows], nearest[rows, distance[rows].argmin(axis=1)]
    if most_power:
        chosen = _most_power(turbine, points, rows, chosen)
    low, high = turbine.limits.min_rpm or 0.0, turbine.limits.max_rpm or np.inf
    points.state[rows] = np.select([wanted < low, wanted > high], ["min_rpm", "max_rpm"], "band")
    points.rpm[rows] = chosen


def _most_power(turbine: Turbine, points: Points, rows: Ints, nearest: Floats) -> Floats:
    ranges = turbine.allowed_speeds()
    fastest = turbine.rpm_at(HIGHEST_TSR, points.wind_speed[rows])[:, None]
    spans = [np.clip(fastest, low, high) - low for low, high in ranges]
    across = [low + span * _INNER_TRIALS for low, span in zip(ranges[:, 0], spans, strict=True)]
    trials = np.column_stack([nearest, *across])
    power = turbine.trial(points, rows, rpm=trials).power
    best = np.where(power > 0, power, -np.inf).argmax(axis=1)
    return np.where(np.isnan(power[:, 0]), nearest, trials[np.arange(rows.size), best])


def best_pitch(turbine: Turbine, points: Points, rows: Ints) -> None:
    """Pitch the given points toward feather as far as that raises their power.

    A rotor held at its lowest speed in a light wind runs far above its best tip-speed ratio, and
    brakes the air more than it should. A few degrees of pitch unload it.
    """
    from scipy.optimize.elementwise import find_minimum

    def lost_cp(some: Ints, pitch: Floats) -> Floats:
        return -turbine.trial(points, some, pitch=pitch).cp

    pitches = turbine.pitch + _FINE_PITCHES
    best = np.nan_to_num(lost_cp(rows, pitches[None]), nan=np.inf).argmin(axis=1)
    points.pitch[rows] = pitches[best]
    inner = (best > 0) & (best < pitches.size - 1)
    if inner.any():
        rows, best = rows[inner], best[inner]
        bracket = pitches[best - 1], pitches[best], pitches[best + 1]
        found = find_minimum(
            _one_trial(lost_cp), bracket, args=(rows,), tolerances=_PITCH_TOLERANCE
        )
        points.pitch[rows] = np.where(found.success, found.x, pitches[best])


def follow_pitch_table(turbine: Turbine, points: Points) -> None:
    """Raise the pitch to the finest that the controller allows in each wind."""
    if turbine.pitch_table.size:
        finest = np.interp(points.wind_speed, *turbine.pitch_table.T)
        raised = (finest > points.pitch) & (points.rpm > 0)
        points.pitch[raised] = finest[raised]
        points.state[raised & (points.state != "min_rpm")] = "peak_shaving"


def regulate_by_stall(turbine: Turbine, points: Points, rows: Ints, rated: float) -> None:
    """Slow the given points down until their electric power falls to `rated`."""
    ranges = turbine.allowed_speeds()
    lowest, start = ranges[0, 0], points.rpm[rows, None]

    def excess(some: Ints, rpm: Floats) -> Floats:
        return turbine.electric(turbine.trial(points, rows[some], rpm=rpm)) / rated - 1

    crossing = first_crossing(excess, lowest + (start - lowest) * (1 - _STALL_PATH))
    rpm = np.where(crossing.absent, lowest, crossing.root)
    below = np.maximum(np.searchsorted(ranges[:, 0], rpm, side="right") - 1, 0)
    points.rpm[rows] = np.minimum(rpm, ranges[below, 1])
    points.state[rows] = np.where(points.rpm[rows] < rpm, "band", "rated")


def regulate_by_pitch(
    turbine: Turbine,
    points: Points,
    power: Floats,
    rated: float,
    unregulated: Callable[[Floats, Floats], Points],
) -> None:
    """Above the rated wind, hold its rotor speed and pitch toward feather for `rated` power.

    Args:
        power: The electric power of `points`. It is lowered in place where thrust is shaved.
        unregulated: Gives the points of other winds and turbulence intensities.
    """
    levels, level = np.unique(points.ti, return_inverse=True)
    at_rated = rated_points(turbine, levels, rated, unregulated)
    above = (points.wind_speed > at_rated.wind_speed[level]) | (power > rated)
    rows = np.flatnonzero(above & (points.rpm > 0))
    points.rpm[rows] = np.minimum(points.rpm[rows], at_rated.rpm[level[rows]])
    if share := turbine.limits.peak_shaving:
        wind = np.minimum(at_rated.wind_speed, turbine.limits.cut_out or np.inf)
        peak = turbine.solve_points(unregulated(wind, levels)).thrust
        _shave_thrust(turbine, points, power, share * peak[level])
    rows = rows[points.rpm[rows] > 0]
    if rows.size == 0:
        return

    def shortfall(some: Ints, pitch: Floats) -> Floats:
        return 1 - turbine.electric(turbine.trial(points, rows[some], pitch=pitch)) / rated

    path = turbine.pitch + _PITCH_PATH
    crossing = first_crossing(shortfall, np.tile(path, (rows.size, 1)), stop_short=True)
    strongest = path[np.nan_to_num(crossing.scan, nan=np.inf).argmin(axis=1)]
    points.state[rows[crossing.root >= points.pitch[rows]]] = "rated"
    wanted = np.where(crossing.absent, strongest, crossing.root)
    points.pitch[rows] = np.maximum(wanted, points.pitch[rows])
    points.rpm[np.isnan(points.pitch)] = np.nan


def _shave_thrust(turbine: Turbine, points: Points, power: Floats, cap: Floats) -> None:
    """Pitch toward feather wherever the thrust exceeds `cap`, and bring `power` up to date."""
    points.rpm[np.isnan(cap) & (points.rpm > 0)] = np.nan
    if (rows := points.turning()).size:
        rows = rows[turbine.trial(points, rows).thrust[:, 0] > cap[rows]]
    if rows.size == 0:
        return

    def excess(some: Ints, pitch: Floats) -> Floats:
        return turbine.trial(points, rows[some], pitch=pitch).thrust / cap[rows[some], None] - 1

    pitch = first_crossing(excess, points.pitch[rows, None] + _PITCH_PATH[::-1]).root
    points.pitch[rows], points.state[rows] = pitch, "peak_shaving"
    points.rpm[rows[np.isnan(pitch)]] = np.nan
    power[rows] = turbine.electric(turbine.solve_points(points))[rows]


def rated_points(
    turbine: Turbine, ti: Floats, rated: float, unregulated: Callable[[Floats, Floats], Points]
) -> Points:
    """The point of rated power at each TI, approached from below as if P grew with U³."""
    wind = np.full(ti.size, np.cbrt(rated / (BETZ * turbine.wind_power(1.0))))
    fastest = np.zeros(ti.size)
    for _ in range(_RATED_WIND_STEPS):
        wind = np.minimum(wind, _HIGHEST_RATED_WIND)
        points = unregulated(wind, ti)
        power = turbine.electric(turbine.solve_points(points))
        fastest = np.fmax(fastest, np.where(power <= rated, points.rpm, 0.0))
        wind = wind * np.cbrt(rated / np.fmax(power, rated / 3))
    points = unregulated(np.minimum(wind, _HIGHEST_RATED_WIND), ti)
    # A rotor that stalls short of its rating ends in a storm, where a crawl may be its best speed.
    np.maximum(points.rpm, fastest, out=points.rpm)
    return points
