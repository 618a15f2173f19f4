"""The steps from a turbine's aim to its speed, pitch and duty cycle in each wind."""

from functools import partial
from typing import NamedTuple

import numpy as np

from aero.core.arrays import Bools, Floats
from aero.core.progress import progress as progress_bar
from aero.operation import pwm, rated_gusts, regulation
from aero.operation.drivetrain import PwmGenerator
from aero.operation.regulation import Points, Turbine
from aero.result.optimum import optimal_tsr

_BRAKING_DUTY = 1.0  # the full load; at 0 the generator would let go of the rotor


class SetPoints(NamedTuple):
    points: Points
    columns: dict[str, Floats]
    """Those of a `Schedule` that the search has found."""
    doubts: dict[str, Bools]
    held: rated_gusts.Held | None = None


def set_points(turbine: Turbine, wind: Floats, ti: Floats, progress: bool = False) -> SetPoints:
    """For flat arrays of wind speed and turbulence intensity."""
    outside = (wind < (turbine.limits.cut_in or 0)) | (wind > (turbine.limits.cut_out or np.inf))
    found = _controlled(turbine, _unregulated(turbine, wind, ti, outside, progress))
    if isinstance(turbine.drivetrain, PwmGenerator):
        _keep_braked(turbine, turbine.drivetrain, found.points)
        found.columns["duty"] = _duty(turbine, found.points, found.columns)
    return found


def _unregulated(
    turbine: Turbine, wind: Floats, ti: Floats, parked: Bools, show: bool = False
) -> SetPoints:
    """The aim within the limits on speed, whatever the power."""
    aim = turbine.aim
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
        # The table has one pitch, and at others each trial in gusts would take 17 solves.
        regulation.best_pitch(
            turbine.without_gusts() if turbine.table else turbine, points, slowest
        )
    regulation.follow_pitch_table(turbine, points)
    return SetPoints(points, {"optimal_tsr": best} if aim.seeks_optimum else {}, doubts)


def _optima(turbine: Turbine, wind: Floats, ti: Floats, show: bool) -> tuple[Floats, Bools, Bools]:
    """The best λ of each point, where there is no power, and where it is no true peak."""
    peaks = []
    with progress_bar("Finding the best λ", wind.size, show=show) as advance:
        for part in np.array_split(np.arange(wind.size), min(wind.size, 10) if show else 1):
            keywords = {"ti": ti[part], "pitch": turbine.pitch, **turbine.search_flow}
            peak = optimal_tsr(turbine.rotor, wind[part], **keywords)
            peaks.append((peak.tsr, peak.no_power, peak.at_edge))
            advance(part.size)
    best, no_power, at_edge = map(np.concatenate, zip(*peaks, strict=True))
    return best, no_power, at_edge


def _electric_power(turbine: Turbine, points: Points) -> Floats:
    power = np.where(np.isnan(points.rpm), np.nan, 0.0)
    if (rows := points.turning()).size:
        power[rows] = turbine.electric(turbine.trial(points, rows))[:, 0]
    return power


def _regulate(turbine: Turbine, points: Points, power: Floats, rated: float) -> None:
    """Bring `points` in steady wind down from their electric `power` to the rated one."""
    if turbine.limits.regulation == "pitch":
        regulation.regulate_by_pitch(turbine, points, power, rated, partial(_points_at, turbine))
    elif turbine.aim.rpm is None and (over := np.flatnonzero(power > rated)).size:
        regulation.regulate_by_stall(turbine, points, over, rated)


def _points_at(turbine: Turbine, wind: Floats, ti: Floats) -> Points:
    return _unregulated(turbine, wind, ti, np.zeros(wind.size, dtype=bool)).points


def _regulated_at(turbine: Turbine, rated: float, wind: Floats, ti: Floats) -> Points:
    points = _points_at(turbine, wind, ti)
    _regulate(turbine, points, _electric_power(turbine, points), rated)
    return points


def _controlled(turbine: Turbine, start: SetPoints) -> SetPoints:
    """Let the rated power and the generator's torque have their say."""
    drive, duty, points, held = turbine.drivetrain, turbine.aim.duty, start.points, None
    if (rated := turbine.limits.rated_power) and duty is None and points.turning().size:
        power = start.columns["unregulated_power"] = _electric_power(turbine, points)
        if turbine.gusts and points.ti.any():
            steady = turbine.without_gusts()
            others = partial(_points_at, steady), partial(_regulated_at, steady, rated)
            held = rated_gusts.regulate(turbine, points, rated, *others)
        else:
            _regulate(turbine, points, power, rated)
    if isinstance(drive, PwmGenerator) and duty is None:
        start.columns["duty_needed"] = pwm.hold_speed(turbine, drive, points)
    elif isinstance(drive, PwmGenerator) and duty is not None:
        trapped = pwm.hold_duty(turbine, drive, points, duty)
        start.doubts["from rest, this duty cycle would hold the rotor at a lower speed"] = trapped
    return start._replace(held=held)


def _keep_braked(turbine: Turbine, generator: PwmGenerator, points: Points) -> None:
    """Deep stall may let the generator hold again in a storm, but the brake has acted by then."""
    duty = 1.0 if turbine.aim.duty is None else turbine.aim.duty
    wind, ti = pwm.overpowering_winds(turbine, generator, points, duty)
    if not wind.size:
        return
    lower = _unregulated(turbine, wind, ti, np.zeros(wind.size, dtype=bool))
    _controlled(turbine, lower)
    braked = lower.points.state == "braked"
    for level in np.unique(ti[braked]):
        first = wind[braked & (ti == level)].min()
        rows = (points.ti == level) & (points.wind_speed > first) & (points.rpm > 0)
        points.rpm[rows], points.state[rows] = 0.0, "braked"


def _duty(turbine: Turbine, points: Points, columns: dict[str, Floats]) -> Floats:
    duty = turbine.aim.duty
    running = (
        np.where(points.rpm == 0, 0, columns["duty_needed"].clip(0, 1)) if duty is None else duty
    )
    stormy = (points.state == "braked") | (points.wind_speed > (turbine.limits.cut_out or np.inf))
    return np.where(stormy, _BRAKING_DUTY, running)
