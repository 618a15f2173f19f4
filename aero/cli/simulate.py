"""`aero simulate`: a turbine through time, or a field test of many hours."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import aero
from aero.cli import options
from aero.cli import turbine_options as turbine
from aero.cli.groups import given, panel, refuse, with_groups
from aero.cli.output import check_output, model_summary, show
from aero.core.errors import InputError
from aero.core.files import atomic_path

if TYPE_CHECKING:
    from aero.simulation import Simulation

_wind, _speed, _run, _output = map(panel, ("Wind", "Rotor speed", "Run", "Output"))
_SERIES = ("wind_speed", "rpm", "tsr", "pitch", "torque", "thrust", "lateral_force", "power")
_STEADY_SECONDS, _TURBULENT_SECONDS = 60.0, 600.0
_MOST_JSON_ROWS = 100_000


@dataclass(frozen=True)
class Weather:
    ti: Annotated[
        float | None, _wind("--ti", "Makes an IEC turbulent field of this intensity.")
    ] = None
    seconds: Annotated[
        float | None, _wind("--seconds", "Default: 600 in turbulence, a file's length, or 60.")
    ] = None
    seed: Annotated[int, _wind("--seed", "Of the turbulence.")] = 0
    gust: Annotated[bool, _wind("--gust", "The IEC extreme operating gust, class IA.")] = False
    hours: Annotated[
        float | None, _wind("--hours", "A field test on a table, with Rayleigh weather.")
    ] = None
    shear: Annotated[
        float | None, _wind("--shear", "Default: 0.2 in a field or gust made here, or else 0.")
    ] = None
    yaw: Annotated[float, _wind("--yaw", "Degrees, of a horizontal axis.")] = 0.0
    tilt: Annotated[float, _wind("--tilt", "Degrees, of a vertical axis.")] = 0.0
    length_scale: Annotated[
        float | None, _wind("--length-scale", "Of the turbulence in m. Default: IEC's.")
    ] = None
    anemometer: Annotated[float, _wind("--anemometer", "Its distance from the rotor in m.")] = 0.0

    def of(self, rotor: Any, text: str) -> tuple[Any, dict[str, Any]]:
        """The wind, and the keywords of `aero.simulate` that go with it."""
        keywords: dict[str, Any] = {"time": self.seconds, "yaw": self.yaw, "tilt": self.tilt}
        if (mean := _number(text)) is None:
            if self.ti or self.gust or self.length_scale:
                raise InputError("--ti, --length-scale and --gust need a speed as --wind.")
            return aero.load_wind(text), keywords | given(self, "shear")
        if self.gust and self.ti:
            raise InputError("Give --gust or --ti, not both: the IEC gust has no turbulence.")
        if self.gust:
            seconds = max(self.seconds or 0.0, 40.0)
            return aero.extreme_gust(rotor, mean, seconds=seconds, shear=self.shear), keywords
        seconds = _TURBULENT_SECONDS if self.ti else _STEADY_SECONDS
        keywords["time"] = seconds = seconds if self.seconds is None else self.seconds
        if not self.ti:
            return aero.WindField(mean), keywords | given(self, "shear")
        shaping = given(self, "shear", "length_scale")
        return aero.turbulent_wind(rotor, mean, self.ti, seconds, self.seed, **shaping), keywords


@dataclass(frozen=True)
class Speed:
    rpm: Annotated[
        float | None, _speed("--rpm", "Prescribed. With --inertia, the speed at the start.")
    ] = None
    tsr: Annotated[
        float | None, _speed("--tsr", "Prescribed in the mean wind. With --inertia, followed.")
    ] = None
    inertia: Annotated[
        float | None, _speed("--inertia", "In kg m². Frees the rotor, under its controller.")
    ] = None
    load_torque: Annotated[
        float | None, _speed("--load-torque", "In N m, in place of the controller.")
    ] = None
    pitch: Annotated[float, _speed("--pitch", "In degrees, below rated power.")] = 0.0


@dataclass(frozen=True)
class Control:
    mode: Annotated[
        str | None,
        _speed("--control", "torque, anemometer, speed (holds --rpm) or duty.", "MODE"),
    ] = None
    duty: Annotated[float | None, _speed("--duty", "Hold this duty cycle (with --pwm).")] = None
    margin: Annotated[float, _speed("--margin", "Run this fraction below the optimal λ.")] = 0.0
    averaging: Annotated[float, _speed("--averaging", "Of the anemometer, in s.")] = 30.0


@dataclass(frozen=True)
class Solving:
    table: Annotated[bool, _run("--table", "Quickly, on steady coefficients.")] = False
    step: Annotated[float | None, _run("--step", "Of time, in s.")] = None
    output_step: Annotated[
        float | None, _run("--output-step", "Keep one step in so many seconds.")
    ] = None


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


@with_groups
def command(
    *,
    rotor: options.RotorName,
    wind: Annotated[
        str, _wind("--wind", "A mean speed in m/s, a TurbSim .bts or a record.", "SPEED|FILE")
    ],
    weather: Weather,
    speed: Speed,
    control: Control,
    bounds: turbine.Bounds,
    losses: turbine.Losses,
    generator: turbine.Generator,
    air: turbine.Air,
    water: options.Water = False,
    viscosity: options.Viscosity = None,
    solving: Solving,
    model_name: options.ModelName = None,
    planar: options.Planar = False,
    plain: options.Plain = False,
    without: options.Without = None,
    calibration: Annotated[
        Path | None, panel("Model")("--calibration", "A file from `aero calibrate`.", "FILE")
    ] = None,
    log: Annotated[
        Path | None, _output("--log", "Write a logger's CSV, for `aero field`.", "FILE")
    ] = None,
    log_step: Annotated[float, _output("--log-step", "Seconds between its rows.")] = 1.0,
    spectra: Annotated[Path | None, _output("--spectra", "Write their plot.", "FILE")] = None,
    plot: options.Plot = None,
    as_json: options.Json = False,
    as_csv: options.Csv = False,
) -> None:
    """Speed, loads and power through time, in turbulent wind and with the turbine's controller.

    It prints each series' mean, deviation and extremes. --csv and --json give the series.
    """
    check_output(as_json, as_csv, plot, log)
    check_output(False, False, spectra)
    loaded = aero.load_rotor(rotor)
    fluid = air.fluid(water, viscosity, loaded.fluid)
    model = options.model(loaded, model_name, planar, plain, without)
    model = aero.design.load_calibration(calibration, model) if calibration else model
    common: dict[str, Any] = {"fluid": fluid, "model": model, "anemometer": weather.anemometer}
    controlled = speed.load_torque is None and (speed.inertia is not None or control != Control())
    if speed.inertia is None and not (controlled or speed.load_torque is not None):
        if (speed.rpm is None) == (speed.tsr is None):
            raise InputError("Give --rpm or --tsr to prescribe the speed, or --inertia to free it.")
    elif speed.inertia is None:
        speed = replace(speed, inertia=_own_inertia(loaded, fluid))
    if not controlled:
        why = "is for a controller, which needs --inertia and no --load-torque."
        refuse(why, control, bounds, losses, generator)
        if speed.inertia is not None and speed.tsr is not None:
            raise InputError("With --load-torque, give the speed at the start as --rpm.")
    common |= {"inertia": speed.inertia, "rpm": speed.rpm}

    if weather.hours is None:
        field, keywords = weather.of(loaded, wind)
        keywords |= vars(solving) | {"load_torque": speed.load_torque}
        keywords["pitch"], mean, shear = 0.0 if controlled else speed.pitch, field.mean, field.shear
    else:
        mean, shear = (
            _campaign_mean(wind, weather, speed, solving, controlled),
            weather.shear or 0.0,
        )
    if controlled:
        aim = turbine.Aim(control.margin, speed.tsr, None, control.duty, speed.pitch)
        flow = turbine.Flow(water=water, viscosity=viscosity)
        own = turbine.schedule_keywords(loaded, aim, bounds, losses, generator, air, flow)
        own |= {"rpm": speed.rpm if control.mode == "speed" else None, "shear": shear}
        own |= {"model": None if model.costly else model}
        mode: Any = control.mode
        common["controller"] = aero.operation.Controller(
            loaded, mode, averaging=control.averaging, **own
        )
    elif speed.tsr is not None:
        common["rpm"] = aero.performance(loaded, mean, speed.tsr, fluid=fluid).rpm
    if weather.hours is None:
        run = aero.simulate(loaded, field, **common, **keywords)
    else:
        common |= given(weather, "ti", "hours", "seed", "shear", "length_scale")
        run = aero.simulation.campaign(
            loaded, aero.operation.Weibull(mean), step=log_step, **common
        )
    _write(run, log, log_step, plot, spectra)
    _show(run, {"rotor": loaded.name, **model_summary(model, fluid)}, as_json, as_csv)


def _own_inertia(rotor: Any, fluid: Any) -> float:
    from aero.design.span import Span, has_mass

    if not has_mass(rotor):
        raise InputError(f"Give --inertia in kg m²: {rotor.name} has no mass or material.")
    span = Span(rotor, fluid)
    print(f"Note: The inertia is the rotor's own, {span.inertia:.4g} kg m².", file=sys.stderr)
    return span.inertia


def _campaign_mean(
    text: str, weather: Weather, speed: Speed, solving: Solving, controlled: bool
) -> float:
    mean = _number(text)
    if mean is None or weather.ti is None:
        raise InputError("--hours needs the site's mean speed as --wind, and --ti.")
    single = Weather(seconds=weather.seconds, gust=weather.gust, yaw=weather.yaw, tilt=weather.tilt)
    loose = Speed(load_torque=speed.load_torque, pitch=0.0 if controlled else speed.pitch)
    refuse("does not go with --hours.", single, loose, replace(solving, table=False))
    return mean


def _write(
    run: "Simulation", log: Path | None, step: float, plot: Path | None, spectra: Path | None
) -> None:
    table = run.to_log(step) if log else None
    drawn = aero.plot.spectra(run) if spectra else None
    if log and table is not None:
        with atomic_path(log) as temporary:
            table.to_csv(temporary, index=False, float_format="%.6g")
    if spectra and drawn:
        aero.plot.save(drawn, spectra)
    if plot:
        aero.plot.save(aero.plot.simulation(run), plot)


def _show(run: "Simulation", summary: dict[str, Any], as_json: bool, as_csv: bool) -> None:
    import numpy as np

    lossy = not np.array_equal(run.electric_power, run.power)
    names = [name for name in (*_SERIES, *["electric_power"] * lossy) if np.any(getattr(run, name))]
    statistics = {}
    for name in names:
        values, mean = getattr(run, name), run.mean(name)
        known = values[np.isfinite(values)] if np.isfinite(mean) else np.array([np.nan])
        statistics[name] = {"mean": mean, "std": float(known.std(dtype=float))}
        statistics[name] |= {"min": float(known.min()), "max": float(known.max())}
    seconds, notes = float(np.ptp(run.time)), [*run.notes]
    summary |= {"seconds": seconds, "energy_kwh": run.mean("electric_power") * seconds / 3.6e6}
    summary["converged"] = run.converged
    columns: dict[str, Any] = {"series": names, "unit": [run.units[name] for name in names]}
    columns |= {key: [statistics[n][key] for n in names] for key in ("mean", "std", "min", "max")}
    if as_json or as_csv:
        every = -(-run.time.size // _MOST_JSON_ROWS) if as_json else 1
        columns = {name: values[::every] for name, values in run.columns().items()}
        summary["statistics"] = statistics
        notes += [f"The rows are one step in {every}; --csv gives all."] * (every > 1)
    show(
        columns, as_json=as_json, as_csv=as_csv, title=f"{run.rotor.name}, through time",
        summary=summary, units=run.units, notes=notes, rotors=[run.rotor], warnings=run.warnings,
    )  # fmt: skip
