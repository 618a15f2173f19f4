"""Where a rotor settles against a generator on a pulse-width-modulated resistor."""

import math
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from aero.core.arrays import Bools, Floats, Ints, number
from aero.core.errors import InputError
from aero.core.units import RPM
from aero.operation.drivetrain import PwmGenerator
from aero.operation.regulation import HIGHEST_TSR, Crossing, Points, Turbine, first_crossing
from aero.result.keywords import FlowKeywords
from aero.rotor.kinds import Rotor

_PATH = np.linspace(0, 1, 41)
_RUNAWAY_TSR = np.geomspace(HIGHEST_TSR, 0.5, 150)  # at the brake speed, so the wind rises


@dataclass(frozen=True)
class Runaway:
    """The winds in which a generator loses hold of its rotor.

    They are in m/s: infinite if full duty always holds, and NaN if the solver failed.
    """

    wind_speed: float
    """Above it, a rotor that reaches the brake speed cannot be slowed by full duty."""
    stalled_wind_speed: float
    """Above it, not even a rotor that is already slow and stalled can be held."""
    brake_rpm: float
    """The rotor speed at which the brake acts, in revolutions a minute."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""


def hold_speed(turbine: Turbine, generator: PwmGenerator, points: Points) -> Floats:
    """The duty cycle that each set speed needs. Beyond 0 to 1, the rotor finds its own speed."""
    needed = np.full(points.rpm.size, np.nan)
    rows = points.turning()
    if rows.size:
        needed[rows] = generator.duty(turbine.trial(points, rows).torque[:, 0], points.rpm[rows])
    if (weak := np.flatnonzero(needed < 0)).size:
        path = points.rpm[weak, None] * (1 - _PATH)
        _settle(points, weak, _balance(turbine, generator, points, weak, 0, path, -1), "no_load")
    if (strong := np.flatnonzero(needed > 1)).size:
        start = points.rpm[strong, None]
        path = start + np.maximum(_fastest(turbine, generator, points, strong) - start, 0) * _PATH
        crossing = _balance(turbine, generator, points, strong, 1, path, 1)
        _settle(points, strong, crossing, "full_duty")
        _overspeed(turbine, generator, points, strong[crossing.absent])
    return needed


def hold_duty(turbine: Turbine, generator: PwmGenerator, points: Points, duty: float) -> Bools:
    """Put each point at its fastest stable speed. Returns where a slower one can trap the rotor."""
    trapped = np.zeros(points.rpm.size, dtype=bool)
    if (rows := points.turning()).size:
        path = _fastest(turbine, generator, points, rows) * (1 - _PATH)
        crossing = _balance(turbine, generator, points, rows, duty, path, -1)
        _settle(points, rows, crossing, "prescribed")
        _overspeed(turbine, generator, points, rows[crossing.scan[:, 0] <= 0])
        trapped[rows] = ((crossing.scan > 0) & (path < points.rpm[rows, None])).any(axis=1)
    return trapped


def overpowering_winds(
    turbine: Turbine, generator: PwmGenerator, points: Points, duty: float
) -> tuple[Floats, Floats]:
    """Winds below those of `points`, each with its TI, that overpower `duty` at brake speed."""
    brake, rows = _brake_rpm(turbine, generator), points.turning()
    wind = brake / RPM * turbine.rotor.radius / _RUNAWAY_TSR
    wind = wind[
        (wind >= (turbine.limits.cut_in or 0)) & (wind < points.wind_speed[rows].max(initial=0))
    ]
    if not wind.size:
        return wind, wind
    wind, ti = (grid.ravel() for grid in np.meshgrid(wind, np.unique(points.ti[rows])))
    lost = turbine.solve(wind, ti, np.array(brake), turbine.pitch).torque > generator.torque(
        brake, duty
    )
    return wind[lost], ti[lost]


def runaway(
    rotor: Rotor,
    generator: PwmGenerator,
    *,
    ti: float = 0.0,
    pitch: float = 0.0,
    **flow: Unpack[FlowKeywords],
) -> Runaway:
    """The wind above which full duty cannot hold the rotor below its brake speed.

    Args:
        rotor: From `aero.load_rotor`.
        generator: Its `brake_rpm` is the brake speed, or else the rotor's `max_rpm` is.
        ti: Turbulence intensity, as a fraction.
        pitch: In degrees.
        **flow: As in `schedule`.

    Returns:
        That wind, and the higher one at which even a slow, stalled rotor cannot be held.
    """
    turbine = Turbine(rotor, rotor.limits, generator, number("pitch", pitch), flow)
    brake = _brake_rpm(turbine, generator)
    if math.isinf(brake):
        raise InputError("There is no brake speed. Give the generator's brake_rpm.")
    level = np.array(number("ti", ti))

    def first_wind(speeds: Floats) -> float:
        def reserve(_: Ints, wind: Floats) -> Floats:
            torque = turbine.solve(wind[..., None], level, speeds, turbine.pitch).torque
            return np.fmax.reduce(1 - torque / generator.torque(speeds, 1), axis=-1)

        crossing = first_crossing(reserve, (brake / RPM * rotor.radius / _RUNAWAY_TSR)[None])
        return math.inf if crossing.absent[0] else float(crossing.root[0])

    winds = first_wind(np.array([brake])), first_wind(brake * _PATH[2::2])
    warnings: tuple[str, ...] = ()
    if math.isnan(sum(winds)):
        warnings = ("the solver did not converge.",)
    elif math.isfinite(winds[0]):
        warnings = turbine.solve(np.array(winds[0]), level, np.array(brake), pitch).warnings
    return Runaway(*winds, brake, tuple(f"At the runaway wind: {text}" for text in warnings))


def _brake_rpm(turbine: Turbine, generator: PwmGenerator) -> float:
    return float(generator.brake_rpm or turbine.limits.max_rpm or math.inf)


def _fastest(turbine: Turbine, generator: PwmGenerator, points: Points, rows: Ints) -> Floats:
    unloaded = turbine.rpm_at(HIGHEST_TSR, points.wind_speed[rows, None])
    return np.minimum(unloaded, _brake_rpm(turbine, generator))


def _balance(
    turbine: Turbine,
    generator: PwmGenerator,
    points: Points,
    rows: Ints,
    duty: float,
    path: Floats,
    direction: int,
) -> Crossing:
    """The first speed along `path`, which rises (1) or falls (−1), where the torques balance."""
    wind = points.wind_speed[rows, None]
    scale = turbine.wind_power(wind) * turbine.rotor.radius / wind

    def surplus(some: Ints, rpm: Floats) -> Floats:
        torque = turbine.trial(points, rows[some], rpm=rpm).torque
        return direction * (torque - generator.torque(rpm, duty)) / scale[some]

    return first_crossing(surplus, path)


def _settle(points: Points, rows: Ints, crossing: Crossing, state: str) -> None:
    points.rpm[rows] = np.where(crossing.absent, 0.0, crossing.root)
    points.state[rows] = np.where(crossing.absent, "parked", state)


def _overspeed(turbine: Turbine, generator: PwmGenerator, points: Points, rows: Ints) -> None:
    """Points that still gain speed at the end of their path: braked, or beyond the search."""
    braked = _fastest(turbine, generator, points, rows)[:, 0] == _brake_rpm(turbine, generator)
    points.rpm[rows] = np.where(braked, 0.0, np.nan)
    points.state[rows] = "braked"
