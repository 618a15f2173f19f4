"""A study's objectives and limits, from the ways in which they can be given."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from aero.core.errors import InputError, did_you_mean
from aero.design.quantities import QUANTITIES, Candidate, MissingInput

Measurable = str | Callable[[Candidate], float]
"""A quantity's name, or a function of the user's."""

_SYNONYMS = {
    **dict.fromkeys(("energy", "annual_energy", "aep", "p50"), "energy_kwh"),
    **dict.fromkeys(("p90", "p90_energy", "energy_p90"), "p90_kwh"),
    "ripple": "torque_ripple",
}
_SENSE = re.compile(r"(min|max)(?:imi[sz]e)?[\s:]+(.*)")
_RESERVED = ("converged", "in_range", "flags", "reasons", "feasible", "objective")


class Measure(NamedTuple):
    """A quantity of a design. `function` is None for one of `QUANTITIES`."""

    name: str
    sense: int = 1
    """1 to seek the most of it, and −1 the least."""
    function: Callable[[Candidate], float] | None = None

    def __call__(self, design: Candidate) -> float:
        if self.function is None:
            return getattr(design, self.name)
        value = np.asarray(self.function(design))
        if value.size != 1 or value.dtype.kind not in "fiub":
            raise MissingInput(f"{self.name} must return one number, not {value!r:.60}.")
        return float(value.item())

    @property
    def unit(self) -> str:
        return "" if self.function else QUANTITIES[self.name].unit

    @property
    def aim(self) -> str:
        """Such as "min thrust"."""
        return f"{'max' if self.sense > 0 else 'min'} {self.name}"

    def text(self, value: float) -> str:
        return f"{value:.4g} {self.unit}".rstrip()


class Limit(NamedTuple):
    """One side of a constraint. A `side` of 1 is an upper bound, and −1 a lower one."""

    measure: Measure
    bound: float
    side: int

    def __str__(self) -> str:
        sign = "≤" if self.side > 0 else "≥"
        return f"{self.measure.name} {sign} {self.measure.text(self.bound)}"


class Measures:
    """The quantities of one study, so that each has one name and each name one meaning."""

    def __init__(self, parameters: Iterable[str]) -> None:
        self.parameters, self.named = {*parameters}, dict[str, Measure]()

    def add(self, given: Any, label: str | None = None) -> Measure:
        """From a name, which may start with "min" or "max", or from a function."""
        measure = self._own(given, label) if callable(given) else _known(given)
        if measure.name == "mass" and "mass" in self.parameters:
            measure = measure._replace(name="rotor_mass")
        self.named.setdefault(measure.name, measure)
        return measure

    def add_all(self, given: Any) -> list[Measure]:
        """From one, a list, or a mapping from labels to functions."""
        if isinstance(given, Mapping):
            return [self.add(each, str(label)) for label, each in given.items()]
        single = isinstance(given, str) or not np.iterable(given)
        return [self.add(each) for each in ([given] if single else given)]

    def limits(self, constraints: Mapping[Any, Any] | None) -> list[Limit]:
        """From {quantity: (least, most)}, in which either may be None."""
        if not (constraints is None or isinstance(constraints, Mapping)):
            raise InputError("Give constraints by name, as in {'root_moment': (None, 80)}.")
        found = []
        for key, ends in (constraints or {}).items():
            measure = self.add(key)
            pair = [*ends] if np.iterable(ends) else []
            given = [end for end in pair if end is not None]
            if len(pair) != 2 or not all(isinstance(e, Real) and e == e for e in given):
                raise InputError(
                    f"The limit on {measure.name} must be (least, most), with None for a side "
                    f"that is free, as in (None, 80). It is {ends!r:.60}."
                )
            low, high = (
                s * math.inf if e is None else float(e) for s, e in zip((-1, 1), pair, strict=True)
            )
            if not low < high:
                raise InputError(f"The limit on {measure.name} needs room: give the least first.")
            found += [Limit(measure, e, s) for s, e in ((-1, low), (1, high)) if math.isfinite(e)]
        return found

    def _own(self, function: Any, label: str | None) -> Measure:
        for measure in self.named.values():
            if measure.function is function:
                return measure
        name = label or getattr(function, "__name__", "<")
        name = stem = "function" if name.startswith("<") else name
        taken, count = {*self.named, *self.parameters, *QUANTITIES, *_RESERVED}, 1
        while name in taken:
            count += 1
            name = f"{stem}_{count}"
        return Measure(name, 1, function)


def _known(given: Any) -> Measure:
    if not isinstance(given, str):
        raise InputError(f"A quantity is a name or a function of a design, not {given!r:.60}.")
    word, sense = given.strip().lower(), None
    if match := _SENSE.fullmatch(word):
        word, sense = match[2], 1 if match[1] == "max" else -1
    if word.startswith("-"):
        raise InputError(f"To seek the least of a quantity, write 'min {word[1:]}'.")
    word = re.sub(r"[\s-]+", "_", word)
    name = _SYNONYMS.get(word, word)
    if name not in QUANTITIES:
        hint = did_you_mean(name, [*QUANTITIES, *_SYNONYMS]) or f" Known: {', '.join(QUANTITIES)}."
        raise InputError(f"A design has no quantity {given!r:.60}.{hint}")
    return Measure(name, sense or QUANTITIES[name].sense)
