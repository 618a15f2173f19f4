"""Rotor speed and pitch against wind speed and turbulence."""

# ruff: noqa: RUF009

import io
import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.core.arrays import Bools, Floats, Ints, fraction, number, positive, positive_number
from aero.core.cells import write_csv
from aero.core.errors import InputError
from aero.core.files import write_text
from aero.core.fluid import DENSEST_GAS
from aero.core.labelled import Axes, by_name, fitted_axes, quantity
from aero.operation import farm, rated_gusts
from aero.operation.drivetrain import Drivetrain, PwmGenerator
from aero.operation.rated_gusts import OVER_RATED
from aero.operation.regulation import Aim, Points, Turbine
from aero.operation.set_points import SetPoints, set_points
from aero.result import cavitation
from aero.result.case import make_case
from aero.result.doubt import PARAMETERS
from aero.result.error_bar import OF_POWER, Response, response
from aero.result.keywords import FlowKeywords
from aero.result.loads import distribute
from aero.result.performance import Performance
from aero.rotor.common import Limits
from aero.rotor.kinds import Rotor
from aero.solver import Flag, Model
from aero.solver.conditions import FLOW

TABLE_FORMAT = 1
_TABLE_COLUMNS = ("wind_speed", "ti", "rpm", "tsr", "pitch", "torque", "electric_power", "duty")

_CONTROLLED = (  # columns whose error allows for what the control makes of it
    *("power", "electric_power", "cp_electric", "unregulated_power", "torque", "thrust"),
    *("rpm", "tsr", "pitch", "optimal_tsr", "duty", "duty_needed"),
)
_LOADS_AT_ONCE = 100
_LARGEST_MARGIN = 0.5
_GIVEN = ("wind_speed", "ti", *FLOW)  # columns that a failure leaves alone


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Schedule(Performance):
    """How a turbine runs at each wind speed and turbulence intensity.

    It has every column of `aero.Performance`, whose `power` and `cp` are the rotor's own, before
    the drivetrain, and those below. In gusts, `rpm`, `tsr` and `pitch` are those in the mean wind.

    `error("power")`, and that of electric power, torque, thrust, speed and pitch, is for a control
    that is tuned to the true rotor: so rated power has none. `cp_error` is at the set points.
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
    cavitation_margin: Floats | None = quantity(default=None)
    """Given a `depth`: as in `aero.loads`, in the mean current. Below 0 the blade cavitates."""
    doubts: dict[str, Bools]
    """The schedule's own entries in `reasons` and `warnings`."""
    turbine: Turbine
    """The rotor with the limits, drivetrain and flow that were scheduled."""

    def _doubts(self) -> dict[str, Bools]:
        return {why: where for why, where in self.doubts.items() if where.any()} | super()._doubts()

    def _response(self, name: str) -> Response:
        if name not in _CONTROLLED or getattr(self, name) is None:
            return super()._response(name)

        def column(model: Model) -> Floats:
            if (probe := getattr(model, "probe", None)) not in self._under:
                flow = {**self.turbine.flow, "model": model}
                turbine = replace(self.turbine, flow=flow, depth=None, table=None).quick()
                self._under[probe] = schedule_of(turbine, self.wind_speed, self.ti)
            return getattr(self._under[probe], name)

        parameters = PARAMETERS if name == "thrust" else OF_POWER
        return response(self, column, getattr(self, name), parameters)

    @cached_property
    def _under(self) -> dict[Any, "Schedule"]:
        """The same schedule under each probe of the model that an error has asked for."""
        return {}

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
        names = (*_TABLE_COLUMNS, "state")
        columns = {n: np.ravel(getattr(self, n)) for n in names if getattr(self, n) is not None}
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

    def to_pywake(self) -> dict[str, Any]:
        """The turbine for PyWake, as plain data: electric power and CT over wind speed.

        The curves are filled out to the cut-in and the cut-out. Without those limits they end where
        the schedule does. A vertical-axis rotor becomes a disc of its swept area.

        Returns:
            The keywords of `WindTurbine`, whose `powerCtFunction` holds those of `PowerCtTabular`.
        """
        return self._farm_turbine().pywake()

    def to_floris(self) -> dict[str, Any]:
        """The same as a turbine of FLORIS 4: `FlorisModel.set(turbine_type=[plan.to_floris()])`."""
        return self._farm_turbine().floris()

    def to_windpowerlib(self) -> dict[str, Any]:
        """The same for windpowerlib: `WindTurbine(**plan.to_windpowerlib())`."""
        return self._farm_turbine().windpowerlib()

    def _farm_turbine(self) -> farm.FarmTurbine:
        winds, plan = farm.whole_range(self.turbine, self.wind_speed, self.ti), self
        if not np.array_equal(winds, self.wind_speed):
            plan = schedule_of(replace(self.turbine, depth=None).quick(), winds, self.ti.flat[0])
        return farm.FarmTurbine.of(self.turbine, winds, plan.electric_power, plan.ct, plan.tsr)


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
    depth: float | None
    progress: bool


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
    depth: float | None = None,
    progress: bool = False,
    **flow: Unpack[FlowKeywords],
) -> Schedule:
    """The rotor speed and pitch that give the most power at each wind, within the limits.

    A pitch-regulated rotor takes its best pitch while it is held at its lowest speed, and keeps
    its thrust below `limits.peak_shaving` times the peak that it would otherwise have. With
    `gusts`, no gust counts for more than the rated power.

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
        depth: In water, metres from the surface to the rotor's middle. The result then has a
            `cavitation_margin`, and flags the points that cavitate.
        progress: Show it on standard error, if the work is long.
        **flow: The other keywords of `aero.performance`, such as `gusts`, `fluid`, `shear` and
            `model`, with one value each.

    Returns:
        One point for each wind speed and turbulence intensity. `state` says what decides it.

    Example:
        >>> plan = schedule(aero.load_rotor("t1"), [5, 8, 12])
        >>> plan.rpm, plan.state  # doctest: +SKIP
    """
    aim = Aim(margin, tsr, rpm, duty)._asdict()
    turbine = checked_turbine(rotor, limits, drivetrain, pitch=pitch, depth=depth, **aim, **flow)
    return schedule_of(turbine, wind_speed, ti, progress)


def checked_turbine(
    rotor: Rotor,
    limits: Limits | None = None,
    drivetrain: Drivetrain | PwmGenerator | None = None,
    *,
    pitch: float = 0.0,
    depth: float | None = None,
    **others: Any,
) -> Turbine:
    """From the keywords of `schedule`, all but `ti` and `progress`."""
    if not isinstance(rotor, Rotor):
        raise InputError(f"rotor must come from aero.load_rotor, but is {rotor!r:.60}.")
    drive = Drivetrain() if drivetrain is None else drivetrain
    aim = Aim(**{name: others.pop(name) for name in Aim._fields if name in others})
    turbine = Turbine(rotor, limits or rotor.limits, drive, number("pitch", pitch, -90, 90), others)
    if (least := turbine.limits.min_pitch) is not None and least > turbine.pitch:
        turbine = replace(turbine, pitch=float(least))
    case = make_case(rotor, wind_speed=1.0, tsr=1.0, **others)  # refuses a bad flow at once
    depth = None if depth is None else cavitation.checked_depth(case, depth)
    aim = _checked_aim(aim, drive)
    return replace(turbine, aim=aim, limits=_limits_for(turbine, aim), depth=depth)


def schedule_of(
    turbine: Turbine, wind_speed: ArrayLike, ti: ArrayLike, progress: bool = False
) -> Schedule:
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
    found = set_points(turbine, wind.ravel(), level.ravel(), progress)
    return _result(turbine, found, wind.shape, fitted_axes(axes, wind.shape))


def _checked_aim(aim: Aim, drivetrain: object) -> Aim:
    margin = number("margin", fraction("margin", aim.margin), 0, _LARGEST_MARGIN)
    choices = aim._asdict() | {"margin": margin or None}
    given = [name for name, value in choices.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"Give one of {' and '.join(given)}: each sets the rotor's speed.")
    if aim.duty is not None and not isinstance(drivetrain, PwmGenerator):
        raise InputError("A duty cycle needs a PWM generator as the drivetrain.")
    return Aim(
        margin,
        None if aim.tsr is None else positive_number("tsr", aim.tsr),
        None if aim.rpm is None else positive_number("rpm", aim.rpm),
        None if aim.duty is None else number("duty", fraction("duty", aim.duty)),
    )


def _limits_for(turbine: Turbine, aim: Aim) -> Limits:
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


def _notes(turbine: Turbine) -> list[str]:
    """What the drivetrain assumes, what became of the limits on pitch, and what of cavitation."""
    limits = turbine.limits
    notes = [f"Assumed: {text}" for text in getattr(turbine.drivetrain, "assumed", ())]
    if limits.min_pitch and limits.min_pitch == turbine.pitch:
        notes.append(f"The pitch is at least {limits.min_pitch:.3g}°, the limits' min_pitch.")
    if turbine.pitch_table.size:
        notes.append("The pitch is at least that of the limits' min_pitch_table.")
    if limits.peak_shaving and not (limits.regulation == "pitch" and limits.rated_power):
        notes.append("Peak shaving is left out: it needs pitch regulation and a rated power.")
    if turbine.depth is not None:
        notes.append(cavitation.NOTE)
    elif turbine.rotor.fluid_for(turbine.flow.get("fluid")).density > DENSEST_GAS:
        notes.append("Cavitation is not checked. For that, give the rotor's depth (--depth).")
    return notes


def _cavitation(turbine: Turbine, points: Points) -> tuple[Floats, Ints]:
    """The margin of each turning point in its mean current, and the flags that a depth adds."""
    margin, flags = np.full(points.rpm.size, np.nan), np.zeros(points.rpm.size, np.int64)
    steady, turning = turbine.without_gusts(), points.turning()
    for start in range(0, turning.size, _LOADS_AT_ONCE):
        rows = turning[start : start + _LOADS_AT_ONCE]
        loads = distribute(steady.case(points.take(rows)), turbine.depth)
        margin[rows], flags[rows] = loads.cavitation_margin, loads.flags & cavitation.FLAGS
    return margin, flags


def _result(turbine: Turbine, found: SetPoints, shape: tuple[int, ...], axes: Axes) -> Schedule:
    points, rated = found.points, turbine.limits.rated_power
    lost = np.isnan(points.rpm)
    if rated and turbine.gusts and points.ti.any():
        solved, in_gusts = rated_gusts.solve(turbine, points, found.held, rated)
    else:
        solved, in_gusts = turbine.solve_points(points), np.zeros_like(lost)
    columns = {n: column for n in solved.units if (column := vars(solved)[n]) is not None}
    for name, column in columns.items():
        if name not in _GIVEN and column.dtype == np.float64:
            columns[name] = np.where(lost, np.nan, column + 0.0)  # adding 0 turns −0 into 0
    flags = np.where(lost, Flag.NOT_CONVERGED.value, solved.flags)
    if turbine.depth is not None:
        columns["cavitation_margin"], raised = _cavitation(turbine, points)
        flags |= raised
    converged = solved.converged & ~lost
    electric = turbine.drivetrain.electric_power(columns["power"], columns["rpm"])
    over = electric > OVER_RATED * (rated or np.inf)
    doubts = found.doubts | {
        "the rated power is exceeded, because the limits leave no way to hold it": over,
        "the rated power is exceeded in gusts, because the limits leave no way to hold it; "
        "the excess is not counted": in_gusts,
        "the rotor runs away and is braked": (points.state == "braked") & converged,
    }
    columns |= found.columns | {
        "flags": flags,
        "converged": converged,
        "in_range": flags == 0,
        "state": np.select([~converged, over | in_gusts], ["failed", "over_rated"], points.state),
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
