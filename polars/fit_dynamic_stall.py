"""Fit the default dynamic stall model to measured pitching loops. No rotor enters.

    AERO_DATA=folder python -m polars.fit_dynamic_stall

It takes about a minute. It prints the defaults for `aero.LeishmanBeddoes`, and the constants with
each airfoil left out for validation/pitching.yaml.
"""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from aero.core.arrays import Floats
from aero.section.leishman_beddoes import LeishmanBeddoes
from aero.validation.loops import Trial, measured_loops, predicted, trials_of

# Each constant's start and bounds.
FITTED = {
    "onset": (3.0, 0.5, 10.0),
    "separation": (5.0, 1.0, 15.0),
    "vortex": (4.0, 1.0, 10.0),
    "vortex_gain": (4.0, 0.0, 15.0),
    "collapse": (0.2, 0.1, 1.0),
    "vortex_arm": (0.2, 0.0, 0.5),
}
TRIALS_PER_GROUP = 60
# Errors in cl, cd, cm and the chordwise force, which drives a vertical-axis rotor.
WEIGHTS = np.array([1.0, 1.0, 1.5, 2.5])[:, None]
PEAK_WEIGHT = 0.45
OUTLIER = 0.15  # a curve with a larger weighted RMS error counts linearly, not squared


def balanced(trials: Sequence[Trial]) -> list[Trial]:
    """A sample with as many trials of each airfoil in each tunnel. Stall is drawn more often."""
    random, chosen = np.random.default_rng(0), []
    groups = [(t.loop.airfoil, t.loop.tunnel.removesuffix("_vawt")) for t in trials]
    for group, count in Counter(groups).items():
        members = [t for t, its_group in zip(trials, groups, strict=True) if its_group == group]
        odds = np.array([1.0 if t.overshoot > 0 else 0.25 for t in members])
        odds *= [2.0 if t.loop.tunnel == "glasgow_vawt" else 1.0 for t in members]
        drawn = random.choice(count, min(count, TRIALS_PER_GROUP), False, odds / odds.sum())
        chosen += [members[i] for i in sorted(drawn)]
    return chosen


def model_of(constants: Floats) -> LeishmanBeddoes:
    named: dict[str, Any] = dict(zip(FITTED, map(float, constants), strict=True))
    return LeishmanBeddoes(**named)


def chordwise(trials: Sequence[Trial], coefficients: Floats) -> Floats:
    """The force toward the nose, indexed [trial, phase]."""
    alpha = np.radians([trial.loop.alpha for trial in trials])
    return np.asarray(coefficients[:, 0] * np.sin(alpha) - coefficients[:, 1] * np.cos(alpha))


def errors(trials: Sequence[Trial], found: Floats) -> Floats:
    """Indexed [trial, quantity, phase], for cl, cd, cm and the chordwise force."""
    error = found - [trial.loop.coefficients for trial in trials]
    return np.concatenate([error, chordwise(trials, error)[:, None]], axis=1)


def residuals(constants: Floats, trials: Sequence[Trial]) -> Floats:
    found = predicted(trials, model_of(constants))
    weighted = errors(trials, found) * WEIGHTS
    size = np.mean(weighted**2, axis=-1, keepdims=True) / OUTLIER**2
    curves = weighted / (1 + size) ** 0.25 / np.sqrt(weighted.shape[-1])
    peaks = abs(found[:, 0]).max(axis=-1) - [abs(t.loop.coefficients[0]).max() for t in trials]
    return np.append(curves, PEAK_WEIGHT * peaks)


def fit(trials: Sequence[Trial], start: Floats) -> Floats:
    _, low, high = np.transpose([*FITTED.values()])
    options = {"diff_step": 0.01, "x_scale": high, "ftol": 2e-4, "max_nfev": 15}
    return np.asarray(
        least_squares(residuals, start, bounds=(low, high), args=(trials,), **options).x
    )


def listed(constants: Floats) -> str:
    return ", ".join(f"{name}: {value:.3g}" for name, value in zip(FITTED, constants, strict=True))


def main(data: Path) -> None:
    trials = trials_of(measured_loops(lambda name: pd.read_csv(data / name)))
    sample = balanced(trials)
    best = fit(sample, np.transpose([*FITTED.values()])[0])
    print(f"Fitted to {len(sample)} of {len(trials)} trials: {listed(best)}\n\nleft_out:")
    for airfoil in sorted({trial.loop.airfoil for trial in trials}):
        constants = fit([trial for trial in sample if trial.loop.airfoil != airfoil], best)
        print(f"  {airfoil}: {{{listed(constants)}}}", flush=True)


if __name__ == "__main__":
    if "AERO_DATA" not in os.environ:
        sys.exit("Set AERO_DATA to the data folder. docs/how-to/validate.md lists its files.")
    main(Path(os.environ["AERO_DATA"]))
