"""A straight wing in the lifting-line solver, whose exact solutions are Prandtl's."""

import math

import numpy as np

from aero.section.stall_models import stall_settings
from aero.validation.thin_airfoil import flat_plate
from aero.vortex.body import Body, line_through
from aero.vortex.flow import Instant
from aero.vortex.line.flow import LineFlow
from aero.vortex.rotors import PLATE_CORE
from aero.vortex.section import Settings

ALPHA = 0.05
"""The wing's angle of attack, in radians."""


def wing_flow(
    aspect_ratio: float, elliptic: bool = True, plate: float = 0.0, step: float = 0.2
) -> LineFlow:
    """A flat wing of span 2 along z, before the wind starts. `plate` is in spans."""
    angle = np.linspace(0, math.pi, 33)
    zero = np.zeros(angle.size)
    shape = np.maximum(np.sin(angle), 1e-6) * 4 / math.pi if elliptic else zero + 1
    line = line_through(
        np.column_stack([zero, zero, -np.cos(angle)]),
        np.tile([1.0, 0, 0], (angle.size, 1)),
        2 * shape / aspect_ratio,
        zero + 0.5,
        zero - ALPHA,
        core=0.5,
    )
    for name in ("core", "first_core"):
        line.nodes[name][[0, -1]] = np.maximum(line.nodes[name][[0, -1]], 2 * PLATE_CORE * plate)
    body = Body([line], (flat_plate(),), frontal_area=4.0)
    return LineFlow(body, Settings(1e-6, stall_settings(False), step), wake_length=16.0)


def steady_wing(
    aspect_ratio: float, elliptic: bool = True, plate: float = 0.0
) -> tuple[float, float]:
    """The coefficients of lift and of induced drag."""
    flow = wing_flow(aspect_ratio, elliptic, plate)
    force = flow.advance([Instant(0.2, 0.0, 0.0, 1.0)] * 120)[-1]["force"].sum(axis=0)
    return float(-0.5 * aspect_ratio * force[1]), float(0.5 * aspect_ratio * force[0])
