"""What stall models need to know of a polar. All of it follows from the polar's numbers alone."""

from typing import NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats

_ZERO_LIFT_SEARCH = np.radians(20.0)
_SLOPE_FROM = np.radians(4.0)  # nearer zero lift, a laminar bubble distorts cl/α
_STALL_SEARCH = np.radians(30.0)
_PEAK_SHARPNESS = 40.0  # weights cl^n: the stall angle must not jump between two near-equal peaks
# The lift slope of NACA 0030. A polar with less never attaches, as in laminar separation.
_LEAST_ATTACHED_SLOPE = 4.0
_ATTACHED_AT_STALL = 0.5  # √f; a peak of lift with less lies in deep stall
_LEAST_LIFT_SLOPE = 0.5  # per radian; below it a section counts as a bluff body


class Traits(NamedTuple):
    """Arrays over [ti, re], but for `attachment`, which is over [ti, re, alpha]. Radians."""

    zero_lift: Floats
    slope: Floats
    """Of the attached normal force, cn = slope·sin(α − α₀). 0 for a bluff body."""
    stall_above: Floats
    stall_below: Floats
    least_drag: Floats
    attachment: Floats
    """√f in Kirchhoff's law cn = slope·sin(α − α₀)·((1 + √f)/2)²: 1 attached, 0 separated."""


def traits_of(polar: Polar) -> Traits:
    """Of each of the polar's curves."""
    alpha = np.radians(polar.alpha)
    zero_lift = _zero_lift(alpha, polar.cl)
    incidence = alpha - zero_lift[..., None]
    normal = polar.cl * np.cos(incidence) + polar.cd * np.sin(incidence)
    usable = (abs(incidence) >= _SLOPE_FROM) & (abs(incidence) <= _STALL_SEARCH)
    secant = np.where(usable, normal / np.where(usable, np.sin(incidence), 1.0), 0.0)
    steepest = secant.max(axis=-1)
    slope = np.maximum(steepest, np.minimum(2 * steepest, _LEAST_ATTACHED_SLOPE))
    lifts = np.where(usable, abs(polar.cl), 0.0).max(axis=-1) > _LEAST_LIFT_SLOPE * _STALL_SEARCH
    slope = np.where(lifts, slope, 0.0)
    attachment = _attachment(incidence, normal, slope)
    # The hump of deep stall can outdo the real peak at a low Reynolds number.
    unstalled = polar.cl * np.minimum(attachment / _ATTACHED_AT_STALL, 1) ** 2
    return Traits(
        zero_lift=zero_lift,
        slope=slope,
        stall_above=zero_lift + _stall_incidence(incidence, unstalled),
        stall_below=zero_lift - _stall_incidence(-incidence, -unstalled),
        least_drag=polar.cd[..., abs(alpha) <= max(_STALL_SEARCH, abs(alpha).min())].min(axis=-1),
        attachment=attachment,
    )


def _zero_lift(alpha: Floats, cl: Floats) -> Floats:
    """Where the integral of lift is least. Unlike a zero crossing, that place is unique."""
    grid = np.linspace(-_ZERO_LIFT_SEARCH, _ZERO_LIFT_SEARCH, 161)
    rows = np.array([np.interp(grid, alpha, row) for row in cl.reshape(-1, alpha.size)])
    work = np.cumsum(rows, axis=-1)
    below = np.clip(work.argmin(axis=-1), 0, grid.size - 2)
    first, second = (rows[np.arange(len(rows)), below + step] for step in (0, 1))
    share = np.clip(-first / np.maximum(second - first, 1e-12), 0, 1)
    angle = grid[below] + share * (grid[1] - grid[0])
    symmetric = abs(rows + rows[:, ::-1]).max(axis=-1) < 1e-6
    return np.where(symmetric, 0.0, angle).reshape(cl.shape[:-1])


def _stall_incidence(incidence: Floats, cl: Floats) -> Floats:
    """The incidence of greatest lift, leaving out the second hump of deep stall."""
    before_deep_stall = np.clip(1 - (incidence / _STALL_SEARCH) ** 6, 0, 1) * (incidence > 0)
    lift = np.maximum(cl, 1e-3) * before_deep_stall
    weight = (lift / np.maximum(lift.max(axis=-1, keepdims=True), 1e-3)) ** _PEAK_SHARPNESS
    return np.asarray((weight * incidence).sum(axis=-1) / np.maximum(weight.sum(axis=-1), 1e-30))


def _attachment(incidence: Floats, normal: Floats, slope: Floats) -> Floats:
    attached = slope[..., None] * np.sin(incidence)
    ratio = np.divide(normal, attached, out=np.ones_like(normal), where=abs(attached) > 1e-6)
    root = np.clip(2 * np.sqrt(np.maximum(ratio, 0)) - 1, 0, 1)
    sides = []
    for side, order in ((incidence, 1), (-incidence, -1)):
        # Separation only grows with incidence, and is complete once the plate is broadside.
        along = side[..., ::order]
        own = np.where(along < _SLOPE_FROM, 0.0, root[..., ::order])
        own = own * np.clip(2 - along / _STALL_SEARCH, 0, 1)
        falling = np.maximum.accumulate(own[..., ::-1], axis=-1)[..., ::-1]
        sides.append(falling[..., ::order])
    # Each side starts from the same value, so that crossing zero lift is no event.
    start = np.maximum(sides[0][..., :1], sides[1][..., -1:])
    above = sides[0] * start / np.maximum(sides[0][..., :1], 1e-9)
    below = sides[1] * start / np.maximum(sides[1][..., -1:], 1e-9)
    return np.where(incidence >= 0, above, below)
