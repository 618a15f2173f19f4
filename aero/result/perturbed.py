"""Any model with its doubtful parameters moved, and the ensemble of such models."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy as np

from aero.airfoil.correction import section_scatter
from aero.airfoil.extension import smoothstep
from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.core.errors import InputError
from aero.result.case import make_case
from aero.result.doubt import MOVES, PARAMETERS, Evidence, Member, Prior, fitted, values_at
from aero.result.likeness import airfoil_traits
from aero.rotor.kinds import Rotor
from aero.section.tables import USUAL_THICKNESS
from aero.solver import Distribution, Model

STEPS = {"drag": -1.0, "stall": -0.1, "reynolds": 0.4, "force": 0.1}
"""By which error bars probe these parameters. They are the same for all rotors, which so share
the perturbed polars. Stall comes earlier and the Reynolds number rises: whichever side of laminar
stall a point lies on, one of the two leads across."""

_REYNOLDS_WITH_STALL = 2.5  # what delays stall also acts as a higher Reynolds number
_DEEP_STALL = 0.5  # the share of the stretch by which lift changes in deep stall
_STRETCH_FADES = 25.0, 70.0  # degrees of incidence
_MOST_STRETCH = 0.35  # beyond it, angles would change their order
_MOST_MEMBERS = 10_000
_BY_PARAMETER = np.eye(len(PARAMETERS))[MOVES]
FORCES = ("normal", "moment", "rotor_thrust", "rotor_lateral_force", "root_moment")
"""The loads that the parameter "force" scales."""


@dataclass(frozen=True)
class Perturbed(Model):
    """Another model, solved with changed polars, pitch, Reynolds number and loads.

    `aero.ensemble` makes these. They use the base model's public methods alone.

    Args:
        base: The model that does the work.
        prior: The distribution of its errors. By default the one fitted for the rotor's kind.
        evidence: The measurements of a calibration.
        member: Which draw from the distribution this is. None takes the likeliest values.
        probe: A parameter, and by how many steps it is moved further.
    """

    base: Model
    prior: Prior | None = field(default=None, kw_only=True, repr=False)
    evidence: Evidence | None = field(default=None, kw_only=True)
    member: Member | None = field(default=None, kw_only=True)
    probe: tuple[str, float] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        for name in ("accepts", "costly", "represents"):
            object.__setattr__(self, name, getattr(self.base, name))

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the base model's corrections that are on."""
        return getattr(self.base, "corrections", ())

    def prior_for(self, rotor: Rotor) -> Prior:
        """The distribution of the errors before any calibration."""
        return self.prior or fitted(rotor.kind)

    def as_built(self, rotor: Rotor, points: Records) -> tuple[Rotor, Records]:
        """The rotor and the points that the errors are measured from."""
        return rotor, points

    def inputs(self, rotor: Rotor, points: Records) -> tuple[Rotor, Records]:
        """The rotor and the points as the base model receives them."""
        return _Change(self, *self.as_built(rotor, points)).inputs()

    def solve(self, rotor: Rotor, points: Records) -> Records:
        change = _Change(self, *self.as_built(rotor, points))
        outcomes = self.base.solve(*change.inputs())
        change.adjust(outcomes)
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        change = _Change(self, *self.as_built(rotor, point.reshape(1)))
        solved = self.base.distribute(*change.inputs())
        outcome = np.array(solved.outcome).reshape(1)
        cq, force = (np.ravel(each)[0] for each in change.adjust(outcome))
        added = cq * 0.5 * point["wind_speed"].item() ** 2 * rotor.area * rotor.radius
        factors = dict.fromkeys(FORCES, force) | {"re": np.ravel(change.viscosity_factor)[0]}
        sections, totals = (
            {name: values * factors.get(name, 1.0) for name, values in group.items()}
            for group in (solved.sections, solved.rotor)
        )
        # The added torque is spread over the blade in proportion to the size of its own.
        torque = sections.get("torque", 0 * solved.length)
        gross = rotor.blades * np.mean(abs(torque) @ solved.length)
        for name in sections.keys() & {"torque", "tangential"} if gross else ():
            sections[name] = sections[name] + abs(sections[name]) * (added / gross)
        totals["rotor_torque"] = totals["rotor_torque"] + added
        return solved._replace(outcome=outcome, sections=sections, rotor=totals)

    def left_out(self, rotor: Rotor) -> list[str]:
        return self.base.left_out(rotor)

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        drawn = ["This is one draw of an ensemble, not the best prediction."] if self.member else []
        return (*drawn, *self.base.notes(rotor))


def perturbed(model: Model) -> Perturbed:
    """`model` with the means to move its parameters. It gives the same results."""
    return model if isinstance(model, Perturbed) else Perturbed(model)


def probing(model: Perturbed, parameter: str, steps: float) -> Perturbed:
    """`model` with one parameter moved. A copy spares the checks, which outlast a BEM solve."""
    probe = object.__new__(type(model))
    vars(probe).update(vars(model), probe=(parameter, steps))
    return probe


def step_of(parameter: str, prior: Prior, rotor: Rotor, sizes: Any = None) -> Any:
    """By how much a probe moves a parameter. Only the torque's needs the causes' `sizes`."""
    if parameter == "torque":
        return np.sqrt(sizes**2 @ _BY_PARAMETER[:, PARAMETERS.index("torque")]) + 1e-12
    return STEPS.get(parameter) or prior.incidence(rotor)


class _Change:
    """What one model does to one batch of points, before the solve and after it."""

    def __init__(self, model: Perturbed, rotor: Rotor, points: Records) -> None:
        self.model, self.rotor, self.points = model, rotor, points
        self.prior = model.prior_for(rotor)
        self.probed, self.steps = model.probe or ("", 0.0)
        self.drawn = len(points) and (model.evidence is not None or model.member is not None)
        self.values: dict[str, Any] = dict.fromkeys(PARAMETERS, 0.0)
        if self.drawn or self.probed == "torque":
            self.place = self.prior.place(rotor, points)
        if self.drawn:
            self.causes = values_at(self.place.traits, model.evidence, model.member)
            self.values = self._parameters(self._sizes(np.zeros(len(points))))
            self.values |= {n: round(float(self.values[n][0]), 4) for n in ("drag", "stall")}
        if self.probed not in ("", "torque"):
            self.values[self.probed] += self.steps * step_of(self.probed, self.prior, rotor)
        log_reynolds = self.values["reynolds"] + _REYNOLDS_WITH_STALL * self.values["stall"]
        self.viscosity_factor = np.exp(-log_reynolds)

    def inputs(self) -> tuple[Rotor, Records]:
        points = self.points.copy()
        points["viscosity"] *= self.viscosity_factor
        if "pitch" in self.model.accepts:
            points["pitch"] += self.values["incidence"]
        drag, stall = self.values["drag"], self.values["stall"]
        return (_with_polars(self.rotor, drag, stall) if drag or stall else self.rotor), points

    def adjust(self, outcomes: Records) -> tuple[Any, Any]:
        """Changes `outcomes` in place. Gives the added CQ, and the factor on the other forces."""
        added, force = 0.0, np.exp(self.values["force"])
        if self.drawn or self.probed in ("torque", "force"):
            sizes = self._sizes(outcomes["cq"]) if self.drawn or self.probed == "torque" else None
            if self.drawn:
                added = self._parameters(sizes)["torque"]
            if self.probed == "torque":
                added = added + self.steps * step_of("torque", self.prior, self.rotor, sizes)
            outcomes["cq"] += added
            outcomes["ct"] *= force
            outcomes["cy"] *= force
        return added, force

    def _sizes(self, cq: Floats) -> Floats:
        return self.prior.sizes_at(self.rotor, self.model.base, self.points, self.place.novelty, cq)

    def _parameters(self, sizes: Any) -> dict[str, Any]:
        """(E1) Each parameter is the sum of its causes."""
        moved = sizes * self.causes
        return {name: moved[:, i == MOVES].sum(axis=1) for i, name in enumerate(PARAMETERS)}


@lru_cache(maxsize=64)
def _with_polars(rotor: Any, drag: float, stall: float) -> Any:
    airfoils = tuple(perturbed_polar(polar, drag, stall) for polar in rotor.blade.airfoil)
    changes: dict[str, Any] = {"blade": replace(rotor.blade, airfoil=airfoils)}
    if rotor.kind == "vawt":
        changes["struts"] = [
            replace(strut, airfoil=perturbed_polar(strut.airfoil, drag, stall))
            for strut in rotor.struts
        ]
    return replace(rotor, **changes)


@lru_cache(maxsize=128)
def perturbed_polar(polar: Polar, drag: float, stall: float) -> Polar:
    """`drag` and `stall` are as in `PARAMETERS`. Stall moves along the line of attached lift."""
    scatter = section_scatter(polar.re, polar.thickness or USUAL_THICKNESS).drag
    added = np.expm1(drag * scatter)[:, None] * polar.cd.min(axis=-1, keepdims=True)
    stretch = math.expm1(min(max(stall, -_MOST_STRETCH), _MOST_STRETCH))
    incidence = polar.alpha - math.degrees(airfoil_traits(polar)[1])
    start, end = _STRETCH_FADES
    deep = smoothstep((abs(incidence) - start) / (end - start))
    alpha = polar.alpha + stretch * incidence * (1 - deep)
    cl = polar.cl * (1 + stretch * (1 - (1 - _DEEP_STALL) * deep))
    back = polar.return_sweep and perturbed_polar(polar.return_sweep, drag, stall)
    return replace(polar, alpha=alpha, cl=cl, cd=polar.cd + added, origin={}, return_sweep=back)


def ensemble(
    rotor: Rotor, members: int = 32, seed: int = 0, *, model: Model | None = None
) -> list[Model]:
    """Plausible models: draws from the distribution of the model's errors.

    Each has its own section drag, stall, transition, blade angle and induction. The spread of any
    quantity over them is its error. A draw serves for any rotor of that kind, and errs alike on
    similar ones, so the spread of a difference between two designs is the error of that
    difference. docs/theory/error-bars.md gives the distribution.

    Args:
        rotor: From `aero.load_rotor`. Its kind chooses the distribution.
        members: How many models. They come in pairs of opposite errors, so take an even number.
        seed: The same seed gives the same models.
        model: The model to draw around, as in `aero.performance`. The draws of a calibrated model
            agree with its measurements.

    Returns:
        A list of models, each to give as `model=`.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> models = aero.ensemble(rotor, members=4)
        >>> len({aero.performance(rotor, 9, tsr=4, model=model).thrust for model in models})
        4
    """
    for name, value, least, most in (
        ("members", members, 1, _MOST_MEMBERS),
        ("seed", seed, 0, 2**63),
    ):
        if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value <= most:
            raise InputError(
                f"{name} must be a whole number from {least} to {most:,}, not {value!r:.40}."
            )
    centre = perturbed(make_case(rotor, model, wind_speed=1.0, tsr=1.0).model)
    if centre.member is not None:
        raise InputError("model is a draw already. Give the model that it was drawn around.")
    return [replace(centre, member=Member(n, int(members), int(seed))) for n in range(members)]
