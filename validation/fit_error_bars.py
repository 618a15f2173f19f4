"""Fit the distribution of the models' errors to the measured rigs: to all, and without each.

    python -m validation.fit_error_bars      # with AERO_DATA set; about a minute

It writes validation/fitted/error_bars.yaml and validation/error_bars_left_out.json. Run it after
any change of the default models. docs/theory/error-bars.md describes the method.
"""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from scipy.optimize import brentq, minimize

from aero.core.arrays import Floats
from aero.core.files import write_text
from aero.result.case import default_model
from aero.result.doubt import CAUSES, Effects, Prior, covariance, typical_cq
from aero.result.likeness import STEPS, TRAITS
from aero.result.perturbed import Perturbed
from aero.validation.case import data_folder
from aero.validation.error_bars import Sample, after_calibration, by_rig, sample, thinned_curves
from aero.validation.rigs import measured_curves
from validation.fingerprint import fingerprint

HERE = Path(__file__).parent
HEAD = "# Written by validation/fit_error_bars.py. docs/theory/error-bars.md explains each entry.\n"

# Expected before any rotor is seen. Drag and stall are the scatter of measured sections.
BOTH = {
    "drag": 1.0,
    "stall": 0.08,
    "transition": 0.2,
    "incidence": math.radians(0.5),
    "induction": 0.06,
    "shape": 0.07,
}
WIDE = {"curvature": 0.06, "wide_drag": 0.1, "wide_shape": 2.0, "wide_pitch": 20.0, "struts": 1.0}
EXPECTED = {"vawt": BOTH | WIDE | {"incidence": math.radians(0.3)}, "hawt": BOTH}
# No rig can tell these. The mount is at quarter or half chord, and either is as likely.
STATED = {"turbulence": 0.15, "mount": 0.25 / math.sqrt(2), "omissions": 1.0}
NOVELTY = {"vawt": 0.1, "hawt": 0.07}  # for each step: about the whole relative error at the peak
LOG_SPREAD = 0.5  # of a size about the expected one
POINTS_A_RIG = 4  # the independent errors that a rig's curves amount to
FREEDOM = 4  # of Student's t: its long tails keep one odd rig from setting every size
SCATTER = 0.005  # in CP: what a measurement is good to, at best
WITHIN_ONE, WITHIN_TWO = 0.683, 0.95
LEAST_SCALE = (
    0.75  # the sections' scatter holds the tunnels' own errors too, but not more than this
)
NOVEL = {
    "vawt": [name for name in TRAITS if name not in ("stall_range", "log_drag", "log_tsr")],
    "hawt": ["thickness", "log_solidity", "log_reynolds", "ti", "blockage", "skew"],
}


class Rig(NamedTuple):
    """The errors at a rig's points."""

    errors: Floats
    parts: Floats
    """Their covariance from each cause at its expected size, indexed [cause, point, point]."""
    traits: Floats


def main() -> None:
    measured_curves()  # says what is missing, if the data are
    whole, left_out, unlearnt, thrust = {}, {}, {}, {}
    for kind in EXPECTED:
        start = Prior(EXPECTED[kind] | STATED, {}, {})
        model = Perturbed(default_model(kind), prior=start)
        samples = [sample(curve, model) for curve in thinned_curves(kind, data_folder(None))]
        rigs = {name: rig_of(own) for name, own in by_rig(samples).items()}
        whole[kind] = fit(kind, [*rigs.values()]) | {"omitted": omitted(kind, samples)}
        left_out[kind] = {out: fit(kind, [r for n, r in rigs.items() if n != out]) for out in rigs}
        for name, own in by_rig(samples).items():
            blind = replace(model, prior=Prior(**left_out[kind][name], omitted={}))
            unlearnt[name], thrust[name] = unlearnt_shares(own, blind), thrust_sizes(own)
    for kind, folds in left_out.items():  # few rigs tell these two, so both kinds share them
        for out, fold in [(None, whole[kind]), *folds.items()]:
            fold["unlearnt"] = min(covering([v for n, v in unlearnt.items() if n != out]), 1)
            fold["sizes"]["thrust"] = covering([v for n, v in thrust.items() if n != out])
    stamp = {"fingerprint": fingerprint("dmst", "bem")}
    text = yaml.safe_dump(rounded(whole), sort_keys=False, default_flow_style=None, width=100)
    stamped = text + yaml.safe_dump(stamp, default_flow_style=None)
    write_text(HERE / "fitted" / "error_bars.yaml", HEAD + stamped)
    write_text(HERE / "error_bars_left_out.json", json.dumps(rounded(left_out) | stamp) + "\n")
    print(text)


def rig_of(samples: list[Sample]) -> Rig:
    each = [s.result._response("cp").effects for s in samples]
    traits, changes = (np.vstack(part) for part in zip(*each, strict=True))
    alone = [Effects(traits, changes * chosen) for chosen in np.eye(len(CAUSES))]
    return Rig(
        np.concatenate([s.errors for s in samples]),
        np.array([covariance(one, one) for one in alone]),
        traits,
    )


def fit(kind: str, rigs: list[Rig]) -> dict[str, Any]:
    """The likeliest sizes, with the shared ones scaled to cover the points as a normal error would.

    One bar and two count alike: with few rigs, the tail alone is too uncertain. The other sizes
    stay as they are, since differences between designs rest on them.
    """
    free = np.array([name in EXPECTED[kind] for name in CAUSES])

    def squares(log_factors: Floats) -> Floats:
        factors = np.ones(len(CAUSES))
        factors[free] = np.exp(2 * log_factors)
        return factors

    def cost(log_factors: Floats) -> tuple[float, Floats]:
        factors = squares(log_factors)
        values, slopes = zip(*(unlikelihood(rig, factors) for rig in rigs), strict=True)
        pull = log_factors / LOG_SPREAD**2
        return sum(values) + 0.5 * pull @ log_factors, (2 * factors * sum(slopes))[free] + pull

    factors = squares(minimize(cost, np.zeros(free.sum()), jac=True).x)
    shared = free & [cause.shared > 0 for cause in CAUSES.values()]

    def excess(scale: float) -> float:
        scaled = np.where(shared, scale**2 * factors, factors)
        bars = [np.sqrt(scaled @ np.einsum("cii->ci", rig.parts) + 1e-12) for rig in rigs]
        misses = [abs(rig.errors) / bar for rig, bar in zip(rigs, bars, strict=True)]
        return covering(misses, WITHIN_ONE) * covering(misses) / 2 - 1

    if excess(LEAST_SCALE) > 0:
        factors[shared] *= brentq(excess, LEAST_SCALE, 10) ** 2
    else:
        factors[shared] *= LEAST_SCALE**2
    sizes = {
        name: size * math.sqrt(factors[[*CAUSES].index(name)])
        for name, size in (EXPECTED[kind] | STATED).items()
    }
    sizes |= {"novelty": NOVELTY[kind]}
    return {"sizes": sizes, "measured": ranges(kind, rigs)}


def unlikelihood(rig: Rig, factors: Floats) -> tuple[float, Floats]:
    """Of all pairs of a rig's points, and its slope in the factors on the causes' variances.

    Pairs weigh the points and their differences, which is what users read. The joint likelihood
    of all points would be ruled by the finest wiggles of the curves.
    """
    joint = np.tensordot(factors, rig.parts, 1)
    own, error = np.diag(joint) + SCATTER**2, rig.errors
    a, b, x, y = own[:, None], own[None], error[:, None], error[None]
    determinant = a * b - joint**2
    distance = (b * x * x - 2 * joint * x * y + a * y * y) / determinant
    weight = POINTS_A_RIG / 4 * (1 - np.eye(own.size)) / (own.size * (own.size - 1))
    trust = (FREEDOM + 2) / (FREEDOM + distance)
    by_joint = weight * 2 * (joint * (trust * distance - 1) - trust * x * y) / determinant
    by_own = 2 * (weight * (b * (1 - trust * distance) + trust * y * y) / determinant).sum(axis=1)
    slope = np.tensordot(rig.parts, by_joint + np.diag(by_own), 2)
    each = np.log(determinant) + (FREEDOM + 2) * np.log1p(distance / FREEDOM)
    return float((weight * each).sum()), slope


def covering(misses: list[Floats], share: float = WITHIN_TWO) -> float:
    """The size that this share of the misses stay within, with every rig counting alike."""
    misses = [each for each in misses if each.size]
    weight = np.concatenate([np.full(each.size, 1 / (each.size * len(misses))) for each in misses])
    pooled = np.concatenate(misses)
    order = np.argsort(pooled)
    return float(np.interp(share, np.cumsum(weight[order]), pooled[order]))


def thrust_sizes(samples: list[Sample]) -> Floats:
    """For each measured thrust, the least size of that cause which covers it."""
    sizes = []
    for curve, result in samples:
        if curve.ct is not None:
            missing = np.maximum((result.ct - curve.ct) ** 2 / 4 - result.error("ct") ** 2, 0)
            sizes += (np.sqrt(missing) / abs(result.ct)).tolist()
    return np.array(sizes)


def unlearnt_shares(samples: list[Sample], model: Perturbed) -> Floats:
    """After a calibration on one curve: for each other point, the least share that covers it."""
    shares = []
    for each in after_calibration(samples, model):
        response = each.result._response("cp")
        before, after = replace(response, evidence=None).error ** 2, response.error**2
        missing = np.maximum(np.nan_to_num(each.errors) ** 2 / 4 - after, 0)
        shares += np.nan_to_num(np.sqrt(missing / (before - after + 1e-12))).tolist()
    return np.array(shares)


def ranges(kind: str, rigs: list[Rig]) -> dict[str, list[float]]:
    traits = dict(zip(TRAITS, np.vstack([rig.traits for rig in rigs]).T, strict=False))
    found = {name: [traits[name].min(), traits[name].max()] for name in NOVEL[kind]}
    found["log_reynolds"][1] = math.log(1e9) / STEPS["log_reynolds"]  # no new physics lies there
    return found


def omitted(kind: str, samples: list[Sample]) -> dict[str, float]:
    """The RMS change of CP without each correction over the typical CP, on the rigs it touches."""
    default = default_model(kind)
    variants = {name: replace(default, **{name: False}) for name in default.corrections}
    if kind == "vawt":
        variants["planar"] = replace(default, planar=True)
    found = {}
    for name, model in variants.items():
        ratios = []
        for own in by_rig([s for s in samples if s.curve.known]).values():
            after = [sample(s.curve, model).result for s in own]
            change = np.concatenate([a.cp - s.result.cp for a, s in zip(after, own, strict=True)])
            typical = np.concatenate([a.tsr * typical_cq(a.cq, a.tsr) for a in after])
            ratios.append(np.nansum(change**2) / np.nansum(typical**2))
        found[name] = math.sqrt(np.mean([ratio for ratio in ratios if ratio] or 0))
    return found


def rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: rounded(each) for key, each in value.items()}
    return [rounded(each) for each in value] if isinstance(value, list) else float(f"{value:.4g}")


if __name__ == "__main__":
    main()
