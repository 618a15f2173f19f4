"""The power curve of a rotor: the winds at which it is solved, and the curve between them."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, Unpack

import numpy as np

from aero.core.arrays import Floats, number, positive_number
from aero.core.errors import InputError
from aero.operation.curve import USUAL_CUT_OUT, PowerCurve
from aero.operation.drivetrain import PwmGenerator
from aero.operation.regulation import Turbine
from aero.operation.scheduling import Schedule, ScheduleKeywords, checked_turbine, schedule_of
from aero.operation.set_points import set_points
from aero.operation.wind import Wind
from aero.rotor.kinds import Rotor

_POINTS = 24
_CLOSE_POINTS = 120  # for a stall at fixed speed or a brake, which put corners in the curve
_GUSTY_CLOSE_POINTS = 36
_SMOOTHING_TI = 0.08  # gusts this strong round the corners off over the step between two winds
_CLIFF_POINTS = 17  # across a step in which the brake takes all the power at once
_LEAP = 2.0  # the factor in speed, from one wind to the next, of a rotor that breaks out of stall
_CURVE_POINTS = 720
_LEAST_BETWEEN = 20  # of those, from one solved wind to the next
_WIND_SPAN = 16.0  # the highest wind solved over the lowest, without a cut-in
_CALM = 0.3  # of the mean wind: all the winds below it hold under a thousandth of the energy
_RARE = 1e-6  # the share of time above the winds that are solved closely
_WIDE_STEP = 1.2  # from one wind to the next, outside those


class _Run(NamedTuple):
    """A turbine at one turbulence intensity."""

    turbine: Turbine
    ti: float
    progress: bool

    @classmethod
    def of(cls, rotor: Rotor, options: ScheduleKeywords) -> "_Run":
        others: dict[str, Any] = {**options}
        ti, progress = number("ti", others.pop("ti", 0.0)), others.pop("progress", False)
        turbine = checked_turbine(rotor, **others)
        return cls(turbine.quick() if ti else turbine.without_gusts(), ti, progress)

    def winds(self, calm: float, top: float, points: int | None) -> Floats:
        """Geometric steps up to `top`, from `calm` or from the cut-in if that is higher."""
        turbine, limits = self.turbine, self.turbine.limits
        lowest = max(limits.cut_in or 0.0, calm)
        if lowest >= top:
            raise InputError(f"The limits contradict: cut_in must lie below {top:g} m/s.")
        if points is None:
            points = _POINTS
            fixed = turbine.aim.rpm or (limits.max_rpm and limits.min_rpm == limits.max_rpm)
            if fixed or isinstance(turbine.drivetrain, PwmGenerator):
                smooth = turbine.gusts and self.ti >= _SMOOTHING_TI
                points = _GUSTY_CLOSE_POINTS if smooth else _CLOSE_POINTS
            points = round(points * max(1, math.log(top / lowest, _WIND_SPAN)))
        return np.geomspace(lowest, top, int(number("points", points, 4, 1e4)))

    def solve(self, wind: Floats) -> Schedule:
        """The schedule at these winds, and at more where the brake acts or the speed leaps."""
        if isinstance(self.turbine.drivetrain, PwmGenerator):
            points = set_points(self.turbine, wind, np.full(wind.size, self.ti)).points
            leaps = (points.rpm[1:] > _LEAP * points.rpm[:-1]) & (points.rpm[:-1] > 0)
            cliffs = np.flatnonzero(np.diff(points.state == "braked") | leaps)
            wind = np.union1d(wind, np.linspace(wind[cliffs], wind[cliffs + 1], _CLIFF_POINTS))
        return schedule_of(self.turbine, wind, self.ti, self.progress)


def power_curve(
    rotor: Rotor,
    *,
    up_to: float | None = None,
    points: int | None = None,
    **options: Unpack[ScheduleKeywords],
) -> PowerCurve:
    """The electric power curve of a rotor that follows its schedule.

    Args:
        rotor: From `aero.load_rotor`.
        up_to: The curve ends at this speed in m/s or at the cut-out, whichever is lower, and at
            25 m/s without either.
        points: As in `annual_energy`.
        **options: The keywords of `schedule`, such as `limits`, `drivetrain` and `fluid`.

    Returns:
        The curve. Its notes hold the schedule's warnings too.

    Example:
        >>> curve = power_curve(aero.load_rotor("cpwprc"), rpm=150)
    """
    run = _Run.of(rotor, options)
    limits = run.turbine.limits
    top = limits.cut_out or USUAL_CUT_OUT if up_to is None else positive_number("up_to", up_to)
    top = min(top, limits.cut_out or math.inf)
    winds = run.winds(top / _WIND_SPAN, top, points)
    plan = run.solve(winds)
    if plan.electric_power[0] > 0:  # as in a current, where 1 m/s is much
        calmest = max(limits.cut_in or 0.0, winds[0] / _WIND_SPAN)
        if calmest < winds[0]:
            plan = run.solve(np.union1d(_wide_steps(calmest, winds[0]), winds))
    if (curve := electric_curve(plan)) is None:
        failed = ", ".join(f"{speed:.3g}" for speed in plan.wind_speed[~plan.converged])
        raise InputError(f"There is no power curve: the solver failed at {failed} m/s.")
    return replace(curve, notes=(*plan.notes, *plan.warnings))


def site_schedule(
    rotor: Rotor, wind: Wind, points: int | None, options: ScheduleKeywords
) -> Schedule:
    """Over the winds that a site has, and on to the cut-out."""
    run = _Run.of(rotor, options)
    limits = run.turbine.limits
    windiest = max(wind.exceeded(_RARE), 1.5 * (limits.cut_in or 0), 0.1)
    top = min(windiest, limits.cut_out or math.inf)
    winds = run.winds(min(top / _WIND_SPAN, _CALM * wind.mean or math.inf), top, points)
    if limits.cut_out:
        winds = np.union1d(winds, _wide_steps(top, limits.cut_out))
    return run.solve(winds)


def _wide_steps(low: float, high: float) -> Floats:
    return np.geomspace(low, high, math.ceil(math.log(high / low, _WIDE_STEP)) + 1)


def peak_power(plan: Schedule) -> float:
    """The highest electric power, sought between the points: a stall peak can be sharp."""
    peak, wind = int(np.nanargmax(plan.electric_power)), plan.wind_speed
    if peak in (0, wind.size - 1):
        return float(plan.electric_power[peak])
    between = np.linspace(wind[peak - 1], wind[peak + 1], 11)[1:-1]
    closer = schedule_of(replace(plan.turbine, depth=None), between, plan.ti[0])
    return float(np.fmax.reduce(closer.electric_power, initial=plan.electric_power[peak]))


def electric_curve(plan: Schedule) -> PowerCurve | None:
    """The smooth unregulated power, cut off where the regulation does: so the knee stays sharp."""
    from scipy.interpolate import PchipInterpolator

    motoring = np.flatnonzero(plan.electric_power < 0)
    producing = np.flatnonzero(plan.electric_power > 0)
    calm = motoring[motoring < producing[0]].max(initial=0) if producing.size else 0
    good = plan.converged & np.isfinite(plan.unregulated_power)
    if not good[calm:].all():  # a failure below a wind that already gives nothing does no harm
        return None
    wind, power, free = (
        column[good] for column in (plan.wind_speed, plan.electric_power, plan.unregulated_power)
    )
    between = max(_CURVE_POINTS // wind.size, _LEAST_BETWEEN)
    speed = np.append(np.linspace(wind[:-1], wind[1:], between, endpoint=False).T, wind[-1])
    smooth_knee = plan.gusts and plan.ti.min() >= _SMOOTHING_TI
    if smooth_knee or isinstance(plan.turbine.drivetrain, PwmGenerator):
        free = power
    dense = PchipInterpolator(wind, free)(speed)
    if (rated := plan.turbine.limits.rated_power) and not smooth_knee:
        regulated = (free > rated) | (plan.state[good] == "rated")
        ceiling = np.interp(speed, wind, np.where(regulated, power, rated))
        between_regulated = np.interp(speed, wind, regulated) == 1
        dense = np.where(between_regulated, ceiling, np.minimum(dense, ceiling))
    if (cut_in := plan.turbine.limits.cut_in or 0.0) < wind[0] and dense[0] > 0:
        calmer = np.linspace(cut_in, wind[0], 8, endpoint=False)
        speed, dense = (
            np.append(calmer, speed),
            np.append(dense[0] * (calmer / wind[0]) ** 3, dense),
        )
    return PowerCurve(speed, dense, plan.notes, plan.fluid.density)
