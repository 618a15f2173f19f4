"""A turbine with a rated power in gusts: each gust is held to the rating, not only their mean.

The rotor keeps the speed and pitch of the mean wind, but never more than those of the rated wind.
A gust that would then give too much is regulated as a steady wind of its speed is.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Bools, Floats, Ints, Records
from aero.operation.regulation import Points, Turbine, first_crossing, rated_points
from aero.result import gusts
from aero.result.case import Case, evaluate
from aero.result.performance import Performance, performance_fields
from aero.solver import Flag

# ln of the wind over the rated wind. Thrust falls fastest just above it.
_LADDER = np.array([0, 0.02, 0.05, 0.1, 0.17, 0.26, 0.38, 0.52, 0.7, 0.9, 1.15, 1.45, 2.0])
_FIRST_SHAVED = 0.5  # of the rated wind: below, the thrust is a quarter of its peak
_TAKEOVER = 0.1  # the excess of power over which the loads go over to the regulated ones
_OFTEN = 0.05  # of the time
OVER_RATED = 1.001


class Held(NamedTuple):
    """How each point of a schedule runs through its gusts."""

    points: Points
    """The speed and pitch that are kept while the power is below the rating."""
    set_rpm: Floats
    """The speed in the mean wind itself, before a PWM generator has had its say."""
    rated_wind: Floats
    regulated: dict[str, Floats]
    """Steady power, thrust and lateral force above the rated wind, indexed [point, rung]."""


def regulate(
    turbine: Turbine,
    points: Points,
    rated: float,
    unregulated: Callable[[Floats, Floats], Points],
    regulated: Callable[[Floats, Floats], Points],
) -> Held:
    """Move `points` to the set points of their mean winds.

    Args:
        unregulated: Gives the points of steady winds and turbulence intensities, without a rating.
        regulated: The same with it.
    """
    steady, wind, turning = turbine.without_gusts(), points.wind_speed, points.rpm > 0
    levels, level = np.unique(points.ti, return_inverse=True)
    at_rated = rated_points(steady, levels, rated, unregulated)
    rated_wind = at_rated.wind_speed[level]
    strongest = wind * (1 + gusts.NODES[-1] * points.ti) / rated_wind
    reach = np.log(strongest[turning].max(initial=1))
    rungs = np.outer(at_rated.wind_speed, np.exp(_LADDER[: np.searchsorted(_LADDER, reach) + 2]))
    shaves = bool(turbine.limits.peak_shaving) and turbine.limits.regulation == "pitch"
    own = np.flatnonzero(turning & (wind > rated_wind * (_FIRST_SHAVED if shaves else 1)))
    found = regulated(
        np.append(wind[own], rungs), np.append(points.ti[own], np.repeat(levels, rungs.shape[1]))
    )
    means, ladder = found.take(np.arange(own.size)), found.take(own.size + np.arange(rungs.size))

    slowed = points.rpm > at_rated.rpm[level]
    points.rpm[slowed], points.state[slowed] = at_rated.rpm[level][slowed], "rated"
    held = points.take(np.arange(wind.size))
    above = turning & (wind > rated_wind)
    held.pitch[above] = (ladder.pitch[:: rungs.shape[1]] if shaves else at_rated.pitch)[level][
        above
    ]
    shaved = ~above[own] & (means.state == "peak_shaving")
    held.pitch[own[shaved]] = means.pitch[shaved]
    points.rpm[above] = means.rpm[above[own]]
    taken = shaved | above[own]
    points.pitch[own[taken]], points.state[own[taken]] = means.pitch[taken], means.state[taken]

    solved = steady.solve_points(ladder)
    power = np.where(ladder.state == "rated", rated, steady.electric(solved))
    if turbine.limits.regulation == "stall":  # a rotor at its lowest speed may still give too much
        stuck = ladder.rpm <= turbine.allowed_speeds()[0, 0]
        power = np.where(stuck, steady.electric(solved), power)
    columns = {"power": power, "thrust": solved.thrust, "lateral_force": solved.lateral_force}
    by_point = {
        name: np.where(np.isnan(ladder.rpm), np.nan, column).reshape(rungs.shape)[level]
        for name, column in columns.items()
    }
    return Held(held, points.rpm.copy(), rated_wind, by_point)


def solve(
    turbine: Turbine, points: Points, held: Held | None, rated: float
) -> tuple[Performance, Bools]:
    """(O2) The means over the gusts, and where gusts often exceed a rating that cannot be held.

    Args:
        held: None for a turbine that does not regulate. Its excess power is left out all the same.
    """
    case = turbine.case(points)
    assert case.gust_ti is not None
    kept = case
    if held:
        as_set = points.rpm == held.set_rpm
        rpm, pitch = np.where(as_set, held.points[2:4], points[2:4])
        kept = turbine.case(points._replace(rpm=rpm, pitch=pitch))
    ratios = gusts.speed_ratios(case.gust_ti)
    winds = points.wind_speed[:, None] * ratios
    nodes = evaluate(case, gusts.at_nodes(kept.points, case.gust_ti), None).reshape(winds.shape)
    flags = _flags_at_set_points(case, kept, nodes)

    force = turbine.wind_power(winds) / winds
    power_of_cq = force * points.wind_speed[:, None]  # at λ 1 on the mean wind
    most = _shaft_rating(turbine, case.given["rpm"], rated)[:, None]
    load = nodes["cq"] * power_of_cq * kept.points["tsr"][:, None] / most  # 1 at the rating
    excess = load > OVER_RATED
    if held:
        steady = {name: _at(winds, held.rated_wind, v) for name, v in held.regulated.items()}
        # Far above the rated wind a rotor regulates even where its kept speed would stall it.
        spread = np.maximum(case.gust_ti * held.rated_wind, 1e-9)
        always = np.clip((points.wind_speed - held.rated_wind) / spread, 0, 1) * as_set
        always = always[:, None] * (winds > held.rated_wind[:, None])
        share = np.maximum(always, np.clip((load - 1) / _TAKEOVER, 0, 1) * as_set[:, None])
        load = _blend(np.minimum(load, 1), np.minimum(steady["power"] / rated, 1), always)
        nodes["ct"] = _blend(nodes["ct"], steady["thrust"] / force, share)
        nodes["cy"] = _blend(nodes["cy"], steady["lateral_force"] / force, share)
        excess &= (steady["power"] > OVER_RATED * rated) | ~as_set[:, None]
    turning = case.points["tsr"] > 0
    full = most[turning] / (power_of_cq * case.points["tsr"][:, None])[turning]
    nodes["cq"][turning] = np.minimum(load[turning], 1) * full
    nodes["flags"] = np.isnan(nodes["cq"] + nodes["ct"]) * Flag.NOT_CONVERGED.value
    outcomes = gusts.average(nodes, case.gust_ti)
    outcomes["flags"] |= flags & ~Flag.NOT_CONVERGED.value
    return Performance(**performance_fields(case, outcomes)), excess @ gusts.WEIGHTS > _OFTEN


def _flags_at_set_points(case: Case, kept: Case, nodes: Records) -> Ints:
    """Those that `aero.performance` gives there. `nodes` are the gusts of `kept`."""
    assert case.gust_ti is not None
    flags = gusts.average(nodes, case.gust_ti)["flags"]
    if (moved := case.points != kept.points).any():
        flags[moved] = evaluate(case, case.points[moved], case.gust_ti[moved])["flags"]
    return flags


def _shaft_rating(turbine: Turbine, rpm: Floats, rated: float) -> Floats:
    """The rotor's power that gives the rated electric power."""

    def shortfall(rows: Ints, power: Floats) -> Floats:
        return 1 - turbine.drivetrain.electric_power(power, rpm[rows, None]) / rated

    path = np.tile(rated * np.array([1, 2, 10, 1e6]), (rpm.size, 1))
    return np.nan_to_num(first_crossing(shortfall, path).root, nan=path[0, -1])


def _at(winds: Floats, rated_wind: Floats, ladder: Floats) -> Floats:
    """Each point's ladder at its own gusts."""
    count = ladder.shape[1]
    place = np.interp(np.log(winds / rated_wind[:, None]), _LADDER[:count], np.arange(count))
    below = np.minimum(place.astype(np.int64), count - 2)
    low, high = (np.take_along_axis(ladder, below + step, axis=1) for step in (0, 1))
    return np.asarray(low + (place - below) * (high - low))


def _blend(kept: Floats, regulated: Floats, share: Floats) -> Floats:
    """What has no share may have failed."""
    return np.select([share == 0, share == 1], [kept, regulated], kept + share * (regulated - kept))
