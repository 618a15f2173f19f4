"""A measured curve of CP against λ beside its prediction: a bundled one, or a user's own table."""

from pathlib import Path
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

import aero
from aero.core.arrays import Floats
from aero.core.units import RPM
from aero.io.measured import read_points
from aero.result.keywords import PerformanceKeywords
from aero.result.performance import Performance
from aero.rotor.kinds import Rotor
from aero.validation.case import (
    CaseDefinition,
    Comparison,
    Findings,
    RowDefinition,
    Series,
    Source,
    Target,
    Value,
    rms,
)
from aero.validation.scoreboard import Scoreboard, judge

TSR_LABEL = "Tip-speed ratio λ"
_LINE_POINTS = 61
_COSTLY_LINE_POINTS = 11
_WIDENING = 1.5
_NO_PEAK = "the measurements do not bracket a peak; the highest CPs in their range are compared."
_ROWS = {  # with the targets of the bundled field rotors
    "rms-cp": RowDefinition(quantity="RMS error in CP", reference=0, target=Target(at_most=0.04)),
    "bias-cp": RowDefinition(quantity="Mean error in CP", reference=0),
    "peak-cp": RowDefinition(quantity="Peak CP", target=Target(within=0.03)),
    "peak-tsr": RowDefinition(quantity="λ of the peak"),
    "rms-ct": RowDefinition(quantity="RMS error in CT", reference=0),
}


def peak(x: Floats, y: Floats) -> tuple[float, float]:
    """Where an evenly sampled curve is highest and how high, by a parabola through three points."""
    if np.isnan(y).any():
        return np.nan, np.nan
    top = int(np.argmax(y))
    if top in (0, y.size - 1):
        return x[top], y[top]
    before, middle, after = y[top - 1 : top + 2]
    shift = 0.5 * (after - before) / (2 * middle - before - after)
    return x[top] + shift * (x[1] - x[0]), middle + 0.25 * (after - before) * shift


def compare_curve(
    rotor: Rotor,
    tsr: ArrayLike,
    cp: ArrayLike,
    ct: ArrayLike | None = None,
    *,
    peak_only: bool = False,
    **conditions: Any,
) -> Findings:
    """The values rms-cp, bias-cp, peak-cp, peak-tsr and, with `ct`, rms-ct.

    `conditions` are keywords of `aero.performance`, each one value or one for every point, with
    either `wind_speed` or `rpm`. `peak_only` says that the one measured point is the curve's peak.
    """
    tsr, cp = np.asarray(tsr, float), np.asarray(cp, float)
    points, order = _solve(rotor, tsr, **conditions), np.argsort(tsr)

    def sweep(low: float, high: float) -> tuple[Floats, Performance]:
        costly = getattr(conditions.get("model"), "costly", False)
        line = np.linspace(low, high, _COSTLY_LINE_POINTS if costly else _LINE_POINTS)
        varying = {name: v for name, v in conditions.items() if isinstance(v, np.ndarray)}
        along = {name: np.interp(line, tsr[order], v[order]) for name, v in varying.items()}
        return line, _solve(rotor, line, **conditions | along)

    line, curve = sweep(tsr.min(), tsr.max())
    best_tsr, best_cp = peak(line, curve.cp)
    bracketed = peak_only or tsr.min() < tsr[np.argmax(cp)] < tsr.max()
    if bracketed and best_tsr in line[[0, -1]]:  # an end of the range would flatter the prediction
        line, curve = sweep(tsr.min() / _WIDENING, tsr.max() * _WIDENING)
        best_tsr, best_cp = peak(line, curve.cp)
    values: dict[str, float | Value] = {
        "rms-cp": rms(points.cp, cp),
        "bias-cp": float(np.mean(points.cp - cp)),
        "peak-cp": Value(best_cp, cp.max()),
        "peak-tsr": Value(best_tsr, tsr[np.argmax(cp)]),
    }
    series = Series("", (tsr, cp), (line, curve.cp), curve.cp_error)
    comparisons = [Comparison(TSR_LABEL, "CP", [series])]
    if ct is not None:
        values["rms-ct"] = rms(points.ct, ct)
        comparisons.append(Comparison(TSR_LABEL, "CT", [Series("", (tsr, ct), (line, curve.ct))]))
    return Findings(values, comparisons, [*points.warnings, *([] if bracketed else [_NO_PEAK])])


def _solve(rotor: Rotor, tsr: Floats, rpm: Floats | None = None, **conditions: Any) -> Performance:
    if rpm is not None:
        conditions["wind_speed"] = rpm * rotor.radius / (RPM * tsr)
    return aero.performance(rotor, tsr=tsr, **conditions)


def compare(
    rotor: Rotor, measured: str | Path, **conditions: Unpack[PerformanceKeywords]
) -> Scoreboard:
    """Score the prediction for `rotor` against a table of measurements.

    Args:
        rotor: From `aero.load_rotor`.
        measured: A table with the column `cp`, and perhaps `ct`. A column `series` splits it into
            one case for each of its values. Or the output of AeroDyn's driver or of CACTUS, as one
            file or as the folder of a case.
        **conditions: Keywords of `aero.performance`. They and the table's columns together give
            two of `tsr`, `wind_speed` and `rpm`; `pitch` and `ti` can be either.

    Returns:
        For each series the RMS and mean errors in CP, the peak and its λ, and the RMS error in CT.

    Example:
        >>> compare(aero.load_rotor("delft-h"), "measured.csv", wind_speed=9.3)  # doctest: +SKIP
    """
    given, notes, series = read_points(rotor, measured, dict(conditions))
    source, cases = Source(credit=f"Measurements: {Path(measured).name}"), []
    for name, chosen in series.items():
        part = {k: v[chosen] if isinstance(v, np.ndarray) else v for k, v in given.items()}
        findings = compare_curve(rotor, **part)
        rows = {key: row for key, row in _ROWS.items() if key in findings.values}
        assumed = [f"Assumed: {'; '.join(rotor.assumed)}."] if rotor.assumed else []
        note = " ".join([*assumed, *notes])
        case = CaseDefinition(
            title=f"{rotor.name}: {name}", source="", compute="", note=note, rows=rows
        )
        cases.append(judge("", name, case, source, findings))
    return Scoreboard(tuple(cases))
