"""Rotor speed and pitch against wind speed and turbulence, and what such a schedule gains."""

# ruff: noqa: RUF009

import io
import json
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Bools, Floats, fraction, number, positive, positive_number, within
from aero.core.cells import write_csv
from aero.core.errors import InputError
from aero.core.files import write_text
from aero.core.labelled import Axes, Labelled, by_name, coordinate, fitted_axes, quantity
from aero.core.progress import progress as progress_bar
from aero.operation import pwm, regulation
from aero.operation.drivetrain import Drivetrain, PwmGenerator
from aero.operation.regulation import Points, Turbine
from aero.result.keywords import FlowKeywords
from aero.result.optimum import optimal_tsr
from aero.result.performance import Performance
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor
from aero.solver import Flag
from aero.solver.conditions import FLOW

TABLE_FORMAT = 1
_TABLE_COLUMNS = ("wind_speed", "ti", "rpm", "tsr", "pitch", "torque", "electric_power", "duty")
_BRAKING_DUTY = 1.0  # the full load; at 0 the generator would let go of the rotor

_OVER_RATED = 1.001
_LARGEST_MARGIN = 0.5
_GIVEN = ("wind_speed", "ti", *FLOW)  # columns that a failure leaves alone


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Schedule(Performance):
    """How a turbine runs at each wind speed and turbulence intensity.

    It has every column of `aero.Performance`, whose `power` and `cp` are the rotor's own, before
    the drivetrain, and those below.
    """

    state: NDArray[np.object_] = quantity()
    """What decides the point: optimal, prescribed, min_rpm, max_rpm, band, peak_shaving,
    rated, over_rated, parked or failed; with a PWM generator also full_duty, no_load and braked."""
    optimal_tsr: Floats | None = quantity()
    """Without margin or limits. None if λ, rpm or duty cycle was prescribed."""
    electric_power: Floats = quantity("W")
    """After the drivetrain."""
    cp_electric: Floats = quantity()
    """The power coefficient of `electric_power`."""
    unregulated_power: Floats = quantity("W")
    """The electric power if there were no rated power."""
    duty: Floats | None = quantity()
    """Of a PWM generator, like the next."""
    duty_needed: Floats | None = quantity()
    """To hold the set speed. It may lie beyond 0 to 1."""
    doubts: dict[str, Bools]
    """The schedule's own entries in `reasons` and `warnings`."""
    turbine: Turbine
    """The rotor with the limits, drivetrain and flow that were scheduled."""

    def _doubts(self) -> dict[str, Bools]:
        return {why: where for why, where in self.doubts.items() if where.any()} | super()._doubts()

    def _coordinates(self) -> list[str]:
        return ["wind_speed", "ti"]

    def save_table(self, path: str | Path) -> None:
        """Write the set-points for a controller, sorted by turbulence intensity and then wind.

        Where `state` is braked or parked, the rotor is to stand still. In too much wind the duty
        cycle is then 1, the generator's full braking torque.

        Args:
            path: A name that ends in .csv or .json. A schedule with a failed point is refused.
        """
        check_table_name(path)
        if failed := np.count_nonzero(~np.asarray(self.converged)):
            raise InputError(f"Cannot write {path}: {failed} points of the schedule failed.")
        columns = self.columns()
        order = np.lexsort((columns["wind_speed"], columns["ti"]))
        table = {name: columns[name][order].tolist() for name in _TABLE_COLUMNS if name in columns}
        units = {name: self.units[name] for name in table if self.units[name]}
        # The state comes last, so that a controller may read the other columns by position.
        state = {"state": columns["state"][order].tolist()}
        if Path(path).suffix.lower() == ".json":
            content = {"format": TABLE_FORMAT, "rotor": self.rotor.name, "units": units}
            content |= table | state
            write_text(path, json.dumps(content, indent=1) + "\n")
        else:
            text = io.StringIO()
            write_csv(text, {**table, "format": [TABLE_FORMAT] * order.size, **state})
            write_text(path, text.getvalue())


def check_table_name(path: str | Path) -> None:
    """Refuse a name that `Schedule.save_table` cannot write, before any work is done."""
    if Path(path).suffix.lower() not in (".csv", ".json"):
        raise InputError(f"Cannot write {path}: a look-up table's name must end in .csv or .json.")


class ScheduleKeywords(FlowKeywords, total=False):
    """The keywords of `schedule`, for the calls that pass them on."""

    ti: float
    limits: Limits | None
    drivetrain: Drivetrain | PwmGenerator | None
    margin: float
    tsr: float | None
    rpm: float | None
    duty: float | None
    pitch: float
    progress: bool


class _Aim(NamedTuple):
    """The optimum less `margin`, unless one of the others is given."""

    margin: float
    tsr: float | None
    rpm: float | None
    duty: float | None

    @property
    def seeks_optimum(self) -> bool:
        return (self.tsr, self.rpm, self.duty) == (None, None, None)


class _Start(NamedTuple):
    points: Points
    optimal_tsr: Floats
    doubts: dict[str, Bools]


def schedule(
    rotor: Rotor,
    wind_speed: ArrayLike,
    *,
    ti: ArrayLike = 0.0,
    limits: Limits | None = None,
    drivetrain: Drivetrain | PwmGenerator | None = None,
    margin: float = 0.0,
    tsr: float | None = None,
    rpm: float | None = None,
    duty: float | None = None,
    pitch: float = 0.0,
    progress: bool = False,
    **flow: Unpack[FlowKeywords],
) -> Schedule:
    """The rotor speed and pitch that give the most power at each wind, within the limits.

    A pitch-regulated rotor takes its best pitch while it is held at its lowest speed, and keeps
    its thrust below `limits.peak_shaving` times the peak that it would otherwise have.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: In m/s. It broadcasts with `ti`.
        ti: Turbulence intensity, as a fraction.
        limits: The rotor's own unless given; `Limits()` lifts them all. Rated power is electric.
        drivetrain: None loses nothing.
        margin: Run this fraction below the optimal tip-speed ratio λ, on the stall side.
        tsr: Follow this λ instead, as far as the limits allow.
        rpm: Hold this speed instead.
        duty: Hold this duty cycle of a `PwmGenerator` instead.
        pitch: Degrees, below rated power. It is raised to `limits.min_pitch`.
        progress: Show it on standard error, if the work is long.
        **flow: The other keywords of `aero.performance`, such as `gusts`, `fluid`, `shear` and
            `model`, with one value each.

    Returns:
        One point for each wind speed and turbulence intensity. `state` says what decides it.

    Example:
        >>> plan = schedule(aero.load_rotor("t1"), [5, 8, 12])
        >>> plan.rpm, plan.state  # doctest: +SKIP
    """
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    drive = Drivetrain() if drivetrain is None else drivetrain
    turbine = Turbine(rotor, limits or rotor.limits, drive, number("pitch", pitch, -90, 90), flow)
    if (least := turbine.limits.min_pitch) is not None and least > turbine.pitch:
        turbine = replace(turbine, pitch=float(least))
    aim = _checked_aim(_Aim(margin, tsr, rpm, duty), drive)
    turbine = replace(turbine, limits=_limits_for(turbine, aim))
    given, axes = by_name({"wind_speed": wind_speed, "ti": ti})
    wind, level = positive("wind_speed", given["wind_speed"]), fraction("ti", given["ti"])
    try:
        wind, level = np.broadcast_arrays(wind, level)
    except ValueError:
        raise InputError(
            "wind_speed and ti do not broadcast. For every combination, put each on an axis of "
            "its own: wind_speed=[[4], [8]], ti=[0.1, 0.2]."
        ) from None
    if wind.size == 0:
        raise InputError("wind_speed or ti is empty. Give at least one of each.")

    outside = (wind < (turbine.limits.cut_in or 0)) | (wind > (turbine.limits.cut_out or np.inf))
    start = _unregulated(turbine, aim, wind.ravel(), level.ravel(), outside.ravel(), progress)
    extra = _controlled(turbine, aim, start)
    if isinstance(drive, PwmGenerator):
        _keep_braked(turbine, drive, aim, start.points)
        extra["duty"] = _duty(turbine, aim, start.points, extra)
    return _result(turbine, start, extra, wind.shape, fitted_axes(axes, wind.shape))


def _checked_aim(aim: _Aim, drivetrain: object) -> _Aim:
    margin = number("margin", fraction("margin", aim.margin), 0, _LARGEST_MARGIN)
    choices = aim._asdict() | {"margin": margin or None}
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"Give one of {' and '.join(given)}: each sets the rotor's speed.")
    if aim.duty is not None and not isinstance(drivetrain, PwmGenerator):
        raise InputError("A duty cycle needs a PWM generator as the drivetrain.")
    return _Aim(
        margin,
        None if aim.tsr is None else positive_number("tsr", aim.tsr),
        None if aim.rpm is None else positive_number("rpm", aim.rpm),
        None if aim.duty is None else number("duty", fraction("duty", aim.duty)),
    )


def _limits_for(turbine: Turbine, aim: _Aim) -> Limits:
    """The limits, narrowed by a brake speed. They must allow a prescribed speed."""
    limits, drive = turbine.limits, turbine.drivetrain
    if isinstance(drive, PwmGenerator) and drive.brake_rpm:
        limits = replace(limits, max_rpm=min(drive.brake_rpm, limits.max_rpm or np.inf))
    if aim.rpm is None:
        return limits
    ranges = replace(turbine, limits=limits).allowed_speeds()
    if not any(low <= aim.rpm <= high for low, high in ranges):
        allowed = " and ".join(f"{low:g} to {high:g}" for low, high in ranges)
        raise InputError(f"The limits contradict a speed of {aim.rpm:g} rpm: they allow {allowed}.")
    return limits


def _unregulated(
    turbine: Turbine, aim: _Aim, wind: Floats, ti: Floats, parked: Bools, show: bool = False
) -> _Start:
    """The aim within the limits on speed, whatever the power."""
    state = "optimal" if aim.seeks_optimum and not aim.margin else "prescribed"
    states, pitch = np.full(wind.size, state, dtype=object), np.full(wind.size, turbine.pitch)
    best, doubts = np.full(wind.size, np.nan), {}
    if aim.seeks_optimum:
        best, no_power, at_edge = _optima(turbine, wind, ti, show)
        rpm = np.where(no_power, 0.0, turbine.rpm_at(best * (1 - aim.margin), wind))
        doubts = {
            "the rotor gives no power at any tip-speed ratio": no_power & ~parked,
            "the highest CP lies at the edge of the search, not at a peak": at_edge & ~parked,
        }
    else:  # a duty cycle finds its own speed later
        rpm = np.full(wind.size, aim.rpm) if aim.rpm else turbine.rpm_at(aim.tsr or 1.0, wind)
    points = Points(wind, ti, rpm, pitch, states)
    regulation.keep_within_limits(turbine, points, most_power=state == "optimal")
    parked = parked | (points.rpm == 0)
    points.rpm[parked], points.state[parked] = 0.0, "parked"
    slowest = np.flatnonzero(points.state == "min_rpm")
    if slowest.size and turbine.limits.regulation == "pitch":
        regulation.best_pitch(turbine, points, slowest)
    regulation.follow_pitch_table(turbine, points)
    return _Start(points, best, doubts)


def _optima(turbine: Turbine, wind: Floats, ti: Floats, show: bool) -> tuple[Floats, Bools, Bools]:
    """The best λ of each point, where there is no power, and where it is no true peak."""
    peaks = []
    with progress_bar("Finding the best λ", wind.size, show=show) as advance:
        for part in np.array_split(np.arange(wind.size), min(wind.size, 10) if show else 1):
            keywords = {"ti": ti[part], "pitch": turbine.pitch, **turbine.flow}
            peak = optimal_tsr(turbine.rotor, wind[part], **keywords)
            peaks.append((peak.tsr, peak.no_power, peak.at_edge))
            advance(part.size)
    best, no_power, at_edge = map(np.concatenate, zip(*peaks, strict=True))
    return best, no_power, at_edge


def _regulate(turbine: Turbine, aim: _Aim, points: Points, rated: float) -> Floats:
    """Bring `points` down to rated power, and return their electric power before that."""
    power = np.where(np.isnan(points.rpm), np.nan, 0.0)
    if (rows := points.turning()).size == 0:
        return power
    power[rows] = turbine.electric(turbine.trial(points, rows))[:, 0]
    if turbine.limits.regulation == "pitch":
        other = partial(_points_at, turbine, aim)
        regulation.regulate_by_pitch(turbine, points, power, rated, other)
    elif aim.rpm is None and (over := np.flatnonzero(power > rated)).size:
        regulation.regulate_by_stall(turbine, points, over, rated)
    return power


def _points_at(turbine: Turbine, aim: _Aim, wind: Floats, ti: Floats) -> Points:
    return _unregulated(turbine, aim, wind, ti, np.zeros(wind.size, dtype=bool)).points


def _controlled(turbine: Turbine, aim: _Aim, start: _Start) -> dict[str, Floats]:
    """Let the rated power and the generator's torque have their say. Returns their columns."""
    drive, columns = turbine.drivetrain, {}
    if (rated := turbine.limits.rated_power) and aim.duty is None:
        columns["unregulated_power"] = _regulate(turbine, aim, start.points, rated)
    if aim.seeks_optimum:
        columns["optimal_tsr"] = start.optimal_tsr
    if isinstance(drive, PwmGenerator) and aim.duty is None:
        columns["duty_needed"] = pwm.hold_speed(turbine, drive, start.points)
    elif isinstance(drive, PwmGenerator) and aim.duty is not None:
        trapped = pwm.hold_duty(turbine, drive, start.points, aim.duty)
        start.doubts["from rest, this duty cycle would hold the rotor at a lower speed"] = trapped
    return columns


def _keep_braked(turbine: Turbine, generator: PwmGenerator, aim: _Aim, points: Points) -> None:
    """Deep stall may let the generator hold again in a storm, but the brake has acted by then."""
    duty = 1.0 if aim.duty is None else aim.duty
    wind, ti = pwm.overpowering_winds(turbine, generator, points, duty)
    if not wind.size:
        return
    lower = _unregulated(turbine, aim, wind, ti, np.zeros(wind.size, dtype=bool))
    _controlled(turbine, aim, lower)
    braked = lower.points.state == "braked"
    for level in np.unique(ti[braked]):
        first = wind[braked & (ti == level)].min()
        rows = (points.ti == level) & (points.wind_speed > first) & (points.rpm > 0)
        points.rpm[rows], points.state[rows] = 0.0, "braked"


def _duty(turbine: Turbine, aim: _Aim, points: Points, columns: dict[str, Floats]) -> Floats:
    duty = aim.duty
    running = (
        np.where(points.rpm == 0, 0, columns["duty_needed"].clip(0, 1)) if duty is None else duty
    )
    stormy = (points.state == "braked") | (points.wind_speed > (turbine.limits.cut_out or np.inf))
    return np.where(stormy, _BRAKING_DUTY, running)


def _notes(turbine: Turbine) -> list[str]:
    """What the drivetrain assumes, and what became of the limits on pitch."""
    limits = turbine.limits
    notes = [f"Assumed: {text}" for text in getattr(turbine.drivetrain, "assumed", ())]
    if limits.min_pitch and limits.min_pitch == turbine.pitch:
        notes.append(f"The pitch is at least {limits.min_pitch:.3g}°, the limits' min_pitch.")
    if turbine.pitch_table.size:
        notes.append("The pitch is at least that of the limits' min_pitch_table.")
    if limits.peak_shaving and not (limits.regulation == "pitch" and limits.rated_power):
        notes.append("Peak shaving is left out: it needs pitch regulation and a rated power.")
    return notes


def _result(
    turbine: Turbine, start: _Start, extra: dict[str, Floats], shape: tuple[int, ...], axes: Axes
) -> Schedule:
    points = start.points
    lost = np.isnan(points.rpm)
    solved = turbine.solve_points(points)
    columns = {n: column for n in solved.units if (column := getattr(solved, n)) is not None}
    for name, column in columns.items():
        if name not in _GIVEN and column.dtype == np.float64:
            columns[name] = np.where(lost, np.nan, column + 0.0)  # adding 0 turns −0 into 0
    flags = np.where(lost, Flag.NOT_CONVERGED.value, solved.flags)
    converged = solved.converged & ~lost
    electric = turbine.drivetrain.electric_power(columns["power"], columns["rpm"])
    over = electric > _OVER_RATED * (turbine.limits.rated_power or np.inf)
    doubts = start.doubts | {
        "the rated power is exceeded, because the limits leave no way to hold it": over,
        "the rotor runs away and is braked": (points.state == "braked") & converged,
    }
    columns |= extra | {
        "flags": flags,
        "converged": converged,
        "in_range": (flags == 0) & ~np.any([*doubts.values()], axis=0),
        "state": np.where(converged, np.where(over, "over_rated", points.state), "failed"),
        "electric_power": electric,
        "cp_electric": electric / turbine.wind_power(points.wind_speed),
    }
    columns.setdefault("unregulated_power", electric)
    shaped: dict[str, Any] = dict.fromkeys(("optimal_tsr", "duty", "duty_needed"))
    shaped |= {name: column.reshape(shape)[()] for name, column in columns.items()}
    return Schedule(
        **shaped,
        doubts={reason: where.reshape(shape) for reason, where in doubts.items()},
        rotor=solved.rotor,
        model=solved.model,
        fluid=solved.fluid,
        gusts=solved.gusts,
        turbine=turbine,
        input_axes=axes,
        notes=(*solved.notes, *_notes(turbine)),
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Gain(Labelled):
    """The power coefficient of a schedule, `cp`, beside that of a simpler control, `cp_fixed`."""

    wind_speed: Floats = coordinate("m/s")
    ti: Floats = coordinate()
    cp: Floats = quantity()
    cp_fixed: Floats = quantity()
    """The power coefficient under the simpler control."""
    gain: Floats = quantity()
    """`cp` over `cp_fixed`, less 1. NaN where either turbine gives no power."""
    versus: str
    """What is fixed, such as "533 rpm"."""
    warnings: tuple[str, ...]
    """About the fixed turbine's points."""

    def mean(self, weights: ArrayLike = 1.0) -> float:
        """The mean gain, as a fraction, over the points at which the turbine runs.

        Args:
            weights: One for each point, such as the time spent there. All count alike by default.
        """
        try:
            share = np.broadcast_to(within("weights", weights, 0, np.inf), np.shape(self.gain))
        except ValueError:
            raise InputError("weights needs a number of at least 0 for each point.") from None
        counted = (self.cp != 0) & (share > 0)
        if not counted.any():
            return np.nan
        return float(np.average(np.asarray(self.gain)[counted], weights=share[counted]))


def gain(plan: Schedule, *, rpm: float | None = None, tsr: float | None = None) -> Gain:
    """What a schedule gains over running the same turbine at one speed or one tip-speed ratio.

    Args:
        plan: From `schedule`.
        rpm: The fixed speed. It obeys no limits, as such a turbine could not regulate.
        tsr: The fixed tip-speed ratio, in place of `rpm`. It obeys the plan's limits.

    Returns:
        Both rotor power coefficients at each of the plan's points, and the gain as a fraction.
    """
    if (rpm is None) == (tsr is None):
        raise InputError("Give either rpm or tsr to compare with.")
    turbine = plan.turbine
    fixed = schedule(
        turbine.rotor,
        plan.wind_speed,
        ti=plan.ti,
        limits=turbine.limits if rpm is None else Limits(),
        drivetrain=turbine.drivetrain if rpm is None else None,
        tsr=tsr,
        rpm=None if rpm is None else positive_number("rpm", rpm),
        pitch=turbine.pitch,
        **turbine.flow,
    )
    producing = (fixed.cp > 0) & (plan.cp > 0)
    versus = f"{rpm:g} rpm" if tsr is None else f"λ {tsr:g}"
    warnings = [f"At {versus}, {text}" for text in fixed.warnings]
    if idle := np.count_nonzero((fixed.cp <= 0) & (plan.cp > 0)):
        warnings.append(f"At {versus}, there is no power, and so no gain, at {idle} of the points.")
    return Gain(
        wind_speed=plan.wind_speed,
        ti=plan.ti,
        cp=plan.cp,
        cp_fixed=fixed.cp,
        gain=plan.cp / np.where(producing, fixed.cp, np.nan) - 1,
        versus=versus,
        warnings=tuple(warnings),
        notes=plan.notes,
        input_axes=plan.input_axes,
    )
