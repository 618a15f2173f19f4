"""The designs that an optimisation may choose from, and the constrained search among them.

The search works in a unit box: scattered trials, then SciPy's SLSQP from the best, and
with few parameters Nelder and Mead's simplex after it.
"""

import itertools
import math
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.design.geometry import at_places
from aero.design.parameters import FLUID, airfoil_list, as_polar
from aero.rotor.horizontal import HorizontalRotor

SPEEDS = ("tsr", "rpm")
_MOST_CHOICES = 100
_ON_BOUND = 1e-3  # of the range
_CHORD_FREEDOM = 2.0  # a factor either way
_TWIST_FREEDOM = 10.0  # degrees either way


@dataclass(frozen=True)
class Space:
    ranges: dict[str, tuple[float, float]]
    choices: list[dict[str, Any]]
    """Every combination of the discrete parameters."""

    def values(self, place: Floats) -> dict[str, float]:
        pairs = zip(self.ranges.items(), place.tolist(), strict=True)
        return {name: min(low + share * (high - low), high) for (name, (low, high)), share in pairs}

    def place(self, values: Mapping[str, float]) -> Floats:
        shares = [(values[name] - low) / (high - low) for name, (low, high) in self.ranges.items()]
        return np.clip(shares, 0, 1)

    def on_bounds(self, place: Floats) -> list[str]:
        return [n for n, x in zip(self.ranges, place, strict=True) if min(x, 1 - x) < _ON_BOUND]


def space_of(bounds: Mapping[str, Any], conditions: Container[str]) -> Space:
    ranges, options = {}, {}
    for name, given in bounds.items():
        if (name in conditions or name in FLUID) and name not in SPEEDS:
            raise InputError(f"{name} is a condition, not part of a design. Give it one value.")
        if name == "airfoil":
            options[name] = [as_polar(airfoil) for airfoil in airfoil_list(given)]
            continue
        ends = finite(name, given)
        if ends.shape != (2,) or not ends[0] < ends[1]:
            raise InputError(f"{name} needs two bounds, the lower first, not {given!r:.60}.")
        low, high = ends.tolist()
        if name == "blades":
            options[name] = range(math.ceil(low), math.floor(min(high, low + 1e3)) + 1)  # type: ignore[assignment]
        else:
            ranges[name] = low, high
    if not 0 < math.prod(map(len, options.values())) <= _MOST_CHOICES:
        raise InputError(f"blades and airfoil must leave from 1 to {_MOST_CHOICES} combinations.")
    combinations = itertools.product(*options.values())
    return Space(ranges, [dict(zip(options, values, strict=True)) for values in combinations])


def blade_bounds(start: HorizontalRotor) -> dict[str, tuple[float, float]]:
    """Room for chord and twist about a blade."""
    chords, twists = at_places(start, "chord"), at_places(start, "twist")
    return {name: (c / _CHORD_FREEDOM, c * _CHORD_FREEDOM) for name, c in chords.items()} | {
        name: (twist - _TWIST_FREEDOM, twist + _TWIST_FREEDOM) for name, twist in twists.items()
    }


class _Pace(NamedTuple):
    step: float
    """Of the central differences: wide enough to step over the kinks of tabulated polars."""
    tolerance: float
    """Relative, on the objective."""
    iterations: int


_ROUGH, _FINE = _Pace(0.02, 3e-4, 12), _Pace(0.004, 1e-5, 30)
_MARGIN = 1e-4  # SLSQP ends about on its constraints, so they are drawn this much tighter
_FIRST_REACH, _SEEKING = 0.15, 60  # the first simplex, and the trials for each parameter
_MOST_TO_CRAWL = 5  # parameters, beyond which a simplex gains nothing in so few trials
_PENALTY = 10.0  # on a limit's excess, against the objective's relative gain
_IDLE = 1e6  # a rotor that gives no power keeps limits easily, and leads the search astray
_FAILED = 10.0  # a failed design looks this many times worse than the start


class Trial(NamedTuple):
    value: float
    """NaN for a design that failed."""
    excess: Floats
    """Each limited quantity over its limit, less 1."""

    @property
    def feasible(self) -> bool:
        return bool(np.isfinite(self.value) and (self.excess <= 0).all())

    @property
    def rank(self) -> tuple[float, float]:
        """Higher is better: first give power, then keep the limits, then gain."""
        if not np.isfinite([self.value, *self.excess]).all():
            return -np.inf, -np.inf
        idle = _IDLE if self.value <= 0 else 0.0
        return -idle - float(np.maximum(self.excess, 0).sum()), self.value


class Search:
    """Remembers every trial, so that the answer is the best design that was really solved."""

    def __init__(self, measure: Callable[[Floats], Trial]) -> None:
        self.measure = measure
        self.trials: dict[tuple[float, ...], Trial] = {}
        self.settled = True

    def trial(self, place: Floats) -> Trial:
        key = tuple(np.clip(place, 0, 1).tolist())
        if key not in self.trials:
            self.trials[key] = self.measure(np.array(key))
        return self.trials[key]

    def leaders(self, count: int) -> list[Floats]:
        ranked = sorted(self.trials, key=lambda key: self.trials[key].rank, reverse=True)
        return [np.array(key) for key in ranked[:count]]

    def climb(self, start: Floats) -> None:
        if start.size and np.isfinite(self.trial(start).rank[1]):
            self._descend(start, _ROUGH)

    def polish(self) -> None:
        """Climb on from the best design, with finer differences."""
        (best,) = self.leaders(1)
        if best.size and np.isfinite(self.trial(best).rank[1]):
            if not self.trial(best).feasible:
                self._seek_limits(best)
            self.settled = self._descend(self.leaders(1)[0], _FINE)

    def crawl(self) -> None:
        """Go on along a narrow ridge, such as that of the best speed, where slopes mislead."""
        (start,) = self.leaders(1)
        scale = self.trial(start).value
        if not (0 < start.size <= _MOST_TO_CRAWL and self.trial(start).feasible and scale > 0):
            return

        def cost(place: Floats) -> float:
            penalty, value = self.trial(place).rank
            return min(-value / scale - _PENALTY * penalty, _FAILED)

        self._simplex(start, cost)

    def _seek_limits(self, start: Floats) -> None:
        """Without slopes: a limit on an extreme, such as the ripple, has kinks that stop SLSQP."""
        self._simplex(start, lambda place: min(-self.trial(place).rank[0], 2 * _IDLE))

    def _simplex(self, start: Floats, cost: Callable[[Floats], float]) -> None:
        from scipy.optimize import minimize

        corners = start + _FIRST_REACH * np.diag(np.where(start < 0.5, 1, -1))
        minimize(
            cost,
            start,
            method="Nelder-Mead",
            bounds=[(0, 1)] * start.size,
            options={"initial_simplex": [start, *corners], "maxfev": _SEEKING * start.size},
        )

    def _descend(self, start: Floats, pace: _Pace) -> bool:
        """False if it ran out of iterations."""
        from scipy.optimize import minimize

        # Not the largest in size: beside a CP of −60, every slope would look like the summit.
        values = np.array([trial.value for trial in self.trials.values()])
        scale = max(np.nanmax(values), abs(self.trial(start).value))

        def costs(place: Floats) -> Floats:
            trial = self.trial(place)
            both = np.array([-trial.value / (scale or 1.0), *(trial.excess + _MARGIN)])
            return np.where(np.isfinite(both), both, _FAILED)

        def slopes(place: Floats) -> Floats:
            columns = []
            for shift in pace.step * np.eye(place.size):
                ends = [np.clip(place + sign * shift, 0, 1) for sign in (-1, 1)]
                low, high = (end if costs(end)[0] != _FAILED else place for end in ends)
                columns.append((costs(high) - costs(low)) / ((high - low).sum() or 1.0))
            return np.column_stack(columns)

        limits = {"type": "ineq", "fun": lambda x: -costs(x)[1:], "jac": lambda x: -slopes(x)[1:]}
        outcome = minimize(
            lambda place: costs(place)[0],
            start,
            jac=lambda place: slopes(place)[0].copy(),
            method="SLSQP",
            bounds=[(0, 1)] * start.size,
            constraints=[limits] if self.trial(start).excess.size else [],
            options={"maxiter": pace.iterations, "ftol": pace.tolerance},
        )
        return bool(outcome.nit < pace.iterations)
