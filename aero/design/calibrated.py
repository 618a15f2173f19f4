"""A model that carries a calibration to any rotor, and the file that stores it."""

import json
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

import aero
from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records, frozen, number
from aero.core.errors import InputError
from aero.design.geometry import finished, pitched, with_blade
from aero.design.span import Span
from aero.io.text import read_text
from aero.result.doubt import CAUSES, Evidence, Prior
from aero.result.likeness import STEPS, TRAITS
from aero.result.perturbed import Perturbed
from aero.rotor.common import facing
from aero.rotor.kinds import Rotor
from aero.solver import Distribution, Model

FORMAT = 2
KIND = "rotor-aero calibration"
BOUNDS = {
    "roughness": (0.0, 1.0),
    "turbulence": (0.0, 0.3),
    "pitch": (-10.0, 10.0),
    "drag": (-0.004, 0.05),
    "efficiency": (0.2, 1.0),
}
# What the evidence's columns mean. A release that changes these must convert the stored files.
_ARRAYS = ("traits", "changes", "weights", "scatter", "scale_error")
_LAYOUT = {"causes": [*CAUSES], "steps": {name: round(step, 9) for name, step in STEPS.items()}}


@dataclass(frozen=True)
class Calibrated(Perturbed):
    """Another model, with what `aero.calibrate` found. Its CP is still that of the shaft.

    It has the arguments of `Perturbed` too, whose `evidence` corrects the model's own errors.

    Args:
        roughness: Of the blades, from 0 (clean) to 1 (soiled). None leaves them as they are.
        turbulence: The intensity that acts on the blades where `ti` is not given.
        pitch: Degrees added to the blades' pitch.
        drag: A drag coefficient added along the blades, for all that the rotor's file leaves out.
        efficiency: Of the drivetrain, where it was fitted. It is reported, and not applied.
        kind: Of the measured rotor, "vawt" or "hawt". The evidence holds for that kind alone.
    """

    roughness: float | None = None
    turbulence: float = 0.0
    pitch: float = 0.0
    drag: float = 0.0
    efficiency: float | None = None
    kind: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.base, Model) or isinstance(self.base, Calibrated):
            raise InputError("A calibration needs a plain model under it, such as aero.DMST().")
        for name, bounds in BOUNDS.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, number(name, getattr(self, name), *bounds))
        super().__post_init__()

    def apply(self, rotor: Rotor) -> Rotor:
        """`rotor` with the roughness and the pitch. One that has them already stays as it is."""
        return _applied(rotor, self.roughness, self.pitch)

    def as_built(self, rotor: Rotor, points: Records) -> tuple[Rotor, Records]:
        if self.kind not in (None, rotor.kind):
            raise InputError(
                f"This calibration is of a {self.kind}, and says nothing about {rotor.name}, "
                f"a {rotor.kind}. Leave it out."
            )
        turbulent = points.copy()
        turbulent["ti"] = np.where(points["ti"] > 0, points["ti"], self.turbulence)
        return self.apply(rotor), turbulent

    def solve(self, rotor: Rotor, points: Records) -> Records:
        outcomes = super().solve(rotor, points)
        outcomes["cq"] -= self._drag_torque(rotor, points)
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        solved = super().distribute(rotor, point)
        outcome, lost = np.array(solved.outcome), self._drag_torque(rotor, point).item()
        outcome["cq"] -= lost
        scale = 0.5 * point["wind_speed"].item() ** 2 * rotor.area * rotor.radius
        torque = {"rotor_torque": solved.rotor["rotor_torque"] - lost * scale}
        return solved._replace(outcome=outcome, rotor=solved.rotor | torque)

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        values = [f"{n} {v:.3g}" for n in BOUNDS if (v := getattr(self, n)) and n != "efficiency"]
        notes = [f"Calibrated: {', '.join(values)}."] if values else []
        if self.evidence is not None:
            count = len(self.evidence.traits)
            notes.append(
                f"The model and its error bars are conditioned on {count} measured points."
            )
        if self.roughness and not any(map(can_roughen, rotor.blade.airfoil)):
            notes.append("The calibrated roughness cannot act on polars from files.")
        if self.efficiency is not None:
            notes.append(
                f"CP and power are the shaft's. For electric power in a schedule or an energy "
                f"yield, give the calibrated efficiency: --efficiency {self.efficiency:.3g}."
            )
        return (*notes, *super().notes(self.apply(rotor)))

    def stored_evidence(self) -> dict[str, Any]:
        """What a file holds beside the parameters. `load_calibration` reads it."""
        if self.evidence is None or self.prior is None:
            return {}
        rows = {name: getattr(self.evidence, name).tolist() for name in _ARRAYS}
        return {
            "rotor_kind": self.kind,
            "prior": {part.name: getattr(self.prior, part.name) for part in fields(Prior)},
            "evidence": _LAYOUT | rows,
        }

    def _drag_torque(self, rotor: Rotor, points: Records) -> Floats:
        return self.drag * _drag_moment(rotor) * points["tsr"] ** 2


@lru_cache(maxsize=32)
def _applied(rotor: Rotor, roughness: float | None, pitch: float) -> Rotor:
    changes = [f"roughness {roughness:.4g}"] if roughness is not None else []
    changes += [f"pitch {pitch:+.4g}°"] if pitch else []
    mark = f"calibrated to {' and '.join(changes)}"
    if not changes or mark in rotor.assumed:
        return rotor
    changed = pitched(rotor, pitch)
    if roughness is not None:
        airfoils = [roughened(polar, roughness) for polar in rotor.blade.airfoil]
        changed = with_blade(changed, airfoil=airfoils)
    return replace(finished(changed), assumed=(*rotor.assumed, mark))


@lru_cache(maxsize=32)
def _drag_moment(rotor: Rotor) -> float:
    """CQ over cd·λ² for blades that turn in still air: B ∫ c r³ ds / (A R³)."""
    span = Span(rotor)
    moment = span.length * (span.chord @ span.radius**3)
    return float(rotor.blades * moment / (rotor.area * rotor.radius**3))


@lru_cache(maxsize=256)
def can_roughen(polar: Polar) -> bool:
    """Whether it was generated from a shape, and has not been altered since."""
    if "source" not in polar.origin:
        return False
    try:
        again = aero.load_polar(**polar.origin)
        aero.load_polar(**{**polar.origin, "roughness": 1.0})  # a polar file refuses this
    except InputError:
        return False
    upright = facing(polar, False)
    return np.array_equal(again.cl, upright.cl) and np.array_equal(again.cd, upright.cd)


def roughened(polar: Polar, roughness: float) -> Polar:
    if not can_roughen(polar):
        return polar
    return aero.load_polar(**{**polar.origin, "roughness": roughness})


def load_calibration(path: str | Path, model: Model | None = None) -> Calibrated:
    """A stored calibration, as a model for `aero.performance` and the studies.

    Args:
        path: From `Calibration.save` or `aero calibrate --output`.
        model: The model under it. By default that of the calibration, with its default settings.

    Example:
        >>> model = load_calibration("calibration.json")  # doctest: +SKIP
        >>> aero.performance(changed_rotor, 9, tsr=3, model=model)  # doctest: +SKIP
    """
    try:
        stored: Any = json.loads(read_text(path))
    except (json.JSONDecodeError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("kind") != KIND:
        raise InputError(f"{path} is not a calibration. `aero calibrate --output` writes one.")
    if stored.get("format") not in (1, FORMAT):
        raise InputError(f"{path} has a format that this version does not know. Upgrade it.")
    values, name = stored.get("parameters"), stored.get("model")
    if not isinstance(values, dict) or not values.keys() <= BOUNDS.keys():
        raise InputError(f"{path}: parameters may hold only {', '.join(BOUNDS)}.")
    if model is None and name not in ("DMST", "BEM", "FreeVortex", "LiftingLine"):
        raise InputError(f"{path} was made with the model {name!r:.40}. Give that as `model`.")
    if model is not None and type(model).__name__ != name:
        raise InputError(
            f"{path} calibrates the model {name}, not {type(model).__name__}. Its values make up "
            "for that model's errors too. Use that model, or calibrate again."
        )
    learnt = _read_evidence(path, stored) if "evidence" in stored else {}
    return Calibrated(model or getattr(aero, str(name))(), **values, **learnt)


def _read_evidence(path: str | Path, stored: dict[str, Any]) -> dict[str, Any]:
    """Format 1 has none: its parameters alone act, and its error bars are the uncalibrated ones."""
    try:
        prior, rows = Prior(**stored["prior"]), stored["evidence"]
        arrays: list[Any] = [frozen(rows[name]) for name in _ARRAYS]
        unlearnt = number("unlearnt", prior.unlearnt, 0, 1)
        evidence = Evidence(**dict(zip(_ARRAYS, arrays, strict=True)), unlearnt=unlearnt)
        count = len(evidence.scatter)
        shapes = [(count, 2 * len(TRAITS)), *[(count, len(CAUSES))] * 2, (count,), (count,)]
        sound = (
            all(rows[key] == value for key, value in _LAYOUT.items())
            and stored["rotor_kind"] in ("vawt", "hawt")
            and [array.shape for array in arrays] == shapes
            and all(
                np.isfinite(a).all()
                for a in (*arrays, prior.vector, frozen([*prior.omitted.values()]))
            )
            and prior.ranges.shape == (2, len(TRAITS))
            and (prior.ranges[0] <= prior.ranges[1]).all()
            and (evidence.scatter > 0).all()
        )
    except (KeyError, TypeError, ValueError, AttributeError):
        sound = False
    if not sound:
        raise InputError(f"{path} is damaged: its evidence cannot be read. Calibrate again.")
    return {"prior": prior, "evidence": evidence, "kind": stored["rotor_kind"]}
