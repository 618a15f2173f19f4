"""Field tests repeated on the computer, and the fast runs in time beside slower methods."""

from dataclasses import replace
from typing import Any

import numpy as np

import aero
from aero import field, operation, simulation
from aero.core.arrays import Floats, Ints
from aero.core.units import RPM
from aero.field.setting import fluid_at
from aero.simulation.winds import integral_scale
from aero.validation.case import Comparison, Findings, Run, Series, Value, rms

_PERIODS_AN_HOUR = 6


def _weather(means: Floats, classes: Ints, span: list[float], seed: int) -> Floats:
    """Ten-minute means within `span`: Rayleigh weather, bent to the mean of each class."""
    from scipy.optimize import brentq

    hours = 4 * classes.size / _PERIODS_AN_HOUR
    site = operation.Weibull(means.mean())
    winds = operation.synthetic_wind(site, hours=hours, step=600, ti=0, seed=seed).wind_speed
    low, high = span
    places = ((winds[(winds > low) & (winds < high)] - low) / (high - low))[: classes.size]
    for index, mean in enumerate((means - low) / (high - low)):
        own = places[classes == index]
        power = brentq(lambda power, own=own, mean=mean: np.mean(own**power) - mean, 0.05, 20)
        places[classes == index] = own**power
    return np.asarray(low + (high - low) * places)


def t1_campaign(
    run: Run,
    *,
    hours: float,
    samples: list[int],
    wind_speed: list[float],
    winds: list[float],
    tsr: float,
    max_rpm: float,
    inertia: float,
    anemometer: float,
    seeds: int,
) -> Findings:
    """The means over several seeds, each a whole campaign analysed by the paper's procedure."""
    t1, edges = aero.load_rotor("t1"), field.TiClasses().edges
    limits, count = replace(t1.limits, max_rpm=max_rpm), round(hours * _PERIODS_AN_HOUR)
    shares, places = np.cumsum([0, *samples]) / sum(samples), (np.arange(count) + 0.5) / count
    ti, classes = np.interp(places, shares, edges), np.searchsorted(shares, places) - 1

    def campaign(aim: Any, seed: int) -> simulation.Simulation:
        controller = operation.Controller(t1, tsr=aim, limits=limits, model=run.model)
        means = _weather(np.array(wind_speed), classes, winds, seed)
        site: Any = {"ti": ti, "anemometer": anemometer, "seed": seed, "model": run.model}
        return simulation.campaign(t1, means, controller=controller, inertia=inertia, **site)

    found = []
    for seed in range(seeds):
        log = campaign(tsr, seed).to_log()
        result = field.analyse(log, procedure="t1", diameter=2 * t1.radius, area=t1.area)
        optima = [curve.tsr_opt for curve in result.classes]
        own = {"cp": result.cp_max, "tsr": result.tsr_opt, "mean-tsr": result.curve.tsr_mean}
        own |= {f"tsr-{index}": each for index, each in enumerate(optima, 1)}
        # The paper's gain: each class's own peak over its CP at the whole log's best λ.
        gains = [curve.gain for curve in result.classes]
        own |= {"rise": optima[3] - optima[0], "gain": 100 * np.average(gains, weights=samples)}
        found.append(own)
    values: dict[str, Any] = {name: np.mean([own[name] for own in found]) for name in found[0]}
    values["rise-scatter"] = np.std([own["rise"] for own in found], ddof=1)

    levels = np.array([ti[classes == index].mean() for index in range(len(samples))])
    best = aero.optimal_tsr(t1, wind_speed, ti=levels, gusts=True, model=run.model).tsr
    aims = dict(zip(levels, best, strict=True)), np.average(best, weights=samples)
    scheduled, fixed = (campaign(aim, 0).mean("electric_power") for aim in aims)
    values["true-gain"] = 100 * (scheduled / fixed - 1)
    rows = {f"tsr-{index}": level for index, level in enumerate(levels, 1)}
    line = Series("", run.reference_points(rows), (levels, [values[name] for name in rows]))
    return Findings(values, [Comparison("Turbulence intensity", "Optimal λ", [line])])


def cpwprc_campaign(
    run: Run,
    *,
    hours: float,
    re: list[float],
    ti: float,
    tsr: list[float],
    inertia: float,
    anemometer: float,
    density: float,
    efficiency: float,
    friction: float,
) -> Findings:
    """The peaks of the two wind classes that hold the Reynolds numbers `re` at λ 4."""
    rotor, fluid = aero.load_rotor("cpwprc"), fluid_at(density)
    middles = np.array(re) / aero.reynolds(rotor, 1, 4, fluid)
    count = round(hours * _PERIODS_AN_HOUR)
    load = operation.Drivetrain(efficiency, loss=friction, loss_rpm=RPM)
    means = np.repeat(middles, count // 2)
    wanted = np.random.default_rng(0).uniform(tsr[0], tsr[1], count) * means / rotor.radius * RPM
    speeds = np.minimum(wanted, 0.95 * (rotor.limits.max_rpm or np.inf))
    flow: Any = {"fluid": fluid, "model": run.model}
    controller = operation.Controller(rotor, rpm=speeds.max(), drivetrain=load, **flow)
    site: Any = {"ti": ti, "rpm": speeds, "inertia": inertia, "anemometer": anemometer}
    test = simulation.campaign(rotor, means, controller=controller, **site, **flow)
    result = field.analyse(test.to_log(), procedure="cpwprc", diameter=2 * rotor.radius)
    values: dict[str, Any] = {}
    lines = []
    for name, middle in zip(("high", "low"), middles, strict=True):
        curve = min(result.classes, key=lambda curve: abs(curve.wind_speed - middle))
        eddies = {"ti": ti, "length_scale": integral_scale(rotor)}
        point = aero.performance(rotor, curve.wind_speed, np.arange(3, 7, 0.05), **flow | eddies)
        steady = load.electric_power(point.power, point.rpm) * point.cp / point.power
        values |= {f"cp-{name}": curve.cp_max, f"tsr-{name}": curve.tsr_opt}
        values[f"bias-{name}"] = curve.cp_max - np.nanmax(steady)
        bins: Any = curve.bins.tsr, curve.bins.cp
        lines.append(Series(curve.label, bins, (point.tsr, steady)))
    values["ratio"] = values["cp-low"] / values["cp-high"]
    title = "Points: the simulated log's bins. Lines: steady wind"
    return Findings(
        values, [Comparison("Tip-speed ratio λ", "Electric CP", lines, title)], test.warnings
    )


def gusts(run: Run, *, ti: float, seeds: int, cases: dict[str, dict[str, Any]]) -> Findings:
    """How far, in %, the mean power with `gusts=True` lies above that of runs in time."""
    values = {}
    for name, case in cases.items():
        rotor, mean = aero.load_rotor(case["rotor"]), case["wind_speed"]
        fields = [aero.turbulent_wind(rotor, mean, ti, 600, seed) for seed in range(seeds)]
        scale = integral_scale(rotor)
        flow: Any = {"ti": ti, "gusts": True, "length_scale": scale, "shear": fields[0].shear}
        if "inertia" in case:
            controller = operation.Controller(rotor, **flow)
            quick = operation.schedule(rotor, mean, **flow).power
            given = {"controller": controller, "inertia": case["inertia"]}
        else:
            given = {"rpm": case["tsr"] * mean / rotor.radius * RPM}
            quick = aero.performance(rotor, mean, **given, **flow).power
        power = np.mean([aero.simulate(rotor, wind, **given).mean("power") for wind in fields])
        values[name] = 100 * (quick / power - 1)
    return Findings(values)


def beside_the_line(
    run: Run, *, ti: float, turns: int, cases: dict[str, dict[str, Any]]
) -> Findings:
    """The RMS difference of the loads' changes in %, once each model's own mean is taken out."""
    values: dict[str, float | Value] = {}
    plots = []
    for name, case in cases.items():
        rotor, mean = aero.load_rotor(case["rotor"]), case["wind_speed"]
        wind = aero.turbulent_wind(rotor, mean, ti)
        seconds = turns * 2 * np.pi * rotor.radius / (case["tsr"] * mean)
        rpm = case["tsr"] * wind.at_centre(np.linspace(0, seconds)).mean() / rotor.radius * RPM
        fast, line = (
            aero.simulate(rotor, wind, rpm=rpm, time=seconds, model=model)
            for model in (None, aero.LiftingLine())
        )
        for load in ("torque", "thrust"):
            ours = np.interp(line.time, fast.time, getattr(fast, load)) / fast.mean(load)
            theirs = getattr(line, load) / line.mean(load)
            values[f"{name}-{load}"] = 100 * rms(ours, theirs)
            values[f"{name}-{load}-swing"] = Value(100 * ours.std(), 100 * theirs.std())
        values[f"{name}-power"] = 100 * (fast.mean("power") / line.mean("power") - 1)
        series = Series("", (line.time[::6], line.thrust[::6]), (fast.time, fast.thrust))
        plots.append(Comparison("Time [s]", "Thrust [N]", [series], rotor.name))
    return Findings(values, plots)
