"""A flat plate in the free-vortex solver, and the exact solutions for it. Lengths in semichords."""

import math

import numpy as np
from scipy import integrate, special

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.section.stall_models import stall_settings
from aero.vortex.body import Body, line_through
from aero.vortex.flow import Instant
from aero.vortex.plane.flow import PlaneFlow
from aero.vortex.section import SECTION, Settings

_HALF_CHORD = 0.005  # the solver's unit of length is a rotor's radius
_AMPLITUDE = 1e-3
_CYCLES = 8


def flat_plate() -> Polar:
    """Lift of 2π·sin α, and no drag."""
    alpha = np.linspace(-180, 180, 721)
    cl = 2 * math.pi * np.sin(np.radians(alpha))[None, None]
    return Polar("flat plate", alpha, np.ones(1), np.zeros(1), cl, 0 * cl, 0 * cl)


def wagner(distance: float) -> float:
    """Lift after an impulsive start, over its final value."""

    def decaying(x: float) -> float:
        k = (special.k0e(x) - special.k1e(x)) * math.exp(-2 * x)
        i = math.pi * (special.i0e(x) + special.i1e(x))
        return float(math.exp(-x * (distance + 2)) / (x * x * (k * k + i * i)))

    return 1 - float(integrate.quad(decaying, 0, 30, points=(0.01, 0.1, 1))[0])


def theodorsen(frequency: float, pitching: bool) -> complex:
    """cl over 2πα, for pitch about mid-chord or for the plunge that gives the angle α."""
    first = special.hankel2(1, frequency)
    lag = first / (first + 1j * special.hankel2(0, frequency))
    return complex(lag * (1 + 0.5j * frequency * pitching) + 0.5j * frequency)


def started_plate(step: float, distance: float) -> tuple[Floats, Floats]:
    """The solver's `wagner`, with the distances."""
    travel: Floats = step * np.arange(1, round(distance / step) + 1, dtype=np.float64)
    return travel, _lift(step, heading=np.full(travel.size, _AMPLITUDE))


def oscillating_plate(frequency: float, pitching: bool, steps: int) -> complex:
    """The solver's `theodorsen`, at so many steps a cycle."""
    wave = np.exp(2j * math.pi * np.arange(1, _CYCLES * steps + 1) / steps)
    angle, rate = _AMPLITUDE * wave, 1j * frequency / _HALF_CHORD
    if pitching:
        motion = {"heading": angle, "turning": rate * angle}
    else:
        motion = {"y": angle / rate, "v": angle, "dv": rate * angle}
    lift = _lift(2 * math.pi / (frequency * steps), **{n: z.imag for n, z in motion.items()})
    return complex(2j * np.mean((lift / wave)[-steps:]))


def _lift(step: float, **motion: Floats) -> Floats:
    """`motion` has the plate's heading and its rate, or its y with two derivatives."""
    count, along_z, one = (
        len(next(iter(motion.values()))),
        np.outer([-1, 0, 1], [0, 0, 1]),
        np.ones(3),
    )
    plate, no_shaft = (
        line_through(along_z, np.outer(one, [1, 0, 0]), chord * one, one / 2, 0 * one, core=0.5)
        for chord in (2 * _HALF_CHORD, 0.0)
    )
    body = Body([plate, no_shaft], (flat_plate(),), frontal_area=1.0, planar=True)
    nodes, poses = body.poses(motion.get("heading", np.zeros(count)), 0.0)
    poses["turning"][:, 0] = motion.get("turning", 0.0)
    for name, key in {"place": "y", "velocity": "v", "acceleration": "dv"}.items():
        poses[name][:, 0, 1] = motion.get(key, 0.0)
    flow = PlaneFlow(body, Settings(1e-12, stall_settings(False), step))
    sections = np.zeros(poses.shape, SECTION)
    flow.march([Instant(step * _HALF_CHORD, 0.0, 0.0, 1.0)] * count, nodes, poses, sections)
    return np.asarray(sections["normal"][:, 0] / (2 * math.pi * _HALF_CHORD * _AMPLITUDE))
