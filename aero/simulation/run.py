"""`aero.simulate`: a rotor through time, in any wind, at a prescribed speed or running free."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, finite, number, positive_number
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.progress import progress, watched
from aero.core.units import RPM
from aero.hawt.model import BEM
from aero.operation.controller import Controller
from aero.operation.wind import WindSeries
from aero.result.case import Case, make_case
from aero.result.gusts import split_turbulence
from aero.result.perturbed import Perturbed
from aero.rotor.kinds import Rotor
from aero.simulation import march
from aero.simulation.anemometer import beside
from aero.simulation.march import Load, OwnControl, Shaft
from aero.simulation.record import Record
from aero.simulation.result import Simulation
from aero.simulation.shaft import ROW
from aero.simulation.table import Tabulated, rotor_wind
from aero.simulation.winds import check_rotor, field_of, integral_scale
from aero.solver import Model
from aero.solver.wind_field import WindField
from aero.vawt.model import DMST
from aero.vortex.model import VortexModel
from aero.wake.transient import series_of, times_of

_CALM = 0.1  # m/s
_SLOW_TSR = 1.5  # below it the wind sets the step, not the blade
_USUAL_TSR = {"vawt": 4.0, "hawt": 6.0}  # for the step of a free rotor, which is split beyond it
_SHORTEST = 0.02  # of the flow's own step, to which a light rotor may cut it
_STEPS_AT_ONCE = 2048
_TABLE_STEP = 0.25  # s


def simulate(
    rotor: Rotor,
    wind_speed: WindField | WindSeries | ArrayLike,
    *,
    time: ArrayLike | None = None,
    rpm: ArrayLike | None = None,
    inertia: float | None = None,
    load_torque: float | Callable[[float], float] | None = None,
    controller: Controller | OwnControl | None = None,
    azimuth: float = 0.0,
    pitch: float = 0.0,
    ti: float | None = None,
    shear: float = 0.0,
    yaw: float = 0.0,
    tilt: float = 0.0,
    fluid: Fluid | None = None,
    model: Model | None = None,
    table: bool = False,
    dynamic_inflow: bool = True,
    anemometer: float = 0.0,
    step: float | None = None,
    output_step: float | None = None,
    blade_loads: bool = False,
    show_progress: bool | None = None,
) -> Simulation:
    """Loads, speed and power of a rigid rotor through time, in turbulence and with its controller.

    Each blade element has its own wind and stall history, and the induction lags behind the loads
    (Øye's model). The run starts from the wake that its first wind and speed would have left.
    Ctrl-C stops it. docs/theory/simulation.md has the equations.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: From `aero.turbulent_wind`, `aero.load_wind` or `aero.extreme_gust`, or an
            `aero.WindField` or `aero.operation.WindSeries`. Or speeds in m/s: one number, or one
            for each `time`, joined by straight lines.
        time: In s: a duration, or the increasing times of a series. By default the wind's length.
        rpm: Without `inertia`, the prescribed speed: one number, or one for each `time`. With it,
            the speed at the start: by default the controller's schedule, or 0.
        inertia: Of all that turns, in kg m². It sets the rotor free.
        load_torque: Of generator and friction on a free rotor, in N m: a number, or a function of
            rpm. It brakes in both directions; a negative one drives the rotor forward.
        controller: In its place, an `aero.operation.Controller`, or your own function of the time
            in s, the rpm and the anemometer's wind. It returns that torque, or the torque and the
            pitch in degrees, and is asked at every step or every 0.02 s.
        azimuth: Of the first blade at the start, in degrees.
        pitch: Degrees, added to the blade's own. A `Controller` has its own.
        ti: The intensity of the small eddies that the wind does not hold. By default 0, or for a
            turbulent field the share of its own that `gusts=True` gives to the blades.
        shear: The exponent of a power-law profile, for a wind that has none.
        yaw: Degrees between the mean wind and a horizontal axis.
        tilt: Degrees by which a vertical axis leans downwind.
        fluid: `aero.AIR`, `aero.WATER` or an `aero.Fluid`. By default the controller's, or the
            rotor's own, or air.
        model: `aero.DMST()` or `aero.BEM()` unless given. `aero.LiftingLine()` and
            `aero.FreeVortex()` follow the wake itself: slowly, at a fixed pitch and uneven steps.
        table: Run on a table of the model's steady coefficients. That is much quicker, and knows
            no blade passages and no lag.
        dynamic_inflow: False keeps the BEM's induction in balance at each instant.
        anemometer: How far beside the rotor's centre a cup measures a turbulent field, in m.
        step: Of time, in s. By default that of 7.5° of a vertical or 10° of a horizontal axis.
        output_step: Keep only one step in about so many seconds.
        blade_loads: Keep the forces along the first blade too.
        show_progress: On standard error. By default, if that is a terminal or a notebook.

    Returns:
        The wind, speed, loads and power at each step. Read its `warnings`.

    Example:
        >>> t1 = aero.load_rotor("t1")
        >>> wind = aero.turbulent_wind(t1, mean=8, ti=0.15, seconds=30, seed=1)
        >>> aero.simulate(t1, wind, rpm=22).converged
        True
    """
    check_rotor(rotor)
    times = None if time is None else times_of(time)
    wind = _wind(rotor, wind_speed, times, shear=shear, yaw=yaw, tilt=tilt)
    times = _span(wind, times, time is not None and np.ndim(time) == 0)
    load = checked_load(rotor, inertia, load_torque, controller, rpm, pitch)
    if load and rpm is not None and np.ndim(rpm):
        raise InputError("rpm (at the start of a free rotor) must be one number.")
    speeds = series_of("rpm", 0.0 if rpm is None else rpm, times, 1e7)
    if (tip := speeds.max() / RPM * rotor.radius) >= march.FASTEST_TIP:
        raise InputError(f"At {speeds.max():g} rpm the blade moves at {tip:.0f} m/s. Check rpm.")
    intensity = _intensity(wind)
    if ti is None:
        ti = float(split_turbulence(intensity, integral_scale(rotor), rotor.mean_chord)[1])
    flow = {"pitch": pitch, "ti": ti, "shear": wind.shear, "yaw": wind.yaw, "tilt": wind.tilt}
    case = case_of(rotor, model, fluid, load, max(wind.mean, _CALM), flow)
    wind.check_covers(_swept(rotor, wind), times[0], times[-1])
    sensor = beside(wind, rotor, number("anemometer", anemometer, 0), seed=round(1e3 * anemometer))
    usual = sensor.mean if sensor.turbulence else float(sensor.at_centre(times[0]))
    first = None if rpm is None else float(speeds[0])
    shaft = Shaft(case, load, first, usual, intensity)
    shaft.state["azimuth"] = math.radians(number("azimuth", azimuth))
    show = watched() if show_progress is None else show_progress
    if isinstance(case.model, VortexModel) and not table:
        from aero.simulation.vortices import follow_wake

        given = {"step": step, "output_step": output_step, "blade_loads": blade_loads}
        if unfit := [name for name, value in given.items() if value]:
            raise InputError(f"{unfit[0]} is for the DMST and the BEM. Leave it out.")
        return follow_wake(case, wind, sensor, shaft, times, speeds, show)

    engine = _engine(case, wind, shaft, table, dynamic_inflow, blade_loads)
    step, count = _steps(case, engine, wind, shaft, times, speeds, step)
    every = 1 if output_step is None else round(positive_number("output_step", output_step) / step)
    every, stations = min(max(every, 1), count), engine.position.size if blade_loads else 0
    remedy = "Shorten time (it is in seconds), or give an output_step."
    record = Record(count // every + 1, float, stations, remedy)

    def inputs(first: int, after: int) -> tuple[Any, Any]:
        rows = np.zeros(after - first, ROW)
        rows["time"] = at = times[0] + step * np.arange(first, after)
        at = np.maximum(at, times[0])
        rows["demand"] = np.nan if load else np.interp(at, times, speeds) / RPM
        rows["anemometer"] = sensor.at_centre(at)
        rows["wind"] = wind.at_centre(at)
        if table:
            rows["wind"], rows["spread"] = rotor_wind(rotor, wind, at)
        return rows, np.zeros((rows.size if stations else 0, 2, stations), np.float32)

    def keep(rows: Any, blade: Any, first: int) -> None:
        part = slice(-first % every, None, every)
        if table:
            rows[part]["wind"] = wind.at_centre(rows["time"][part])
        record.add(rows[part], blade[: rows.size][part])

    rows, blade = inputs(-engine.steps_to_form(step, float(shaft.state["spin"])), 1)
    shaft.lead_in(engine, rows, blade)
    keep(rows[-1:], blade[-1:], 0)
    with progress("Simulating", count, show=show) as advance:
        for done in range(1, count + 1, _STEPS_AT_ONCE):
            rows, blade = inputs(done, min(done + _STEPS_AT_ONCE, count + 1))
            keep(rows[: shaft.fill(engine, rows, blade)], blade, done)
            if not shaft.sound:
                break
            advance(rows.size)
    places = (engine.position, engine.length) if stations else None
    run = record.result(case, shaft, (*wind.notes, *engine.notes), places)
    if load is None and np.ptp(speeds):
        note = "load_torque and electric_power leave out the rotor's inertia, which is not given."
        run = replace(run, notes=(note, *run.notes))
    return replace(run, warnings=(*_height_doubts(rotor, wind), *run.warnings))


def _wind(rotor: Rotor, given: Any, times: Floats | None, **flow: float) -> WindField:
    """With the keywords' shear, yaw and tilt."""
    flow = {name: number(name, value) for name, value in flow.items()}
    wind = field_of(given) if isinstance(given, WindSeries) else given
    if not isinstance(wind, WindField):
        if isinstance(given, str):
            raise InputError("To run in the wind of a file, read it with aero.load_wind first.")
        speeds = finite("wind_speed", given)
        wind = WindField(speeds, times if speeds.ndim else None)
    for name, value in flow.items():
        baked = name == "shear" and wind.turbulence is not None
        if value and value != getattr(wind, name) and (getattr(wind, name) or baked):
            raise InputError(f"This wind has its own {name}. Set it where the wind is made.")
    if flow["shear"] and not (wind.hub_height or rotor.hub_height):
        raise InputError(f"Shear needs a height above ground. Give {rotor.name} a hub_height.")
    changes: Any = {name: value for name, value in flow.items() if value}
    if changes:
        wind = replace(wind, hub_height=wind.hub_height or rotor.hub_height, **changes)
    return wind


def _span(wind: WindField, times: Floats | None, is_duration: bool) -> Floats:
    start, end = wind.span
    if times is not None:
        return times + start * is_duration
    if math.isinf(end):
        raise InputError("Steady wind has no end. Give time, the run's length in s.")
    return np.array([start, end])


def _intensity(wind: WindField) -> float:
    if wind.turbulence is None or not wind.mean:
        return 0.0
    return min(float(wind.at_centre(wind.instants).std()) / wind.mean, 1.0)


def checked_load(
    rotor: Rotor, inertia: Any, torque: Any, controller: Any, rpm: Any, pitch: float
) -> Load | None:
    """None for a prescribed speed."""
    if inertia is None:
        if controller is not None or torque is not None:
            acts = "load_torque" if controller is None else "A controller"
            raise InputError(f"{acts} acts on a free rotor. Give its inertia too, in kg m².")
        if rpm is None:
            raise InputError(
                "Give rpm to prescribe the speed, or inertia to let the rotor run free."
            )
        return None
    inertia = positive_number("inertia", inertia)
    if controller is None:
        return Load(inertia, torque if callable(torque) else number("load_torque", torque or 0.0))
    if torque is not None:
        raise InputError("Give load_torque or a controller, not both: each sets the load.")
    if isinstance(controller, Controller):
        own = controller.rotor
        if (own.kind, own.blades) != (rotor.kind, rotor.blades) or not math.isclose(
            own.radius, rotor.radius, rel_tol=0.25
        ):
            raise InputError(f"This controller is that of {own.name}, not of {rotor.name}.")
        if pitch:
            raise InputError("A controller sets the pitch. Give it there: Controller(pitch=...).")
    elif isinstance(controller, type) or not callable(controller):
        raise InputError(
            "controller must be an aero.operation.Controller(rotor), or a function of time, rpm "
            f"and wind, not {controller!r:.60}."
        )
    return Load(inertia, controller=controller)


def case_of(
    rotor: Rotor,
    model: Model | None,
    fluid: Fluid | None,
    load: Load | None,
    wind: float,
    flow: dict[str, Any],
) -> Case:
    """The run's one steady point, at rest."""
    if load and isinstance(load.controller, Controller):
        own = load.controller.schedule
        fluid, flow = fluid or own.fluid, flow | {"pitch": own.turbine.pitch}
        if isinstance(fluid, Fluid) and not 0.5 < fluid.density / own.fluid.density < 2:
            raise InputError("The controller was made for another fluid. Give it fluid= too.")
    flow = {name: number(name, value) for name, value in flow.items()}
    return make_case(rotor, model, fluid, False, wind_speed=wind, tsr=0.0, **flow)


def _swept(rotor: Any, wind: WindField) -> Floats:
    """Points that bound the blades' paths, in the wind's frame."""
    turn = np.exp(1j * np.linspace(0, 2 * math.pi, 73))[:, None]
    if rotor.kind == "vawt":
        ring, along = (
            turn * rotor.blade.radius,
            rotor.blade.height - rotor.blade.height[[0, -1]].mean(),
        )
        lean = math.radians(wind.tilt)
        y, z = ring.imag, along * math.cos(lean) - ring.real * math.sin(lean)
    else:
        ring = turn * rotor.radius
        y, z = ring.imag * math.cos(math.radians(wind.yaw)), ring.real
    return np.stack([0 * y, y, z], axis=-1)


def _height_doubts(rotor: Rotor, wind: WindField) -> list[str]:
    own, winds = rotor.hub_height, wind.hub_height
    if not (own and winds) or math.isclose(own, winds, rel_tol=0.01):
        return []
    return [
        f"The rotor's centre was placed at the wind's height of {winds:g} m, not at its own "
        f"{own:g} m. aero.load_wind takes a hub_height."
    ]


def _unperturbed(case: Case, shaft: Shaft) -> Case:
    """The plain model under a calibration or an ensemble's member, with the errors of the start.

    Their polars act through the rotor. What they add to torque and forces goes to the `shaft`.
    """
    if not isinstance(model := case.model, Perturbed):
        return case
    rotor, points = case.rotor, case.points.copy()
    tsr = abs(shaft.state["spin"]) * rotor.radius / case.given["wind_speed"]
    points["tsr"] = min(tsr or _USUAL_TSR[rotor.kind], 1000.0)
    outer = model.solve(rotor, points)[0]
    while isinstance(model, Perturbed):
        (rotor, points), model = model.inputs(rotor, points), model.base
    inner = model.solve(rotor, points)[0]
    scale = 0.5 * case.fluid.density * rotor.area * rotor.radius
    shaft.state["added_torque"] = np.nan_to_num(scale * (outer["cq"] - inner["cq"]))
    shaft.state["force"] = np.nan_to_num(outer["ct"] / inner["ct"], nan=1.0)
    shaft.state["pitch_error"] = (points["pitch"] - case.points["pitch"])[0]
    return case._replace(rotor=rotor, model=model, points=points)


def _engine(
    case: Case, wind: WindField, shaft: Shaft, table: bool, lags: bool, blade_loads: bool
) -> Any:
    if table and blade_loads:
        raise InputError("A table of coefficients has no blade loads. Leave out one of the two.")
    if table:
        return Tabulated(case, shaft)
    case = _unperturbed(case, shaft)
    if isinstance(case.model, BEM):
        from aero.simulation.horizontal import BladeElements

        return BladeElements(case, wind, lags)
    if not isinstance(case.model, DMST):
        raise InputError(f"{type(case.model).__name__} cannot march in time. Give table=True.")
    if not lags:
        raise InputError("The DMST's induction always lags. Leave out dynamic_inflow.")
    from aero.simulation.vertical import Streamtubes

    return Streamtubes(case, wind)


def _steps(
    case: Case,
    engine: Any,
    wind: WindField,
    shaft: Shaft,
    times: Floats,
    speeds: Floats,
    given: float | None,
) -> tuple[float, int]:
    """The step in s, which divides the run, and how many there are."""
    rotor, load, seconds = case.rotor, shaft.load, float(np.ptp(times))
    usual = max(wind.mean, _CALM) / rotor.radius
    known = max(speeds.max() / RPM, abs(shaft.state["spin"]))
    spin = max(known, _SLOW_TSR * usual)
    if load and not (known and isinstance(load.controller, Controller)):
        spin = max(spin, _USUAL_TSR[rotor.kind] * usual)
    stable = march.stable_step(case, load, wind.strongest)
    pattern, instants = wind.turbulence, wind.instants
    finest = pattern.step if pattern else np.median(np.diff(instants)) if instants[1:].size else 1e9
    own = min(engine.arc / spin, _TABLE_STEP if math.isinf(engine.arc) else math.inf)
    if load and stable < _SHORTEST * min(own, 0.1 / spin):
        raise march.too_light(load.inertia)
    step = min(own, stable, max(finest, 0.1 * own))
    if given is not None:
        step, longest = positive_number("step", given), engine.longest_arc / max(known, usual)
        if step > min(longest, stable) * (1 + 1e-9):
            why = "the rotor's speed follows its torque or its controller within"
            why = why if stable < longest else f"{math.degrees(engine.longest_arc):g}° take"
            raise InputError(
                f"A step of {step:g} s is too long to be stable: {why} {min(longest, stable):.3g} "
                "s. Give a shorter step or none; output_step thins the record."
            )
    if seconds / step > march.MOST_STEPS:
        raise InputError(
            f"The run needs more than the limit of {march.MOST_STEPS:,} time steps. Shorten time "
            "(it is in seconds), or give table=True."
        )
    count = math.ceil(seconds / step - 1e-6) or 1
    shaft.state["longest_step"] = step = seconds / count
    shaft.state["longest_arc"] = 1.5 * engine.arc if given is None else engine.longest_arc
    return step, count
