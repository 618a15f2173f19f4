"""The whole rotor at one operating point: the wind at each element, and the sum of the loads.

Speeds are over the wind speed. Azimuth 0 is a blade pointing up, and the rotor turns clockwise
seen from upwind. Positive cone leans the blades upwind, positive tilt lifts the upwind end of
the shaft, and positive yaw turns the nacelle anticlockwise seen from above.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.jit import entry, inline, kernel, uint64
from aero.core.numerics import atan2, clip, log, sincos, wrap_angle
from aero.hawt.blade import blended, stall_delay
from aero.hawt.inflow import WIDTH, Momentum, solve_inflow
from aero.hawt.tower import wind_at
from aero.hawt.unsteady import add_dynamic_stall
from aero.rotor.horizontal import HorizontalRotor
from aero.section.lookup import read_only_row
from aero.section.stall import Stall
from aero.section.tables import Tables
from aero.solver import Flag
from aero.solver.blockage import open_speed_ratio
from aero.solver.momentum import HighThrust

DISC = np.dtype(
    [
        ("blades", "f8"),
        ("radius", "f8"),
        ("area", "f8"),
        ("hub_height", "f8"),
        ("sin_tilt", "f8"),
        ("cos_tilt", "f8"),
        ("onset", "f8"),  # with `stopped`, a HighThrust
        ("stopped", "f8"),
        ("scaled", "f8"),  # as in Momentum, like the next three
        ("swirl", "f8"),
        ("drag", "f8"),
        ("polars", "i8"),
        ("own_turbulence", "f8"),
        ("tower_cd", "f8"),
        ("skewed_wake", "?"),
        ("blockage", "?"),
        ("sensitive", "?"),  # whether any section's coefficients depend on its speed
        ("flags", "i8"),  # those that hold at every point
    ],
    align=True,
)

_SPEED_TOLERANCE = 1e-4  # relative. It touches only the induction: loads take the final speed.
_RATIO_TOLERANCE = 1e-6
_SPEED_PASSES = 8  # then Re is held, so that an element on the edge of stall cannot flip for ever
_MOST_PASSES = 60
_LEAST_THROUGH = 0.5  # a turbulent wake leaves with the wind, and is skewed no further
_NOT_CONVERGED = int(Flag.NOT_CONVERGED)

_MATTERS = 0.1  # the share of the blade, weighted by W²·c·r, that may lie outside its polars
_MOST_INDUCTION = 0.5  # over the disc; momentum theory would stop the far wake here

# A margin round the cases in docs/validation.md
_MOST_SOLIDITY = 0.2
LEAST_RE = 5e4
MOST_TI = 0.3
MOST_TSR = 14.0
MOST_BLOCKAGE = 0.2
LEAST_ALIGNMENT = math.cos(math.radians(30.0)) - 1e-9


class Setup(NamedTuple):
    tables: Tables
    disc: Any
    stations: Records
    azimuths: Floats
    """Rows of sine and cosine."""
    places: Records
    """Of each element beside the tower. Empty without one."""


class Wind(NamedTuple):
    """The wind's direction in the rotor's frame."""

    along: float
    up: float
    right: float
    cos_yaw: float
    cross: float
    """The part along the rotor plane, or 0 if the model leaves the wake unskewed."""


class Forces(NamedTuple):
    cq: float
    ct: float
    cy: float


@inline
def _own_azimuth(setup: Setup, turn: int, station: Any) -> tuple[float, float]:
    """Its sine and cosine for a station, which sweep puts behind the blade's pitch axis."""
    sin, cos = setup.azimuths[turn, 0], setup.azimuths[turn, 1]
    return (
        sin * station.cos_lag - cos * station.sin_lag,
        cos * station.cos_lag + sin * station.sin_lag,
    )


@inline
def _fill(setup: Setup, point: Any, wind: Wind, ratio: float, elements: Records) -> None:
    """The undisturbed flow at each element, with the wind `ratio` times faster for blockage."""
    disc, count = setup.disc, setup.stations.size
    spin = point.tsr / disc.radius
    if elements.size == count:
        for index in range(count):
            station, element = setup.stations[index], elements[index]
            element.axial, element.tangential = ratio * station.cos_cone, spin * station.arm
        return
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = setup.stations[index], elements[turn * count + index]
            sin, cos = _own_azimuth(setup, turn, station)
            speed, level, right = ratio, wind.cos_yaw, wind.right
            if point.shear != 0.0:
                rise = station.arm * cos * disc.cos_tilt + station.upwind * disc.sin_tilt
                speed *= (1.0 + rise / disc.hub_height) ** point.shear
            if setup.places.size:
                level, right = wind_at(
                    setup.places[turn * count + index], disc.tower_cd, level, right
                )
            along, up = level * disc.cos_tilt, level * disc.sin_tilt
            outward = up * cos + right * sin
            element.axial = speed * (along * station.cos_cone + outward * station.sin_cone)
            element.tangential = speed * (up * sin - right * cos) + spin * station.arm


@inline
def _start(setup: Setup, point: Any, elements: Records) -> None:
    """Readies a point's elements for their first solve."""
    count, wind = setup.stations.size, _wind(setup.disc, point)
    alignment = abs(wind.along) if setup.disc.skewed_wake else 1.0
    _fill(setup, point, wind, 1.0, elements)
    for turn in range(elements.size // count):
        for index in range(count):
            element = elements[turn * count + index]
            element.station = index
            element.setting = setup.stations[index].twist + point.pitch
            element.solidity = setup.stations[index].solidity * alignment
            element.phi = math.nan
            element.speed = math.sqrt(element.axial**2 + element.tangential**2) + 1e-12
            element.log_re = element.ti = element.delay = 0.0
    if setup.disc.sensitive:
        _follow_speed(setup, point, elements)


@kernel
def _follow_speed(setup: Setup, point: Any, elements: Records) -> float:
    """Sets all that depends on an element's own speed. Gives the largest relative change."""
    disc, change = setup.disc, 0.0
    for element in elements:
        station = setup.stations[element.station]
        log_re = log(element.speed * station.chord * point.wind_speed / point.viscosity)
        change = max(change, abs(log_re - element.log_re))
        element.log_re = log_re
        element.ti = math.sqrt((point.ti / element.speed) ** 2 + disc.own_turbulence**2)
        element.delay = stall_delay(
            station, point.tsr * station.radius / disc.radius, element.speed
        )
    return change


@inline
def _mean_induction(setup: Setup, elements: Records) -> float:
    induced = undisturbed = 0.0
    for element in elements:
        station = setup.stations[element.station]
        area = station.radius * station.length
        induced += area * (element.axial - element.through) * math.copysign(1.0, element.axial)
        undisturbed += area * abs(element.axial)
    return induced / (undisturbed + 1e-300)


@inline
def _skew(setup: Setup, wind: Wind, elements: Records) -> None:
    """Coleman's wake: induction grows toward the side that the wake is blown to."""
    through = abs(wind.along) * clip(
        1.0 - _mean_induction(setup, elements), _LEAST_THROUGH, math.inf
    )
    # tan(χ/2) over the wind in the plane, for a wake at χ to the shaft
    gradient = 1.0 / (through + math.sqrt(through**2 + wind.cross**2))
    count = setup.stations.size
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = setup.stations[index], elements[turn * count + index]
            sin, cos = _own_azimuth(setup, turn, station)
            outward = wind.right * sin + wind.up * cos
            share = gradient * outward * station.radius / setup.disc.radius
            element.through -= share * (element.axial - element.through)
            element.phi = atan2(element.through, element.around)
            if element.speed > 0.0:
                element.speed = math.sqrt(element.through**2 + element.around**2)


@kernel
def _read_polars(setup: Setup, elements: Records) -> None:
    """Sets each element's angle of attack and its steady coefficients."""
    tables = setup.tables
    for element in elements:
        station = setup.stations[element.station]
        element.alpha = wrap_angle(element.phi - element.setting)
        if station.only_row >= 0:
            layout = tables.layouts[uint64(station.only_row)]
            cl, cd, cm, _ = read_only_row(tables, layout, element.alpha)
        else:
            cl, cd, cm, _ = blended(tables, uint64(0), station, element, element.alpha)
        element.cl, element.cd, element.cm = cl, cd, cm


@kernel
def _load(setup: Setup, wind: Wind, elements: Records) -> Forces:
    """Sets each element's forces, and sums them."""
    disc, count = setup.disc, setup.stations.size
    torque = thrust = up = left = 0.0
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = setup.stations[index], elements[turn * count + index]
            scale, cl, cd = element.speed * station.chord, element.cl, element.cd
            element.normal = scale * (cl * element.around + cd * element.through)
            element.driving = scale * (cl * element.through - cd * element.around)
            normal, driving = element.normal * station.length, element.driving * station.length
            torque += driving * station.arm
            thrust += normal * station.cos_cone
            if elements.size > count:  # otherwise one azimuth stands for all, and these cancel
                sin, cos = _own_azimuth(setup, turn, station)
                up += normal * station.sin_cone * cos - driving * sin
                left -= normal * station.sin_cone * sin + driving * cos
    lateral = (thrust * disc.cos_tilt + up * disc.sin_tilt) * wind.right + left * wind.cos_yaw
    scale = disc.blades * count / (elements.size * disc.area)
    return Forces(scale * torque / disc.radius, scale * thrust, scale * lateral)


@inline
def _next_ratio(ratio: float, error: float, last_ratio: float, last_error: float) -> float:
    """A secant step on error = wanted − ratio, never much longer than plain substitution."""
    slope = (last_error - error) / (ratio - last_ratio) if ratio != last_ratio else 1.0
    return ratio + error / clip(slope, 0.5, 20.0)


@inline
def _wind(disc: Any, point: Any) -> Wind:
    sin, cos = sincos(point.yaw)
    up = cos * disc.sin_tilt
    cross = math.sqrt(up * up + sin * sin) if disc.skewed_wake else 0.0
    return Wind(cos * disc.cos_tilt, up, sin, cos, cross)


@inline
def _element_count(setup: Setup, point: Any) -> int:
    """In axisymmetric flow one azimuth stands for all."""
    even_wind = point.yaw == 0.0 and point.shear == 0.0
    symmetric = even_wind and setup.disc.sin_tilt == 0.0 and setup.places.size == 0
    return setup.stations.size * (1 if symmetric else len(setup.azimuths))


@inline
def _momentum(disc: Any) -> Momentum:
    law = HighThrust(disc.onset, disc.stopped)
    return Momentum(law, disc.scaled, disc.swirl, disc.drag, disc.polars)


@inline
def _settle(setup: Setup, point: Any, wind: Wind, elements: Records, lanes: Any) -> None:
    """Solves again until each element's speed and the blockage agree with the solution."""
    ratio = last_ratio = 1.0
    error = last_error = 0.0
    for done in range(_MOST_PASSES):
        change = 0.0
        if setup.disc.sensitive and done < _SPEED_PASSES:
            change = _follow_speed(setup, point, elements)
        if setup.disc.blockage and point.blockage > 0.0:
            _read_polars(setup, elements)
            thrust = _load(setup, wind, elements).ct * wind.along
            error = open_speed_ratio(thrust / ratio**2, point.blockage) - ratio
        if change < _SPEED_TOLERANCE and abs(error) < _RATIO_TOLERANCE:
            if wind.cross > 0.0:
                _skew(setup, wind, elements)
                _follow_speed(setup, point, elements)
            return
        ratio, last_ratio = _next_ratio(ratio, error, last_ratio, last_error), ratio
        last_error = error
        _fill(setup, point, wind, ratio, elements)
        solve_inflow(setup.tables, setup.stations, elements, lanes, _momentum(setup.disc))
    elements[0].speed = math.nan  # fails the point


@inline
def _is_solved(elements: Records) -> bool:
    total = 0.0
    for element in elements:
        total += element.speed
    return math.isfinite(total)


@inline
def _report(
    setup: Setup, point: Any, wind: Wind, elements: Records, forces: Forces, outcome: Any
) -> None:
    if math.isfinite(forces.cq + forces.ct):
        outcome.cq, outcome.ct, outcome.cy = forces
        induction = _mean_induction(setup, elements)
        outcome.flags = setup.disc.flags | flags_of(
            setup.tables, setup.stations, point, elements, induction, wind.along
        )
    else:
        outcome.cq = outcome.ct = outcome.cy = math.nan
        outcome.flags = _NOT_CONVERGED


@entry
def solve_points(
    layouts: Records,
    values: Floats,
    knots: Floats,
    buckets: Any,
    disc: Records,
    stations: Records,
    azimuths: Floats,
    places: Records,
    stall_constants: Floats,
    stall_code: Ints,
    paths: Records,
    points: Records,
    elements: Records,
    lanes: Records,
    outcomes: Records,
) -> None:
    """Fills `outcomes`. A single point's loads stay in `elements`, of at least WIDTH entries.

    The first four arguments are a `Tables`: Numba reads plain arrays much faster than tuples.
    Likewise `stall_constants` and `stall_code` are a `Stall`. Without a record in `paths`,
    sections are steady.
    """
    tables = Tables(layouts, values, knots, buckets)
    setup = Setup(tables, disc[0], stations, azimuths, places)
    first = 0
    while first < points.size:
        # Points with few elements share their first solve, which fills the lanes better.
        last = end = 0
        for last in range(first, points.size):
            begin, end = end, end + _element_count(setup, points[last])
            _start(setup, points[last], elements[begin:end])
            if last + 1 < points.size and end + _element_count(setup, points[last + 1]) > WIDTH:
                break
        solve_inflow(setup.tables, stations, elements[:end], lanes[0], _momentum(setup.disc))
        end = 0
        for index in range(first, last + 1):
            begin, end = end, end + _element_count(setup, points[index])
            point, own = points[index], elements[begin:end]
            wind = _wind(setup.disc, point)
            if setup.disc.sensitive or wind.cross > 0.0 or point.blockage > 0.0:
                _settle(setup, point, wind, own, lanes[0])
            _read_polars(setup, own)
            if paths.size and own.size > stations.size and _is_solved(own):
                stall = Stall(stall_constants, stall_code[0], stall_code[1], stall_code[2])
                spin = point.tsr / setup.disc.radius
                add_dynamic_stall(setup.tables, stall, stations, own, spin, paths[0])
            _report(setup, point, wind, own, _load(setup, wind, own), outcomes[index])
        first = last + 1


def rotor_flags(rotor: HorizontalRotor) -> int:
    return Flag.SOLIDITY_NOT_VALIDATED.value if rotor.solidity > _MOST_SOLIDITY else 0


@inline
def _outside(layout: Any, re: float, alpha: float, weight: float) -> tuple[float, float]:
    return (
        weight if (re < layout.least_re) | (re > layout.most_re) else 0.0,
        weight if (alpha < layout.least_alpha) | (alpha > layout.most_alpha) else 0.0,
    )


@inline
def flags_of(
    tables: Tables,
    stations: Records,
    point: Any,
    elements: Records,
    induction: float,
    alignment: float,
) -> int:
    """`alignment` is the cosine of the angle between wind and shaft."""
    total = mean_re = re_outside = alpha_outside = 0.0
    unit_re = point.wind_speed / point.viscosity
    for element in elements:
        station = stations[element.station]
        weight = element.speed**2 * station.chord * station.radius * station.length
        re = element.speed * station.chord * unit_re
        inner = _outside(tables.layouts[station.inner], re, element.alpha, 1.0 - station.blend)
        outer = _outside(tables.layouts[station.outer], re, element.alpha, station.blend)
        total += weight
        mean_re += weight * re
        re_outside += weight * (inner[0] + outer[0])
        alpha_outside += weight * (inner[1] + outer[1])
    return (
        Flag.RE_OUTSIDE_POLAR.value * (re_outside > _MATTERS * total)
        | Flag.ALPHA_OUTSIDE_POLAR.value * (alpha_outside > _MATTERS * total)
        | Flag.HIGH_LOADING.value * (induction > _MOST_INDUCTION)
        | Flag.RE_NOT_VALIDATED.value * (mean_re < LEAST_RE * total)
        | Flag.TI_NOT_VALIDATED.value * (point.ti > MOST_TI)
        | Flag.TSR_NOT_VALIDATED.value * (point.tsr > MOST_TSR)
        | Flag.BLOCKAGE_NOT_VALIDATED.value * (point.blockage > MOST_BLOCKAGE)
        | Flag.YAW_NOT_VALIDATED.value * (alignment < LEAST_ALIGNMENT)
    )
