"""A blade element among vortices: the one use of the section model in both methods."""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Records
from aero.core.jit import inline, kernel
from aero.core.numerics import clip
from aero.section.forces import Coefficients, camber_lift, turning_drag
from aero.section.lookup import least_drag, lift_traits, locate, read
from aero.section.stall import Stall, advance
from aero.section.tables import Tables
from aero.solver.blade import (
    lost_lift,
    stall_delay,
    swept_chord_loads,
    with_stall_delay,
    with_sweep,
)

SECTION = np.dtype(
    [
        # The flow at mid-chord:
        ("along", "f8"),  # toward the trailing edge
        ("across", "f8"),  # toward the upper side
        ("turning", "f8"),  # the nose-up rate, or 0 without flow curvature
        ("plunge", "f8"),  # the rate of `across`
        ("eddies", "f8"),  # the wind's fluctuation
        ("spin", "f8"),
        ("edge", "f8"),  # where the wake leaves: 1 is the trailing edge, −1 the leading one
        ("distance", "f8"),  # travelled in this step, in semichords
        ("reduced_rate", "f8"),  # `turning` times c/(4W)
        # The response. Loads are for unit density and length.
        *((name, "f8") for name in ("speed", "alpha", "re", "circulation")),
        *((name, "f8") for name in ("cl", "cd", "cm", "forward", "normal", "moment")),
        # In the wind's frame, and for the whole element:
        ("induced", "f8", 3),
        ("force", "f8", 3),
        ("torque", "f8"),
    ]
)
"""An element at one instant."""

LEAST_SPEED = 1e-4  # the relative speed passes through 0 at λ = 1
EDGE_SHARPNESS = 3.0  # the wake leaves an edge until the flow is within 20° of broadside
_MOST_REDUCED_RATE = 0.5


class Settings(NamedTuple):
    """What does not change during a run. Lengths are in radii, and speeds in any one unit."""

    viscosity: float
    stall: Stall
    spacing: float
    """The blade's path in one step, at the largest radius."""
    ti: float = 0.0
    flow_curvature: bool = True
    drag_wake: bool = True
    wake_turbulence: float = 0.0
    """What the blades meet beside `ti`, over the wind."""
    blade_turbulence: float = 0.0
    """The same, over each section's own speed."""


@inline
def relative_speed(section: Any) -> float:
    return math.sqrt(section.along**2 + section.across**2 + LEAST_SPEED**2)


@inline
def begin_step(element: Any, last: Any, section: Any, viscosity: float, duration: float) -> None:
    """What follows from the flow before the circulation has changed, and is then held."""
    section.speed = speed = relative_speed(section)
    section.re = speed * element.chord / viscosity
    section.distance = (speed + (last.speed or speed)) * duration / element.chord
    rate = 0.25 * section.turning * element.chord / speed
    section.reduced_rate = clip(rate, -_MOST_REDUCED_RATE, _MOST_REDUCED_RATE)


@inline
def newest_sheet(length: float, half: float) -> tuple[float, float]:
    """(P3) w₀ and w₁ of a unit circulation, spread over `length` semichords from the edge."""
    root = math.sqrt(length * (2.0 + length))
    scale = 1.0 / (2.0 * math.pi * half * length)
    return scale * math.log1p(length + root), scale * (root - length)


@inline
def bound_circulation(element: Any, section: Any, slope: float, gradient: float) -> float:
    """(P2) `gradient` is w₁, the wash's first moment along the chord."""
    return float(0.5 * element.chord * (section.speed * section.cl + slope * gradient))


@kernel
def respond(
    tables: Tables, stall: Stall, element: Any, memory: Records, index: int, section: Any
) -> float:
    """Sets `cl`, `cd` and `cm` at the section's `alpha` and `speed`. Gives the lift slope.

    `memory` is indexed [before or after this step, element, polar].
    """
    cl = cd = cm = slope = lost = 0.0
    for side in range(2 if element.blend > 0.0 else 1):
        layout = tables.layouts[element.second_polar if side else element.polar]
        weight = element.blend if side else 1.0 - element.blend
        cell = locate(tables, layout, math.log(section.re), section.eddies / section.speed)
        before, after = memory[0, index, side], memory[1, index, side]
        found, efficiency = advance(
            tables, layout, cell, stall, before, after, section.alpha, section.distance
        )
        lift, cosine = lift_traits(tables, layout, cell), section.along / section.speed
        cl += weight * (
            found.cl + camber_lift(section.reduced_rate, lift.slope, efficiency, cosine)
        )
        sine, floor = math.sin(section.alpha - lift.zero_lift), least_drag(tables, layout, cell)
        added = turning_drag(section.reduced_rate, sine, floor, layout.wide_drag)
        cd += weight * (found.cd + added) * element.drag_factor
        cm += weight * found.cm
        slope += weight * lift.slope
        if element.two_dimensional > 0.0:
            static = read(tables, layout, cell, section.alpha)
            lost += weight * lost_lift(static, lift, section.alpha)
    share = element.two_dimensional * stall_delay(element.chord, section.spin, section.speed)
    delayed = with_stall_delay(Coefficients(cl, cd, cm), share * lost, section.alpha)
    section.cl, section.cd, section.cm = with_sweep(delayed, element.cos_sweep)
    return float(slope * element.cos_sweep)


@inline
def resolve(element: Any, section: Any) -> None:
    """Sets the loads in the chord's own axes, with those of added mass."""
    half, speed = 0.5 * element.chord, section.speed
    loads = swept_chord_loads(
        Coefficients(section.cl, section.cd, section.cm),
        element.cos_sweep,
        section.alpha,
        section.reduced_rate,
        section.plunge * half / speed**2,
        element.mount,
    )
    force = half * speed * speed
    section.forward, section.normal = force * loads.forward, force * loads.normal
    section.moment = force * loads.moment * element.chord
