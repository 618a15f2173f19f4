"""Power curves of rotors, and the energy that they yield in a year."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, number, positive_number
from aero.core.errors import InputError
from aero.core.labelled import Labelled, quantity
from aero.operation.curve import COMPLETE_SHARE, HOURS_A_YEAR, USUAL_CUT_OUT, PowerCurve, powers_in
from aero.operation.drivetrain import PwmGenerator
from aero.operation.scheduling import Schedule, ScheduleKeywords, schedule
from aero.operation.wind import Wind, WindSeries, height_doubts, record_doubts, usable
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor

_POINTS = 24
_CLOSE_POINTS = 120  # for a stall at fixed speed or a brake, which put corners in the curve
_CLIFF_POINTS = 17  # across a step in which the brake takes all the power at once
_CURVE_POINTS = 720
_LEAST_BETWEEN = 20  # of those, from one solved wind to the next
_WIND_SPAN = 16.0  # the highest wind solved over the lowest, without a cut-in
_CALM = 0.3  # of the mean wind: all the winds below it hold under a thousandth of the energy
_RARE = 1e-6  # the share of time above the winds that are solved closely
_WIDE_STEP = 1.2  # from one wind to the next, outside those
_OUTDOOR_TI = 0.03  # more is seldom found in a tunnel, and less seldom outdoors
_LEAST_RATING = 5.0  # W/m² of swept area: turbines have 100 to 1,000
_GUST_PERIOD = 600.0  # s: a record sampled faster than this holds gusts of its own


@dataclass(frozen=True, eq=False, kw_only=True)
class AnnualEnergy(Labelled):
    """A year's yield of a turbine that is always available, and starts at no cost.

    The numbers are NaN, and `curve` is None, if the solver failed at a wind that matters.
    """

    energy_kwh: float = quantity("kWh")
    """Electric, less `standby_kwh`."""
    rotor_energy_kwh: float = quantity("kWh")
    """Before the drivetrain. NaN for a turbine given by its power curve."""
    mean_power: float = quantity("W")
    """Electric, over the whole year."""
    rated_power: float = quantity("W")
    """The limits' own, or else the curve's peak. NaN if nothing bounds the power."""
    capacity_factor: float = quantity()
    """`mean_power` over `rated_power`."""
    standby_kwh: float = field(default=0.0, metadata=quantity("kWh").metadata)
    """What the turbine draws while it does not produce."""
    curve: PowerCurve | None
    """The power curve that was summed."""
    schedule: Schedule | None
    """The points solved, with their speed, thrust and flags. None for a power curve."""
    warnings: tuple[str, ...]
    """Each reason to doubt the result, in words."""


class EnergyKeywords(ScheduleKeywords, total=False):
    """The keywords of `annual_energy`, for the calls that pass them on."""

    points: int | None
    standby: float | None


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
    limits = _limits(rotor, options)
    top = limits.cut_out or USUAL_CUT_OUT if up_to is None else positive_number("up_to", up_to)
    top = min(top, limits.cut_out or math.inf)
    winds = _winds(limits, top / _WIND_SPAN, top, points, options)
    plan = _solve(rotor, winds, options)
    if plan.electric_power[0] > 0:  # as in a current, where 1 m/s is much
        calmest = max(limits.cut_in or 0.0, winds[0] / _WIND_SPAN)
        if calmest < winds[0]:
            plan = _solve(rotor, np.union1d(_wide_steps(calmest, winds[0]), winds), options)
    if (curve := _electric_curve(plan)) is None:
        failed = ", ".join(f"{speed:.3g}" for speed in plan.wind_speed[~plan.converged])
        raise InputError(f"There is no power curve: the solver failed at {failed} m/s.")
    return replace(curve, notes=(*plan.notes, *plan.warnings))


def annual_energy(
    turbine: Rotor | PowerCurve,
    wind: Wind,
    *,
    points: int | None = None,
    standby: float | None = None,
    **options: Unpack[ScheduleKeywords],
) -> AnnualEnergy:
    """A year's energy from a rotor or a power curve. It is smooth in the rotor's geometry.

    Args:
        turbine: A rotor is solved in the `fluid` given. A power curve is used as it stands, so
            scale it first with `at_density`.
        wind: A `Weibull`, `Histogram` or `WindSeries`, at hub height.
        points: The number of wind speeds at which a rotor is solved, over those that the site
            has. The default is 24, or 120 at a fixed speed or with a PWM generator.
        standby: Watts drawn whenever the turbine does not produce. By default none, except
            that a measured curve draws what its negative bins show.
        **options: For a rotor, the keywords of `schedule`: `limits`, `drivetrain`, `ti`, `gusts`,
            `fluid` for the site's density, and so on.

    Returns:
        The energy in kWh, the mean power and capacity factor, and the curve that they rest on.

    Example:
        >>> curve = PowerCurve([3, 11, 25], [0, 2000, 2000])
        >>> round(annual_energy(curve, Weibull(mean=5)).capacity_factor, 2)
        0.28
    """
    wind = usable(wind, either_way=isinstance(turbine, VerticalRotor))
    standby = None if standby is None else number("standby", standby, 0)
    if isinstance(turbine, PowerCurve):
        if options:
            raise InputError(f"A power curve takes no {', '.join(options)}; only a rotor does.")
        rated = float(turbine.power.max())
        return _yield(turbine, wind, None, rated, turbine.notes_in(wind), standby)
    limits = _limits(turbine, options)
    windiest = max(wind.exceeded(_RARE), 1.5 * (limits.cut_in or 0), 0.1)
    top = min(windiest, limits.cut_out or math.inf)
    calm = min(top / _WIND_SPAN, _CALM * wind.mean or math.inf)
    winds = _winds(limits, calm, top, points, options)
    if limits.cut_out:
        winds = np.union1d(winds, _wide_steps(top, limits.cut_out))
    plan = _solve(turbine, winds, options)
    curve, rated, notes = _electric_curve(plan), limits.rated_power or math.nan, [*plan.notes]
    if limits.rated_power is None:
        if curve and (limits.cut_out or curve.power[-1] < curve.power.max()):
            rated = _peak_power(plan, options)
            notes.append("Without a rated power, the capacity factor refers to the curve's peak.")
        else:
            notes.append(
                "No rated power or cut-out bounds the power, so there is no capacity factor."
            )
    return _yield(curve, wind, plan, rated, tuple(notes), standby)


def _limits(rotor: Rotor, options: ScheduleKeywords) -> Limits:
    if not isinstance(rotor, Rotor):
        raise InputError(f"The turbine must come from aero.load_rotor, but is {rotor!r:.60}.")
    limits = options.get("limits") or rotor.limits
    if not isinstance(limits, Limits):
        raise InputError("limits must be an aero.operation.Limits.")
    return limits


def _winds(
    limits: Limits, calm: float, top: float, points: int | None, options: ScheduleKeywords
) -> Floats:
    """Geometric steps up to `top`, from `calm` or from the cut-in if that is higher."""
    lowest = max(limits.cut_in or 0.0, calm)
    if lowest >= top:
        raise InputError(f"The limits contradict: cut_in must lie below {top:g} m/s.")
    if points is None:
        fixed = options.get("rpm") or (limits.max_rpm and limits.min_rpm == limits.max_rpm)
        switched = isinstance(options.get("drivetrain"), PwmGenerator)
        points = _CLOSE_POINTS if fixed or switched else _POINTS
        points = round(points * max(1, math.log(top / lowest, _WIND_SPAN)))
    return np.geomspace(lowest, top, int(number("points", points, 4, 1e4)))


def _wide_steps(low: float, high: float) -> Floats:
    return np.geomspace(low, high, math.ceil(math.log(high / low, _WIDE_STEP)) + 1)


def _solve(rotor: Rotor, wind: Floats, options: ScheduleKeywords) -> Schedule:
    """The schedule at these winds, and at more wherever the brake begins or ends."""
    number("ti", options.get("ti", 0.0))
    plan = schedule(rotor, wind, **options)
    cliffs = np.flatnonzero(np.diff(plan.state == "braked"))
    if not cliffs.size:
        return plan
    closer = np.linspace(wind[cliffs], wind[cliffs + 1], _CLIFF_POINTS)
    return schedule(rotor, np.union1d(wind, closer), **options)


def _peak_power(plan: Schedule, options: ScheduleKeywords) -> float:
    """The highest electric power, sought between the points: a stall peak can be sharp."""
    peak, wind = int(np.nanargmax(plan.electric_power)), plan.wind_speed
    if peak in (0, wind.size - 1):
        return float(plan.electric_power[peak])
    closer = schedule(plan.rotor, np.linspace(wind[peak - 1], wind[peak + 1], 11)[1:-1], **options)
    return float(np.fmax.reduce(closer.electric_power, initial=plan.electric_power[peak]))


def _electric_curve(plan: Schedule) -> PowerCurve | None:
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
    if isinstance(plan.turbine.drivetrain, PwmGenerator):
        free = power
    dense = PchipInterpolator(wind, free)(speed)
    if rated := plan.turbine.limits.rated_power:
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


def _yield(
    curve: PowerCurve | None,
    wind: Wind,
    plan: Schedule | None,
    rated: float,
    notes: tuple[str, ...],
    standby: float | None,
) -> AnnualEnergy:
    produced = drawn = loss = math.nan
    warnings = [*plan.warnings, *_site_doubts(plan, wind)] if plan else []
    if curve is None:
        warnings.append("There is no energy figure, because the power curve has failed points.")
    else:
        produced, drawn = curve.available(wind), _mean_draw(curve, wind, standby)
        warnings += [*curve.warnings, *_beyond_the_bins(curve, wind, produced)]
        if plan:
            loss = _mean_loss(curve, plan, wind)
        elif standby is None and not curve.measured and curve.power.min() < 0:
            notes += ("The curve's negative powers are left out. For a draw, give --standby.",)
    notes += wind.notes
    if isinstance(wind, WindSeries) and wind.timed and wind.hours < 0.9 * HOURS_A_YEAR:
        notes += (f"The year is scaled up from {wind.hours:.4g} h of wind.",)
    return AnnualEnergy(
        energy_kwh=(produced - drawn) * HOURS_A_YEAR / 1000,
        rotor_energy_kwh=(produced + loss) * HOURS_A_YEAR / 1000,
        mean_power=produced - drawn,
        rated_power=rated,
        capacity_factor=(produced - drawn) / rated,
        standby_kwh=drawn * HOURS_A_YEAR / 1000,
        curve=curve,
        schedule=plan,
        warnings=(*warnings, *wind.warnings, *record_doubts(wind)),
        notes=notes,
    )


def _mean_draw(curve: PowerCurve, wind: Wind, standby: float | None) -> float:
    """Watts drawn while the turbine does not produce, as a mean over all time."""
    if standby is None and not curve.measured:
        return 0.0
    power, share = powers_in(curve, wind)
    if standby is None:
        return float(np.maximum(-power, 0) @ share)
    return standby * max(1 - float(share[power > 0].sum()), 0.0)


def _site_doubts(plan: Schedule, wind: Wind) -> list[str]:
    """Where the rotor was solved in a way that does not suit this wind."""
    doubts, flow = height_doubts(wind, plan.rotor.hub_height), plan.turbine.flow
    if (rated := plan.turbine.limits.rated_power) and rated < _LEAST_RATING * plan.rotor.area:
        doubts.append(
            f"A rated power of {rated:g} W is very little for {plan.rotor.area:.3g} m². "
            "If it is in kW, give it in W."
        )
    has_gusts = isinstance(wind, WindSeries) and wind.step < _GUST_PERIOD
    if flow.get("gusts"):
        if has_gusts:
            doubts.append("The wind record holds gusts already; averaging counts them twice.")
    elif plan.ti.max() > _OUTDOOR_TI and not (has_gusts and flow.get("length_scale")):
        remedy = "--length-scale 340, as the record holds the gusts" if has_gusts else "--gusts"
        doubts.append(
            f"All of the turbulence intensity of {plan.ti.max():g} acts on the blades as small "
            "eddies, as in a wind tunnel. Outdoors most of it is gusts, and the energy can differ "
            f"by a tenth or more. Give {remedy}."
        )
    return doubts


def _beyond_the_bins(curve: PowerCurve, wind: Wind, measured: float) -> list[str]:
    """A measured curve ends with its data, and the site may have much wind above that."""
    end = float(curve.wind_speed[-1])
    if not curve.measured or end >= USUAL_CUT_OUT:
        return []
    extrapolated = curve.with_cut_out(USUAL_CUT_OUT).available(wind)
    if measured >= COMPLETE_SHARE * extrapolated:
        return []
    return [
        f"The measured curve ends at {end:.3g} m/s, and is incomplete for this site: with its last "
        f"power held up to {USUAL_CUT_OUT:g} m/s, it would produce "
        f"{extrapolated * HOURS_A_YEAR / 1000:,.0f} kWh. To count that, give --cut-out."
    ]


def _mean_loss(curve: PowerCurve, plan: Schedule, wind: Wind) -> float:
    """Watts lost in the drivetrain, from its efficiency at each wind at which it produces."""
    producing = plan.electric_power > 0
    electric = plan.electric_power[producing]
    loss = plan.power[producing] - electric
    speed, share = wind.shares(curve.wind_speed[0], curve.wind_speed[-1])
    at = plan.wind_speed[producing]
    power, nearby = curve.at(speed), np.interp(speed, at, electric)
    lost: Floats = np.interp(speed, at, loss) * np.maximum(power, 0) / nearby
    return float(np.einsum("i,i", lost, share))


@dataclass(frozen=True, eq=False, kw_only=True)
class ReynoldsLoss(Labelled):
    """What a design loses by taking its sections at one high Reynolds number."""

    design_tsr: float = quantity()
    """The λ that the high-Reynolds design follows; NaN if it follows none."""
    overestimate: float = quantity()
    """The share of the promised energy that is not delivered."""
    recoverable: float = quantity()
    """The share of the promised energy that a schedule for the true polars wins back."""
    promised: AnnualEnergy
    """With every section at the design Reynolds number."""
    delivered: AnnualEnergy
    """By the true polars, at `design_tsr`."""
    rescheduled: AnnualEnergy
    """By the true polars, on their own schedule."""


def reynolds_loss(
    rotor: Rotor, wind: Wind, *, design_re: float = 3e6, **options: Unpack[EnergyKeywords]
) -> ReynoldsLoss:
    """The annual energy that polars at one high Reynolds number promise, beside the true one.

    Args:
        rotor: Its polars must span several Reynolds numbers.
        wind: At hub height.
        design_re: That the design assumes. The default is that of the polars on which the blade
            of the bundled rotor `cpwprc` was designed (Cunningham, 2020).
        **options: The keywords of `annual_energy`.

    Returns:
        The energy that is promised, delivered, and won back by a schedule for the true polars.
    """
    rescheduled = delivered = annual_energy(rotor, wind, **options)
    design_re = positive_number("design_re", design_re)
    if all(polar.re.size == 1 for polar in rotor.blade.airfoil):
        raise InputError("The blade's polars hold one Reynolds number, so its effect is unknown.")
    promised = annual_energy(_at_reynolds(rotor, design_re), wind, **options)
    plan, design_tsr = promised.schedule, options.get("tsr") or np.nan
    if plan and plan.optimal_tsr is not None and np.isfinite(plan.optimal_tsr).any():
        design_tsr = float(np.nanmedian(plan.optimal_tsr)) * (1 - options.get("margin", 0))
        options.update({"tsr": design_tsr, "margin": 0})
        delivered = annual_energy(rotor, wind, **options)
    notes = [
        f"{polar.name} ends at Re {polar.re[-1]:.3g}, which stands in for {design_re:.3g}."
        for polar in rotor.polars
        if polar.re.size > 1 and polar.re[-1] < design_re
    ]
    promise = promised.energy_kwh or np.nan
    return ReynoldsLoss(
        design_tsr=design_tsr,
        overestimate=1 - delivered.energy_kwh / promise,
        recoverable=(rescheduled.energy_kwh - delivered.energy_kwh) / promise,
        promised=promised,
        delivered=delivered,
        rescheduled=rescheduled,
        notes=tuple(notes),
    )


def _at_reynolds(rotor: Rotor, re: float) -> Rotor:
    """The rotor with polars that are the same at every Reynolds number."""
    held = {polar: _held(polar, re) for polar in rotor.polars}
    blade: Any = replace(rotor.blade, airfoil=tuple(held[polar] for polar in rotor.blade.airfoil))
    if isinstance(rotor, VerticalRotor):
        struts = tuple(replace(strut, airfoil=held[strut.airfoil]) for strut in rotor.struts)
        return replace(rotor, blade=blade, struts=struts)
    return replace(rotor, blade=blade)


def _held(polar: Polar, re: float) -> Polar:
    where = (polar.alpha, re, polar.ti[:, None, None])
    cl, cd = polar.coefficients(*where)
    cm = polar.moment(*where)
    return replace(polar, re=np.array([re]), cl=cl, cd=cd, cm=cm, re_range=(0.0, np.inf), origin={})
