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
from aero.section.tables import Tables
from aero.vortex.line.rings import Sheet, node_at, patch_travel, ring_strength, shed_core
from aero.vortex.line.segments import Segments, point_of, put, velocity_at
from aero.vortex.section import (
    Settings,
    begin_step,
    bound_circulation,
    newest_sheet,
    relative_speed,
    resolve,
    respond,
)

TRIAL = np.dtype(
    [
        (name, "f8")
        for name in (
            *("along", "across", "gradient"),  # the flow, were the circulation to stay as it is
            *(
                "own_across",
                "own_gradient",
            ),  # what the newest sheet takes from it, for each unit shed
            *("change", "step", "slope"),  # of the circulation, its next step, and dcl/dα
        )
    ]
)
"""An element while its line is being solved."""

_NEAR_SHEDDING = (12.0, 4.0)  # semichords and cores, beyond both of which a chord is a point
_TOLERANCE = 1e-5  # on the circulation, over speed times chord
_SECANT_ITERATIONS, _MOST_ITERATIONS = 8, 24
_SLOPES = (0.2, 1.5)  # the range of the secant's lift slope, over that of attached flow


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
    sheet: Sheet,
    settings: Settings,
    element: Any,
    last: Any,
    section: Any,
    trial: Any,
    duration: float,
) -> None:
    """(L3) The means over the chord, in place of the lattice's velocity, of the near vortices."""
    half, left, edge = 0.5 * element.chord, element.left, section.edge
    begin_step(element, last, section, settings.viscosity, duration)
    scale = 1.0 / (2.0 * math.pi * half)
    core = shed_core(sheet, left, left + 1, 0.5 * settings.spacing)
    own_across, own_gradient = newest_sheet(section.distance, half)
    own_across -= scale * _cored(1.0 + 0.5 * section.distance, core / half)
    across = gradient = 0.0
    younger = last.circulation
    for row in range(len(sheet.rows) - 3, 0, -1):
        aft = 1.0 + patch_travel(sheet, row + 1, row, left, left + 1) / half
        aft = max(aft, 1.0 + section.distance)
        if aft > max(_NEAR_SHEDDING[0], _NEAR_SHEDDING[1] * core / half):
            break
        older = ring_strength(sheet, row, row - 1, left, left + 1)
        mean = 1.0 / math.sqrt(aft * aft - 1.0)
        across += (older - younger) * (mean - _cored(aft, core / half))
        gradient += (older - younger) * (aft * mean - 1.0)
        younger = older
    trial.along, trial.across = section.along, section.across + edge * scale * across
    trial.gradient = edge * edge * scale * gradient
    trial.own_across, trial.own_gradient = edge * own_across, edge * edge * own_gradient
    trial.change = 0.0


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


@entry
def solve_lines(
    tables: Tables,
    settings: Settings,
    sheet: Sheet,
    elements: Records,
    starts: Ints,
    memory: Records,
    work: Work,
    last: Records,
    sections: Records,
    duration: float,
) -> None:
    """(L2) Fills `sections`, a step after `last`, by Newton's method with a secant lift slope.

    `memory` is indexed [before or after, element, polar].
    """
    trials, matrix = work.trials, work.matrix
    for number in range(len(starts) - 1):
        first, count = starts[number], starts[number + 1] - starts[number]
        for i in range(first, first + count):
            _prepare(sheet, settings, elements[i], last[i], sections[i], trials[i], duration)
        for iteration in range(_MOST_ITERATIONS):
            solved = True
            for i in range(first, first + count):
                element, section, trial = elements[i], sections[i], trials[i]
                along, across = trial.along, trial.across - trial.own_across * trial.change
                for j in range(count):
                    along += work.along[i, j] * trials[first + j].change
                    across += work.across[i, j] * trials[first + j].change
                half, last_alpha, last_cl = 0.5 * element.chord, section.alpha, section.cl
                section.along, section.across = along, across
                section.speed = speed = relative_speed(section)
                section.alpha = atan2(across, along)
                slope = respond(tables, settings.stall, element, memory, i, section)
                section.circulation = last[i].circulation + trial.change
                gradient = trial.gradient - trial.own_gradient * trial.change
                trial.step = (
                    bound_circulation(element, section, slope, gradient) - section.circulation
                )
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
                own = gain * along * trial.own_across + half * slope * trial.own_gradient
                matrix[i - first, i - first] = max(matrix[i - first, i - first] + own, 0.0) + 1.0
            if solved:
                break
            _eliminate(matrix, trials, first, count)
            for i in range(first, first + count):
                most = 0.5 * elements[i].chord * sections[i].speed  # a change of 1 in cl
                trials[i].change += clip(trials[i].step, -most, most)
        for i in range(first, first + count):
            resolve(elements[i], sections[i])
