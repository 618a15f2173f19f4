"""The root φ of `aero.hawt.balance.residual`, for many elements at once. It holds no physics.

Elements advance in lockstep, in lanes: a scalar loop reads the polars, a vector loop takes one
step within a bracket, and a finished lane gives its place to the last. No lane's arithmetic depends
on another's.
"""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Index, Records
from aero.core.jit import inline, kernel, uint64
from aero.core.numerics import atan2, clip, sincos, wrap_angle
from aero.hawt.balance import USUAL_MIXING, Annulus, Momentum, balance, loss_factor, sheet_density
from aero.hawt.element import coefficients
from aero.section.lookup import read_only_row
from aero.section.tables import Tables

WIDTH = 120
_VECTOR = 8
_ROWS = (
    "side",  # −1 if the wind comes from behind: the lane then solves the mirror image
    *("setting", "axial", "tangential", "undisturbed", "solidity", "tip_gap", "hub_gap"),
    *("phi", "alpha", "low", "high", "last_phi", "last_residual"),
    *("cl", "cd", "sin", "cos", "sheet_density", "loss", "speed", "done"),
)
LANES = np.dtype(
    [("element", "u8", WIDTH), ("polar", "i8", WIDTH), *((row, "f8", WIDTH) for row in _ROWS)]
)
"""Workspace. Fixed offsets tell the compiler that the rows do not overlap."""

_TOLERANCE = 1e-7  # radians
_FIRST_GUESS = 0.25  # of the induction
_LONGEST_STEP = 0.15  # radians; a longer one could pass over a pair of roots
_FREE_STEPS = 16  # after these every other step bisects, which bounds their number
_MOST_STEPS = _FREE_STEPS + 2 * 56


@inline
def _annulus(lanes: Any, i: Index) -> Annulus:
    axial, tangential, speed = lanes.axial[i], lanes.tangential[i], lanes.undisturbed[i]
    return Annulus(axial, tangential, speed, lanes.solidity[i], lanes.tip_gap[i], lanes.hub_gap[i])


@inline
def _prandtl_losses(lanes: Any, count: Index, momentum: Momentum) -> None:
    """Sets sin φ, cos φ and F. In short loops of their own, the processor overlaps the lanes."""
    for i in range(count):
        lanes.sin[i], lanes.cos[i] = sincos(lanes.phi[i])
        lanes.sheet_density[i] = sheet_density(lanes.sin[i], _annulus(lanes, i), momentum)
    for i in range(count):
        lanes.loss[i] = loss_factor(_annulus(lanes, i), lanes.sheet_density[i])


@inline
def _try(lanes: Any, i: Index, phi: float) -> None:
    lanes.phi[i], lanes.alpha[i] = phi, wrap_angle(lanes.side[i] * phi - lanes.setting[i])


@inline
def _advance(lanes: Any, i: Index, momentum: Momentum, mixing: float, bisect: bool) -> None:
    """One safeguarded secant step."""
    phi, cl = lanes.phi[i], lanes.side[i] * lanes.cl[i]
    residual, attached_slope, lanes.speed[i] = balance(
        lanes.sin[i],
        lanes.cos[i],
        lanes.loss[i],
        cl,
        lanes.cd[i],
        _annulus(lanes, i),
        momentum,
        mixing,
    )
    low = phi if residual < 0.0 else lanes.low[i]
    high = lanes.high[i] if residual < 0.0 else phi
    moved = phi - lanes.last_phi[i]
    rise = residual - lanes.last_residual[i]
    first = moved == 0.0
    step = abs(residual * (1.0 if first else moved) / (attached_slope if first else rise))
    step = step if first | (moved * rise > 0.0) else 2.0 * abs(moved)
    step = clip(step, 0.0, _LONGEST_STEP)
    trial = phi + step if residual < 0.0 else phi - step
    trial = 0.5 * (low + high) if bisect | (trial <= low) | (trial >= high) else trial
    # Where the residual is steep, rounding can close the bracket before it meets the tolerance.
    tolerance = _TOLERANCE if high - low > 1e-14 else 1e3 * _TOLERANCE
    lanes.done[i] = 1.0 if abs(residual) <= tolerance * attached_slope else 0.0
    lanes.low[i], lanes.high[i] = low, high
    lanes.last_phi[i], lanes.last_residual[i] = phi, residual
    _try(lanes, i, trial)


@inline
def _enter(lanes: Any, i: Index, element: Any, station: Any) -> None:
    side = -1.0 if element.axial < 0.0 else 1.0
    lanes.side[i], lanes.setting[i], lanes.phi[i] = side, element.setting, side * element.phi
    lanes.axial[i], lanes.tangential[i] = side * element.axial, element.tangential
    lanes.solidity[i] = element.solidity
    lanes.tip_gap[i], lanes.hub_gap[i] = station.tip_gap, station.hub_gap
    element.speed = element.phi = math.nan


@inline
def _bracket(lanes: Any, i: Index) -> None:
    """A right angle either side of the undisturbed flow, where the residual's sign is known."""
    axial, tangential = lanes.axial[i], lanes.tangential[i]
    undisturbed = atan2(axial, tangential)
    guess = undisturbed - _FIRST_GUESS * axial * tangential / (axial**2 + tangential**2 + 1e-300)
    low, high = undisturbed - 0.5 * math.pi, undisturbed + 0.5 * math.pi
    phi = lanes.phi[i] if (lanes.phi[i] > low) & (lanes.phi[i] < high) else guess
    lanes.undisturbed[i] = math.sqrt(axial**2 + tangential**2)
    lanes.low[i], lanes.high[i] = low, high
    lanes.last_phi[i], lanes.last_residual[i] = phi, 0.0
    _try(lanes, i, phi)


@inline
def _leave(lanes: Any, i: Index, element: Any) -> None:
    side, speed = lanes.side[i], lanes.speed[i]
    if speed > 0.0:
        element.phi, element.speed = side * lanes.last_phi[i], speed
        element.through, element.around = side * speed * lanes.sin[i], speed * lanes.cos[i]


@inline
def _move(lanes: Any, source: Index, i: Index) -> None:
    lanes.element[i], lanes.polar[i] = lanes.element[source], lanes.polar[source]
    lanes.side[i], lanes.setting[i] = lanes.side[source], lanes.setting[source]
    lanes.axial[i], lanes.tangential[i] = lanes.axial[source], lanes.tangential[source]
    lanes.undisturbed[i], lanes.solidity[i] = lanes.undisturbed[source], lanes.solidity[source]
    lanes.tip_gap[i], lanes.hub_gap[i] = lanes.tip_gap[source], lanes.hub_gap[source]
    lanes.phi[i], lanes.alpha[i] = lanes.phi[source], lanes.alpha[source]
    lanes.low[i], lanes.high[i] = lanes.low[source], lanes.high[source]
    lanes.last_phi[i], lanes.last_residual[i] = lanes.last_phi[source], lanes.last_residual[source]


@inline
def _whole_vectors(count: Index) -> Index:
    """Idle lanes run too, so that no lane takes a scalar path with other rounding."""
    return (count + uint64(_VECTOR - 1)) // uint64(_VECTOR) * uint64(_VECTOR)


@inline
def _occupy(lanes: Any, stations: Records, elements: Records, start: int, retry: bool) -> Index:
    """Gives lanes to the next elements, on a retry only to the unsolved, and counts them."""
    count = uint64(0)
    for index in range(start, min(start + WIDTH, elements.size)):
        element = elements[uint64(index)]
        if not retry or math.isnan(element.speed):
            station = stations[element.station]
            lanes.element[count], lanes.polar[count] = index, station.only_row
            _enter(lanes, count, element, station)
            count += uint64(1)
    for i in range(_whole_vectors(count)):
        _bracket(lanes, i)
    return count


@inline
def _vacate(lanes: Any, elements: Records, count: Index) -> Index:
    """Hands in the finished lanes, and counts the others."""
    i = count
    while i > 0:
        i -= uint64(1)
        if lanes.done[i] > 0.0:
            _leave(lanes, i, elements[lanes.element[i]])
            count -= uint64(1)
            _move(lanes, count, i)
    return count


@kernel
def solve_inflow(
    tables: Tables, stations: Records, elements: Records, lanes: Any, momentum: Momentum
) -> None:
    """Sets `phi`, `through`, `around` and `speed` of each element, from its `phi` if not NaN."""
    first = uint64(momentum.polars)
    for start in range(0, elements.size, WIDTH):
        for mixing in (USUAL_MIXING, 1.0):
            count = _occupy(lanes, stations, elements, start, mixing == 1.0)
            for step in range(_MOST_STEPS):
                if count == 0:
                    break
                for i in range(count):
                    if lanes.polar[i] >= 0:
                        layout = tables.layouts[first + uint64(lanes.polar[i])]
                        lanes.cl[i], lanes.cd[i] = read_only_row(tables, layout, lanes.alpha[i])[:2]
                    else:
                        element = elements[lanes.element[i]]
                        lanes.cl[i], lanes.cd[i] = coefficients(
                            tables, first, stations[element.station], element, lanes.alpha[i]
                        )[:2]
                bisect = step >= _FREE_STEPS and step % 2 == 0
                _prandtl_losses(lanes, _whole_vectors(count), momentum)
                for i in range(_whole_vectors(count)):
                    _advance(lanes, i, momentum, mixing, bisect)
                count = _vacate(lanes, elements, count)
