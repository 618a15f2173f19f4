"""The whole rotor at one operating point: the wind at each element, and the sum of the loads."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import clip, sincos
from aero.hawt.balance import Momentum
from aero.hawt.element import (
    Station,
    follow_speed,
    own_azimuth,
    set_coefficients,
    set_forces,
    skew,
    skew_gradient,
    undisturbed_flow,
)
from aero.hawt.inflow import WIDTH, solve_inflow
from aero.hawt.tower import wind_at
from aero.hawt.unsteady import add_dynamic_stall
from aero.section.stall import Stall
from aero.section.tables import Tables
from aero.solver import Flag
from aero.solver.blockage import open_speed_ratio
from aero.solver.momentum import HighThrust
from aero.solver.validity import OUTSIDE_POLAR

SETTINGS = np.dtype(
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
    ],
    align=True,
)

_SPEED_TOLERANCE = 1e-4  # relative. It touches only the induction: loads take the final speed.
_RATIO_TOLERANCE = 1e-6
_SPEED_PASSES = 8  # then Re is held, so that an element on the edge of stall cannot flip for ever
_MOST_PASSES = 60
_NOT_CONVERGED, _HIGH_LOADING = int(Flag.NOT_CONVERGED), int(Flag.HIGH_LOADING)
_RE_OUTSIDE, _ALPHA_OUTSIDE = int(Flag.RE_OUTSIDE_POLAR), int(Flag.ALPHA_OUTSIDE_POLAR)
_RE_SHARE, _ALPHA_SHARE = OUTSIDE_POLAR["hawt"]
_MOST_INDUCTION = 0.5  # over the disc; momentum theory would stop the far wake here


class Disc(NamedTuple):
    tables: Tables
    settings: Any
    """A `SETTINGS` record."""
    stations: Records
    azimuths: Floats
    """Rows of sine and cosine."""
    places: Records
    """Of each element beside the tower. Empty without one."""


class WindDirection(NamedTuple):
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
def _azimuth_of(disc: Disc, turn: int, station: Station) -> tuple[float, float]:
    return own_azimuth(station, disc.azimuths[turn, 0], disc.azimuths[turn, 1])


@kernel
def _meet_wind(
    disc: Disc, point: Any, wind: WindDirection, ratio: float, elements: Records
) -> None:
    """The undisturbed flow at each element, with the wind `ratio` times faster for blockage."""
    settings, count = disc.settings, disc.stations.size
    spin = point.tsr / settings.radius
    if elements.size == count:
        for index in range(count):
            station, element = disc.stations[index], elements[index]
            element.axial, element.tangential = ratio * station.cos_cone, spin * station.arm
        return
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = disc.stations[index], elements[turn * count + index]
            sin, cos = _azimuth_of(disc, turn, station)
            speed, level, right = ratio, wind.cos_yaw, wind.right
            if point.shear != 0.0:
                rise = station.arm * cos * settings.cos_tilt + station.upwind * settings.sin_tilt
                speed *= (1.0 + rise / settings.hub_height) ** point.shear
            if disc.places.size:
                place = disc.places[turn * count + index]
                level, right = wind_at(place, settings.tower_cd, level, right)
            along, up = speed * level * settings.cos_tilt, speed * level * settings.sin_tilt
            element.axial, element.tangential = undisturbed_flow(
                station, along, up, speed * right, sin, cos, spin
            )


@inline
def _start(disc: Disc, point: Any, elements: Records) -> None:
    """Readies a point's elements for their first solve."""
    count, wind = disc.stations.size, _direction(disc.settings, point)
    alignment = abs(wind.along) if disc.settings.skewed_wake else 1.0
    _meet_wind(disc, point, wind, 1.0, elements)
    for turn in range(elements.size // count):
        for index in range(count):
            element = elements[turn * count + index]
            element.station = index
            element.setting = disc.stations[index].twist + point.pitch
            element.solidity = disc.stations[index].solidity * alignment
            element.phi = math.nan
            element.speed = math.sqrt(element.axial**2 + element.tangential**2) + 1e-12
            element.log_re = element.ti = element.delay = 0.0
    if disc.settings.sensitive:
        _follow_speed(disc, point, elements)


@kernel
def _follow_speed(disc: Disc, point: Any, elements: Records) -> float:
    """Sets all that depends on an element's own speed. Gives the largest relative change."""
    settings, change = disc.settings, 0.0
    unit_re, spin = point.wind_speed / point.viscosity, point.tsr / settings.radius
    for element in elements:
        station, before = disc.stations[element.station], element.log_re
        follow_speed(element, station, unit_re, point.ti, settings.own_turbulence, spin)
        change = max(change, abs(element.log_re - before))
    return change


@inline
def mean_induction(stations: Records, elements: Records) -> float:
    """Over the area of the disc."""
    induced = undisturbed = 0.0
    for element in elements:
        station = stations[element.station]
        area = station.radius * station.length
        induced += area * (element.axial - element.through) * math.copysign(1.0, element.axial)
        undisturbed += area * abs(element.axial)
    return induced / (undisturbed + 1e-300)


@inline
def _skew(disc: Disc, wind: WindDirection, elements: Records) -> None:
    gradient = skew_gradient(wind.along, wind.cross, mean_induction(disc.stations, elements))
    count = disc.stations.size
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = disc.stations[index], elements[turn * count + index]
            sin, cos = _azimuth_of(disc, turn, station)
            outward = wind.right * sin + wind.up * cos
            skew(element, gradient * outward * station.radius / disc.settings.radius)


@kernel
def _read_polars(disc: Disc, elements: Records) -> None:
    for element in elements:
        set_coefficients(disc.tables, disc.stations[element.station], element)


@kernel
def _load(disc: Disc, wind: WindDirection, elements: Records) -> Forces:
    """Sets each element's forces, and sums them."""
    settings, count = disc.settings, disc.stations.size
    torque = thrust = up = left = 0.0
    for turn in range(elements.size // count):
        for index in range(count):
            station, element = disc.stations[index], elements[turn * count + index]
            set_forces(station, element)
            normal, driving = element.normal * station.length, element.driving * station.length
            torque += driving * station.arm
            thrust += normal * station.cos_cone
            if elements.size > count:  # otherwise one azimuth stands for all, and these cancel
                sin, cos = _azimuth_of(disc, turn, station)
                up += normal * station.sin_cone * cos - driving * sin
                left -= normal * station.sin_cone * sin + driving * cos
    lateral = (
        thrust * settings.cos_tilt + up * settings.sin_tilt
    ) * wind.right + left * wind.cos_yaw
    scale = settings.blades * count / (elements.size * settings.area)
    return Forces(scale * torque / settings.radius, scale * thrust, scale * lateral)


@inline
def _next_ratio(ratio: float, error: float, last_ratio: float, last_error: float) -> float:
    """A secant step on error = wanted − ratio, never much longer than plain substitution."""
    slope = (last_error - error) / (ratio - last_ratio) if ratio != last_ratio else 1.0
    return ratio + error / clip(slope, 0.5, 20.0)


@inline
def _direction(settings: Any, point: Any) -> WindDirection:
    sin, cos = sincos(point.yaw)
    up = cos * settings.sin_tilt
    cross = math.sqrt(up * up + sin * sin) if settings.skewed_wake else 0.0
    return WindDirection(cos * settings.cos_tilt, up, sin, cos, cross)


@inline
def _element_count(disc: Disc, point: Any) -> int:
    """In axisymmetric flow one azimuth stands for all."""
    even_wind = point.yaw == 0.0 and point.shear == 0.0
    symmetric = even_wind and disc.settings.sin_tilt == 0.0 and disc.places.size == 0
    return disc.stations.size * (1 if symmetric else len(disc.azimuths))


@inline
def momentum_of(settings: Any) -> Momentum:
    law = HighThrust(settings.onset, settings.stopped)
    return Momentum(law, settings.scaled, settings.swirl, settings.drag, settings.polars)


@inline
def _settle(disc: Disc, point: Any, wind: WindDirection, elements: Records, lanes: Any) -> None:
    """Solves again until each element's speed and the blockage agree with the solution."""
    ratio = last_ratio = 1.0
    error = last_error = 0.0
    for done in range(_MOST_PASSES):
        change = 0.0
        if disc.settings.sensitive and done < _SPEED_PASSES:
            change = _follow_speed(disc, point, elements)
        if disc.settings.blockage and point.blockage > 0.0:
            _read_polars(disc, elements)
            thrust = _load(disc, wind, elements).ct * wind.along
            error = open_speed_ratio(thrust / ratio**2, point.blockage) - ratio
        if change < _SPEED_TOLERANCE and abs(error) < _RATIO_TOLERANCE:
            if wind.cross > 0.0:
                _skew(disc, wind, elements)
                _follow_speed(disc, point, elements)
            return
        ratio, last_ratio = _next_ratio(ratio, error, last_ratio, last_error), ratio
        last_error = error
        _meet_wind(disc, point, wind, ratio, elements)
        solve_inflow(disc.tables, disc.stations, elements, lanes, momentum_of(disc.settings))
    elements[0].speed = math.nan  # fails the point


@inline
def _is_solved(elements: Records) -> bool:
    total = 0.0
    for element in elements:
        total += element.speed
    return math.isfinite(total)


@inline
def _report(disc: Disc, point: Any, elements: Records, forces: Forces, outcome: Any) -> None:
    if math.isfinite(forces.cq + forces.ct):
        outcome.cq, outcome.ct, outcome.cy = forces
        outcome.flags = flags_of(disc.tables, disc.stations, point, elements)
    else:
        outcome.cq = outcome.ct = outcome.cy = math.nan
        outcome.flags = _NOT_CONVERGED


@entry
def solve_points(
    layouts: Records,
    values: Floats,
    knots: Floats,
    buckets: Any,
    settings: Records,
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
    disc = Disc(tables, settings[0], stations, azimuths, places)
    first = 0
    while first < points.size:
        # Points with few elements share their first solve, which fills the lanes better.
        last = end = 0
        for last in range(first, points.size):
            begin, end = end, end + _element_count(disc, points[last])
            _start(disc, points[last], elements[begin:end])
            if last + 1 < points.size and end + _element_count(disc, points[last + 1]) > WIDTH:
                break
        solve_inflow(disc.tables, stations, elements[:end], lanes[0], momentum_of(disc.settings))
        end = 0
        for index in range(first, last + 1):
            begin, end = end, end + _element_count(disc, points[index])
            point, own = points[index], elements[begin:end]
            wind = _direction(disc.settings, point)
            if disc.settings.sensitive or wind.cross > 0.0 or point.blockage > 0.0:
                _settle(disc, point, wind, own, lanes[0])
            _read_polars(disc, own)
            if paths.size and point.tsr and own.size > stations.size and _is_solved(own):
                stall = Stall(stall_constants, stall_code[0], stall_code[1], stall_code[2])
                spin = point.tsr / disc.settings.radius
                add_dynamic_stall(disc.tables, stall, stations, own, spin, paths[0])
            _report(disc, point, own, _load(disc, wind, own), outcomes[index])
        first = last + 1


@inline
def _outside(layout: Any, re: float, alpha: float, weight: float) -> tuple[float, float]:
    return (
        weight if (re < layout.least_re) | (re > layout.most_re) else 0.0,
        weight if (alpha < layout.least_alpha) | (alpha > layout.most_alpha) else 0.0,
    )


@kernel
def flags_of(tables: Tables, stations: Records, point: Any, elements: Records) -> int:
    """Those that only the solution shows."""
    total = re_outside = alpha_outside = 0.0
    unit_re = point.wind_speed / point.viscosity
    for element in elements:
        station = stations[element.station]
        weight = element.speed**2 * station.chord * station.radius * station.length
        re, alpha = element.speed * station.chord * unit_re, element.alpha
        main = _outside(tables.layouts[station.polar], re, alpha, 1.0 - station.blend)
        second = _outside(tables.layouts[station.second_polar], re, alpha, station.blend)
        total += weight
        re_outside += weight * (main[0] + second[0])
        alpha_outside += weight * (main[1] + second[1])
    flags = _RE_OUTSIDE if re_outside > _RE_SHARE * total else 0
    flags |= _ALPHA_OUTSIDE if alpha_outside > _ALPHA_SHARE * total else 0
    return flags | (_HIGH_LOADING if mean_induction(stations, elements) > _MOST_INDUCTION else 0)
