"""`pitching`: a section that pitches about its quarter chord in a steady stream."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records, finite, fraction, frozen, number, positive_number
from aero.core.errors import InputError
from aero.core.jit import entry
from aero.core.numerics import atan2, sincos
from aero.section.forces import Coefficients, camber_lift, chord_loads, lag_weights
from aero.section.lookup import lift_traits, locate
from aero.section.stall import MEMORY, Stall, advance
from aero.section.stall_models import StallChoice, stall_settings
from aero.section.tables import Tables, pack

# The shed wake's downwash is 1/C − 1 times the lift's own angle cl/2π, for Theodorsen's C. These
# are its partial fractions, with R. T. Jones's two-term fit for C (NACA Report 681, 1940).
_NEAR_SHARE, _NEAR_LAG = 0.833, 1.97
_FAR_SHARE, _FAR_LAG = 0.167, 18.6
_SETTLING = 180.0  # semichords: eight times the wake's slowest lag
_TOLERANCE = 1e-7  # radians
_MOST_ITERATIONS = 60

_STEPS = 360
_FEWEST_ANGLES, _MOST_ANGLES = 8, 100_000
_LARGEST_CLOSING_STEP = 3.0  # of a motion, over the largest of its other steps
_SLOWEST, _FASTEST = 1e-12, 2.0  # reduced frequencies
_FAR_FROM_STATED_RE = 3.0  # a factor
_MEAN, _AMPLITUDE = 14.0, 10.0
# Where the measured loops end.
_LEAST_MEASURED_RE = 2.8e5
_MOST_MEASURED_K = 0.41
_MOST_MEASURED_RATE = 0.07  # radians a semichord
_MOST_MEASURED_ANGLE = 35.0


@dataclass(frozen=True, eq=False, repr=False)
class Loop:
    """One settled cycle of a pitching section, at equal steps in time.

    Attributes:
        phase: Degrees, rising from 0 to just short of 360.
        alpha: The angle of attack in degrees.
        cl: Lift coefficient, across the stream.
        cd: Drag coefficient, along the stream. A wing that flaps can make it negative.
        cm: Moment coefficient about the quarter chord, nose up.
        polar: The static polar.
        re: The Reynolds number.
        k: The reduced frequency.
        ti: The turbulence intensity.
        notes: Where the motion goes beyond the polar, or beyond the measured loops.
    """

    phase: Floats
    alpha: Floats
    cl: Floats
    cd: Floats
    cm: Floats
    polar: Polar
    re: float
    k: float
    ti: float
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"Loop({self.polar.name!r}, k={self.k:g}, α {self.alpha.min():.1f}° to "
            f"{self.alpha.max():.1f}°, cl {self.cl.min():.2f} to {self.cl.max():.2f})"
        )


def pitching(
    polar: Polar,
    re: float = 1e6,
    k: float = 0.05,
    mean: float = _MEAN,
    amplitude: float = _AMPLITUDE,
    ti: float = 0.0,
    *,
    motion: ArrayLike | Callable[[Floats], ArrayLike] | None = None,
    dynamic_stall: StallChoice = True,
) -> Loop:
    """Lift, drag and moment of a section that pitches about its quarter chord, over one cycle.

    The motion is α = mean + amplitude·sin(phase), or any other that repeats. The section model is
    the one that the vertical-axis rotors use, with the shed wake of a lone airfoil in free air.
    docs/theory/dynamic-stall.md has the equations and the errors against measured loops.

    Args:
        polar: The static polar, from `aero.load_polar`.
        re: The Reynolds number on the chord.
        k: The reduced frequency ωc/(2U), for angular frequency ω, chord c and speed U.
        mean: The mean angle of attack, in degrees.
        amplitude: Half its range, in degrees.
        ti: The turbulence intensity, a fraction.
        motion: In place of `mean` and `amplitude`: angles in degrees at equal steps in time over
            one cycle, without the first repeated at the end. Or a function that gives them for an
            array of phases in degrees.
        dynamic_stall: True, "gormont-berg" or any `aero.StallModel`. False keeps the static
            stall, and with it the wake and the added mass of unsteady flow.

    Returns:
        The settled cycle, at 360 phases or at as many as `motion` has, if that is more.

    Example:
        >>> polar = aero.load_polar("naca0018")
        >>> loop = aero.pitching(polar, re=1e6, k=0.05, mean=14, amplitude=10)
        >>> figure = aero.plot.pitching(loop)
    """
    if not isinstance(polar, Polar):
        raise InputError(f"pitching needs a polar, not {polar!r:.40}. Use aero.load_polar first.")
    re, k = positive_number("re", re), number("k", k, 0, _FASTEST)
    ti = number("ti", fraction("ti", ti))
    mean, amplitude = number("mean", mean, -180, 180), number("amplitude", amplitude, 0, 180)
    if motion is None:
        angles = mean + amplitude * np.sin(np.radians(_phases(_STEPS)))
    elif (mean, amplitude) != (_MEAN, _AMPLITUDE):
        raise InputError("Give either motion, or mean and amplitude.")
    else:
        angles = _cycle_of(motion(_phases(_STEPS)) if callable(motion) else motion)
    path = sampled_motion(angles, k, max(angles.size, _STEPS))
    coefficients = response(polar, re, ti, k, path, stall_settings(dynamic_stall))
    alpha = np.degrees(path[0])
    cl, cd, cm = map(frozen, coefficients)
    notes = tuple(_notes(polar, re, k, alpha, path[1]))
    return Loop(frozen(_phases(alpha.size)), frozen(alpha), cl, cd, cm, polar, re, k, ti, notes)


def _phases(count: int) -> Floats:
    return np.arange(count, dtype=np.float64) * (360 / count)


def _cycle_of(motion: ArrayLike) -> Floats:
    angles = finite("motion", motion)
    if angles.ndim != 1 or not _FEWEST_ANGLES <= angles.size <= _MOST_ANGLES:
        raise InputError(
            f"motion must be a list of {_FEWEST_ANGLES} to {_MOST_ANGLES:,} angles in degrees, at "
            "equal steps in time over one cycle."
        )
    steps = abs(np.diff(np.unwrap(np.append(angles, angles[0]), period=360)))
    if steps[-1] > _LARGEST_CLOSING_STEP * steps[:-1].max() + 1e-9:
        raise InputError(
            f"motion must repeat, but it jumps from {angles[-1]:g}° back to {angles[0]:g}°. "
            "Give the whole cycle, with the way back."
        )
    return angles


def sampled_motion(angles: Floats, k: float, steps: int) -> Floats:
    """Rows of α in radians and its first two derivatives per semichord, from a cycle in degrees."""
    from scipy.interpolate import CubicSpline

    closed = np.unwrap(np.radians(np.append(angles, angles[0])))
    turns = round((closed[-1] - closed[0]) / (2 * math.pi))  # of a section that goes right round
    knots, phase = np.linspace(0, 2 * math.pi, closed.size), np.radians(_phases(steps))
    swing = np.append((closed - turns * knots)[:-1], closed[0])
    spline = CubicSpline(knots, swing, bc_type="periodic")
    return np.array(
        [spline(phase) + turns * phase, k * (spline(phase, 1) + turns), k**2 * spline(phase, 2)]
    )


def response(polar: Polar, re: float, ti: float, k: float, path: Floats, stall: Stall) -> Floats:
    """Rows of the settled cl, cd and cm along a `sampled_motion`."""
    steps = path.shape[1]
    distance = 2 * math.pi / (steps * max(k, _SLOWEST))
    run_up = steps + math.ceil(_SETTLING / distance)  # a burst is remembered for a whole lap
    out, memory = np.empty_like(path), np.zeros(2, MEMORY)
    _march(pack((polar,)), math.log(re), float(ti), stall, path, distance, run_up, memory, out)
    if not np.isfinite(out).all():
        raise InputError("The stall model gave NaN or infinity. Check its equations and constants.")
    return out


def _notes(polar: Polar, re: float, k: float, alpha: Floats, rate: Floats) -> Iterator[str]:
    low, high = polar.re_range
    if not low <= re <= high:
        yield f"{polar.name} covers Re {low:,.0f} to {high:,.0f}. The nearest curve stands in."
    own = polar.stated_re
    if own and max(re / own, own / re) > _FAR_FROM_STATED_RE:
        yield f"{polar.name} holds one curve, for Re {own:,.0f}, and is used at {re:,.0f}."
    alpha, (low, high) = (alpha + 180) % 360 - 180, polar.alpha_range
    if alpha.min() < low or alpha.max() > high:
        yield f"Outside {low:g}° to {high:g}° the static polar is an extension, not the file's."
    beyond = {
        f"Re below {_LEAST_MEASURED_RE:,.0f}": re < _LEAST_MEASURED_RE,
        f"k above {_MOST_MEASURED_K:g}": k > _MOST_MEASURED_K,
        f"a pitch rate above {_MOST_MEASURED_RATE:g}": abs(rate).max() > _MOST_MEASURED_RATE,
        f"α beyond ±{_MOST_MEASURED_ANGLE:g}°": abs(alpha).max() > _MOST_MEASURED_ANGLE,
    }
    if any(beyond.values()):
        reasons = " or ".join(reason for reason, holds in beyond.items() if holds)
        yield f"Dynamic stall is extrapolated: no measured loop behind it has {reasons}."


@entry
def _march(
    tables: Tables,
    log_re: float,
    ti: float,
    stall: Stall,
    path: Floats,
    distance: float,
    run_up: int,
    memory: Records,
    out: Floats,
) -> None:
    """Each step solves for the lift together with the downwash of the wake that it sheds."""
    layout, steps = tables.layouts[0], path.shape[1]
    cell = locate(tables, layout, log_re, ti)
    slope = lift_traits(tables, layout, cell).slope
    near_decay, near_gain = lag_weights(distance, _NEAR_LAG)
    far_decay, far_gain = lag_weights(distance, _FAR_LAG)
    wash_per_lift = (_NEAR_SHARE * near_gain + _FAR_SHARE * far_gain) / (2 * math.pi)
    stiffness = 1.0 + wash_per_lift * slope
    near, far, wash, last_cl = 0.0, 0.0, 0.0, 0.0
    for now in range(run_up + steps):
        i = (now - run_up) % steps
        before, after, rate = memory[now % 2], memory[1 - now % 2], path[1, i]
        sine, cosine = sincos(path[0, i])
        reduced_rate = 0.5 * rate
        geometric = atan2(sine + reduced_rate, cosine)
        near, far = near_decay * near, far_decay * far
        old_wash = (_NEAR_SHARE * near + _FAR_SHARE * far) / (2 * math.pi)

        # The secant method, kept within the bracket that it finds.
        low, high, last_wash, last_residual = -math.inf, math.inf, 0.0, 0.0
        for iteration in range(_MOST_ITERATIONS):
            alpha = geometric - wash
            found, efficiency = advance(tables, layout, cell, stall, before, after, alpha, distance)
            cl = found.cl + camber_lift(reduced_rate, slope, efficiency, sincos(alpha)[1])
            shed = cl - last_cl if now else 0.0
            residual = wash - old_wash - wash_per_lift * shed
            low, high = (low, wash) if residual > 0.0 else (wash, high)
            if not min(abs(residual), high - low) > _TOLERANCE:
                break
            secant = (residual - last_residual) / (wash - last_wash) if iteration else stiffness
            last_wash, last_residual = wash, residual
            wash -= residual / max(secant, 0.1 * stiffness)
            if not low < wash < high or (iteration % 4 == 3 and high - low < math.inf):
                wash = 0.5 * (low + high)
        near, far, last_cl = near + near_gain * shed, far + far_gain * shed, cl

        plunge = rate * cosine + 0.5 * path[2, i]
        loads = chord_loads(Coefficients(cl, found.cd, found.cm), alpha, reduced_rate, plunge, 0.25)
        out[0, i] = loads.normal * cosine + loads.forward * sine
        out[1, i] = loads.normal * sine - loads.forward * cosine
        out[2, i] = loads.moment
