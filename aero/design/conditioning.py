"""The distribution of a model's errors given measured CP, found by Gauss–Newton steps (E7).

The unknowns are the causes of `aero.result.doubt`, and the user's own: roughness, pitch and so on.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats
from aero.design.calibrated import BOUNDS, Calibrated
from aero.result.doubt import CAUSES, Effects, Evidence, covariance, values_at
from aero.result.error_bar import Coefficients
from aero.result.performance import Performance, performance


class Plausible(NamedTuple):
    """A parameter before the data are seen. It decides only what they leave open."""

    expected: float
    spread: float
    unit: str = ""


PLAUSIBLE = {
    "roughness": Plausible(0.0, 0.4),
    "turbulence": Plausible(0.0, 0.05),
    "pitch": Plausible(0.0, 2.0, "deg"),
    "drag": Plausible(0.0, 0.005),
    "efficiency": Plausible(0.9, 0.15),
}
_SLOPE_STEP = 0.2  # deviations: wide enough to step over the kinks of tabulated polars
_SCATTERS = np.geomspace(0.002, 0.1, 12)  # in CP, of one measurement: the likeliest is taken
_USUAL_SCATTER = 0.007  # within a factor of e
# The model may happen to be right for this rotor, with its errors this much smaller. Where the
# data favour that, the user's parameters get the credit for all that they can explain.
_TRUSTING = 0.02
_MOST_STEPS = 10
_SETTLED = 0.1  # a fall of χ² that is not worth another step
_FAILED = 1.0  # the error in CP that a failed point counts as


class Guess(NamedTuple):
    """One state of the search."""

    place: Floats
    """Each of the user's parameters: its distance from the expected, in spreads."""
    weights: Floats
    """As in `Evidence`."""
    result: Performance
    cp: Floats
    """As it is measured: after the drivetrain."""


class Fit(NamedTuple):
    """Where a search ended."""

    guess: Guess
    effects: Effects
    slopes: Floats
    scatter: Floats
    unlikelihood: float
    """Minus the logarithm of the data's chance, by Laplace's approximation."""


class Conditioning:
    """The search for one calibration.

    Args:
        before: The prediction at the measured points, by a `Calibrated` that changes nothing yet.
        conditions: The keywords of `aero.performance` that gave it.
        cp: The measurements.
        importance: Of each; their scatter is inverse to it.
        names: The user's parameters to fit.
    """

    def __init__(
        self,
        before: Performance,
        conditions: dict[str, Any],
        cp: Floats,
        importance: Floats,
        names: list[str],
    ) -> None:
        self.before, self.conditions, self.cp = before, conditions, cp
        self.importance, self.names, self.points = importance, names, before._case.points
        stated = max(polar.origin.get("roughness", 0.0) for polar in before.rotor.blade.airfoil)
        self.expected = np.array([stated if n == "roughness" else PLAUSIBLE[n][0] for n in names])
        self.spreads = np.array([PLAUSIBLE[name].spread for name in names])
        bounds = np.reshape([BOUNDS[name] for name in names], (-1, 2)).T
        self.low, self.high = (bounds - self.expected) / self.spreads

    def values(self, place: Floats) -> dict[str, float]:
        raw = zip(self.names, (self.expected + place * self.spreads).tolist(), strict=True)
        return {name: float(np.clip(round(value, 6), *BOUNDS[name])) for name, value in raw}

    def run(self) -> tuple[Calibrated, Floats, Floats]:
        """The likeliest model, and two covariances of the user's parameters, in spreads.

        The first allows for the model's errors. The second holds if the model is right.
        """
        start = self._guess(np.zeros(len(self.names)), np.zeros((self.cp.size, len(CAUSES))))
        best = self._descend(start, 1.0)
        if self.names and self._linear_fit(*best[:3], _TRUSTING)[3] < best.unlikelihood:
            rival = self._descend(self._guess(best.guess.place, start.weights), _TRUSTING)
            best = min(best, rival, key=lambda fit: fit.unlikelihood)
        guess, effects, slopes, scatter, _ = best
        noise, unit = np.diag(scatter**2), np.eye(len(self.names))
        doubtful, trusting = (
            np.asarray(np.linalg.inv(slopes.T @ np.linalg.solve(joint, slopes) + unit), np.float64)
            for joint in (covariance(effects, effects) + noise, noise)
        )
        return self._with_evidence(guess, scatter), doubtful, trusting

    def _descend(self, guess: Guess, trust: float) -> Fit:
        """`trust` is the factor on the sizes of the model's errors."""
        for _ in range(_MOST_STEPS):
            effects, slopes = self._effects(guess, _SLOPE_STEP), self._slopes(guess)
            place, weights, size, _ = self._linear_fit(guess, effects, slopes, trust)
            scatter = size / self.importance
            cost = self._cost(guess, scatter, trust)
            for share in (1.0, 0.5, 0.2):
                trial = self._guess(
                    guess.place + share * (place - guess.place),
                    guess.weights + share * (weights - guess.weights),
                )
                if (fall := cost - self._cost(trial, scatter, trust)) > 0:
                    guess = trial
                    break
            if fall < _SETTLED:
                break
        spread = trust**2 * covariance(effects, effects) + slopes @ slopes.T
        unlikelihood = 0.5 * self._cost(guess, scatter, trust) + self._occam(spread, size)[1]
        return Fit(guess, effects, slopes, scatter, unlikelihood)

    def _occam(self, spread: Floats, size: float) -> tuple[Any, float]:
        """The root of the data's covariance for this scatter, and what its breadth costs."""
        root = np.linalg.cholesky(spread + np.diag((size / self.importance) ** 2))
        return root, np.log(np.diag(root)).sum() + 0.5 * math.log(size / _USUAL_SCATTER) ** 2

    def _guess(self, place: Floats, weights: Floats) -> Guess:
        model: Any = self.before.model
        model = replace(model, **self.values(place))
        if weights.any():
            traits = model.prior.place(*model.as_built(self.before.rotor, self.points)).traits
            none = np.zeros(self.cp.size)
            model = replace(
                model, evidence=Evidence(traits, 0 * weights, weights, none + 1, none, 1.0)
            )
        result = performance(self.before.rotor, model=model, **self.conditions)
        return Guess(place, weights, result, result.cp * (model.efficiency or 1.0))

    def _effects(self, guess: Guess, step: float) -> Effects:
        """Of the causes on the measured CP."""
        factor = guess.result.tsr * self.values(guess.place).get("efficiency", 1.0)
        traits, changes = (Coefficients(guess.result, step)["cq"] * factor).effects
        return Effects(traits, np.nan_to_num(changes))

    def _slopes(self, guess: Guess) -> Floats:
        """Of the measured CP, indexed [point, parameter of the user's]."""
        slopes = np.zeros((self.cp.size, len(self.names)))
        for column, shift in enumerate(_SLOPE_STEP * np.eye(len(self.names))):
            shift *= 1 if (guess.place + shift <= self.high).all() else -1
            moved = self._guess(guess.place + shift, guess.weights)
            slopes[:, column] = np.nan_to_num(moved.cp - guess.cp) / shift.sum()
        return slopes

    def _errors(self, guess: Guess) -> Floats:
        return np.nan_to_num(self.cp - guess.cp, nan=_FAILED)

    def _causes(self, guess: Guess) -> Floats:
        """At the measured points, in deviations."""
        evidence = getattr(guess.result.model, "evidence", None)
        return values_at(evidence.traits, evidence, None) if evidence else 0 * guess.weights

    def _cost(self, guess: Guess, scatter: Floats, trust: float) -> float:
        """χ² of the measurements, the causes and the user's parameters."""
        misses = self._errors(guess) / scatter
        causes = (guess.weights * self._causes(guess)).sum() / trust**2
        return float(misses @ misses + causes + guess.place @ guess.place)

    def _linear_fit(
        self, guess: Guess, effects: Effects, slopes: Floats, trust: float
    ) -> tuple[Floats, Floats, float, float]:
        """If CP were linear in all: the best place, weights and scatter, and their unlikelihood."""
        from scipy.linalg import solve_triangular
        from scipy.optimize import lsq_linear

        to_explain = self._errors(guess) + slopes @ guess.place
        to_explain += (effects.changes * self._causes(guess)).sum(axis=1)
        own = trust**2 * covariance(effects, effects)

        def unlikelihood(size: float) -> float:
            root, breadth = self._occam(own + slopes @ slopes.T, size)
            misses = solve_triangular(root, to_explain, lower=True)
            return float(0.5 * misses @ misses + breadth)

        size, place = float(min(_SCATTERS, key=unlikelihood)), guess.place
        joint = own + np.diag((size / self.importance) ** 2)
        if place.size:
            root = np.linalg.cholesky(joint)
            rows = solve_triangular(root, np.column_stack([slopes, to_explain]), lower=True)
            rows = np.vstack([rows, np.eye(place.size, place.size + 1)])
            place = lsq_linear(rows[:, :-1], rows[:, -1], (self.low, self.high), method="bvls").x
        gain = trust**2 * np.linalg.solve(joint, to_explain - slopes @ place)
        return place, gain[:, None] * effects.changes, size, unlikelihood(size)

    def _with_evidence(self, guess: Guess, scatter: Floats) -> Calibrated:
        """Its changes are probed as error bars probe them, so that the two cancel at the data."""
        model: Any = guess.result.model
        unknown = PLAUSIBLE["efficiency"].spread if "efficiency" in self.names else 0.0
        # A search that stopped short must not leave bars narrower than its own misses.
        misses = np.sqrt(np.mean((self._errors(guess) * self.importance) ** 2)) / self.importance
        traits, changes = self._effects(guess, 1.0)
        scale_error = unknown * np.nan_to_num(guess.result.cp)
        scatter = np.maximum(scatter, misses)
        evidence = Evidence(
            traits, changes, guess.weights, scatter, scale_error, model.prior.unlearnt
        )
        return replace(model, evidence=evidence)
