"""Whether the error bars hold: on points, on differences, and after a calibration.

Each rig is judged by the distribution that validation/fit_error_bars.py found without it.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import aero
from aero.core.arrays import Floats
from aero.core.files import bundled
from aero.result.case import default_model
from aero.result.doubt import Prior, fitted
from aero.result.error_bar import error_of_sum
from aero.result.performance import Performance
from aero.result.perturbed import Perturbed
from aero.solver import Model
from aero.validation import horizontal
from aero.validation.case import Findings, Run, Value
from aero.validation.rigs import MeasuredCurve, all_curves

MOST_POINTS = 8
"""Of a curve, evenly spread. More would add time, and no evidence: neighbours err alike."""

_LEAST_PEAK = 0.05  # a curve that stays below this CP has no peak to compare


class Sample(NamedTuple):
    """Some of a measured curve's points, and their prediction."""

    curve: MeasuredCurve
    result: Performance

    @property
    def errors(self) -> Floats:
        """Predicted less measured CP."""
        return self.result.cp - self.curve.cp


def thinned_curves(kind: str, data: Path | None) -> list[MeasuredCurve]:
    """All measured curves of one rotor kind, each with its peak and a few other points."""
    thinned = []
    for curve in all_curves(data) if kind == "vawt" else horizontal.all_curves(data):
        kept = np.unique(np.linspace(0, curve.cp.size - 1, MOST_POINTS).round().astype(int))
        kept[abs(kept - curve.cp.argmax()).argmin()] = curve.cp.argmax()
        ct = None if curve.ct is None else curve.ct[kept]
        thinned.append(replace(curve, tsr=curve.tsr[kept], cp=curve.cp[kept], ct=ct))
    return thinned


def sample(curve: MeasuredCurve, model: Model | None = None) -> Sample:
    return Sample(curve, aero.performance(curve.rotor, model=model, **curve.keywords))


def by_rig(samples: Sequence[Sample]) -> dict[str, list[Sample]]:
    rigs: dict[str, list[Sample]] = {}
    for each in samples:
        rigs.setdefault(each.curve.group, []).append(each)
    return rigs


def blind_model(kind: str, rig: str, base: Model | None = None) -> Perturbed:
    """The model, with error bars from the other rigs alone. A rig that no fit saw needs none."""
    stored = json.loads((bundled("validation") / "error_bars_left_out.json").read_bytes())[kind]
    prior = fitted(kind)
    if rig in stored:
        prior = Prior(**stored[rig], omitted=prior.omitted)
    return Perturbed(base or default_model(kind), prior=prior)


@cache
def _blind_samples(kind: str, data: Path | None) -> list[Sample]:
    curves = thinned_curves(kind, data)
    models = {rig: blind_model(kind, rig) for rig in {curve.group for curve in curves}}
    return [sample(curve, models[curve.group]) for curve in curves]


def coverage(rigs: Mapping[str, Sequence[tuple[Any, Any]]]) -> dict[str, float | Value]:
    """Of pairs (errors, their bars) for each rig. Every rig counts alike."""
    each = [np.hstack([np.reshape(pair, (2, -1)) for pair in rig]) for rig in rigs.values() if rig]
    errors, bars = np.hstack(each)
    weight = np.concatenate([np.full(rig.shape[1], 1 / rig.shape[1]) for rig in each]) / len(each)
    order = np.argsort(bars)
    return {
        "within-two": 100 * float(weight @ (abs(errors) <= 2 * bars)),
        "within-one": 100 * float(weight @ (abs(errors) <= bars)),
        "median-bar": float(np.interp(0.5, np.cumsum(weight[order]), bars[order])),
        "rms-error": float(np.sqrt(weight @ np.nan_to_num(errors) ** 2)),
    }


def _of_points(samples: Sequence[Sample]) -> dict[str, float | Value]:
    rigs = by_rig(samples).items()
    return coverage({rig: [(s.errors, s.result.cp_error) for s in own] for rig, own in rigs})


def points(run: Run, *, kind: str, known: bool | None = None) -> Findings:
    """CP and CT at the measured points, of the rigs with known conditions, the others, or all."""
    samples = [s for s in _blind_samples(kind, run.data) if known in (None, s.curve.known)]
    values = _of_points(samples)
    if any(s.curve.ct is not None for s in samples):
        thrusts = {
            rig: [
                (s.result.ct - s.curve.ct, s.result.error("ct"))
                for s in own
                if s.curve.ct is not None
            ]
            for rig, own in by_rig(samples).items()
        }
        values |= {f"{key}-ct": value for key, value in coverage(thrusts).items()}
    return Findings(values)


def _peak_differences(samples: Sequence[Sample]) -> Iterator[tuple[float, float, float]]:
    """For each two curves, at their measured peaks: predicted and measured difference, and bar."""
    peaks = [
        (s.result.cp[at], s.curve.cp[at], s.result._response("cp")[at])
        for s in samples
        if s.curve.cp[at := s.curve.cp.argmax()] > _LEAST_PEAK
    ]
    for a, b in combinations(peaks, 2):
        yield b[0] - a[0], b[1] - a[1], error_of_sum(b[2], a[2] * -1)


def differences(run: Run, *, rig: str | None = None) -> Findings:
    """The difference in peak CP between each two curves of a rig, for one rig or all."""
    samples = [s for kind in ("vawt", "hawt") for s in _blind_samples(kind, run.data)]
    rigs = by_rig([s for s in samples if rig in (None, s.curve.group)])
    found = {name: [*_peak_differences(own)] for name, own in rigs.items()}
    values = coverage({n: [(ours - true, bar) for ours, true, bar in f] for n, f in found.items()})
    predicted, measured, bars = np.array([each for own in found.values() for each in own]).T
    clear, right = abs(predicted) > 2 * bars, predicted * measured > 0
    values["pooled"] = 100 * float(np.mean(abs(predicted - measured) <= 2 * bars))
    counts = {"pairs": bars.size, "called": clear.sum(), "called-wrong": (clear & ~right).sum()}
    return Findings(values | {key: float(count) for key, count in counts.items()})


def after_calibration(own: Sequence[Sample], model: Model) -> list[Sample]:
    """A rig's other curves, after a calibration on its middle one. None, if it has but one."""
    curves = [s.curve for s in own if s.curve.cp.size >= MOST_POINTS // 2]
    if len(curves) < 2:
        return []
    peaked = [curve for curve in curves if curve.cp.max() > _LEAST_PEAK]
    taught = peaked[len(peaked) // 2]
    keywords = taught.keywords
    measured = {"cp": taught.cp} | {
        name: np.broadcast_to(keywords.pop(name), taught.cp.shape) for name in ("tsr", "wind_speed")
    }
    found = aero.calibrate(taught.rotor, measured, model=model, **keywords)
    return [sample(curve, found.model) for curve in curves if curve is not taught]


def calibrated(run: Run) -> Findings:
    """The points of each rig's other curves, after a calibration on one and before it."""
    before, after = [], []
    for kind in ("vawt", "hawt"):
        for own in by_rig(_blind_samples(kind, run.data)).values():
            others = after_calibration(own, own[0].result.model)
            before += [s for s in own if any(s.curve is other.curve for other in others)]
            after += others
    values = {f"{key}-before": value for key, value in _of_points(before).items()}
    return Findings(_of_points(after) | values)


def simpler_models(run: Run) -> Findings:
    """The coverage of the rotors with known conditions when a simpler model predicts them."""
    models = {
        "plain": ("vawt", aero.DMST.plain()),
        "planar": ("vawt", aero.DMST(planar=True)),
        "static": ("vawt", aero.DMST(dynamic_stall=False)),
        "plain-bem": ("hawt", aero.BEM.plain()),
    }
    values = {}
    for name, (kind, model) in models.items():
        samples = [sample(c, model) for c in thinned_curves(kind, run.data) if c.known]
        values[name] = _of_points(samples)["within-two"]
    return Findings(values)
