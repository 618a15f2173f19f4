"""Generated polars beside sections measured in wind tunnels."""

import json
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.generated import polar_from_table
from aero.airfoil.polar import Polar
from aero.airfoil.shape import Shape, bundled_polars
from aero.airfoil.tables import Settings, raw_table
from aero.core.arrays import Floats
from aero.core.files import bundled
from aero.io.polar_loader import load_polar
from aero.validation.case import Comparison, Findings, Run, Series, Value, rms
from aero.validation.section_data import (
    Measured,
    doubtful_curves,
    measured_pressures,
    measured_sections,
)

LAST_STALL = 22.0
"""Degrees. Deep stall has a second hump of lift beyond."""
LEFT_OUT = "sections_left_out.json"
"""In validation/: the scores that polars/fit_corrections.py writes with the constants."""

_NEAR_PEAK = 0.98
_PAST_PEAK = 0.9  # degrees by which a run must go on, for its greatest lift to be the maximum
_ATTACHED = (-2.0, 8.0)  # degrees over which drag is compared
PERCENTILES = np.arange(5, 100, 5)
_HEADLINES = {
    "max_lift": "maximum lift (%)",
    "stall_angle": "stall angle (°)",
    "drag": "drag (%)",
}
_PRESSURE_RANGES = {"attached": (-8, 11), "stalling": (11, 18), "stalled": (18, 45)}  # degrees


class Errors(NamedTuple):
    """Of one curve, predicted less measured. NaN is what the curve does not show."""

    max_lift: float = np.nan
    """In per cent."""
    stall_angle: float = np.nan
    drag: float = np.nan
    """In per cent: the geometric mean over attached flow."""
    lift: float = np.nan
    """The root mean square over the whole curve, like the next two."""
    log_drag: float = np.nan
    moment: float = np.nan


def stall(alpha: Floats, cl: Floats) -> tuple[float, float]:
    """Maximum lift, and the mean of the angles within 2 % of it: many tops are flat."""
    before = alpha <= LAST_STALL
    most = cl[before].max()
    weight = np.maximum(cl - _NEAR_PEAK * most, 0) * before
    return float(most), float(np.average(alpha, weights=weight))


def shows_stall(curve: Measured) -> bool:
    """Whether it is a lift curve that goes on past its maximum."""
    peak = curve.alpha[curve.values[curve.alpha <= LAST_STALL].argmax()]
    return curve.coefficient == "cl" and bool(curve.alpha[-1] > peak + _PAST_PEAK)


def predicted_stall(curve: Measured, polar: Polar) -> tuple[float, float]:
    """`stall` of the polar, over the angles that were measured."""
    alpha = np.arange(0, curve.alpha[-1], 0.25)
    return stall(alpha, polar.coefficients(alpha, curve.re, curve.ti)[0])


def errors(curve: Measured, polar: Polar) -> Errors:
    """How far the polar lies from one measured curve."""
    alpha, measured = curve.alpha, curve.values
    if curve.coefficient == "cm":
        return Errors(moment=rms(polar.moment(alpha, curve.re, curve.ti), measured))
    cl, cd = polar.coefficients(alpha, curve.re, curve.ti)
    if curve.coefficient == "cd":
        attached = np.log(cd / measured)[(alpha >= _ATTACHED[0]) & (alpha <= _ATTACHED[1])]
        drag = 100 * np.expm1(attached.mean()) if attached.size else np.nan
        return Errors(drag=drag, log_drag=rms(np.log(cd), np.log(measured)))
    if not shows_stall(curve):
        return Errors(lift=rms(cl, measured))
    (lift, angle), (true_lift, true_angle) = predicted_stall(curve, polar), stall(alpha, measured)
    return Errors(100 * (lift / true_lift - 1), angle - true_angle, lift=rms(cl, measured))


def error_table(curves: Sequence[Measured], polar_of: Callable[[Measured], Polar]) -> Floats:
    """Over [curve, field of `Errors`]."""
    return np.array([errors(curve, polar_of(curve)) for curve in curves])


@cache
def _stored() -> dict[str, Any]:
    return dict(json.loads((bundled("validation") / LEFT_OUT).read_text(encoding="utf-8")))


def left_out(run: Run) -> Findings:
    """The stored scores of every airfoil under constants that were fitted without it."""
    values = {}
    for prefix, scores in (("", _stored()["left out"]), ("raw-", _stored()["raw"])):
        for name, spread in scores.items():
            key = prefix + name.replace("_", "-")
            values[key] = spread["median"]
            values[f"{key}-90"] = spread["percentiles"][PERCENTILES.tolist().index(90)]
            values[f"{key}-symmetric"] = spread["symmetric"]
            values[f"{key}-tunnels"] = float(np.mean([*spread["by tunnel"].values()]))
    plots = [
        Comparison(
            f"Error of {words}",
            "Curves with a smaller one (%)",
            [
                Series(label, prediction=(_stored()[label][name]["percentiles"], PERCENTILES))
                for label in ("left out", "raw")
            ],
        )
        for name, words in _HEADLINES.items()
    ]
    return Findings(values, plots)


def left_out_by_band(run: Run) -> Findings:
    """The same median errors over those of raw NeuralFoil, in each band of Reynolds number."""
    ours, raw = _stored()["left out"], _stored()["raw"]
    return Findings(
        {
            f"{name.replace('_', '-')}-{index + 1}": error / raw[name]["by band"][index]
            for name in _HEADLINES
            for index, error in enumerate(ours[name]["by band"])
        }
    )


def bundled_sections(run: Run) -> Findings:
    """The polars that ship with the package, as they are today, beside their measurements."""
    curves = [curve for curve in measured_sections(run) if curve.shape.name in bundled_polars()]

    def polar_of(curve: Measured) -> Polar:
        return load_polar(curve.shape.name, roughness=curve.roughness)

    medians = np.nanmedian(abs(error_table(curves, polar_of)), axis=0)
    values = {name.replace("_", "-"): size for name, size in zip(Errors._fields, medians)}  # noqa: B905
    plots = []
    for name, tunnel in (("naca0018", "DTU"), ("naca0021", "NACA variable-density")):
        series = []
        for curve in curves:
            if (curve.shape.name, curve.tunnel, curve.coefficient) == (name, tunnel, "cl"):
                alpha = np.arange(curve.alpha[0], curve.alpha[-1], 0.5)
                line = alpha, polar_of(curve).coefficients(alpha, curve.re, curve.ti)[0]
                series.append(Series(f"Re {curve.re:,.0f}", (curve.alpha, curve.values), line))
        plots.append(Comparison("Angle of attack (°)", "cl", series, f"{name}, {tunnel} tunnel"))
    return Findings(values, plots)


def doubtful(run: Run) -> Findings:
    """Stall of the curves that are kept out of the fit."""
    values = {}
    for curve in doubtful_curves(run):
        lift, angle = predicted_stall(curve, load_polar(curve.shape.name))
        true_lift, true_angle = stall(curve.alpha, curve.values)
        values[f"{curve.airfoil}-max-lift"] = Value(lift, true_lift)
        values[f"{curve.airfoil}-stall-angle"] = Value(angle, true_angle)
    return Findings(values)


def two_tunnels(run: Run, *, file: str, re: float, ti: float) -> Findings:
    """NACA 0018 as two groups measured it, through the burst."""
    polar, alpha, lines = load_polar("naca0018"), np.arange(0, 20, 0.1), []
    cl, falling = (each.coefficients(alpha, re, ti)[0] for each in (polar, polar.falling()))
    values: dict[str, float | Value] = {"reattachment": _halfway_down(alpha, falling)}
    for authors, rows in run.table(file).groupby("authors"):
        attached = rows[rows.branch == "attached"]
        burst = (attached.alpha_deg.max() + rows.alpha_deg[rows.branch == "stalled"].min()) / 2
        low = attached[attached.alpha_deg <= _ATTACHED[1]].dropna()
        drag = np.log(polar.coefficients(low.alpha_deg.to_numpy(), re, ti)[1] / low.cd).mean()
        values[f"{authors}-max-lift"] = Value(cl.max(), rows.cl.max())
        values[f"{authors}-burst"] = Value(_halfway_down(alpha, cl), burst)
        values[f"{authors}-drag"] = 100 * np.expm1(drag)
        lines.append(Series(str(authors).title(), (rows.alpha_deg, rows.cl), (alpha, cl)))
    lines.append(Series("falling branch", None, (alpha, falling)))
    return Findings(values, [Comparison("Angle of attack (°)", "cl", lines)])


def _halfway_down(alpha: Floats, cl: Floats) -> float:
    """The angle at which lift has lost half of what stall takes."""
    lost = np.maximum.accumulate(cl) - cl
    return float(alpha[np.argmax(lost > lost.max() / 2)])


def pressures(run: Run) -> Findings:
    """Surface pressure at the taps, which may miss the very peak."""

    @cache
    def polar_of(shape: Shape) -> Polar:
        table = raw_table(shape, Settings(re=(7e5, 1.1e6, 2e6)))
        return polar_from_table(table, symmetric=shape.symmetric)

    rows, series = [], []
    for case in measured_pressures(run):
        x, upper, lower = polar_of(case.shape).pressure(case.alpha, case.re, case.ti)
        cp = np.where(case.upper, np.interp(case.x, x, upper), np.interp(case.x, x, lower))
        rows.append((case.alpha, 100 * (cp.min() / case.cp.min() - 1), rms(cp, case.cp)))
        if case.shape.name == "NACA 63-415" and case.alpha < _PRESSURE_RANGES["stalling"][1]:
            line = np.r_[x[::-1], x], -np.r_[upper[::-1], lower]
            series.append(Series(f"α {case.alpha:g}°", (case.x, -case.cp), line))
    alpha, peak, whole = np.array(rows).T
    values = {}
    for name, (low, high) in _PRESSURE_RANGES.items():
        inside = (alpha > low) & (alpha <= high)
        values[f"{name}-peak"] = float(np.median(abs(peak[inside])))
        values[f"{name}-whole"] = float(np.median(whole[inside]))
    return Findings(values, [Comparison("x/c", "−Cp", series, "NACA 63-415 at Re 1.6e6")])
