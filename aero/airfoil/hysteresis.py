"""Static hysteresis: the second branch of a polar, which a section follows out of deep stall.

A polar's own tables are the rising branch. docs/theory/sections.md has the equations. Angles are
in degrees, and arrays are over [ti, re, alpha].
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aero.airfoil.extension import deep_stall, smoothstep
from aero.airfoil.polar import Polar
from aero.airfoil.traits import Traits, traits_of
from aero.core.arrays import Floats

_LAST_ANGLE = 40.0  # the branches have met by then
_SUCTION_LOST = (0.6, 1.05)  # the force's lean behind the lift, over α, before and after the burst
_PAST_BURST = 3.0  # from the middle of the burst to where the branches meet
_REATTACHMENT = 0.25  # of the way from the knee of the lift curve to the burst
_REATTACHMENT_WIDTH = 4.0
_LIFT_DROPS = (0.15, 0.35)  # sections that lose less at stall show no hysteresis; more, all of it
_FADING_RE = (3e5, 7e5)
_HALVING_TI = 0.04
_PLATE_THICKNESS = 0.18  # sets only the trend of the separated branch, not its level
_PLATE_TREND = np.reshape([0.6, 1, 1], (3, 1, 1, 1))  # measured lift is flatter than a plate's
_LATE_SHARE, _BURST_SCATTER = 0.7, 3.0  # so much of the burst is held only further on, by degrees
_NOISE = 0.03  # in lift, between two sweeps that are one branch
_FULL_GAP = 0.6  # of the widest gap in lift: beyond it a section is wholly on one branch or other


class Branch(NamedTuple):
    """The falling branch less the rising one, and where a section passes between them."""

    cl: Floats
    cd: Floats
    cm: Floats
    stage: Floats
    """Outward from zero lift: from 0 to 1 across reattachment, and on to 2 across the burst."""


def falling_polar(polar: Polar) -> Polar:
    """See `Polar.falling`."""
    if (gap := falling_branch(polar, traits_of(polar))) is None:
        return polar
    tables = {name: getattr(polar, name) + getattr(gap, name) for name in ("cl", "cd", "cm")}
    name = f"{polar.name}, falling"
    return replace(polar, name=name, origin={}, generated=False, return_sweep=None, **tables)


def falling_branch(polar: Polar, traits: Traits) -> Branch | None:
    """None if the polar has one branch."""
    if not (polar.generated or polar.return_sweep) or not traits.slope.any():
        return None
    rising = np.array([polar.cl, polar.cd, polar.cm])
    zero_lift = np.degrees(traits.zero_lift)[..., None]
    gaps, stages = (
        np.zeros_like(rising),
        np.where(abs(polar.alpha) > _LAST_ANGLE, 2.0, 0 * polar.cl),
    )
    for side, stall in ((1, traits.stall_above), (-1, traits.stall_below)):
        # Each side is worked out as the upper one, so that mirror images stay so.
        nodes = np.flatnonzero(abs(polar.alpha) <= _LAST_ANGLE)[::side]
        if nodes.size < 3:
            return None
        mirror = np.reshape([side, 1, side], (3, 1, 1, 1))
        alpha, own = side * polar.alpha[nodes], mirror * rising[..., nodes]
        if polar.return_sweep:
            where = polar.alpha[nodes], polar.re[:, None], polar.ti[:, None, None]
            back = *polar.return_sweep.coefficients(*where), polar.return_sweep.moment(*where)
            gap = mirror * np.array(back) - own
        else:
            gap = _generated_gap(polar, alpha, own, side * zero_lift, traits.slope[..., None])
        stall_angle = side * np.degrees(stall)[..., None]
        gap, stage = _staged(gap, alpha - stall_angle, alpha - side * zero_lift)
        if not polar.return_sweep:
            stage = _spread(stage, alpha)
        gaps[..., nodes] += mirror * gap
        stages[..., nodes] += stage
    return Branch(gaps[0], gaps[1], gaps[2], stages) if gaps.any() else None


def _generated_gap(
    polar: Polar, alpha: Floats, rising: Floats, zero_lift: Floats, slope: Floats
) -> Floats:
    """(S7) Deep stall, carried back from the end of the burst to where the flow reattaches."""
    cl, cd, _ = rising
    lean = np.degrees(np.arctan2(cd, cl)) / np.maximum(alpha, 1)
    suctionless = smoothstep((lean - _SUCTION_LOST[0]) / np.ptp(_SUCTION_LOST))
    stalled = np.minimum.accumulate(suctionless[..., ::-1], axis=-1)[..., ::-1]
    burst = ((1 - stalled) * (alpha > 0)) @ np.gradient(alpha)[:, None] + 0.5
    meeting = burst + _PAST_BURST

    place = np.interp(meeting, alpha, np.arange(alpha.size))
    at_meeting = (rising * np.maximum(1 - abs(place - np.arange(alpha.size)), 0)).sum(axis=-1)
    plate, plate_at_meeting = (deep_stall(a, _PLATE_THICKNESS) for a in (alpha, meeting))
    separated = at_meeting[..., None] + _PLATE_TREND * (plate[:, None, None] - plate_at_meeting)
    separated[1] = np.maximum(separated[1], cd)

    top = np.where(alpha < meeting, cl, 0).max(axis=-1, keepdims=True)
    knee = zero_lift + np.degrees(top / np.maximum(slope, 1))
    held = smoothstep((top - at_meeting[0, ..., None] - _LIFT_DROPS[0]) / np.ptp(_LIFT_DROPS))
    held = (
        held
        * (1 - smoothstep(np.log(polar.re / _FADING_RE[0]) / np.ptp(np.log(_FADING_RE))))[:, None]
    )
    held = held / (1 + (polar.ti / _HALVING_TI) ** 2)[:, None, None]
    reattachment = meeting + held * (knee + _REATTACHMENT * (burst - knee) - meeting)
    share = smoothstep(0.5 + (alpha - reattachment) / _REATTACHMENT_WIDTH)
    return np.asarray((separated - rising) * share * (alpha < meeting) * (held > 0))


def _staged(gap: Floats, beyond_stall: Floats, incidence: Floats) -> tuple[Floats, Floats]:
    """The gap without its noise, and `Branch.stage` from the two flanks of the lost lift."""
    lost = np.maximum(-gap[0] - _NOISE, 0) * (incidence > 1)
    # Curves with no gap need a stage too, since they are interpolated with their neighbours.
    hump = lost + 1e-3 * np.maximum(1 - abs(beyond_stall) / _PAST_BURST, 0) * (incidence > 1)
    hump[..., -1] = 0
    height = np.minimum(hump / (_FULL_GAP * hump.max(axis=-1, keepdims=True) + 1e-12), 1)
    inner = np.maximum.accumulate(height, axis=-1)
    outer = np.maximum.accumulate(height[..., ::-1], axis=-1)[..., ::-1]
    kept = smoothstep(lost / _NOISE) * (hump > 0)
    return gap * kept, np.where(inner > 0, inner + 1 - outer, 0.0)


def _spread(stage: Floats, alpha: Floats) -> Floats:
    """The stage with a tail beyond the burst, which comes later in some cycles than in others.

    Without it, a rotor's power has a sharp corner where its blades just reach the burst.
    """
    rise = np.maximum(np.diff(np.maximum(stage, 1), prepend=1), 0)
    beyond = (alpha - alpha[:, None]) / _BURST_SCATTER
    held = (beyond >= 0) * (1 - _LATE_SHARE * np.exp(-abs(beyond)))
    return np.asarray(np.minimum(stage, 1) + rise @ held)
