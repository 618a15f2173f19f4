"""The designs that an optimisation may choose from, and the constrained search among them.

The search works in a unit box: scattered trials, then SciPy's SLSQP from the best, and
with few parameters Nelder and Mead's simplex after it.
"""

import itertools
import math
import re
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Floats, finite
from aero.core.errors import InputError
from aero.design.geometry import STATION_NAME, at_places
from aero.design.parameters import FLUID, as_thing, is_named, listed
from aero.rotor.common import per_station
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor

SPEEDS = ("tsr", "rpm")
_MOST_CHOICES = 100
_FEW_CHOICES = 16  # of the stations' airfoils: beyond, they are not all combined
_ON_BOUND = 1e-3  # of the range
_CHORD_FREEDOM = 2.0  # a factor either way
_TWIST_FREEDOM = 10.0  # degrees either way

Choice = dict[str, int]
"""For each discrete parameter, the place of its value among the options."""


@dataclass(frozen=True)
class Space:
    ranges: dict[str, tuple[float, float]]
    options: dict[str, list[Any]]
    """The values of each discrete parameter."""
    names: tuple[str, ...] = ()
    """Of both kinds, in the order given."""

    @property
    def _by_station(self) -> list[str]:
        return [name for name in self.options if name.startswith("blade.")]

    @property
    def has_many_choices(self) -> bool:
        return math.prod(len(self.options[name]) for name in self._by_station) > _FEW_CHOICES

    def choices(self, rotor: Rotor) -> list[Choice]:
        """Every combination. Of many, those with the rotor's own airfoils or with one for all."""
        together = self._by_station if self.has_many_choices else []
        apart = [name for name in self.options if name not in together]
        indices = [range(len(self.options[name])) for name in apart]
        if not 0 < math.prod(map(len, indices)) <= _MOST_CHOICES:
            raise InputError(
                f"blades, airfoil and material must leave from 1 to {_MOST_CHOICES} combinations."
            )
        blades = [{name: self._own(rotor, name) for name in together}]
        for index in range(max((len(self.options[name]) for name in together), default=0)):
            blade = {name: min(index, len(self.options[name]) - 1) for name in together}
            blades += [blade] * (blade not in blades)
        combinations = [dict(zip(apart, c, strict=True)) for c in itertools.product(*indices)]
        return [combination | blade for combination in combinations for blade in blades]

    def _own(self, rotor: Rotor, name: str) -> int:
        own = rotor.blade.airfoil[int(STATION_NAME.findall(name)[0][1])].name
        names = [polar.name for polar in self.options[name]]
        return names.index(own) if own in names else 0

    def chosen(self, choice: Choice) -> dict[str, Any]:
        return {name: self.options[name][index] for name, index in choice.items()}

    def values(self, place: Floats) -> dict[str, float]:
        pairs = zip(self.ranges.items(), place.tolist(), strict=True)
        return {name: min(low + share * (high - low), high) for (name, (low, high)), share in pairs}

    def place(self, values: Mapping[str, float]) -> Floats:
        shares = [(values[name] - low) / (high - low) for name, (low, high) in self.ranges.items()]
        return np.clip(shares, 0, 1)

    def on_bounds(self, place: Floats) -> list[str]:
        return [n for n, x in zip(self.ranges, place, strict=True) if min(x, 1 - x) < _ON_BOUND]


def space_of(bounds: Mapping[str, Any], conditions: Container[str]) -> Space:
    ranges, options = {}, dict[str, list[Any]]()
    for name, given in bounds.items():
        if (name in conditions or name in FLUID) and name not in SPEEDS:
            raise InputError(f"{name} is a condition, not part of a design. Give it one value.")
        if is_named(name):
            options[name] = [as_thing(name, each) for each in listed(name, given)]
            continue
        ends = finite(name, given)
        if ends.shape != (2,) or not ends[0] < ends[1]:
            raise InputError(f"{name} needs two bounds, the lower first, not {given!r:.60}.")
        low, high = ends.tolist()
        if name == "blades":
            options[name] = [*range(math.ceil(low), math.floor(min(high, low + 1e3)) + 1)]
        else:
            ranges[name] = low, high
    return Space(ranges, options, tuple(bounds))


def by_station(rotor: Rotor, bounds: Mapping[str, Any]) -> dict[str, Any]:
    """With a name such as "blade.chord" spelt out for every station. Its bounds may be lists."""
    spelt: dict[str, Any] = {}
    for name, given in bounds.items():
        if not (whole := re.fullmatch(r"(blade\.[a-z]+)(\[:\])?", str(name))):
            spelt[name] = given
            continue
        count = rotor.blade.chord.size
        if is_named(whole[1]):
            each = [[as_thing(whole[1], one) for one in listed(name, given)]] * count
        elif np.iterable(given) and len([*given]) == 2:
            each = np.transpose([per_station(name, end, count) for end in given]).tolist()
        else:
            raise InputError(
                f"{name} needs two bounds: numbers, or lists with one for each station."
            )
        for index, ends in enumerate(each):
            spelt.setdefault(f"{whole[1]}[{index}]", ends)
    return spelt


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
_STILL = 2e-3  # of that step: a smaller move ends a climb
_DIGITS = 7  # of a place: designs that are nearer each other count as one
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
    """By what share each limit is passed."""
    idle: bool = False
    """The rotor gives no power."""

    @property
    def feasible(self) -> bool:
        return bool(np.isfinite(self.value) and (self.excess <= 0).all())

    @property
    def rank(self) -> tuple[float, float]:
        """Higher is better: first give power, then keep the limits, then gain."""
        if not np.isfinite([self.value, *self.excess]).all():
            return -np.inf, -np.inf
        return -_IDLE * self.idle - float(np.maximum(self.excess, 0).sum()), self.value


def _key(place: Floats) -> tuple[float, ...]:
    return tuple(np.clip(place, 0, 1).round(_DIGITS).tolist())


class Search:
    """Remembers every trial, so that the answer is the best design that was really solved."""

    def __init__(self, measure: Callable[[Floats], Trial]) -> None:
        self.measure = measure
        self.trials: dict[tuple[float, ...], Trial] = {}
        self.settled = True
        self.sought: set[tuple[int, ...]] = set()

    def trial(self, place: Floats) -> Trial:
        key = _key(place)
        if key not in self.trials:
            self.trials[key] = self.measure(np.array(key))
        return self.trials[key]

    def leaders(self, count: int) -> list[Floats]:
        ranked = sorted(self.trials, key=lambda key: self.trials[key].rank, reverse=True)
        return [np.array(key) for key in ranked[:count]]

    def prefer(self, place: Floats) -> None:
        """Puts a design first among those of its rank."""
        self.trials = {_key(place): self.trial(place)} | self.trials

    def nearest(self, limits: list[int]) -> tuple[float, Floats]:
        """The least excess over these of the limits alone, and where it is. Seeks a lesser one."""

        def excess(place: Floats) -> float:
            trial = self.trial(place)
            return min(-trial._replace(excess=trial.excess[limits]).rank[0], 2 * _IDLE)

        start = min(map(np.array, self.trials), key=excess)
        if start.size and excess(start) and (*limits,) not in self.sought:
            self.sought.add((*limits,))
            self._simplex(start, excess)
        best = min(map(np.array, self.trials), key=excess)
        return excess(best), best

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
        scale = abs(self.trial(start).value)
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

        most = _SEEKING * min(start.size, 2 * _MOST_TO_CRAWL)
        corners = start + _FIRST_REACH * np.diag(np.where(start < 0.5, 1, -1))
        minimize(
            cost,
            start,
            method="Nelder-Mead",
            bounds=[(0, 1)] * start.size,
            options={"initial_simplex": [start, *corners], "maxfev": most},
        )

    def _descend(self, start: Floats, pace: _Pace) -> bool:
        """False if it ran out of iterations."""
        from scipy.optimize import minimize

        # Not the largest in size: beside a CP of −60, every slope would look like the summit.
        values = np.array([trial.value for trial in self.trials.values()])
        scale = max(values[np.isfinite(values)].max(), abs(self.trial(start).value))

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
        last = [np.full(start.size, np.inf)]

        def stop_if_still(place: Floats) -> None:
            if abs(place - last.pop()).max() < _STILL * pace.step:
                raise _StillError
            last.append(place.copy())

        try:
            outcome = minimize(
                lambda place: costs(place)[0],
                start,
                jac=lambda place: slopes(place)[0].copy(),
                method="SLSQP",
                bounds=[(0, 1)] * start.size,
                constraints=[limits] if self.trial(start).excess.size else [],
                options={"maxiter": pace.iterations, "ftol": pace.tolerance},
                callback=stop_if_still,
            )
        except _StillError:
            return True
        return bool(outcome.nit < pace.iterations)


class _StillError(Exception):
    """At a kink SLSQP goes on trying ever smaller steps."""
