"""The error of any quantity, from its change under a few perturbed models (E6).

    at = performance(rotor, 8, 4)
    response(at, lambda model: loads(rotor, 8, 4, model=model).torque_ripple).error

docs/theory/error-bars.md has the method.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

import aero
from aero.core.arrays import Floats
from aero.core.fluid import Fluid
from aero.result import doubt
from aero.result.case import Case, default_model, evaluate, make_case
from aero.result.doubt import MOVES, PARAMETERS, Effects, Evidence
from aero.result.perturbed import perturbed, probing, step_of
from aero.rotor.kinds import Rotor
from aero.solver import Model
from aero.solver.conditions import DEFAULTS

SOLVED = PARAMETERS[:4]
"""The parameters whose effect takes a solve. The other two act on its outcome."""
OF_POWER = PARAMETERS[:5]
"""Those that power and torque depend on."""
COEFFICIENTS = ("cq", "ct", "cy")


class Solved(Protocol):
    """A `Performance`: it has each operating condition as a field too."""

    @property
    def rotor(self) -> Rotor: ...
    @property
    def model(self) -> Model: ...
    @property
    def fluid(self) -> Fluid: ...
    @property
    def gusts(self) -> bool: ...
    @property
    def rpm(self) -> Floats: ...
    @property
    def cq(self) -> Floats: ...
    @property
    def _case(self) -> Case: ...


@dataclass(frozen=True, eq=False)
class Response:
    """How an array of quantities changes with each cause of error."""

    shape: tuple[int, ...]
    effects: Effects
    evidence: Evidence | None

    @property
    def error(self) -> Any:
        """One standard deviation of each quantity."""
        return np.sqrt(doubt.variances(self.effects, self.evidence)).reshape(self.shape)[()]

    def __mul__(self, factor: ArrayLike) -> "Response":
        """A factor of 0 leaves a quantity out, even a failed one."""
        column = np.broadcast_to(factor, self.shape).reshape(-1, 1)
        changes = np.where(column == 0, 0.0, self.effects.changes * column)
        return replace(self, effects=self.effects._replace(changes=changes))

    def __add__(self, other: "Response") -> "Response":
        """Of two quantities at the same points."""
        changes = self.effects.changes + other.effects.changes
        return replace(self, effects=self.effects._replace(changes=changes))

    def __getitem__(self, index: Any) -> "Response":
        rows = np.arange(math.prod(self.shape)).reshape(self.shape)[index]
        effects = Effects(*(each[np.ravel(rows)] for each in self.effects))
        return Response(np.shape(rows), effects, self.evidence)


def variance_of_sum(*responses: Response) -> dict[str, float]:
    """By cause, of the sum of all quantities. They may be of several designs, under one model.

    Weigh them first: `variance_of_sum(b * hours, a * -hours)` is that of a gain in energy.
    """
    stacked = (np.vstack(each) for each in zip(*(r.effects for r in responses), strict=True))
    return doubt.variance_by_cause(Effects(*stacked), responses[0].evidence)


def error_of_sum(*responses: Response) -> float:
    """One standard deviation of that sum."""
    return math.sqrt(sum(variance_of_sum(*responses).values()))


def response(
    at: Solved,
    quantity: Callable[[Model], ArrayLike],
    value: ArrayLike | None = None,
    parameters: Iterable[str] = PARAMETERS,
    *,
    direction: float = 1.0,
    stand_in: bool = True,
) -> Response:
    """Of any quantity, which is found once for each of the parameters.

    Args:
        at: Where the rotor runs, and under which model. For one number that rests on many
            points, take a typical point.
        quantity: Finds it under a model. Its first axes are those of `at`.
        value: What it is under `at.model`, if that is known.
        parameters: `OF_POWER` spares a call where the other forces do not matter.
        direction: −1 moves each parameter the other way.
        stand_in: Whether the fast model may be probed in place of a vortex method.
    """
    changes = _changes(at._case, quantity, value, parameters, direction, stand_in)
    return _Site(at).response(changes)


class Coefficients:
    """The responses of "cq", "ct" and "cy", by name, from four solves for all."""

    def __init__(self, at: Solved, direction: float = 1.0) -> None:
        case = at._case

        def solved(model: Model) -> Floats:
            outcomes = evaluate(case._replace(model=model), case.points, case.gust_ti)
            return np.array([outcomes[name] for name in COEFFICIENTS])

        self.own = np.array([getattr(at, name) for name in COEFFICIENTS]).reshape(3, -1)
        self.changes = _changes(case, solved, self.own, SOLVED, direction, stand_in=True)
        self.site = _Site(at)

    def __getitem__(self, name: str) -> Response:
        index = COEFFICIENTS.index(name)
        exact = {"force": self.own[index, :, None]} if index else {"torque": 1.0}
        changes = self.changes[index].reshape(*self.site.shape, len(PARAMETERS))
        return self.site.response(changes, exact)


def case_of(result: Solved) -> Case:
    """The case that gives a result again. A point without a speed of its own is at rest."""
    given = {name: getattr(result, name) for name in ("wind_speed", "tsr", *DEFAULTS)}
    for name, value in given.items():
        if isinstance(value, float):
            given[name] = 0.0 if math.isnan(value) else value
        elif value is not None:
            given[name] = np.where(np.isnan(value), 0.0, value)
    tsr = given.pop("tsr")  # one that follows from an rpm may lie beyond those that can be given
    case = make_case(result.rotor, result.model, result.fluid, result.gusts, tsr=0 * tsr, **given)
    case.points["tsr"] = np.ravel(tsr)
    case.given.update(tsr=tsr, rpm=result.rpm)
    return case


def _changes(
    case: Case,
    quantity: Callable[[Model], ArrayLike],
    value: ArrayLike | None,
    parameters: Iterable[str],
    direction: float,
    stand_in: bool,
) -> Floats:
    """For a step of each parameter, along a last axis. A step that fails is taken the other way."""
    model = perturbed(case.model)
    if stand_in and (fast := _stand_in(case, model.base)):
        model = replace(model, base=fast)
        value = np.asarray(quantity(model)) + (0.0 if value is None else 0 * np.asarray(value))
    centre = np.asarray(quantity(case.model) if value is None else value, float)

    def change(parameter: str, steps: float) -> Floats:
        return (np.asarray(quantity(probing(model, parameter, steps))) - centre) / steps

    changes = np.zeros((*centre.shape, len(PARAMETERS)))
    for name in parameters:
        found = change(name, direction)
        failed = np.isnan(found)
        if failed.any() and (failed & ~np.isnan(centre)).any():
            found = np.where(failed, change(name, -direction), found)
        changes[..., PARAMETERS.index(name)] = found
    return changes


class _Site:
    """The causes' sizes at a result's points."""

    def __init__(self, at: Solved) -> None:
        model, self.shape = perturbed(at.model), at._case.shape
        self.rotor, points = model.as_built(at.rotor, at._case.points)
        self.prior, self.evidence = model.prior_for(self.rotor), model.evidence
        self.traits, novelty = self.prior.place(self.rotor, points)
        self.sizes = self.prior.sizes_at(self.rotor, model.base, points, novelty, np.ravel(at.cq))

    def response(self, changes: Floats, exact: dict[str, Any] | None = None) -> Response:
        """`changes` are for a step of each parameter, and `exact` ones for a unit of it."""
        shape = changes.shape[:-1]
        if shape[: len(self.shape)] != self.shape:
            raise ValueError(f"A quantity of shape {shape} lacks the first axes {self.shape}.")
        each = math.prod(shape[len(self.shape) :])
        slopes = changes.reshape(len(self.sizes), each, len(PARAMETERS)).copy()
        for column, name in enumerate(PARAMETERS):
            if exact and name in exact:
                slopes[..., column] = exact[name]
            else:
                step = step_of(name, self.prior, self.rotor, self.sizes)
                slopes[..., column] /= step[:, None] if name == "torque" else step
        by_cause = (slopes[..., MOVES] * self.sizes[:, None]).reshape(-1, MOVES.size)
        traits = self.traits if each == 1 else np.repeat(self.traits, each, axis=0)
        return Response(shape, Effects(traits, by_cause), self.evidence)


def _stand_in(case: Case, model: Model) -> Model | None:
    """The fast model, whose sensitivities serve for a vortex method: they share their sections."""
    if type(model).__module__.split(".")[:2] != ["aero", "vortex"]:
        return None
    fast = default_model(case.rotor.kind) if model.costly else aero.DMST(planar=True)
    within = all(np.all(abs(case.given[n]) <= fast.accepts.get(n, 0)) for n in ("yaw", "tilt"))
    return fast if within else None
