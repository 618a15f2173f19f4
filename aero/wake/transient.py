"""A rotor in wind that varies in time, at a prescribed speed or running free."""

# ruff: noqa: RUF009

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, Records, finite, increasing, positive, within
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.labelled import Labelled, coordinate, quantity
from aero.core.progress import progress, watched
from aero.core.units import RPM
from aero.result.case import Case, checked
from aero.result.performance import rotor_notes
from aero.rotor.kinds import Rotor
from aero.solver import OUTCOME, REASONS, Flag
from aero.solver.wind_field import FASTEST_WIND, WindField
from aero.vortex.line.model import LiftingLine
from aero.vortex.model import VortexModel, flags_of
from aero.wake.history import Course, FreeRotor, History, State
from aero.wake.inputs import one_point, single

_CALM = 0.1  # m/s: the unit of speed is never less
STARTED_TSR = 1.2  # the tip-speed ratio above which a vertical-axis rotor's torque rises steeply
UNSURE_START = (
    f"Below λ {STARTED_TSR:g} the torque is a small remainder of large forces in deep stall, and "
    "the blades' mount point can decide its sign. Against measured starts the model errs both "
    "ways, and mostly starts too readily: this run does not prove whether the rotor starts."
)
_JUDGED_STATES = 50  # evenly spread over the run, for its warnings


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Transient(Labelled):
    """A run through time, from `simulate`, with one entry a time step.

    Steps are uneven: weight a mean by `np.gradient(time)`.
    """

    time: Floats = coordinate("s")
    """On the clock of the `time` that was given."""
    wind_speed: Floats = quantity("m/s")
    """At the rotor's centre."""
    azimuth: Floats = quantity("deg")
    """Of the first blade, counted on through the revolutions."""
    rpm: Floats = quantity("rpm")
    """Negative while the rotor turns backward."""
    tsr: Floats = quantity()
    """NaN in a calm."""
    torque: Floats = quantity("N m")
    """Aerodynamic, as is `power`."""
    power: Floats = quantity("W")
    """Torque times rotor speed."""
    thrust: Floats = quantity("N")
    """Along the wind, or along a horizontal axis."""
    lateral_force: Floats = quantity("N")
    """To the left, looking downwind."""
    converged: bool
    """False if the flow broke down, in which case the record ends there with NaN."""
    warnings: tuple[str, ...]
    """One sentence for each limit of the model that the run went beyond."""
    rotor: Rotor
    """The one that was run."""

    def __repr__(self) -> str:
        head = f"Transient of {self.rotor.name}: {self.rpm[0]:.4g} to {self.rpm[-1]:.4g} rpm in "
        head += f"{np.ptp(self.time):.4g} s, {self.time.size:,} steps"
        return "\n".join([head, *self.warnings, *self.notes])


def simulate(
    rotor: Rotor,
    wind_speed: ArrayLike | WindField,
    *,
    time: ArrayLike | None = None,
    rpm: ArrayLike | None = None,
    inertia: float | None = None,
    load_torque: float | Callable[[float], float] | None = None,
    azimuth: float = 0.0,
    pitch: float = 0.0,
    ti: float = 0.0,
    shear: float = 0.0,
    yaw: float = 0.0,
    tilt: float = 0.0,
    fluid: Fluid | None = None,
    model: VortexModel | None = None,
    show_progress: bool | None = None,
) -> Transient:
    """Loads and speed of a rotor through time, in a gust or from rest.

    The run starts from the wake that its first wind and speed would have left. Ctrl-C stops it.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: In m/s: one number, or one for each `time`, joined by straight lines. Or an
            `aero.WindField`, such as a turbulent one, which brings its own shear, yaw and tilt.
        time: In s: a duration, or the increasing times of a series. By default a field's own.
        rpm: Without `inertia`, the prescribed speed: one number, or one for each `time`. With
            it, the speed at the start, by default 0.
        inertia: Of all that turns, in kg m². It sets the rotor free.
        load_torque: Of generator and friction on a free rotor, in N m: a number, or a function
            of rpm. It brakes in both directions; a negative one drives the rotor forward.
        azimuth: Of the first blade at the start, in degrees.
        pitch: Degrees, added to the blade's own.
        ti: The intensity of the small eddies that `wind_speed` does not hold.
        shear: The exponent of a power-law wind profile. The rotor needs a hub height.
        yaw: Degrees between the wind and a horizontal axis.
        tilt: Degrees by which a vertical axis leans downwind.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the rotor's own, or air.
        model: `aero.FreeVortex()` unless given: the mid-plane of straight, upright blades.
            `aero.LiftingLine()` takes any rotor, with its tips and struts, and shear, yaw and tilt.
        show_progress: On standard error. By default, if that is a terminal or a notebook.

    Returns:
        The wind, speed and loads at each time step.

    Example:
        >>> gust = aero.wake.simulate(aero.load_rotor("delft-h"), [8, 12], time=[0, 0.3], rpm=600)
        >>> gust.converged
        True
    """
    slants = {"shear": shear, "yaw": yaw, "tilt": tilt}
    if isinstance(wind_speed, WindField):
        field, times = wind_speed, _times_in(wind_speed, time, slants)
        slants = {name: getattr(field, name) for name in slants}
        # The field has a height of its own, and a plane sees none of its shear.
        slants["shear"] *= bool(rotor.hub_height) and isinstance(model, LiftingLine)
    else:
        times = times_of(time)
        field = WindField(series_of("wind_speed", wind_speed, times, FASTEST_WIND), times)
    free = free_rotor(inertia, load_torque, rpm)
    spins = series_of("rpm", 0.0 if rpm is None else rpm, times, 1e7) / RPM
    steady = {"wind_speed": max(field.strongest, _CALM), "tsr": 0.0, "rpm": None, "blockage": 0.0}
    case, model = one_point(rotor, model, fluid, **steady, **slants, pitch=pitch, ti=ti)
    if field is not wind_speed and shear:
        field = replace(field, shear=shear, hub_height=rotor.hub_height)
    course = Course(times, field, spins, math.radians(single("azimuth", azimuth)), free)
    history = History(model, case, course)
    body = history.flow.body
    swept = body.poses(np.radians(np.arange(0.0, 360.0, 5.0)), 0.0)[1]["place"]
    field.check_covers(swept * body.radius * (1, rotor.handedness, 1), *times[[0, -1]])
    show = watched() if show_progress is None else show_progress
    with progress("Simulating", float(np.ptp(times)), show=show) as advance:
        states, sections = history.run(advance)
    record: Any = State(*states.T)
    windy = np.where(record.wind > 0, record.wind, np.nan)
    tsr = record.spin * rotor.radius / windy
    flags = _flags(case, history, record, sections)
    starting = free and rotor.kind == "vawt" and (tsr < STARTED_TSR).any()
    doubts = [UNSURE_START] if starting else []
    flat = body.planar and not field.uniform
    plane_notes = (
        "The plane meets the wind at mid-height alone, without its vertical part.",
    ) * flat
    return Transient(
        time=record.time,
        wind_speed=record.wind,
        azimuth=np.degrees(record.azimuth),
        rpm=record.spin * RPM,
        tsr=tsr,
        torque=record.torque,
        power=record.torque * record.spin,
        thrust=record.thrust,
        lateral_force=rotor.handedness * record.lateral,
        converged=history.flow.finite,
        warnings=(*(f"During the run: {REASONS[flag]}." for flag in flags), *doubts),
        rotor=rotor,
        notes=rotor_notes(rotor, model) + rotor.fluid_notes(case.fluid) + field.notes + plane_notes,
    )


def _times_in(field: WindField, time: Any, slants: dict[str, float]) -> Floats:
    for name, value in slants.items():
        if single(name, value) not in (0.0, getattr(field, name)):
            raise InputError(f"The wind field has its own {name}. Set it there, and not here.")
    if time is None and math.isfinite(field.span[1]):
        return np.array(field.span)
    return times_of(time) + (0.0 if np.ndim(time) else field.span[0])


def times_of(time: ArrayLike | None) -> Floats:
    """The checked times of a run, from a duration or a series."""
    if time is None:
        raise InputError("Give time: a duration in s, or the times of a series.")
    if getattr(getattr(time, "dtype", None), "kind", "") in ("m", "M"):
        raise InputError("time must be in seconds. Convert time stamps to seconds from the start.")
    if finite("time", time).ndim == 0:
        return np.array([0.0, single("time", time, positive)])
    times = increasing("time", time)
    if times.size < 2:
        raise InputError("time must be a duration, or at least two times of a series.")
    return times


def series_of(name: str, values: ArrayLike, times: Floats, most: float) -> Floats:
    series = within(name, values, 0.0, most)
    if series.ndim and series.shape != times.shape:
        raise InputError(
            f"{name} has {series.size} values. Give one number, or give time as a list with one "
            "entry for each value."
        )
    return np.full(times.shape, series)


def free_rotor(inertia: float | None, load: Any, rpm: ArrayLike | None) -> FreeRotor | None:
    if inertia is None:
        if rpm is None:
            raise InputError(
                "Give rpm to prescribe the speed, or inertia to let the rotor run free."
            )
        if load is not None:
            raise InputError("load_torque acts on a free rotor. Give its inertia too.")
        return None
    if rpm is not None:
        single("rpm (at the start of a free rotor)", rpm)
    inertia = single("inertia", inertia, positive)
    if hasattr(load, "torque_at"):
        return FreeRotor(inertia, lambda _: 0.0, load)
    constant = 0.0 if load is None or callable(load) else single("load_torque", load)
    return FreeRotor(inertia, load if callable(load) else lambda _: constant)


def _flags(case: Case, history: History, record: Any, sections: Records) -> Flag:
    """Those of the steady points that the run passes through."""
    sampled = np.linspace(0, record.time.size - 1, _JUDGED_STATES).astype(int)
    points = np.repeat(case.points, sampled.size)
    points["wind_speed"] = np.maximum(record.wind[sampled], 1e-6)
    points["tsr"] = abs(record.spin[sampled]) * case.rotor.radius / points["wind_speed"]
    flags = int(
        np.bitwise_or.reduce(checked(case, points, np.zeros(points.size, OUTCOME))["flags"])
    )
    flags |= flags_of(case.rotor, history.flow.body, points, sections)
    return Flag(flags | (0 if history.flow.finite else Flag.NOT_CONVERGED))
