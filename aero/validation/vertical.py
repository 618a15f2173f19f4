"""Measured vertical-axis rotors: each curve, each rig as a whole, and the trends between them."""

import json
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

import aero
from aero.core.arrays import Floats
from aero.core.files import bundled
from aero.core.fluid import WATER
from aero.solver import Model
from aero.validation.case import Comparison, Findings, Run, Series, Value, rms
from aero.validation.curve import TSR_LABEL, compare_curve
from aero.validation.rigs import (
    MeasuredCurve,
    Measurement,
    all_curves,
    built_rotor,
    curves_of_case,
    mean_by,
    read_curves,
    rig_rotor,
    set_up,
)
from aero.vawt.parasitic import strut_loss

_MOST_LINES = 6  # in one plot


class RigScore(NamedTuple):
    """How well all the curves of one rig are predicted."""

    rms: float
    """Of the error in CP, over all measured points."""
    peak_error: float
    """In the highest CP: the median over the curves."""
    tsr_error: float
    """In the λ of the peak, in per cent: the median over the curves that bracket their peak."""


def compared(curve: MeasuredCurve, model: Model | None) -> Findings:
    """One curve beside its prediction."""
    return compare_curve(
        curve.rotor,
        curve.tsr,
        curve.cp,
        curve.ct,
        peak_only=curve.tsr.size == 1,
        model=model,
        **curve.conditions,
    )


def rig_score(curves: Sequence[MeasuredCurve], found: Sequence[Findings]) -> RigScore:
    """From the curves of one rig, and what `compared` found for each."""
    values: list[Any] = [each.values for each in found]
    squares = [each["rms-cp"] ** 2 for each in values]
    peak_errors = [each["peak-cp"].prediction - each["peak-cp"].reference for each in values]
    tsr_errors = [
        each["peak-tsr"].prediction / each["peak-tsr"].reference - 1
        for curve, each in zip(curves, values, strict=True)
        if curve.tsr.size == 1 or 0 < curve.cp.argmax() < curve.cp.size - 1
    ]
    return RigScore(
        float(np.sqrt(np.average(squares, weights=[curve.cp.size for curve in curves]))),
        float(np.median(peak_errors)),
        100 * float(np.median(tsr_errors)),
    )


def by_rig(curves: Iterable[MeasuredCurve]) -> dict[str, list[MeasuredCurve]]:
    """The curves of each rig."""
    rigs: dict[str, list[MeasuredCurve]] = {}
    for curve in curves:
        rigs.setdefault(curve.group, []).append(curve)
    return rigs


def summary(run: Run, *, known: bool) -> Findings:
    """Over the rigs whose conditions are known, or over the others."""
    rigs = by_rig(curve for curve in all_curves(run.data) if curve.known == known)
    scores = [rig_score(own, [compared(c, run.model) for c in own]) for own in rigs.values()]
    errors, peak_errors, tsr_errors = np.array(scores).T
    values = {
        "median-rms": np.median(errors),
        "largest-rms": errors.max(),
        "median-peak": np.median(peak_errors),
        "median-tsr": np.median(tsr_errors),
        "median-tsr-size": np.median(abs(tsr_errors)),
    }
    return Findings(values)


def left_out_errors() -> dict[str, float]:
    """Each known rig's RMS error in CP, under constants that were fitted to the others alone."""
    fit = json.loads((bundled("validation") / "fitted" / "rotors.json").read_text("utf-8"))
    return {rig: errors["left_out"] for rig, errors in fit["rigs"].items() if errors["known"]}


def left_out(run: Run) -> Findings:
    """As `validation/fit_rotors.py` last stored them."""
    errors = left_out_errors()
    summary = {"median-rms": np.median([*errors.values()]), "largest-rms": max(errors.values())}
    return Findings(errors | summary | {"median-rms-first": summary["median-rms"]})


def known_curve(run: Run, **inputs: Any) -> Findings:
    """One curve whose conditions are known. `inputs` are those of a `Measurement`."""
    (curve,) = read_curves(run, Measurement(**inputs))
    return compared(curve, run.model)


def known_curves(run: Run, **inputs: Any) -> Findings:
    """Many curves of one rig whose conditions are known, scored together."""
    return _whole_rig(read_curves(run, Measurement(**inputs)), run.model)


def uncertain_curves(run: Run, **inputs: Any) -> Findings:
    """A rig's curves at the middle of its ranges, and the spread over their ends.

    The spread takes many runs, so it is found for the default model alone.
    """
    curves = read_curves(run, Measurement(**inputs))
    spread = dict.fromkeys(("rms-least", "rms-most", "peak-spread"), np.nan)
    if run.model is None:
        spread = spread_over_ranges(curves)
    found = _whole_rig(curves, run.model)
    return found._replace(values={**found.values, **spread})


def _whole_rig(curves: Sequence[MeasuredCurve], model: Model | None) -> Findings:
    found = [compared(curve, model) for curve in curves]
    score = rig_score(curves, found)
    values = {"rms-cp": score.rms, "peak-cp": score.peak_error, "peak-tsr": score.tsr_error}
    lines = [
        each.comparisons[0].series[0]._replace(label=curve.label)
        for curve, each in zip(curves, found, strict=True)
    ]
    parts = np.array_split(np.arange(len(lines)), -(-len(lines) // _MOST_LINES))
    plots = [Comparison(TSR_LABEL, "CP", [lines[index] for index in part]) for part in parts]
    return Findings(values, plots)


def spread_over_ranges(curves: Sequence[MeasuredCurve]) -> dict[str, float]:
    """Over the middle and the corners of the ranges. All curves of a rig take the same corner."""
    ranges = {name: ends for curve in curves for name, ends in curve.ranges.items()}
    solved: dict[tuple[Any, ...], Floats] = {}

    def predicted(curve: MeasuredCurve, corner: dict[str, Any]) -> Floats:
        own = {name: corner[name] for name in curve.ranges}
        if (key := (curve, *own.values())) not in solved:
            changed = curve.with_settings(**own)
            solved[key] = aero.performance(changed.rotor, **changed.keywords).cp
        return solved[key]

    corners = [dict(zip(ranges, ends, strict=True)) for ends in product(*ranges.values())]
    runs = [[predicted(curve, corner) for curve in curves] for corner in corners]
    runs.append([aero.performance(curve.rotor, **curve.keywords).cp for curve in curves])
    measured = np.concatenate([curve.cp for curve in curves])
    errors = [rms(np.concatenate(cp), measured) for cp in runs]
    best = int(np.argmax([curve.cp.max() for curve in curves]))
    return {
        "rms-least": float(np.min(errors)),
        "rms-most": float(np.max(errors)),
        "peak-spread": float(np.ptp([cp[best].max() for cp in runs])),
    }


def trends(run: Run, *, changes: dict[str, list[str]]) -> Findings:
    """Each of `changes` names peak-cp or peak-tsr, and the two curves between which it changes."""
    cases = {name.split()[0] for _, *names in changes.values() for name in names}
    curves = {
        curve.name: curve for case in sorted(cases) for curve in curves_of_case(case, run.data)
    }
    values = {}
    for key, (figure, *names) in changes.items():
        before, after = np.array([compared(curves[n], run.model).values[figure] for n in names])
        values[key] = Value(*(after - before))
    return Findings(values)


def best_pitch(run: Run, **inputs: Any) -> Findings:
    """Curves that differ in pitch alone: the peak of each, and which is highest."""
    values: dict[str, float | Value] = {}
    lines, peaks = [], {}
    for curve in read_curves(run, Measurement(**inputs)):
        found, pitch = compared(curve, run.model), curve.conditions["pitch"]
        values |= {f"{key}-{pitch:g}": value for key, value in found.values.items()}
        peaks[pitch] = found.values["peak-cp"]
        lines.append(found.comparisons[0].series[0]._replace(label=f"pitch {pitch:g}°"))
    predicted, measured = np.array([*peaks.values()]).T
    best = np.nan if np.isnan(predicted).any() else [*peaks][predicted.argmax()]
    values["best-pitch"] = Value(best, [*peaks][measured.argmax()])
    return Findings(values, [Comparison(TSR_LABEL, "CP", lines)])


def towed_peaks(run: Run, *, rotor: str, settings: dict[str, Any], speeds: list[float]) -> Findings:
    """The highest CP at each towing speed."""
    built, conditions = set_up(rig_rotor(rotor), settings)
    best = aero.optimal_tsr(built, speeds, model=run.model, **conditions)
    return Findings({f"peak-cp-{speed:g}": cp for speed, cp in zip(speeds, best.cp, strict=True)})


def speed_sweep(
    run: Run, *, rotor: str, settings: dict[str, Any], file: str, min_speed: float
) -> Findings:
    """CP and CT over towing speed, and so over Reynolds number, at one λ."""
    built, conditions = set_up(rig_rotor(rotor), settings)
    table = mean_by(run.table(file), "speed")
    table = table[table.speed.round(2) >= min_speed]
    speed = table.speed.to_numpy()
    result = aero.performance(built, speed, table.tsr.to_numpy(), model=run.model, **conditions)
    values: dict[str, float | Value] = {
        "rms-cp": rms(result.cp, table.cp),
        "rms-ct": rms(result.ct, table.ct),
        "cp-rise": Value(result.cp[-1] - result.cp[0], table.cp.iloc[-1] - table.cp.iloc[0]),
    }
    plots = [
        Comparison("Towing speed [m/s]", label, [Series("", (speed, measured), (speed, predicted))])
        for label, measured, predicted in (("CP", table.cp, result.cp), ("CT", table.ct, result.ct))
    ]
    return Findings(values, plots)


def struts_alone(
    run: Run, *, file: str, series: str, speed: float, at: list[float], cover: float | None = None
) -> Findings:
    """The power that RM2's struts take when it is towed without blades."""
    table = run.table(file)
    table = mean_by(table[table.series == series], "tsr")
    tsr, measured = table.tsr.to_numpy(), -table.cp.to_numpy()
    predicted = strut_loss(built_rotor(rig_rotor("rm2"), strut_cover=cover), speed, tsr, WATER)
    values = {
        f"loss-{value:g}": Value(np.interp(value, tsr, predicted), np.interp(value, tsr, measured))
        for value in at
    }
    line = Series("", (tsr, measured), (tsr, predicted))
    return Findings(values, [Comparison(TSR_LABEL, "CP lost", [line])])


def single_blade(
    run: Run, *, file: str, radius: float, chord: float, tsr: float, reynolds: float
) -> Findings:
    """The shape of one long blade's tangential force. `reynolds` is on the blade's speed."""
    blade = {"height": [0, 100 * radius], "radius": radius, "chord": chord, "airfoil": "naca0012"}
    rotor = aero.load_rotor({"kind": "vawt", "blades": 1, "blade": blade})
    speed = reynolds * WATER.kinematic_viscosity / (tsr * chord)
    loads = aero.loads(rotor, speed, tsr, fluid=WATER, model=run.model)
    table, force = run.table(file), loads.tangential / (0.5 * WATER.density * speed**2 * chord)
    predicted = np.interp(table.azimuth_deg, loads.azimuth, force, period=360)
    values: dict[str, float | Value] = {
        "correlation": np.corrcoef(predicted, table.ft)[0, 1],
        "peak-azimuth": Value(
            *table.azimuth_deg.to_numpy()[[predicted.argmax(), table.ft.argmax()]]
        ),
        "peak": Value(predicted.max(), table.ft.max()),
    }
    line = Series("", (table.azimuth_deg, table.ft), (loads.azimuth, force))
    return Findings(values, [Comparison("Azimuth [deg]", "Tangential force over ½ρU²c", [line])])
