"""Field tests on the computer: many hours on a table of coefficients, as a logger sees them."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from aero.core.arrays import Floats, fraction, number, positive_number, within
from aero.core.errors import InputError
from aero.core.fluid import Fluid
from aero.core.progress import progress, watched
from aero.core.units import RPM
from aero.operation.controller import Controller
from aero.operation.synthetic import synthetic_wind
from aero.operation.wind import Weibull
from aero.result.gusts import split_turbulence
from aero.rotor.kinds import Rotor
from aero.simulation import march
from aero.simulation.anemometer import RotorWind, logged_wind
from aero.simulation.march import Shaft
from aero.simulation.record import MOST_BYTES, Record
from aero.simulation.result import Simulation
from aero.simulation.run import case_of, checked_load
from aero.simulation.shaft import ROW
from aero.simulation.table import Tabulated
from aero.simulation.winds import check_rotor, generator_of, integral_scale
from aero.solver import Model
from aero.solver.wind_field import FASTEST_WIND

if TYPE_CHECKING:
    from aero.field import FieldResult

_SAMPLES_AT_ONCE = 2**17
_REPLAYED_SAMPLES, _MOST_REPLAYS = 3_000_000, 8  # a short log is replayed often, for less noise
_LONGEST_STEP = 0.5  # s
_NO_BLADE = np.zeros((0, 2, 0), np.float32)


def campaign(
    rotor: Rotor,
    wind_speed: Weibull | ArrayLike,
    *,
    ti: ArrayLike,
    hours: float | None = None,
    period: float = 600.0,
    controller: Controller | None = None,
    inertia: float | None = None,
    rpm: ArrayLike | None = None,
    anemometer: float = 0.0,
    step: float = 1.0,
    seed: int = 0,
    length_scale: float | None = None,
    shear: float = 0.0,
    fluid: Fluid | None = None,
    model: Model | None = None,
    show_progress: bool | None = None,
) -> Simulation:
    """A field test of many hours, run on a table of the rotor's steady coefficients.

    The anemometer gets the given means and intensities. The rotor meets a wind that shares only
    the larger eddies with it, by the coherence of IEC 61400-1, and is always aligned with it.

    Args:
        rotor: From `aero.load_rotor`.
        wind_speed: The anemometer's mean in m/s: one for each period, one for all, or an
            `aero.operation.Weibull` whose weather is made up.
        ti: The turbulence intensity within a period: one for each, or one for all.
        hours: The length, unless a list gives it.
        period: The seconds that each mean stands for.
        controller: An `aero.operation.Controller`. It needs `inertia`.
        inertia: Of all that turns, in kg m².
        rpm: Without a controller the prescribed speed, and with one of constant speed its set
            speed: one for each period, or one for all.
        anemometer: How far beside the rotor's centre the wind is measured, in m.
        step: Seconds between the samples that are kept. It must divide `period`.
        seed: Of the random numbers.
        length_scale: Of the turbulence in m. By default IEC's at the hub's height, or 340 m.
        shear: The exponent of the wind's profile.
        fluid: By default the controller's, or the rotor's own, or air.
        model: Whose coefficients are tabulated; the rotor's default unless given.
        show_progress: On standard error. By default, if that is a terminal or a notebook.

    Returns:
        The run, whose `wind_speed` is the mean over the rotor. `to_log()` gives the logger's part.

    Example:
        >>> t1 = aero.load_rotor("t1")
        >>> run = campaign(t1, 6, ti=0.13, hours=2, rpm=18, anemometer=100)
        >>> len(run.to_log())
        7200
    """
    check_rotor(rotor)
    period, step = positive_number("period", period), positive_number("step", step)
    samples, random = round(period / step), generator_of(seed)
    if samples < 1 or not math.isclose(samples * step, period):
        raise InputError(f"A step of {step:g} s does not divide the period of {period:g} s.")
    count = _period_count(hours, period, wind_speed=wind_speed, ti=ti, rpm=rpm)
    record = Record(count * samples, np.float32, 0, "Take fewer hours, or a longer step.")
    if count * samples < 16:
        raise InputError("A campaign needs at least 16 samples. Give more hours or periods.")
    if isinstance(wind_speed, Weibull):
        hours = max(count, 2) * period / 3600
        weather = synthetic_wind(wind_speed, hours=hours, step=period, ti=0, seed=seed)
        wind_speed = weather.wind_speed[:count]
    means = np.full(count, within("wind_speed", wind_speed, 0, FASTEST_WIND))
    levels = np.full(count, fraction("ti", ti))
    speeds = np.full(count, np.nan if rpm is None else within("rpm", rpm, 0, 1e7)) / RPM
    if not (controller is None or isinstance(controller, Controller)):
        raise InputError("A campaign takes an aero.operation.Controller. For your own, simulate.")
    if controller and rpm is not None and controller.mode != "speed":
        raise InputError("rpm is the set speed of a Controller(rotor, rpm=...). Leave it out.")
    if controller is None and inertia is not None:
        raise InputError("inertia sets the rotor free, so give a controller too.")
    load = checked_load(rotor, inertia, None, controller, rpm, 0.0)
    scale = integral_scale(rotor) if length_scale is None else length_scale
    scale = positive_number("length_scale", scale)
    eddies = split_turbulence(_ten_minute_ti(means, levels, period), scale, rotor.mean_chord)[1]
    usual = max(float(means.mean()), 0.1)
    case = case_of(rotor, model, fluid, load, usual, {"pitch": 0.0, "ti": eddies, "shear": shear})
    shaft = Shaft(case, load, None if rpm is None else speeds[0] * RPM, means[0], levels[0])
    stable = march.stable_step(case, load, 1.5 * float(means.max()))
    if load and count * period / stable > march.MOST_STEPS:
        raise march.too_light(load.inertia)
    shaft.state["longest_step"] = min(stable, _LONGEST_STEP if load else step, step)
    if controller and rpm is not None and not controller.law["conductance"]:
        # The machine must suit its highest set speed, not only that of the controller.
        faster = max(speeds.max() / controller.law["set_spin"], 1.0)
        shaft.drive.laws["trip_spin"] *= faster
        shaft.drive.laws["most_torque"] *= faster**2
    engine = Tabulated(case, shaft)
    at_rotor = RotorWind(rotor, number("anemometer", anemometer, 0), scale)
    blocks = np.array_split(np.arange(count), min(-(-count * samples // _SAMPLES_AT_ONCE), count))
    show = watched() if show_progress is None else show_progress
    with progress("Simulating", count, show=show) as advance:
        for block in blocks:
            rows = np.zeros(block.size * samples, ROW)
            rows["time"] = step * (block[0] * samples + np.arange(rows.size))
            rows["anemometer"] = logged_wind(
                means[block], levels[block], samples, step, scale, random
            )
            rows["wind"], rows["spread"] = at_rotor.given(rows["anemometer"], step, random)
            rows["demand"] = np.repeat(speeds[block], samples)
            if first := int(block[0] == 0):
                shaft.lead_in(engine, rows[:1], _NO_BLADE)
            record.add(rows[: first + shaft.fill(engine, rows[first:], _NO_BLADE)])
            if not shaft.sound:
                break
            advance(block.size)
    return record.result(case, shaft, engine.notes)


def _ten_minute_ti(means: Floats, levels: Floats, period: float) -> float:
    from scipy.ndimage import uniform_filter1d

    slow = uniform_filter1d(means, max(round(600 / period), 1))
    variance = np.mean((levels * means) ** 2 + (means - slow) ** 2)
    return min(math.sqrt(variance / (np.mean(means**2) + 1e-18)), 1.0)


def _period_count(hours: float | None, period: float, **given: Any) -> int:
    sizes = {name: np.shape(value) for name, value in given.items() if np.ndim(value)}
    if hours is not None:
        sizes["hours"] = (max(round(number("hours", hours, 1e-9, 1e9) * 3600 / period), 1),)
    if not sizes:
        raise InputError("Give the campaign's hours, or a mean wind for each period.")
    if len({*sizes.values()}) > 1 or len(shape := next(iter(sizes.values()))) > 1:
        listed = ", ".join(f"{name} {' by '.join(map(str, size))}" for name, size in sizes.items())
        raise InputError(f"The numbers of periods must agree, in flat lists: {listed}.")
    return int(shape[0])


def replay(
    measured: "FieldResult",
    rotor: Rotor,
    *,
    anemometer: float = 0.0,
    controller: Controller | None = None,
    inertia: float | None = None,
    stored_power: bool = False,
    ti: float | None = None,
    seed: int = 0,
    model: Model | None = None,
    show_progress: bool | None = None,
) -> "FieldResult":
    """A measured curve, with a prediction that went through the same averaging, filters and bins.

    The log's means drive a `campaign`, whose own log is analysed as the measured one was.

    Args:
        measured: From `aero.field.analyse`, of a log with times and a rotor speed.
        rotor: The one that was measured.
        anemometer: How far from the rotor's centre the wind was measured, in m.
        controller: The turbine's. Without it the rotor turns at the logged speeds, which is right
            only if those did not follow the rotor's own gusts, as a torque law does.
        inertia: For the controller, in kg m².
        stored_power: True if the analysis was given an inertia, and so added what the rotor stores.
        ti: The ten-minute turbulence intensity, where the log gives none.
        seed: Of the random numbers.
        model: Whose coefficients are tabulated; the rotor's default unless given.
        show_progress: On standard error. By default, if that is a terminal or a notebook.

    Returns:
        `measured`, with `cp_predicted` and `residual` in its bins and a new `comparison`. The
        prediction is of the shaft's power, and NaN in bins that the simulation did not reach.

    Example:
        >>> both = replay(measured, t1, anemometer=100)  # doctest: +SKIP
    """
    from aero import field
    from aero.field.setting import fluid_at

    if not isinstance(measured, field.FieldResult):
        raise InputError("measured must come from aero.field.analyse.")
    check_rotor(rotor)
    if not (measured.account.timed and "rotor_speed" in measured.means):
        raise InputError("A simulated prediction needs a log with times and a rotor speed.")
    if not math.isclose(measured.area, rotor.area, rel_tol=0.02):
        raise InputError(f"The log was analysed for another size than that of {rotor.name}.")
    known = measured.means[["wind_speed", "rotor_speed"]].ge(0).all(axis=1)
    means, period = measured.means[known], float(measured.means.attrs["average"])
    wind, density = means["wind_speed"].to_numpy(float), float(means["density"].mean())
    levels, notes = _intensities(means, period, ti, integral_scale(rotor))
    samples = max(min(round(period), MOST_BYTES // (64 * len(means))), 1)
    stamps = means.index.to_numpy()
    stamps = stamps + np.datetime64("2000") if stamps.dtype.kind == "m" else stamps
    within_period = np.rint(1e6 * period * np.arange(samples) / samples).astype("m8[us]")
    given: Any = {"controller": controller, "inertia": inertia, "anemometer": anemometer}
    given |= {"rpm": None if controller else means["rotor_speed"].to_numpy(float), "ti": levels}
    given |= {"fluid": fluid_at(density), "model": model, "show_progress": show_progress}
    steps: Any = {"procedure": measured.procedure, "log_format": field.LogFormat(keep_stuck=True)}
    repeats, simulated = np.clip(_REPLAYED_SAMPLES // (samples * len(means)), 1, _MOST_REPLAYS), []
    for own in generator_of(seed).integers(2**31, size=repeats):
        run = campaign(rotor, wind, period=period, step=period / samples, seed=own, **given)
        if not run.converged:
            raise InputError(f"The simulation failed. {' '.join(run.warnings)}")
        power = run.power if stored_power else run.load_torque * run.rpm / RPM
        log = replace(run, electric_power=power).to_log(period / samples)
        warnings, premises = tuple(f"Prediction: {text}" for text in run.warnings), run.notes
        del run, power
        log["time"] = (stamps[:, None] + within_period).ravel()
        for name in {"wind_direction", "yaw_error"} & {*means}:
            log[f"{name.replace('_', ' ')} [deg]"] = np.repeat(means[name].to_numpy(), samples)
        found = field.analyse(log, diameter=measured.diameter, area=measured.area, **steps)
        simulated.append({curve.label: curve.bins for curve in (found.curve, *found.classes)})
    return _laid_over(measured, simulated, rotor, (*notes, *premises), warnings)


def _intensities(
    means: Any, period: float, ti: float | None, scale: float
) -> tuple[Floats, tuple[str, ...]]:
    wind = np.maximum(means["wind_speed"].to_numpy(float), 0.1)
    levels = means["ti"].to_numpy(float) if "ti" in means else np.full(wind.size, np.nan)
    lacking = ~np.isfinite(levels)
    if lacking.all() and ti is None and period > 10:
        raise InputError("The log gives no turbulence intensity. Give ti for the simulation.")
    if ti is None:
        usual: Any = 0.0 if lacking.all() else np.median(levels[~lacking])
    else:  # Kaimal's share of the variance within a period, over that within ten minutes
        shares = (1 + 6 * scale / (wind * period)) / (1 + 6 * scale / (wind * 600))
        usual = number("ti", fraction("ti", ti)) * shares ** (-1 / 3)
    notes = (f"Where the log gives no turbulence, the prediction is at TI {ti:g}.",) if ti else ()
    return np.clip(np.where(lacking, usual, levels), 0, 1), notes if lacking.any() else ()


def _laid_over(
    measured: "FieldResult",
    simulated: list[dict[str, Any]],
    rotor: Rotor,
    notes: tuple[str, ...],
    warnings: tuple[str, ...],
) -> "FieldResult":
    """`simulated` holds the bins of each replay, by their curve's label."""
    from aero.field.comparison import compared, comparison_of

    curves = []
    for curve in (measured.curve, *measured.classes):
        total, count = np.zeros((2, curve.bins.bin.size))
        for bins in (each[curve.label] for each in simulated if curve.label in each):
            weights = np.isclose(curve.bins.bin[:, None], bins.bin) * bins.count
            total, count = total + weights @ bins.cp, count + weights.sum(axis=1)
        curves.append(compared(curve, total / np.where(count > 0, count, np.nan)))
    earlier = [text for text in measured.warnings if not text.startswith("Prediction")]
    head = (
        f"The prediction is the mean of {len(simulated)} simulated log{'s' * (len(simulated) > 1)} "
        "of the same winds, put through the same steps."
    )
    return replace(
        measured,
        curve=curves[0],
        classes=tuple(curves[1:]),
        comparison=comparison_of(rotor.name, curves[0].bins),
        notes=tuple(dict.fromkeys([head, *measured.notes, *notes])),
        warnings=(*earlier, *warnings),
    )
