"""The inflow angle φ at which a blade element and its annulus agree.

One bracketed root per element (Ning, Wind Energy, 2014). Elements advance in lockstep, in lanes:
a scalar loop reads the polars, a vector loop takes one safeguarded secant step, and a finished
lane gives its place to the last. No lane's arithmetic depends on another's.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Index, Records
from aero.core.jit import inline, kernel, uint64
from aero.core.numerics import atan2, clip, exp, sincos, wrap_angle
from aero.hawt.blade import blended
from aero.section.lookup import read_only_row
from aero.section.tables import Tables
from aero.solver.momentum import HighThrust

ELEMENT = np.dtype(
    [
        ("station", "u8"),
        ("setting", "f8"),  # twist plus pitch
        ("axial", "f8"),  # the undisturbed flow as the element meets it, over the wind speed
        ("tangential", "f8"),
        ("solidity", "f8"),  # of the annulus, over the gain in its mass flow from yaw
        ("log_re", "f8"),
        ("ti", "f8"),
        ("delay", "f8"),
        ("phi", "f8"),  # NaN asks for a first guess
        ("through", "f8"),  # the flow with induction: W·sin φ and W·cos φ
        ("around", "f8"),
        ("speed", "f8"),  # W, or NaN if no root was found
        ("alpha", "f8"),
        ("cl", "f8"),
        ("cd", "f8"),
        ("cm", "f8"),
        ("normal", "f8"),  # per metre, over ½ρU²
        ("driving", "f8"),
    ]
)

WIDTH = 120
_VECTOR = 8
_ROWS = (
    "side",  # −1 if the wind comes from behind: the lane then solves the mirror image
    *("setting", "axial", "tangential", "undisturbed", "solidity", "tip_gap", "hub_gap"),
    *("phi", "alpha", "low", "high", "last_phi", "last_residual"),
    *("cl", "cd", "sin", "cos", "crowding", "loss", "speed", "done"),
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
# Prandtl's vortex sheets move with at least this share of the wind. If they stopped at a = 1, the
# tip loss would vanish there, and a law that it scales would have several roots.
_SLOWEST_SHEETS = 0.25
_LEAST_SINE = 1e-12
_THIN_AIRFOIL_SLOPE = 2 * math.pi
# The least share of a turbulent wake's flux that carries swirl, which keeps swirl finite at a = 1.
# It acts only beyond a = 0.97 or at the very tip. A root is certain only with a share of 1, which
# an element that all but closes its annulus gets on a second attempt.
_USUAL_MIXING = 0.05
# Air that drag sets turning is flung outward at this share of its swirl, as on von Kármán's
# rotating disc. Without that exchange, a rotor in still air would carry its air along for nothing.
_PUMPING = 0.18


class Momentum(NamedTuple):
    high_thrust: HighThrust
    scaled: float
    """1 if the tip loss scales the law's empirical term too, and 0 if not, as in Buhl's. With 1
    come the two bounds that CCBlade lacks: _SLOWEST_SHEETS and _PUMPING."""
    swirl: float
    """1 with wake rotation and 0 without, like `drag` for drag's part in the induction."""
    drag: float
    polars: int
    """Where the polars that cause the induction start among the tables."""


@inline
def _prandtl(exponent: float) -> float:
    """(2/π)·acos(exp(−exponent)), with acos from Abramowitz and Stegun 4.4.46 (error 2e-8)."""
    x = exp(-clip(exponent, 1e-9, 40.0))
    s = x * x
    low = (1.5707963050 - 0.2145988016 * x) + s * (0.0889789874 - 0.0501743046 * x)
    high = (0.0308918810 - 0.0170881256 * x) + s * (0.0066700901 - 0.0012624911 * x)
    return (2 / math.pi) * math.sqrt(1.0 - x) * (low + s * s * high)


@inline
def _prandtl_losses(lanes: Any, count: Index, momentum: Momentum) -> None:
    """Sets sin φ, cos φ and F. In short loops of their own, the processor overlaps the lanes."""
    for i in range(count):
        sin, lanes.cos[i] = sincos(lanes.phi[i])
        slowest = momentum.scaled * _SLOWEST_SHEETS * lanes.axial[i] / lanes.undisturbed[i]
        lanes.sin[i], lanes.crowding[i] = sin, 1.0 / clip(slowest, abs(sin) + _LEAST_SINE, math.inf)
    for i in range(count):
        crowding = lanes.crowding[i]
        lanes.loss[i] = _prandtl(lanes.tip_gap[i] * crowding) * _prandtl(
            lanes.hub_gap[i] * crowding
        )


@inline
def _axial_induction(
    thrust: float, sin: float, flux: float, law: HighThrust
) -> tuple[float, float]:
    """The momentum law solved for the induced speed over W, and the flux that it implies.

    `thrust` is σ·cn, and `flux` is 4·F times the speed through the annulus over W. Beyond a = 1,
    the propeller brake, the empirical term keeps its value.
    """
    at_onset = sin * (law.onset / (1.0 - law.onset) if sin > 0.0 else -1.0)
    excess = thrust - flux * at_onset
    turbulent = excess > 0.0
    root = math.sqrt(flux * flux + (4.0 * law.stopped * excess if turbulent else 0.0))
    induced = at_onset + 2.0 * excess / (flux + root)
    return induced, thrust / induced if turbulent else flux


@inline
def _balance(lanes: Any, i: Index, momentum: Momentum, mixing: float) -> tuple[float, float]:
    """The residual at a lane's φ, and about its slope in attached flow. Stores W."""
    axial, tangential, solidity = lanes.axial[i], lanes.tangential[i], lanes.solidity[i]
    sin, cos, loss = lanes.sin[i], lanes.cos[i], lanes.loss[i]
    cl, cd = lanes.side[i] * lanes.cl[i], momentum.drag * lanes.cd[i]
    flux = 4.0 * loss * (abs(sin) + _LEAST_SINE)
    thrust = solidity * (cl * cos + cd * sin)
    onset, stopped = momentum.high_thrust
    law = HighThrust(onset, stopped * (1.0 + momentum.scaled * (loss - 1.0)))
    induced, mixed_flux = _axial_induction(thrust, sin, flux, law)
    swirl_flux = clip(mixing * mixed_flux, flux, math.inf)
    if momentum.scaled > 0.0:
        swirl_flux = clip(
            math.sqrt(4.0 * _PUMPING * loss * solidity * abs(cd)), swirl_flux, math.inf
        )
    # The undisturbed flow that momentum asks for, over W, and times swirl_flux to keep it finite
    ahead = swirl_flux * (sin + induced)
    beside = swirl_flux * cos - momentum.swirl * solidity * (cl * sin - cd * cos)
    lanes.speed[i] = swirl_flux * (axial * ahead + tangential * beside) / (ahead**2 + beside**2)
    slope = swirl_flux + solidity * _THIN_AIRFOIL_SLOPE * (loss + (1.0 - loss) * sin * sin)
    return tangential * ahead - axial * beside, slope * lanes.undisturbed[i]


@inline
def _try(lanes: Any, i: Index, phi: float) -> None:
    lanes.phi[i], lanes.alpha[i] = phi, wrap_angle(lanes.side[i] * phi - lanes.setting[i])


@inline
def _advance(lanes: Any, i: Index, momentum: Momentum, mixing: float, bisect: bool) -> None:
    phi = lanes.phi[i]
    residual, attached_slope = _balance(lanes, i, momentum, mixing)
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
    """Sets `phi`, `through`, `around` and `speed` of each element."""
    first = uint64(momentum.polars)
    for start in range(0, elements.size, WIDTH):
        for mixing in (_USUAL_MIXING, 1.0):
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
                        lanes.cl[i], lanes.cd[i] = blended(
                            tables, first, stations[element.station], element, lanes.alpha[i]
                        )[:2]
                bisect = step >= _FREE_STEPS and step % 2 == 0
                _prandtl_losses(lanes, _whole_vectors(count), momentum)
                for i in range(_whole_vectors(count)):
                    _advance(lanes, i, momentum, mixing, bisect)
                count = _vacate(lanes, elements, count)
