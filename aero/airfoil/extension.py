"""Deep stall, which carries curves over some range of α round the whole circle."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, finite, increasing, within
from aero.core.errors import InputError
from aero.core.limits import MAX_POLAR_POINTS

_HALF = np.r_[0:33, 34:41:2, 45:161:5, 162:181:2].astype(np.float64)
CIRCLE = np.r_[-_HALF[:0:-1], _HALF]
"""Angles at which generated tables and extensions are held, in degrees."""

_USUAL_THICKNESS = 0.15  # stands in where a file does not say
_ANY_REYNOLDS = 1e6  # labels a curve that has no Reynolds number
_CAMBER_KEPT = 0.6  # share of the lift at α = 0 that survives separation
_FADE = 15.0  # degrees over which the end of a curve merges into deep stall
# A curve that ends in attached flow is first carried on to a modest stall.
_EARLY_STALL = 10.0  # degrees
_LONGEST_CARRY = 30.0  # degrees; a curve that ends further off is not in attached flow
_EARLY_SLOPE = 0.09  # per degree
_EARLY_DRAG_RISE = 1.5e-4  # per square degree

# Deep stall has Hoerner's form for an inclined plate, cn = cd₉₀·sin α/(a + (1 − a)·|sin α|).
# The numbers follow the high-angle tables of Sheldahl and Klimas (SAND80-2114, 1981).
_BROADSIDE_DRAG = 1.85
_PLATE_SHAPE = (0.2, 3.2)  # a = 0.2 + 3.2·thickness: a thick nose holds less suction
_PLATE_SHAPE_RANGE = (0.35, 0.95)
_AXIAL_FORCE = (0.02, 0.045, -0.11)  # ca = · + ·cos α + ·sin⁴ α
_PRESSURE_CENTRE = (0.09, 0.115, 0.045)  # behind the quarter chord, in powers of |α|/90°
_REVERSED_LIFT = 0.38  # with the trailing edge ahead, attached flow adds this much…
_REVERSED_STALL = 8.0  # …this many degrees from 180


class Curve(NamedTuple):
    """Coefficients over increasing α in degrees, at one Reynolds number (None: unknown)."""

    re: float | None
    alpha: Floats
    cl: Floats
    cd: Floats
    cm: Floats | None = None
    cp_min: Floats | None = None
    """The lowest pressure coefficient."""
    return_sweep: Any = None
    """The `Curve` on the way back out of stall, where that differs."""


def smoothstep(x: Floats) -> Floats:
    """0 below 0, 1 above 1, and level at both."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def deep_stall(
    alpha: Floats, thickness: float | Floats, camber_lift: float | Floats = 0.0
) -> Floats:
    """(S6) cl, cd and cm at `alpha` in degrees, once the flow has separated from the leading edge.

    `camber_lift` is what camber still adds.
    """
    sin, cos = np.sin(np.radians(alpha)), np.cos(np.radians(alpha))
    sin = np.where(abs(alpha) == 180, 0.0, sin)
    a = np.clip(_PLATE_SHAPE[0] + _PLATE_SHAPE[1] * thickness, *_PLATE_SHAPE_RANGE)
    reversed_by = (180 - abs(alpha)) / _REVERSED_STALL
    normal = (
        _BROADSIDE_DRAG * sin / (a + (1 - a) * abs(sin))
        + _REVERSED_LIFT * np.sign(alpha) * reversed_by * np.exp((1 - reversed_by**2) / 2)
        + camber_lift
        * np.maximum(cos, 0) ** 6
        * (1 + np.tanh(alpha * np.sign(camber_lift) / 5))
        / 2
    )
    axial = _AXIAL_FORCE[0] + _AXIAL_FORCE[1] * cos + _AXIAL_FORCE[2] * sin**4
    arm = np.polyval(_PRESSURE_CENTRE[::-1], abs(alpha) / 90)
    return np.array([normal * cos - axial * sin, normal * sin + axial * cos, -normal * arm])


def polar_from_curves(
    name: str,
    curves: Sequence[Curve],
    *,
    thickness: float | None = None,
    notes: Sequence[str] = (),
    origin: Mapping[str, Any] | None = None,
) -> Polar:
    """A polar that passes through every given point, extended to ±180° where a curve stops short.

    The curves may come in any order and have different angles. One curve serves at every
    Reynolds number. A curve that starts at α = 0 with no lift is mirrored.
    """
    if not curves:
        raise InputError(f"{name} holds no polar. Give rows of alpha, cl and cd.")
    reynolds = _reynolds_numbers(name, curves)
    curves = [curves[i] for i in np.argsort(reynolds)]
    given = [_checked(name, curve) for curve in curves]
    whole = [_mirrored(*curve) for curve in given]
    low, high = max(angles[0] for angles, _ in whole), min(angles[-1] for angles, _ in whole)
    alpha = np.unique(np.concatenate([*(a for a, _ in whole), CIRCLE[low > CIRCLE]]))
    alpha = np.union1d(alpha, CIRCLE[high < CIRCLE])
    if alpha.size * len(curves) > MAX_POLAR_POINTS:
        raise InputError(f"{name}: more than {MAX_POLAR_POINTS:,} points in one polar.")
    table = np.stack([extend(*curve, thickness, alpha) for curve in whole], axis=1)[:, None]
    if any(curve.cm is None for curve in curves):
        table[2] = 0.0
    cp_min = None
    if any(curve.cp_min is not None for curve in curves):
        starts = [angles[0] for angles, _ in whole]
        cp_min = np.array([[_cp_min(*pair, alpha) for pair in zip(curves, starts, strict=True)]])
    remarks = list(notes)
    if any(len(a) != len(b) for (a, _), (b, _) in zip(given, whole, strict=True)):
        remarks.append(
            f"{name} starts at 0° with no lift, and was mirrored as a symmetric section."
        )
    if low > -180 or high < 180:
        remarks.append(f"{name} covers {low:g}° to {high:g}°, and was extended to ±180°.")
    return Polar(
        name,
        alpha,
        np.sort(reynolds),
        np.zeros(1),
        cl=table[0],
        cd=table[1],
        cm=table[2],
        thickness=thickness,
        re_range=(min(reynolds), max(reynolds)) if len(curves) > 1 else (0.0, np.inf),
        alpha_range=(float(low), float(high)),
        notes=tuple(remarks),
        origin=origin or {},
        cp_min=cp_min,
    )


def _cp_min(curve: Curve, start: float, onto: Floats) -> Floats:
    """NaN beyond the curve, which starts earlier if it was mirrored: pressure is not extended."""
    if curve.cp_min is None:
        return np.full(onto.size, np.nan)
    angles = abs(onto) if start < curve.alpha[0] else onto
    return np.interp(angles, curve.alpha, curve.cp_min, left=np.nan, right=np.nan)


def extend(alpha: Floats, values: Floats, thickness: float | None, onto: Floats = CIRCLE) -> Floats:
    """Rows of cl, cd and cm over `alpha`, carried continuously to the angles `onto`."""
    camber_lift = float(np.interp(0, alpha, values[0])) if alpha[0] <= 0 <= alpha[-1] else 0.0
    alpha, values = _carried_to_stall(alpha, values)
    held = np.array([np.interp(onto, alpha, row) for row in values])
    edge = np.clip(onto, alpha[0], alpha[-1])
    plate, at_edge = (
        deep_stall(angles, thickness or _USUAL_THICKNESS, _CAMBER_KEPT * camber_lift)
        for angles in (onto, edge)
    )
    # Where a curve reaches one of ±180°, the other must meet it.
    for end, other in ((0, -1), (-1, 0)):
        if abs(alpha[end]) == 180 and abs(alpha[other]) < 180:
            nearness = smoothstep(1 - abs(onto + alpha[end]) / (180 - abs(alpha[other])))
            plate = plate + (values[:, end] - plate[:, other])[:, None] * nearness
    room = np.clip(180 - np.sign(onto - edge) * edge, 1e-9, _FADE)
    extended = plate + (held - at_edge) * (1 - smoothstep(abs(onto - edge) / room))
    extended[1] = np.maximum(extended[1], values[1].min())
    return np.where(onto == edge, held, extended)


def _carried_to_stall(alpha: Floats, values: Floats) -> tuple[Floats, Floats]:
    for end, side in ((0, -1), (-1, 1)):
        missing = _EARLY_STALL - side * alpha[end]
        still_rising = (side * values[0]).argmax() == end % alpha.size and np.ptp(values[0]) > 0
        if 0 < missing <= _LONGEST_CARRY and still_rising:
            drag_rise = _EARLY_DRAG_RISE * max(_EARLY_STALL**2 - alpha[end] ** 2, 0)
            stall = values[:, end] + [side * _EARLY_SLOPE * missing, drag_rise, 0]
            at = alpha.size if end else 0
            alpha = np.insert(alpha, at, side * _EARLY_STALL)
            values = np.insert(values, at, stall, axis=1)
    return alpha, values


def _reynolds_numbers(name: str, curves: Sequence[Curve]) -> list[float]:
    if len(curves) > 1 and not all(curve.re for curve in curves):
        raise InputError(f"{name} holds several curves. Give each its Reynolds number.")
    numbers = [float(curve.re or _ANY_REYNOLDS) for curve in curves]
    if len(set(numbers)) < len(numbers):
        twice = next(
            a for a, b in zip(sorted(numbers), sorted(numbers)[1:], strict=False) if a == b
        )
        raise InputError(f"{name} holds two curves at Reynolds number {twice:g}. Keep one.")
    return numbers


def _checked(name: str, curve: Curve) -> tuple[Floats, Floats]:
    alpha = increasing(f"{name}: alpha", within(f"{name}: alpha", curve.alpha, -180, 180))
    if alpha.size < 2:
        raise InputError(f"{name}: a curve needs at least two angles of attack.")
    rows = [
        finite(f"{name}: cl", curve.cl),
        within(f"{name}: cd", curve.cd, 0, np.inf),
        np.zeros_like(alpha) if curve.cm is None else finite(f"{name}: cm", curve.cm),
    ]
    if any(row.shape != alpha.shape for row in rows):
        raise InputError(f"{name}: cl, cd and cm need one value for each angle.")
    return alpha, np.array(rows)


def _mirrored(alpha: Floats, values: Floats) -> tuple[Floats, Floats]:
    if alpha[0] != 0 or abs(values[0, 0]) > 0.005:
        return alpha, values
    image = values[:, :0:-1] * [[-1], [1], [-1]]
    return np.r_[-alpha[:0:-1], alpha], np.hstack([image, values])
