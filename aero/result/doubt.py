"""The joint distribution of a model's errors, before and after measurements.

A model has a few physical `PARAMETERS` that may be off. Each of the independent `CAUSES` moves one
of them by its size times a standard normal number, of which two designs share more the more alike
they are. docs/theory/error-bars.md has the equations.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import yaml

from aero.core.arrays import Floats, Records
from aero.core.files import bundled
from aero.result.case import default_model
from aero.result.likeness import SCOPES, TRAITS, Place, blade_of, likeness, place_of
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver import Model

PARAMETERS = ("drag", "stall", "reynolds", "incidence", "torque", "force")
"""The least drag, in scatters of measured sections; the logarithms of the stretch of the lift
curve and of the effective Reynolds number; radians of pitch; an added CQ; and the logarithm of a
factor on the other forces."""


class Cause(NamedTuple):
    """One independent source of error."""

    parameter: str
    shared: float
    """The share of its variance that all designs have in common."""
    scope: str
    """What the rest changes with, one of `SCOPES`."""
    words: str


CAUSES = {
    "drag": Cause("drag", 0.5, "airfoil", "the sections' drag"),
    "stall": Cause("stall", 0.5, "airfoil", "the sections' stall"),
    "transition": Cause("reynolds", 0.5, "design", "laminar separation and transition"),
    "turbulence": Cause("reynolds", 1.0, "design", "the turbulence, which is not given"),
    "incidence": Cause("incidence", 0.5, "airfoil", "the blades' effective angle"),
    "curvature": Cause("incidence", 0.5, "design", "flow curvature"),
    "mount": Cause("incidence", 1.0, "design", "the mount point, which is not given"),
    "induction": Cause("torque", 0.5, "design", "the induction"),
    "wide_drag": Cause("torque", 0.5, "design", "the losses of wide blades"),
    "wide_shape": Cause("torque", 0.0, "point", "the unsteady flow round wide blades"),
    "wide_pitch": Cause("torque", 0.5, "design", "pitch on wide blades"),
    "struts": Cause("torque", 0.5, "point", "the struts, which are not given"),
    "shape": Cause("torque", 0.0, "point", "the shape of the CP curve"),
    "novelty": Cause("torque", 0.0, "novelty", "a design unlike any measured one"),
    "omissions": Cause("torque", 0.5, "point", "the corrections that the model leaves out"),
    "thrust": Cause("force", 0.5, "design", "the thrust's momentum balance"),
}
MOVES = np.array([PARAMETERS.index(cause.parameter) for cause in CAUSES.values()])
"""For each cause, the index of its parameter."""

_SHARED = np.array([cause.shared for cause in CAUSES.values()])
_OF_SCOPE = {s: np.array([cause.scope == s for cause in CAUSES.values()]) for s in SCOPES}
_STATED_TI = 0.001  # less than any real wind has
_SMALL_CP = 0.2  # errors that grow with CP do not fall below those at this CP
_EXCHANGED = 0.5  # of the effect of switching a correction off, for taking another in its place
_WAVES = 32  # that make up a draw's random function of the traits
_MOST_PAIRS = 2_000_000  # of points and measurements at once, which bounds the memory


@dataclass(frozen=True, eq=False)
class Prior:
    """The distribution for one rotor kind, as validation/fit_error_bars.py finds it."""

    sizes: Mapping[str, float]
    """Of each cause, before it is scaled to a rotor and a point."""
    measured: Mapping[str, list[float]]
    """The least and the greatest of the traits that make a design novel, in steps."""
    omitted: Mapping[str, float]
    """The relative change of CP that switching off each correction makes."""
    unlearnt: float = 0.0
    """The share of an error that a calibration leaves, however well it fits its own points."""

    @cached_property
    def vector(self) -> Floats:
        return np.array([self.sizes.get(name, 0.0) for name in CAUSES])

    @cached_property
    def ranges(self) -> Floats:
        return np.array([self.measured.get(name, [-math.inf, math.inf]) for name in TRAITS]).T

    def place(self, rotor: Rotor, points: Records) -> Place:
        return place_of(rotor, points, *self.ranges)

    def sizes_at(
        self, rotor: Rotor, model: Model, points: Records, novelty: Floats, cq: Floats
    ) -> Floats:
        """(E2) One deviation of each cause, in its parameter's unit, indexed [point, cause]."""
        blade, tsr = blade_of(rotor), points["tsr"]
        typical = typical_cq(cq, tsr)
        pitch = np.sin(blade.traits[TRAITS.index("pitch")] + points["pitch"])
        scales = {
            "turbulence": 1 / (1 + (points["ti"] / _STATED_TI) ** 2),
            "curvature": blade.width,
            "mount": blade.width * blade.lacks_mount,
            "induction": abs(cq),
            "wide_drag": blade.width**2 * blade.drag_moment * tsr * tsr,
            "wide_shape": blade.width**2 * typical,
            "wide_pitch": blade.width**2 * pitch * typical,
            "struts": blade.lacks_struts * blade.width * typical,
            "shape": typical,
            "novelty": typical * novelty,
            "omissions": typical * self._omissions(rotor, model, points),
        }
        sizes = np.empty((len(CAUSES), len(points)))
        for row, name in enumerate(CAUSES):
            sizes[row] = scales.get(name, 1.0)
        return sizes.T * self.vector

    def incidence(self, rotor: Rotor) -> float:
        """One deviation of that parameter, which is the same at all points."""
        blade, size = blade_of(rotor), self.sizes.get
        of_width = math.hypot(size("curvature", 0.0), size("mount", 0.0) * blade.lacks_mount)
        return math.hypot(size("incidence", 0.0), blade.width * of_width)

    def _omissions(self, rotor: Rotor, model: Model, points: Records) -> Any:
        """A model that has none of the default's settings counts as departing in all of them."""
        default = default_model(rotor.kind)
        while hasattr(model, "base"):  # a draw that is being calibrated
            model = model.base
        if model is default:
            return 0.0
        shared = [name for name in self.omitted if hasattr(model, name) and hasattr(default, name)]
        changed = {name for name in shared if getattr(model, name) != getattr(default, name)}
        changed = changed if shared else {*self.omitted}
        if isinstance(rotor, VerticalRotor):
            changed -= set() if rotor.struts else {"struts", "junctions"}
            changed -= set() if rotor.shaft_diameter else {"shaft"}
        exchanged = {n for n in shared if getattr(model, n) and getattr(default, n)}
        acts = dict.fromkeys(exchanged, _EXCHANGED**2) | {"blockage": points["blockage"] > 0}
        return np.sqrt(sum(acts.get(n, 1) * self.omitted[n] ** 2 for n in sorted(changed)))


def typical_cq(cq: Floats, tsr: Floats) -> Floats:
    """The size of CQ, kept from vanishing where a turning rotor gives no power."""
    return np.asarray(np.hypot(cq, _SMALL_CP * tsr / (1 + tsr * tsr)))


@cache
def fitted(kind: str) -> Prior:
    """For "vawt" or "hawt"."""
    path = bundled("validation") / "fitted" / "error_bars.yaml"
    return Prior(**yaml.safe_load(path.read_bytes())[kind])


class Effects(NamedTuple):
    """What the causes do to some quantities, to first order. Each has a row."""

    traits: Floats
    """Of the design and point that the quantity belongs to."""
    changes: Floats
    """For one deviation of each cause, indexed [quantity, cause]."""


def covariance(one: Effects, other: Effects) -> Floats:
    """(E3) Before any measurement, indexed [one, other]."""
    total = (one.changes * _SHARED) @ other.changes.T
    for scope, chosen in _OF_SCOPE.items():
        own = (one.changes * (1 - _SHARED))[:, chosen] @ other.changes[:, chosen].T
        total += own * likeness(one.traits, other.traits, scope)
    return np.asarray(total)


def _carried(traits: Floats, sources: Floats, weights: Floats) -> Floats:
    """Each cause's correlation with `sources` times its `weights`, indexed [point, cause]."""
    values = np.empty((len(traits), len(CAUSES)))
    for part in _parts(len(traits), len(sources)):
        for scope, chosen in _OF_SCOPE.items():
            alike = likeness(traits[part], sources, scope)
            values[part, chosen] = np.einsum("ij,jc->ic", alike, weights[:, chosen])
    return np.asarray(_SHARED * weights.sum(axis=0) + (1 - _SHARED) * values)


def _parts(count: int, others: int) -> list[slice]:
    size = max(_MOST_PAIRS // others, 1)
    return [slice(start, start + size) for start in range(0, count, size)]


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """Measurements of CP, as far as they bear on the causes (E7). Each has a row."""

    traits: Floats
    changes: Floats
    """As in `Effects`."""
    weights: Floats
    """Which carry the likeliest value of each cause to other points, indexed like `changes`."""
    scatter: Floats
    """One deviation of each measurement's own error."""
    scale_error: Floats
    """The same of an error that all have in common, such as an unknown efficiency."""
    unlearnt: float
    """As in `Prior`."""

    def __repr__(self) -> str:
        return f"Evidence({len(self.traits)} points)"

    @property
    def effects(self) -> Effects:
        return Effects(self.traits, self.changes)

    @cached_property
    def noise(self) -> Floats:
        return np.diag(self.scatter**2) + np.outer(self.scale_error, self.scale_error)

    @cached_property
    def precision(self) -> Floats:
        return np.asarray(np.linalg.inv(covariance(self.effects, self.effects) + self.noise))


def variances(effects: Effects, evidence: Evidence | None) -> Floats:
    """Of each quantity alone."""
    total = (effects.changes**2).sum(axis=1)
    if evidence is not None:
        for part in _parts(len(total), len(evidence.traits)):
            linked = covariance(Effects(*(each[part] for each in effects)), evidence.effects)
            learnt = (linked @ evidence.precision * linked).sum(axis=1)
            total[part] -= (1 - evidence.unlearnt**2) * learnt
    return np.asarray(np.maximum(total, 0))


def variance_by_cause(effects: Effects, evidence: Evidence | None) -> dict[str, float]:
    """The parts of the variance of the quantities' sum. With evidence, one is "measurements"."""
    traits, changes = effects
    measurements = {}
    if evidence is not None:
        gain = evidence.precision @ covariance(evidence.effects, effects).sum(axis=1)
        gain *= 1 - evidence.unlearnt
        traits = np.vstack([traits, evidence.traits])
        changes = np.vstack([changes, -gain[:, None] * evidence.changes])
        measurements["measurements"] = float(gain @ evidence.noise @ gain)
    parts = np.maximum((changes * _carried(traits, traits, changes)).sum(axis=0), 0)
    return dict(zip(CAUSES, parts.tolist(), strict=True)) | measurements


class Member(NamedTuple):
    """Which draw of which ensemble."""

    number: int
    members: int
    seed: int


def values_at(traits: Floats, evidence: Evidence | None, member: Member | None) -> Floats:
    """Each cause in deviations, indexed [point, cause]: a member's, or else the likeliest."""
    values = np.zeros((len(traits), len(CAUSES))) if member is None else _drawn(traits, member)
    if evidence is not None:
        weights = evidence.weights if member is None else _weights_of(member, evidence)
        values += _carried(traits, evidence.traits, weights)
    return values


@lru_cache(maxsize=256)
def _weights_of(member: Member, evidence: Evidence) -> Floats:
    """Matheron's rule: a draw from before the measurements, less what they would find of it."""
    random = np.random.default_rng([member.seed, member.number // 2, 2])
    scale, *own = (-1) ** member.number * random.standard_normal(1 + len(evidence.traits))
    seen = (evidence.changes * _drawn(evidence.traits, member)).sum(axis=1)
    seen += evidence.scatter * own + evidence.scale_error * scale
    gain = (1 - evidence.unlearnt) * evidence.precision @ seen
    return np.asarray(evidence.weights - gain[:, None] * evidence.changes)


def _drawn(traits: Floats, member: Member) -> Floats:
    """Random Fourier features (Rahimi and Recht, 2007), whose correlation is the `likeness`."""
    common, waves, phases, heights = _random_numbers(member)
    own = np.zeros((len(traits), len(CAUSES)))
    for part in _parts(len(traits), _WAVES):
        for scope, chosen in _OF_SCOPE.items():
            own_traits = SCOPES[scope]
            angles = np.einsum("it,tw->iw", traits[part, own_traits], waves[own_traits]) + phases
            own[part, chosen] = np.einsum("iw,wc->ic", np.cos(angles), heights[:, chosen])
    return np.asarray(np.sqrt(_SHARED) * common + np.sqrt((1 - _SHARED) * 2 / _WAVES) * own)


@lru_cache(maxsize=256)
def _random_numbers(member: Member) -> tuple[Floats, ...]:
    """Members come in opposite pairs, so that few have the right mean."""
    pair, sign = member.number // 2, (-1) ** member.number
    random = np.random.default_rng([member.seed, pair, 1])
    waves = random.standard_normal((2 * len(TRAITS), _WAVES))
    phases = random.uniform(0, 2 * math.pi, _WAVES)
    heights = random.standard_normal((_WAVES, len(CAUSES)))
    return (
        sign * _common((member.members + 1) // 2, member.seed)[pair],
        waves,
        phases,
        sign * heights,
    )


@lru_cache(maxsize=8)
def _common(pairs: int, seed: int) -> Floats:
    """The shared parts, with exactly their variance, and uncorrelated if there are enough."""
    normal = np.random.default_rng([seed, 0, 0]).standard_normal((pairs, len(CAUSES)))
    left, _, right = np.linalg.svd(normal, full_matrices=False)
    even = left @ right
    return np.asarray(even / np.sqrt((even**2).mean(axis=0)))
