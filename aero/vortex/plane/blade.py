"""One blade among vortices: unsteady thin-airfoil theory round the shared section model.

The wash along the chord enters through two means, weighted by 1/√(1 − x²) for x from −1 to 1.
That of the wash sets the angle of attack and so the loads (von Kármán and Sears, 1938); that of
x times the wash adds to the circulation alone. Both have a closed form for each vortex.
"""

import math
from typing import Any, NamedTuple

from aero.core.arrays import Records
from aero.core.jit import kernel, summing
from aero.core.numerics import atan2, clip
from aero.section.tables import Tables
from aero.vortex.plane.wake import Vortices
from aero.vortex.section import (
    EDGE_SHARPNESS,
    Settings,
    begin_step,
    bound_circulation,
    newest_sheet,
    relative_speed,
    resolve,
    respond,
)

_TOLERANCE = 1e-8  # on the circulation, over speed times chord
_MOST_ITERATIONS = 60


class Wash(NamedTuple):
    """Means over the chord: toward the trailing edge, toward the upper side, and x times that."""

    along: float
    across: float
    gradient: float


@summing
def _wash(wake: Vortices, pose: Any, half: float) -> Wash:
    """(P1) Of all vortices. The upper side lies to the right of the chord's direction."""
    cosine, sine = pose.chord[0] / half, pose.chord[1] / half
    x, y, along, across, gradient = pose.place[0], pose.place[1], 0.0, 0.0, 0.0
    for i in range(wake.sources):
        dx, dy = wake.source_x[i] - x, wake.source_y[i] - y
        aft, above = dx * cosine + dy * sine, dx * sine - dy * cosine
        beyond = abs(aft) - 1.0 if abs(aft) > 1.0 else 0.0
        core = (wake.source_core[i] / half) ** 2
        # A core acts like a greater distance from the chord's line.
        off = math.sqrt(above * above + core * core / (beyond**2 + above * above + 2.0 * core))
        # √(z² − 1) = real + i·imaginary, for z = aft + i·off.
        square = aft * aft - off * off - 1.0
        size = math.sqrt(square * square + 4.0 * (aft * off) ** 2)
        larger = math.sqrt(0.5 * (size + abs(square)))
        smaller = abs(aft) * off / larger
        real, imaginary = (larger, smaller) if square > 0.0 else (smaller, larger)
        strength = wake.source_strength[i]
        along -= strength * imaginary * above / (off * size)
        across += strength * (real if aft > 0.0 else -real) / size
        gradient += strength * ((abs(aft) * real + off * imaginary) / size - 1.0)
    scale = 1.0 / (2.0 * math.pi * half)
    return Wash(along * scale, across * scale, gradient * scale)


@kernel
def _meet_flow(
    wake: Vortices, settings: Settings, element: Any, pose: Any, now: Any, section: Any
) -> float:
    """Sets the section's flow, were its circulation to stay as it is. Gives w₁."""
    cosine, sine = pose.chord[0], pose.chord[1]
    wash = _wash(wake, pose, 0.5 * element.chord)
    u, v = now.wind - pose.velocity[0], -pose.velocity[1]
    section.turning = pose.turning if settings.flow_curvature else 0.0
    section.along = u * cosine + v * sine + wash.along
    section.across = u * sine - v * cosine + wash.across
    section.across -= (pose.turning - section.turning) * (0.5 - element.mount) * element.chord
    section.induced[0] = wash.along * cosine + wash.across * sine
    section.induced[1] = wash.along * sine - wash.across * cosine
    section.edge = clip(EDGE_SHARPNESS * section.along / relative_speed(section), -1.0, 1.0)
    section.eddies = math.hypot(settings.ti, settings.wake_turbulence) * now.wind
    # Vortices drift with the fluid, so that only the blade's own motion and gusts move mass.
    section.plunge = (now.wind_rate - pose.acceleration[0]) * sine + pose.acceleration[1] * cosine
    section.plunge += pose.turning * section.along
    return wash.gradient


@kernel
def solve_blade(
    tables: Tables,
    settings: Settings,
    wake: Vortices,
    element: Any,
    pose: Any,
    now: Any,
    memory: Records,
    index: int,
    last: Any,
    section: Any,
) -> None:
    """Fills `section`, a step after `last`.

    The bound circulation (P2) and the sheet that its change sheds (P3) are solved together: that
    sheet's wash grows without limit as the step shrinks, and may not lag.
    """
    outer_gradient = _meet_flow(wake, settings, element, pose, now, section)
    begin_step(element, last, section, settings.viscosity, now.duration)
    half, edge, across = 0.5 * element.chord, section.edge, section.across
    own_across, own_gradient = newest_sheet(section.distance, half)

    # The secant method, kept within the bracket that it finds.
    change, low, high, last_change, last_residual = 0.0, -math.inf, math.inf, 0.0, 0.0
    for iteration in range(_MOST_ITERATIONS):
        section.across = across - edge * own_across * change
        section.alpha, section.speed = atan2(section.across, section.along), relative_speed(section)
        slope = respond(tables, settings.stall, element, memory, index, section)
        gradient = edge * edge * (outer_gradient - own_gradient * change)
        residual = last.circulation + change - bound_circulation(element, section, slope, gradient)
        low, high = (low, change) if residual > 0.0 else (change, high)
        if not min(abs(residual), high - low) > _TOLERANCE * section.speed * element.chord:
            break
        stiffness = 1.0 + half * slope * (abs(edge) * own_across + edge * edge * own_gradient)
        secant = (residual - last_residual) / (change - last_change) if iteration else stiffness
        last_change, last_residual = change, residual
        change -= residual / max(secant, 0.1 * stiffness)
        if not low < change < high or (iteration % 4 == 3 and high - low < math.inf):
            change = 0.5 * (low + high)

    section.circulation = last.circulation + change + 0.0 * residual  # NaN if that is
    section.induced[0] += (section.across - across) * pose.chord[1]
    section.induced[1] -= (section.across - across) * pose.chord[0]
    resolve(element, section)
