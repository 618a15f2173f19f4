"""The BEM in time: each blade element has its own wind, lagged induction and stall history."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import sincos
from aero.hawt import element as equations
from aero.hawt import tower
from aero.hawt.disc import mean_induction, momentum_of
from aero.hawt.element import ELEMENT_STATE, Element, Station
from aero.hawt.inflow import LANES, solve_inflow
from aero.hawt.model import prepare
from aero.hawt.unsteady import lagged_angle, shedding_turn
from aero.result.case import Case
from aero.section.forces import NEAR_WAKE_LAG, lag_weights
from aero.section.lookup import locate, read
from aero.section.stall import MEMORY, Stall, advance
from aero.section.stall_models import stall_settings
from aero.section.tables import Tables
from aero.simulation.shaft import (
    Drive,
    approach,
    lagged,
    near_wake_share,
    record,
    substeps,
    turn,
    wake_time,
)
from aero.solver.preparation import horizontal
from aero.solver.wind_field import PackedWind, WindField, level_at, velocity_at

_HISTORY = np.dtype(
    [
        *((name, "f8") for name in ("sin", "cos")),  # of the element's own azimuth
        # The induced speeds in m/s: in balance with the present loads, and as they lag behind.
        *((name, "f8") for name in ("phi", "steady_axial", "steady_swirl")),
        *((name, "f8") for name in ("slow_axial", "axial", "slow_swirl", "swirl")),
        *((name, "f8") for name in ("alpha", "speed", "deficit")),  # at the last step
    ]
)
_PATTERN = np.dtype([(name, "f8") for name in ("mean", "sin", "cos", "sin_2", "cos_2")])
"""The slow mean of a station's balanced axial induction, as a series in the azimuth."""
_WAKE = np.dtype(
    [
        *((name, "f8") for name in ("density", "viscosity", "ti", "side", "sin_yaw", "cos_yaw")),
        *((name, "f8") for name in ("along", "up", "right", "speed")),  # the disc's mean wind
        *((name, "f8") for name in ("age", "arc")),  # of the balance, in s and in radians
        ("induction", "f8"),
        *((name, "i8") for name in ("lags", "stalls", "started")),
    ],
)

_RENEWAL = 0.25  # of the induction's shortest lag, or so many radians: when the balance is renewed
_FIRST_BALANCES = 4  # at the start, for the Reynolds numbers to settle
_TOWER_AZIMUTHS = 720
_LEAST_SPEED = 1e-6  # m/s
_PATTERN_TURNS, _FORMING_PATTERN_TURNS = 4.0, 0.6  # the pattern's memory, in a run and before it
_FORMING_TURNS, _MOST_FORMING_STEPS = 6, 5000


class _Place(NamedTuple):
    """A `tower.PLACE`."""

    downwind: float
    right: float
    share: float


class _Rotor(NamedTuple):
    tables: Tables
    settings: Records
    stations: Records
    places: Records
    """Beside the tower: [azimuth, station]. Empty without one."""
    stall: Stall
    wakes: Records
    elements: Records
    """Blade after blade, like the next two. Speeds are in m/s."""
    histories: Records
    memory: Records
    """Of stall: [element, polar]."""
    patterns: Records
    lanes: Records


class BladeElements:
    """The engine of a horizontal-axis run."""

    longest_arc = math.radians(30.0)
    notes: tuple[str, ...] = ()

    def __init__(self, case: Case, wind: WindField, lags: bool) -> None:
        model: Any = case.model
        rotor = horizontal(case.rotor, case.points, "BEM")
        prepared, point = prepare(rotor, model), case.points[0]
        stations, places = prepared.stations, prepared.places[:0].reshape(0, 1)
        self.arc = min(math.radians(10.0), 2 * math.pi / len(prepared.azimuths))
        if prepared.places.size and rotor.tower:
            azimuth = np.linspace(0, 2 * math.pi, _TOWER_AZIMUTHS + 1)[:, None]
            places = tower.places(rotor, rotor.tower, stations, azimuth).reshape(azimuth.size, -1)
        self.position, self.length = stations["radius"], stations["length"]
        wakes, elements = np.zeros(1, _WAKE), np.zeros(rotor.blades * stations.size, ELEMENT_STATE)
        wakes["density"], wakes["viscosity"] = case.fluid.density, point["viscosity"]
        wakes["sin_yaw"], wakes["cos_yaw"] = math.sin(point["yaw"]), math.cos(point["yaw"])
        wakes["ti"], wakes["side"] = point["ti"], rotor.handedness
        wakes["lags"], wakes["stalls"] = lags, bool(model.dynamic_stall)
        elements["station"] = np.tile(np.arange(stations.size), rotor.blades)
        histories = np.zeros(elements.size, _HISTORY)
        histories["phi"] = np.nan
        self._wind = wind.packed
        self._rotor = _Rotor(
            prepared.tables, prepared.settings, stations, places,
            stall_settings(model.dynamic_stall), wakes, elements, histories,
            np.zeros((elements.size, 2), MEMORY), np.zeros(stations.size, _PATTERN),
            np.zeros(1, LANES),
        )  # fmt: skip

    def steps_to_form(self, step: float, spin: float) -> int:
        turns = math.ceil(_FORMING_TURNS * 2 * math.pi / (spin * step)) if spin else 1
        return min(turns, _MOST_FORMING_STEPS)

    def march(self, drive: Drive, rows: Records, blade: Any) -> int:
        return _march(self._rotor, self._wind, drive, rows, blade)


@inline
def _past_tower(
    rotor: _Rotor, index: int, azimuth: float, level: float, right: float
) -> tuple[float, float]:
    """The level wind along the nacelle and to its right, as the tower leaves it."""
    at = (azimuth / (2.0 * math.pi) % 1.0) * _TOWER_AZIMUTHS
    before = min(int(at), _TOWER_AZIMUTHS - 1)
    one, other, share = rotor.places[before, index], rotor.places[before + 1, index], at - before
    place = _Place(
        one.downwind + share * (other.downwind - one.downwind),
        one.right + share * (other.right - one.right),
        one.share + share * (other.share - one.share),
    )
    speed = math.hypot(level, right) + _LEAST_SPEED
    level, right = tower.wind_at(place, rotor.settings[0].tower_cd, level / speed, right / speed)
    return speed * level, speed * right


@kernel
def _meet_wind(rotor: _Rotor, wind: PackedWind, shaft: Any) -> None:
    """Each element's undisturbed flow, and the mean wind over the disc in the shaft's frame."""
    settings, wake, count = rotor.settings[0], rotor.wakes[0], rotor.stations.size
    sin_tilt, cos_tilt, side = settings.sin_tilt, settings.cos_tilt, wake.side
    sin_yaw, cos_yaw, time = wake.sin_yaw, wake.cos_yaw, max(shaft.time, shaft.start)
    series, blades = level_at(wind, time), int(settings.blades)
    area = mean_level = mean_right = mean_rising = 0.0
    for number in range(blades):
        azimuth = shaft.azimuth + number * (2.0 * math.pi / blades)
        blade_sin, blade_cos = sincos(azimuth)
        for index in range(count):
            station, element = rotor.stations[index], rotor.elements[number * count + index]
            sin, cos = equations.own_azimuth(station, blade_sin, blade_cos)
            up, aside = station.arm * cos, station.arm * sin
            behind = up * sin_tilt - station.upwind * cos_tilt
            x, y = behind * cos_yaw + aside * sin_yaw, behind * sin_yaw - aside * cos_yaw
            z = up * cos_tilt + station.upwind * sin_tilt
            u, v, rising = velocity_at(wind, series, x, side * y, z, time)
            level, right = u * cos_yaw + side * v * sin_yaw, u * sin_yaw - side * v * cos_yaw
            weight = station.radius * station.length
            area, mean_level = area + weight, mean_level + weight * level
            mean_right, mean_rising = mean_right + weight * right, mean_rising + weight * rising
            if rotor.places.size:
                level, right = _past_tower(rotor, index, azimuth, level, right)
            along, upward = (
                level * cos_tilt - rising * sin_tilt,
                level * sin_tilt + rising * cos_tilt,
            )
            element.axial, element.tangential = equations.undisturbed_flow(
                station, along, upward, right, sin, cos, shaft.spin
            )
            element.setting = station.twist + shaft.pitch + shaft.pitch_error
            history = rotor.histories[number * count + index]
            history.sin, history.cos = sin, cos
    along = mean_level * cos_tilt - mean_rising * sin_tilt + 1e-100  # a calm has a direction too
    upward = mean_level * sin_tilt + mean_rising * cos_tilt
    size = math.sqrt(along * along + upward * upward + mean_right * mean_right)
    wake.along, wake.up, wake.right = along / size, upward / size, mean_right / size
    wake.speed = size / area + _LEAST_SPEED


@inline
def _follow_speed(rotor: _Rotor, element: Element, spin: float) -> None:
    wake, own = rotor.wakes[0], rotor.settings[0].own_turbulence
    station, eddies = rotor.stations[element.station], wake.ti * wake.speed
    equations.follow_speed(element, station, 1.0 / wake.viscosity, eddies, own, spin)


@inline
def _standing(pattern: Any, sin: float, cos: float) -> float:
    """The part of the induction that stays with the azimuth, as in yaw or shear. It has no lag."""
    first = pattern.sin * sin + pattern.cos * cos
    return float(first + pattern.sin_2 * 2.0 * sin * cos + pattern.cos_2 * (cos * cos - sin * sin))


@inline
def _learn(pattern: Any, sin: float, cos: float, induced: float, share: float) -> None:
    change = share * (induced - pattern.mean - _standing(pattern, sin, cos))
    pattern.mean += change
    pattern.sin += 2.0 * change * sin
    pattern.cos += 2.0 * change * cos
    pattern.sin_2 += 4.0 * change * sin * cos
    pattern.cos_2 += 2.0 * change * (cos * cos - sin * sin)


@kernel
def _balance(rotor: _Rotor, spin: float, turns: float) -> None:
    """The induction that the steady model would give. An element without a root keeps its last."""
    settings, wake = rotor.settings[0], rotor.wakes[0]
    alignment = max(abs(wake.along), 1e-3) if settings.skewed_wake else 1.0
    for index in range(rotor.elements.size):
        element = rotor.elements[index]
        element.solidity = rotor.stations[element.station].solidity * alignment
        element.phi = rotor.histories[index].phi
        if not element.speed > 0.0:
            element.speed = math.hypot(element.axial, element.tangential) + _LEAST_SPEED
        if not wake.started:
            _follow_speed(rotor, element, spin)
    solve_inflow(
        rotor.tables, rotor.stations, rotor.elements, rotor.lanes[0], momentum_of(settings)
    )
    share = wake.arc / (2.0 * math.pi * turns * settings.blades)
    for index in range(rotor.elements.size):
        element, history = rotor.elements[index], rotor.histories[index]
        history.phi = element.phi
        if element.speed > 0.0:
            pattern, induced = rotor.patterns[element.station], element.axial - element.through
            if not wake.started:
                pattern.mean = induced
            _learn(pattern, history.sin, history.cos, induced, share)
            history.steady_axial = induced - _standing(pattern, history.sin, history.cos)
            history.steady_swirl = element.around - element.tangential
    wake.age = wake.arc = 0.0


@kernel
def _induce(rotor: _Rotor, spin: float, step: float, forming: bool) -> None:
    """(T4) and (T5) From the undisturbed flow to that with the lagged induction."""
    settings, wake = rotor.settings[0], rotor.wakes[0]
    slowest = wake_time(settings.radius, wake.speed, wake.induction)
    wake.age, wake.arc = wake.age + step, wake.arc + abs(spin) * step
    due = max(wake.age / (slowest * near_wake_share(1.0)), wake.arc) > _RENEWAL
    lags = wake.lags and wake.started
    for _ in range(0 if lags and not due else 1 if wake.started else _FIRST_BALANCES):
        _balance(rotor, spin, _FORMING_PATTERN_TURNS if forming else _PATTERN_TURNS)
    times = step / slowest if lags and not forming else 1e30
    far = approach(times)
    for index in range(rotor.elements.size):
        element, own = rotor.elements[index], rotor.histories[index]
        place = rotor.stations[element.station].radius / settings.radius
        near = approach(times / near_wake_share(min(place * place, 1.0)))
        own.slow_axial, own.axial = lagged(own.steady_axial, own.slow_axial, own.axial, far, near)
        own.slow_swirl, own.swirl = lagged(own.steady_swirl, own.slow_swirl, own.swirl, far, near)
        induced = own.axial + _standing(rotor.patterns[element.station], own.sin, own.cos)
        element.through, element.around = element.axial - induced, element.tangential + own.swirl
    wake.induction = mean_induction(rotor.stations, rotor.elements)
    cross = math.hypot(wake.up, wake.right)
    gradient = equations.skew_gradient(wake.along, cross, wake.induction) / settings.radius
    gradient = gradient if settings.skewed_wake else 0.0
    for index in range(rotor.elements.size):
        element, own = rotor.elements[index], rotor.histories[index]
        outward = (wake.right * own.sin + wake.up * own.cos) * rotor.stations[
            element.station
        ].radius
        element.speed = 1.0  # so that `skew` sets it
        equations.skew(element, gradient * outward)
        element.speed += _LEAST_SPEED


@inline
def _add_dynamic_stall(rotor: _Rotor, index: int, station: Station, step: float) -> None:
    """As in the steady model, the stall model's gain over the static polar is added."""
    tables, element, history = rotor.tables, rotor.elements[index], rotor.histories[index]
    distance = (element.speed + history.speed) * step / station.chord
    decay, gain = lag_weights(distance, NEAR_WAKE_LAG)
    shed = shedding_turn(element.alpha, history.alpha) if history.speed > 0.0 else 0.0
    history.deficit = decay * history.deficit + gain * shed
    history.alpha, history.speed = element.alpha, element.speed
    alpha = lagged_angle(element.alpha, history.deficit)
    for side in range(2 if station.blend > 0.0 else 1):
        layout = tables.layouts[station.second_polar if side else station.polar]
        weight, memory = station.blend if side else 1.0 - station.blend, rotor.memory[index, side]
        cell = locate(tables, layout, element.log_re, element.ti)
        found, _ = advance(tables, layout, cell, rotor.stall, memory, memory, alpha, distance, 0.0)
        static = read(tables, layout, cell, element.alpha)
        element.cl += weight * station.cos_sweep * (found.cl - static.cl)
        element.cd += weight * (found.cd - static.cd)


@kernel
def _load(rotor: _Rotor, shaft: Any, step: float, blade: Any) -> None:
    """Unless it is empty, `blade` takes the first blade's forces."""
    settings, wake = rotor.settings[0], rotor.wakes[0]
    scale, torque, thrust, up, left = 0.5 * wake.density, 0.0, 0.0, 0.0, 0.0
    for index in range(rotor.elements.size):
        element, own = rotor.elements[index], rotor.histories[index]
        station = rotor.stations[element.station]
        if settings.sensitive:
            _follow_speed(rotor, element, shaft.spin)
        equations.set_coefficients(rotor.tables, station, element)
        if wake.stalls:
            _add_dynamic_stall(rotor, index, station, step)
        equations.set_forces(station, element)
        normal, driving = element.normal * station.length, element.driving * station.length
        torque, thrust = torque + driving * station.arm, thrust + normal * station.cos_cone
        up += normal * station.sin_cone * own.cos - driving * own.sin
        left -= normal * station.sin_cone * own.sin + driving * own.cos
    for index in range(blade.shape[2] if blade.size else 0):
        element = rotor.elements[index]
        blade[0, 0, index], blade[0, 1, index] = scale * element.normal, scale * element.driving
    level = thrust * settings.cos_tilt + up * settings.sin_tilt
    shaft.torque, shaft.thrust = scale * torque, scale * thrust
    shaft.lateral = scale * (level * wake.sin_yaw + left * wake.cos_yaw)
    wake.started = 1


@entry
def _march(rotor: _Rotor, wind: PackedWind, drive: Drive, rows: Records, blade: Any) -> int:
    shaft = drive.shafts[0]
    for index in range(len(rows)):
        row = rows[index]
        for left in range(substeps(drive, row), 0, -1):
            step = turn(drive, row, left)
            _meet_wind(rotor, wind, shaft)
            _induce(rotor, shaft.spin, step, shaft.time <= shaft.start)
            _load(rotor, shaft, step, blade[index : index + 1])
        if not record(drive, row):
            return index + 1
    return len(rows)
