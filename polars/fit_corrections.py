"""Fit the corrections of generated polars to the measured sections, and score them.

    AERO_DATA=<folder> python -m polars.fit_corrections

It takes about a minute, and rewrites polars/corrections.yaml and the scores of the left-out
airfoils in validation/. docs/theory/sections.md has the method.
"""

import json
import os
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

from aero.airfoil.correction import (
    SIDES,
    Changes,
    Curves,
    Scatter,
    changes_for,
    corrected,
    raw_curves,
)
from aero.airfoil.generated import polar_from_table, without_gaps
from aero.airfoil.polar import Polar
from aero.airfoil.shape import Shape
from aero.airfoil.tables import RawTable, Settings, raw_table
from aero.core.arrays import Floats
from aero.core.files import bundled, write_text
from aero.validation import sections
from aero.validation.case import Run, topics
from aero.validation.section_data import Measured, measured_sections
from validation.fingerprint import fingerprint

ANGLES = np.arange(-20.0, 31.0)
BANDS = (0.0, 8.5e4, 1.6e5, 6e5, 2.5e6, np.inf)  # of the Reynolds number
ITERATIONS, REFIT_ITERATIONS = 14, 6
# Errors that count alike, and the weight of each in a curve's loss.
LIFT, LOG_DRAG, LOG_MAX_LIFT, STALL_ANGLE = 0.06, 0.1, 0.03, 1.2
WHOLE_CURVE, PEAK, PEAK_ANGLE = 1.5, 1.0, 0.6
# The ridge penalty holds each constant near 0, on the scale of a change that would not surprise.
USUAL = np.array([1.0, 2.0, 0.07, 0.12, 0.1, 0.12, 0.2, 0.2, 0.12, 0.3, 0.2])  # as in `Changes`
RIDGE, RIDGE_ON_MEAN = 2.0, 0.2
STEP = 0.05  # of USUAL, for derivatives
SCATTER_RE, SCATTER_THICKNESS = [3e4, 1e5, 3e5, 1e6, 5e6], [0.09, 0.15, 0.21, 0.3]
SCATTER_WIDTHS = 0.6, 0.04  # in ln Re and in thickness


class Sample(NamedTuple):
    """Measured curves of lift, or of drag, with the generator's at the same conditions."""

    is_lift: bool
    raw: Curves
    measured: Floats
    """Over [curve, figure]: the figures of `figures`, or 0 where `weight` is."""
    weight: Floats
    end: Floats
    """The last angle at which a maximum is sought."""
    airfoil: Any


@cache
def table_of(shape: Shape) -> RawTable:
    return raw_table(shape, Settings())


@cache
def raw_curve(curve: Measured) -> Curves:
    table = without_gaps(table_of(curve.shape))
    return raw_curves(table, np.array([curve.re]), np.array([curve.ti]), curve.roughness)


def weights(curves: Sequence[Measured]) -> Floats:
    """A tunnel counts as the root of the number of its airfoils, not as that of its curves.

    Within a tunnel each airfoil counts alike, or less if it has fewer than four curves.
    """
    runs = Counter((curve.tunnel, curve.airfoil) for curve in curves)
    airfoils = Counter(tunnel for tunnel, _ in runs)
    own = np.array([runs[curve.tunnel, curve.airfoil] for curve in curves])
    weight = np.sqrt(np.minimum(own, 4) / [airfoils[curve.tunnel] for curve in curves]) / own
    return np.asarray(100 * weight / weight.sum())


def sample(curves: Sequence[Measured], coefficient: str) -> Sample:
    curves = [curve for curve in curves if curve.coefficient == coefficient]
    *columns, features = zip(*map(raw_curve, curves), strict=True)
    joined = {name: np.concatenate([each[name] for each in features]) for name in features[0]}
    raw = Curves._make([*map(np.concatenate, columns), joined])
    measured, weight = [], []
    for curve in curves:
        values = np.interp(ANGLES, curve.alpha, curve.values)
        seen = abs(ANGLES[:, None] - curve.alpha).min(axis=1) <= 1.1
        seen &= (curve.alpha[0] <= ANGLES) & (curve.alpha[-1] >= ANGLES)
        shares = WHOLE_CURVE * seen / max(seen.sum(), 8)
        if coefficient == "cl":
            most, angle = sections.stall(curve.alpha, curve.values)
            measured.append(np.r_[values / LIFT, np.log(most) / LOG_MAX_LIFT, angle / STALL_ANGLE])
            weight.append(np.r_[shares, sections.shows_stall(curve) * np.r_[PEAK, PEAK_ANGLE]])
        else:
            measured.append(np.log(values) / LOG_DRAG)
            weight.append(shares)
    end = np.minimum([curve.alpha[-1] for curve in curves], sections.LAST_STALL)
    airfoils, shares = np.array([c.airfoil for c in curves]), weights(curves)[:, None] * weight
    return Sample(coefficient == "cl", raw, np.array(measured), shares, end, airfoils)


def figures(data: Sample, changes: Floats) -> Floats:
    """What is compared, each over the error that counts as one."""
    cl, cd, _ = corrected(data.raw, Changes(*changes), ANGLES)
    if not data.is_lift:
        return np.asarray(np.log(cd) / LOG_DRAG)
    rising = np.where((ANGLES >= 0) & (data.end[:, None] >= ANGLES), cl, 0)
    most = np.maximum(rising.max(axis=1), 0.01)
    near_peak = np.exp((rising / most[:, None] - 1) / 0.015)  # a smooth `sections.stall`
    angle = near_peak @ ANGLES / near_peak.sum(axis=1)
    return np.column_stack([cl / LIFT, np.log(most) / LOG_MAX_LIFT, angle / STALL_ANGLE])


def jacobian(data: Sample, scaled: Floats) -> Floats:
    """Of the figures that count, over [figure, constant].

    A curve depends on the constants through its own few changes, so only those are varied.
    """
    changes = np.array(changes_for(data.raw, scaled * USUAL))
    base = figures(data, changes)
    slopes = np.zeros((*base.shape, USUAL.size, SIDES.size))
    for change, side in np.ndindex(USUAL.size, SIDES.size):
        varied, step = changes.copy(), STEP * SIDES[side]
        varied[change, :, side] += step * USUAL[change]
        slopes[..., change, side] = (figures(data, varied) - base) / step
    used = data.weight > 0
    features = np.stack([*data.raw.features.values()], axis=1)[np.nonzero(used)[0]]
    return (features @ slopes[used].swapaxes(1, 2)).reshape(-1, scaled.size)


def improved(
    samples: Sequence[Sample],
    slopes: Sequence[Floats],
    scaled: Floats,
    damping: float,
    out: str = "",
) -> Floats:
    """A step of Gauss and Newton, for a loss that grows only linearly with an outlier.

    The airfoil `out` does not count.
    """
    ridge = np.full_like(scaled, RIDGE)
    ridge[0] = RIDGE_ON_MEAN
    matrix, gradient = np.diag(ridge.ravel() + damping), (ridge * scaled).ravel()
    for data, slope in zip(samples, slopes, strict=True):
        used = data.weight > 0
        error = figures(data, np.array(changes_for(data.raw, scaled * USUAL))) - data.measured
        root = np.sqrt(data.weight * (data.airfoil != out)[:, None] / np.hypot(1, error))[used]
        weighted = slope * root[:, None]
        matrix, gradient = (
            matrix + weighted.T @ weighted,
            gradient + (root * error[used]) @ weighted,
        )
    return np.asarray(scaled - np.linalg.solve(matrix, gradient).reshape(scaled.shape))


def fit(samples: Sequence[Sample]) -> Floats:
    """The constants over [feature, change], from a start at 0."""
    scaled = np.zeros((len(samples[0].raw.features), USUAL.size))
    for iteration in range(ITERATIONS):
        slopes = [jacobian(data, scaled) for data in samples]
        scaled = improved(samples, slopes, scaled, damping=6 * 0.7**iteration)
    return np.asarray((scaled * USUAL).round(4))


def errors(curves: Sequence[Measured], **options: Any) -> Floats:
    """Of whole polars, as users get them."""

    @cache
    def polar(shape: Shape, roughness: float) -> Polar:
        table = table_of(shape)
        return polar_from_table(table, symmetric=shape.symmetric, roughness=roughness, **options)

    return sections.error_table(curves, lambda curve: polar(curve.shape, curve.roughness))


def left_out_errors(
    curves: Sequence[Measured], samples: Sequence[Sample], constants: Floats
) -> Floats:
    """Each airfoil's errors under the constants that all the others give.

    Each refit starts from the whole fit and keeps its derivatives, which are the costly part.
    """
    airfoils, everything = np.array([curve.airfoil for curve in curves]), np.array(curves)
    table = np.zeros((len(curves), len(sections.Errors._fields)))
    slopes = [jacobian(data, constants / USUAL) for data in samples]
    for airfoil in np.unique(airfoils):
        scaled, out = constants / USUAL, airfoils == airfoil
        for _ in range(REFIT_ITERATIONS):
            scaled = improved(samples, slopes, scaled, damping=0.0, out=airfoil)
        table[out] = errors([*everything[out]], constants=scaled * USUAL)
    return table


def summary(curves: Sequence[Measured], table: Floats) -> dict[str, Any]:
    """For each field of `Errors`, the distribution of its size over the curves."""
    band = np.digitize([curve.re for curve in curves], BANDS[1:])
    tunnel = np.array([curve.tunnel for curve in curves])
    symmetric = np.array([curve.shape.symmetric for curve in curves])
    rough = np.array([curve.roughness > 0 for curve in curves])

    def distribution(size: Floats) -> dict[str, Any]:
        known = np.isfinite(size)

        def median(chosen: Any) -> float:
            return round(float(np.median(size[known & chosen])), 4)

        return {
            "curves": int(known.sum()),
            "median": median(True),
            "symmetric": median(symmetric),
            "rough": median(rough),
            "by tunnel": {name: median(tunnel == name) for name in Counter(tunnel[known].tolist())},
            "by band": [median(band == index) for index in np.unique(band[known])],
            "percentiles": np.percentile(size[known], sections.PERCENTILES).round(4).tolist(),
        }

    return dict(zip(sections.Errors._fields, map(distribution, abs(table).T), strict=True))


def scatter(curves: Sequence[Measured], table: Floats) -> dict[str, Any]:
    """Root mean squares near each node, over [re, thickness]."""
    log_re, thickness = np.array([(np.log(c.re), c.shape.thickness) for c in curves]).T
    by_re = (log_re - np.log(SCATTER_RE)[:, None, None]) / SCATTER_WIDTHS[0]
    by_thickness = (thickness - np.array(SCATTER_THICKNESS)[:, None]) / SCATTER_WIDTHS[1]
    nearness = np.exp(-(by_re**2 + by_thickness**2) / 2)
    result: dict[str, Any] = {"re": SCATTER_RE, "thickness": SCATTER_THICKNESS}
    for name, unit in zip(Scatter._fields, (100, 1, 100, 1), strict=True):
        error = table[:, sections.Errors._fields.index(name)] / unit
        known = np.isfinite(error)
        weight = nearness[..., known] * weights([*np.array(curves)[known]])
        result[name] = np.sqrt(weight @ error[known] ** 2 / weight.sum(axis=-1)).round(3).tolist()
    return result


def main() -> None:
    curves = measured_sections(
        Run(topics()["sections"].sources["all"], Path(os.environ["AERO_DATA"]))
    )
    samples = [sample(curves, "cl"), sample(curves, "cd")]
    constants = fit(samples)
    left_out = left_out_errors(curves, samples, constants)
    tables = {
        "left out": left_out,
        "fitted": errors(curves, constants=constants),
        "raw": errors(curves, corrected=False),
    }
    scores = {label: summary(curves, table) for label, table in tables.items()}
    for label, score in scores.items():
        print(f"{label}:", ", ".join(f"{name} {s['median']:.3g}" for name, s in score.items()))

    content = {
        "format": 1,
        "constants": dict(zip(raw_curve(curves[0]).features, constants.tolist(), strict=True)),
        "scatter": scatter(curves, left_out),
    }
    heading = (
        "# Written by fit_corrections.py, for aero/airfoil/correction.py. A row of constants is a\n"
        f"# feature's effect on: {', '.join(Changes._fields)}.\n"
    )
    text = yaml.safe_dump(content, sort_keys=False, default_flow_style=None, width=140)
    write_text(bundled("polars") / "corrections.yaml", heading + text)
    blocks = [
        f"{json.dumps(label)}: {{\n"
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(s)}" for name, s in score.items())
        + "}"
        for label, score in scores.items()
    ]
    blocks.append(f'"fingerprint": {json.dumps(fingerprint("polars"))}')
    write_text(bundled("validation") / sections.LEFT_OUT, "{" + ",\n".join(blocks) + "}\n")


if __name__ == "__main__":
    main()
