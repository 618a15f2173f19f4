"""The circulation of the blade elements at one instant, solved together with the newest wake.

Across the span this is Prandtl's lifting line, at mid-chord. Along the chord it is the plane
model's unsteady thin airfoil: for the vortices that an element has just shed, the lattice's
velocity at one point is replaced by the means over the chord that the theory asks for.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Ints, Records
from aero.core.jit import entry, inline, kernel
from aero.core.numerics import atan2, clip
from aero.section.forces import Coefficients, camber_lift
from aero.section.lookup import lift_traits, locate, read
from aero.section.stall import Stall, advance
from aero.section.tables import Tables
from aero.solver.blade import (
    lost_lift,
    stall_delay,
    swept_chord_loads,
    with_stall_delay,
    with_sweep,
)
from aero.vortex.line.lattice import Sheet, node_at, patch_travel, ring_strength, shed_core
from aero.vortex.line.segments import Segments, point_of, put, velocity_at
from aero.vortex.plane.blade import LEAST_SPEED, MOST_CURL, newest_sheet

SECTION = np.dtype(
    [
        # What `solve_lines` is given, and corrects for the change of circulation:
        ("along", "f8"),  # the relative flow toward the trailing edge
        ("across", "f8"),  # and toward the upper side
        ("turning", "f8"),  # nose up
        ("plunge", "f8"),  # the rate of `across`
        ("eddies", "f8"),  # the wind's fluctuation
        ("edge", "f8"),  # where the wake leaves: 1 is the trailing edge, −1 the leading one
        ("spin", "f8"),
        # What it finds. Loads are for unit density and length.
        *((name, "f8") for name in ("speed", "alpha", "re", "circulation")),
        *((name, "f8") for name in ("cl", "cd", "cm", "forward", "normal", "moment")),
        # What the flow adds, in the wind's frame and for the whole element:
        ("induced", "f8", 3),
        ("force", "f8", 3),
        ("torque", "f8"),
    ]
)
TRIAL = np.dtype(
    [
        (name, "f8")
        for name in (
            *("along", "across", "tilt"),  # the flow, were the circulation to stay as it is
            *("own_across", "own_tilt"),  # what the newest sheet takes from it, for each unit shed
            *("distance", "curl"),
            *("change", "step", "slope"),  # of the circulation, its next step, and dcl/dα
        )
    ]
)
"""An element while its line is being solved."""

_NEAR_SHEDDING = (
    12.0,
    4.0,
)  # semichords and cores, beyond both of which a point stands for a chord
_TOLERANCE = 1e-5  # on the circulation, over speed times chord
_SECANT_ITERATIONS, _MOST_ITERATIONS = 8, 24
_SLOPES = (0.2, 1.5)  # the range of the secant's lift slope, over that of attached flow


class Setup(NamedTuple):
    """What does not change during a run."""

    viscosity: float
    spacing: float
    """Of the wake's rows."""
    stall: Stall


class Work(NamedTuple):
    """What `solve_lines` works in. The first two are indexed [element, element of its line]."""

    along: Floats
    across: Floats
    matrix: Floats
    trials: Records


@entry
def newest_wash(
    sheet: Sheet,
    elements: Records,
    starts: Ints,
    spacing: float,
    stations: Floats,
    ring: Segments,
    out: Floats,
) -> None:
    """`out[i, j]` is the velocity at element i from a unit ring behind the j-th of its line."""
    line, edge = len(sheet.rows) - 1, len(sheet.rows) - 2
    start: Any = np.int64(0)  # Numba would compile its callees once more for a literal
    for number in range(len(starts) - 1):
        first, after = starts[number], starts[number + 1]
        for j in range(first, after):
            left = elements[j].left
            right = left + 1
            a, b = node_at(sheet, line, left), node_at(sheet, line, right)
            c, d = node_at(sheet, edge, right), node_at(sheet, edge, left)
            count = put(ring, start, a, b, 1.0, shed_core(sheet, left, right, 0.0))
            count = put(ring, count, b, c, 1.0, sheet.nodes[right].first_core)
            count = put(ring, count, c, d, 1.0, shed_core(sheet, left, right, 0.5 * spacing))
            count = put(ring, count, d, a, 1.0, sheet.nodes[left].first_core)
            for i in range(first, after):
                wash = velocity_at(ring, start, count, point_of(stations, i))
                out[i, j - first, 0], out[i, j - first, 1], out[i, j - first, 2] = wash


@inline
def _cored(aft: float, core: float) -> float:
    """The lattice's 1/distance for an endless vortex."""
    return aft * (aft * aft + 2.0 * core * core) / (aft * aft + core * core) ** 2


@kernel
def _prepare(
    sheet: Sheet, setup: Setup, element: Any, last: Any, section: Any, trial: Any, duration: float
) -> None:
    half, left, edge = 0.5 * element.chord, element.left, section.edge
    speed = math.sqrt(section.along**2 + section.across**2 + LEAST_SPEED**2)
    section.re = speed * element.chord / setup.viscosity
    trial.distance = 0.5 * (speed + (last.speed if last.speed > 0.0 else speed)) * duration / half
    trial.curl = clip(0.25 * section.turning * element.chord / speed, -MOST_CURL, MOST_CURL)

    scale, core = (
        1.0 / (2.0 * math.pi * half),
        shed_core(sheet, left, left + 1, 0.5 * setup.spacing),
    )
    own_across, own_tilt = newest_sheet(trial.distance, half)
    own_across -= scale * _cored(1.0 + 0.5 * trial.distance, core / half)
    across = tilt = 0.0
    younger = last.circulation
    for row in range(len(sheet.rows) - 3, 0, -1):
        aft = 1.0 + patch_travel(sheet, row + 1, row, left, left + 1) / half
        aft = max(aft, 1.0 + trial.distance)
        if aft > max(_NEAR_SHEDDING[0], _NEAR_SHEDDING[1] * core / half):
            break
        older = ring_strength(sheet, row, row - 1, left, left + 1)
        mean = 1.0 / math.sqrt(aft * aft - 1.0)
        across += (older - younger) * (mean - _cored(aft, core / half))
        tilt += (older - younger) * (aft * mean - 1.0)
        younger = older
    trial.along, trial.across = section.along, section.across + edge * scale * across
    trial.tilt = edge * edge * scale * tilt
    trial.own_across, trial.own_tilt = edge * own_across, edge * edge * own_tilt
    trial.change = 0.0


@kernel
def _respond(
    tables: Tables, setup: Setup, element: Any, memory: Records, i: int, trial: Any, section: Any
) -> float:
    """The one use of the section model: `cl`, `cd` and `cm` at `alpha`. Gives the lift slope."""
    section.cl = section.cd = section.cm = slope = lost = 0.0
    for side in range(2 if element.blend > 0.0 else 1):
        layout = tables.layouts[element.polar[side]]
        weight = element.blend if side else 1.0 - element.blend
        cell = locate(tables, layout, math.log(section.re), section.eddies / section.speed)
        before, after = memory[0, i, side], memory[1, i, side]
        found, efficiency = advance(
            tables, layout, cell, setup.stall, before, after, section.alpha, trial.distance
        )
        lift = lift_traits(tables, layout, cell)
        camber = camber_lift(trial.curl, lift.slope, efficiency, section.along / section.speed)
        section.cl += weight * (found.cl + camber)
        section.cd += weight * found.cd * element.drag_factor
        section.cm += weight * found.cm
        slope += weight * lift.slope
        if element.two_dimensional > 0.0:
            static = read(tables, layout, cell, section.alpha)
            lost += weight * lost_lift(static, lift, section.alpha)
    delay = element.two_dimensional * stall_delay(element.chord, section.spin, section.speed)
    blended = Coefficients(section.cl, section.cd, section.cm)
    rotating = with_stall_delay(blended, delay * lost, section.alpha)
    section.cl, section.cd, section.cm = with_sweep(rotating, element.cos_sweep)
    return float(slope * element.cos_sweep)


@kernel
def _eliminate(matrix: Floats, trials: Records, first: int, count: int) -> None:
    """Solves for `step`, which holds the right-hand side. The diagonal dominates: no pivoting."""
    for k in range(count):
        for i in range(k + 1, count):
            factor = matrix[i, k] / matrix[k, k]
            trials[first + i].step -= factor * trials[first + k].step
            for j in range(k + 1, count):
                matrix[i, j] -= factor * matrix[k, j]
    for k in range(count - 1, -1, -1):
        for j in range(k + 1, count):
            trials[first + k].step -= matrix[k, j] * trials[first + j].step
        trials[first + k].step /= matrix[k, k]


@inline
def _resolve(element: Any, trial: Any, section: Any) -> None:
    half, speed = 0.5 * element.chord, section.speed
    loads = swept_chord_loads(
        Coefficients(section.cl, section.cd, section.cm),
        element.cos_sweep,
        section.alpha,
        trial.curl,
        section.plunge * half / speed**2,
        element.mount,
    )
    force = half * speed * speed
    section.forward, section.normal = force * loads.forward, force * loads.normal
    section.moment = force * loads.moment * element.chord


@entry
def solve_lines(
    tables: Tables,
    setup: Setup,
    sheet: Sheet,
    elements: Records,
    starts: Ints,
    memory: Records,
    work: Work,
    last: Records,
    sections: Records,
    duration: float,
) -> None:
    """Fills `sections`, a step after `last`, by Newton's method with a secant lift slope.

    `memory` is indexed [before or after, element, polar].
    """
    trials, matrix = work.trials, work.matrix
    for number in range(len(starts) - 1):
        first, count = starts[number], starts[number + 1] - starts[number]
        for i in range(first, first + count):
            _prepare(sheet, setup, elements[i], last[i], sections[i], trials[i], duration)
        for iteration in range(_MOST_ITERATIONS):
            solved = True
            for i in range(first, first + count):
                element, section, trial = elements[i], sections[i], trials[i]
                along, across = trial.along, trial.across - trial.own_across * trial.change
                for j in range(count):
                    along += work.along[i, j] * trials[first + j].change
                    across += work.across[i, j] * trials[first + j].change
                half = 0.5 * element.chord
                speed = math.sqrt(along * along + across * across + LEAST_SPEED**2)
                last_alpha, last_cl = section.alpha, section.cl
                section.along, section.across, section.speed = along, across, speed
                section.alpha = atan2(across, along)
                slope = _respond(tables, setup, element, memory, i, trial, section)
                section.circulation = last[i].circulation + trial.change
                tilt = trial.tilt - trial.own_tilt * trial.change
                trial.step = half * (speed * section.cl + slope * tilt) - section.circulation
                solved &= abs(trial.step) < _TOLERANCE * speed * element.chord

                # Past stall the secant may circle; the attached slope then closes in surely.
                if iteration == 0 or iteration >= _SECANT_ITERATIONS:
                    trial.slope = slope
                elif abs(section.alpha - last_alpha) > 1e-7:
                    secant = (section.cl - last_cl) / (section.alpha - last_alpha)
                    trial.slope = clip(secant, _SLOPES[0] * slope, _SLOPES[1] * slope)
                gain = half * trial.slope / speed
                for j in range(count):
                    matrix[i - first, j] = gain * (
                        across * work.along[i, j] - along * work.across[i, j]
                    )
                own = gain * along * trial.own_across + half * slope * trial.own_tilt
                matrix[i - first, i - first] = max(matrix[i - first, i - first] + own, 0.0) + 1.0
            if solved:
                break
            _eliminate(matrix, trials, first, count)
            for i in range(first, first + count):
                most = 0.5 * elements[i].chord * sections[i].speed  # a change of 1 in cl
                trials[i].change += clip(trials[i].step, -most, most)
        for i in range(first, first + count):
            _resolve(elements[i], trials[i], sections[i])
