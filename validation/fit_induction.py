"""Fits the streamtube model's induction to the vortex models. No measurement enters.

    python validation/fit_induction.py FOLDER

The first run solves some 330 generated rotors, in about 20 minutes, and keeps them in FOLDER.
Empty it after a change to a vortex model. The constants that are printed belong in
aero/vawt/corrections.py, and the errors in docs/theory/vertical-axis.md.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from induction_cases import Case, generated, reference, rotor_of, solved
from scipy.optimize import least_squares

import aero
from aero.vawt.corrections import CORRECTIONS

# Each stage: its rotors, and its constants as (keyword of DMST, field of that correction).
STAGES = (
    (
        {"plane": 160},
        [("attached_lag", "delay"), ("shared_wake", "spreading"), ("expansion", "turning")],
    ),
    (
        {"straight": 64, "pitched": 16, "helix": 14, "phi": 14, "v": 8, "plated": 10},
        [
            ("finite_span", n)
            for n in ("imbalance", "wake_deficit", "downwind_induction", "deflection", "tip_wake")
        ],
    ),
    (
        {"tilted": 24, "tilted phi": 16},
        [("finite_span", n) for n in ("climb", "axial_convection", "axial_induction")],
    ),
)
WEIGHTS = np.array([1.0, 0.5, *[0.025] * 24])  # of CP, CT and the normal force round the circle
TRUSTED_THRUST, DOUBT = 0.9, 0.15  # beyond that CT the vortex models' own error grows
Constants = dict[tuple[str, str], float]


def model_with(constants: Constants, planar: bool) -> aero.DMST:
    chosen = {}
    for (keyword, name), value in constants.items():
        chosen[keyword] = replace(chosen.get(keyword, CORRECTIONS[keyword]), **{name: value})
    return aero.DMST(planar=planar, dynamic_stall=False, tip_drag=False, **chosen)


class Sample:
    """The rotors of one stage on which the vortex model has settled."""

    def __init__(self, counts: dict[str, int], folder: Path) -> None:
        cases = [case for family, count in counts.items() for case in generated(family, count)]
        self.cases: list[Case] = [c for c in cases if np.isfinite(reference(c, folder)).all()]
        self.truth = np.array([reference(case, folder) for case in self.cases])
        self.rotors = [rotor_of(case) for case in self.cases]
        self.trust = 1 / np.hypot(1, np.maximum(self.truth[:, 1] - TRUSTED_THRUST, 0) / DOUBT)

    def errors(self, constants: Constants) -> np.ndarray:
        model = model_with(constants, planar=self.cases[0].family == "plane")
        found = [solved(c, model, r) for c, r in zip(self.cases, self.rotors, strict=True)]
        return np.array(found) - self.truth

    def fit(self, known: Constants, names: list[tuple[str, str]], used: np.ndarray) -> Constants:
        """By least squares, on the rotors marked in `used`."""

        def residuals(values: np.ndarray) -> np.ndarray:
            errors = self.errors(known | dict(zip(names, values, strict=True)))
            return np.nan_to_num(errors * WEIGHTS * self.trust[:, None], nan=0.3)[used].ravel()

        start = np.array([getattr(CORRECTIONS[keyword], name) for keyword, name in names])
        best = least_squares(residuals, start, diff_step=0.01, x_scale=abs(start), ftol=1e-3)
        return known | dict(zip(names, best.x.tolist(), strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="where the vortex models' results are kept")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    constants: Constants = {}
    for counts, names in STAGES:
        sample = Sample(counts, folder)
        # Each half of the rotors is predicted by a fit to the other.
        even = np.arange(len(sample.cases)) // 2 % 2 == 0
        halves = [sample.errors(sample.fit(constants, names, used)) for used in (~even, even)]
        errors = np.where(even[:, None], *halves)
        constants = sample.fit(constants, names, np.full(even.size, True))
        print(*(f"{keyword}.{name} = {constants[keyword, name]:.2f}" for keyword, name in names))
        print("RMS errors of rotors left out of the fit:")
        light = sample.truth[:, 1] < 0.95
        for family in counts:
            own = np.array([case.family == family for case in sample.cases])
            for label, part in (("below", own & light), ("above", own & ~light)):
                if part.any():
                    cp, ct = np.sqrt(np.mean(errors[part, :2] ** 2, axis=0))
                    print(f"  {part.sum()} {family}, CT {label} 0.95: CP {cp:.3f}, CT {ct:.3f}")


if __name__ == "__main__":
    main()
