"""The plane free-vortex model: its options, and what two dimensions leave out of a rotor."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from aero.core.arrays import Records, within
from aero.core.errors import InputError
from aero.core.jit import in_chunks
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.stall_models import StallChoice, stall_model, stall_settings
from aero.solver import OUTCOME, Distribution, Flag, Model
from aero.solver.blade import WAKE_TURBULENCE
from aero.solver.preparation import vertical
from aero.solver.validity import flags_of_run, shape_notes
from aero.vortex.plane.blade import Setup
from aero.vortex.plane.marching import Flow
from aero.vortex.plane.steady import HIGH_THRUST, Plane, Revolution, SteadyRun, distribution_of

_CORRECTIONS = ("dynamic_stall", "flow_curvature", "drag_wake", "shaft", "wake_encounters")
_COUNTS = {"steps": (24, 1440), "revolutions": (1, 1000)}
_CORE_IN_CHORDS = 0.5
_LEAST_CORE = 0.08  # in radii: half the spacing of the vortices at 36 steps a revolution

_STRAIGHT_RADIUS = 0.02  # of the largest
_STRAIGHT_HELIX = 2.0  # degrees


class Solved(NamedTuple):
    """One operating point. Where it failed, `revolutions` only gives the arrays' shapes."""

    run: SteadyRun
    revolutions: list[Revolution]
    outcome: Any


@dataclass(frozen=True, kw_only=True)
class FreeVortex(Model):
    """A two-dimensional, time-marching free wake for a vertical-axis rotor with straight blades.

    It solves the mid-plane without tips or struts, as `DMST(planar=True)` does, but takes the
    induction from the shed vortices. docs/theory/free-vortex.md gives the equations.

    Args:
        dynamic_stall: True, False, "gormont-berg", or any `aero.StallModel`.
        flow_curvature: The turning of the blade on its circle. With it come the effects of pitch
            rate, mount point and pitching moment.
        drag_wake: The blades' drag slows the flow, as their lift does.
        shaft: The shaft's drag and wake.
        wake_encounters: The turbulence that a blade meets in the wakes of the others.
        planar: Always True: the model has no other form.
        steps: Time steps a revolution. Below a tip-speed ratio of 1.5 each is divided further.
        revolutions: The fewest to average over, once the wake has formed. More follow until the
            result has settled.
        tolerance: On the drift and the scatter of CP while it is averaged. CT is allowed twice
            as much.

    Example:
        >>> rotor = aero.load_rotor("delft-h")
        >>> result = aero.performance(rotor, 9.3, tsr=4, model=aero.FreeVortex())
    """

    dynamic_stall: StallChoice = True
    flow_curvature: bool = True
    drag_wake: bool = True
    shaft: bool = True
    planar: bool = True
    steps: int = 72
    revolutions: int = 4
    tolerance: float = 0.003
    wake_encounters: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "dynamic_stall", stall_model(self.dynamic_stall))
        for name in ("planar", *_CORRECTIONS[1:]):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} must be True or False, not {getattr(self, name)!r}.")
        if not self.planar:
            raise InputError("FreeVortex is always planar. For tips and struts use aero.DMST().")
        for name, (least, most) in _COUNTS.items():
            count = getattr(self, name)
            if not isinstance(count, Integral) or not least <= int(count) <= most:
                raise InputError(
                    f"{name} must be a whole number from {least} to {most}, not {count!r}."
                )
        within("tolerance", self.tolerance, 1e-6, 0.1)

    @property
    def corrections(self) -> tuple[str, ...]:
        """The names of the corrections that are on."""
        return tuple(name for name in _CORRECTIONS if getattr(self, name))

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """What the model leaves out of this rotor."""
        if not isinstance(rotor, VerticalRotor):
            return ()
        return *planar_notes(rotor), *shape_notes(rotor, planar=True)

    def solve(self, rotor: Rotor, points: Records) -> Records:
        checked, outcomes = straight(rotor, points), np.empty(points.size, OUTCOME)

        def work(part: slice) -> None:
            outcomes[part] = solve_point(self, checked, points[part.start]).outcome

        in_chunks(work, points.size, 1)
        return outcomes

    def distribute(self, rotor: Rotor, point: Records) -> Distribution:
        given = point.reshape(1)[0]
        run, revolutions, outcome = solve_point(self, straight(rotor, point), given)
        return distribution_of(run, revolutions, given["wind_speed"], outcome)


def start_flow(model: FreeVortex, rotor: VerticalRotor, point: Any) -> tuple[Plane, Flow]:
    """The undisturbed flow, in units of the wind of one `POINT` record."""
    plane = Plane(rotor, float(point["pitch"]))
    setup = Setup(
        chord=plane.chord,
        mount=plane.mount,
        core=max(_CORE_IN_CHORDS * plane.chord, _LEAST_CORE),
        shaft_diameter=float(rotor.shaft_diameter / plane.radius if model.shaft else 0.0),
        viscosity=float(point["viscosity"] / (point["wind_speed"] * plane.radius)),
        ti=float(point["ti"]),
        stall=stall_settings(model.dynamic_stall),
        flow_curvature=bool(model.flow_curvature),
        drag_wake=bool(model.drag_wake),
        wake_turbulence=WAKE_TURBULENCE if model.wake_encounters else 0.0,
    )
    return plane, Flow(plane.polar, setup, rotor.blades)


def solve_point(model: FreeVortex, rotor: VerticalRotor, point: Any) -> Solved:
    plane, flow = start_flow(model, rotor, point)
    scale = plane.radius / rotor.radius
    run = SteadyRun(plane, flow, float(point["tsr"]) * scale, float(point["blockage"]))
    settled = run.settle(int(model.steps), int(model.revolutions), float(model.tolerance))
    revolutions = settled or [run.revolve(int(model.steps))]
    cq, ct, cy = np.mean([each.means for each in revolutions], axis=0) * (1 if settled else np.nan)
    sections = np.array([each.sections for each in revolutions])
    flags = flags_of(rotor, plane, np.array([point]), sections, ct / run.wind**2)
    flags |= 0 if settled else Flag.NOT_CONVERGED.value
    return Solved(run, revolutions, np.array([(cq * scale, ct, cy, flags)], OUTCOME)[0])


def is_straight(rotor: VerticalRotor) -> bool:
    upright = np.ptp(rotor.blade.radius) <= _STRAIGHT_RADIUS * rotor.radius
    return bool(upright and np.ptp(rotor.blade.helix) <= _STRAIGHT_HELIX)


def in_uniform_wind(rotor: Rotor, points: Records) -> VerticalRotor:
    """`rotor`, once it is known to have a mid-plane that can be solved at these points."""
    if isinstance(rotor, VerticalRotor) and np.count_nonzero(points["shear"]):
        raise InputError(
            "FreeVortex is two-dimensional and has no shear. Leave shear at 0, or use aero.DMST()."
        )
    return vertical(rotor, points, "FreeVortex")


def straight(rotor: Rotor, points: Records) -> VerticalRotor:
    """The same, for results that let the mid-plane stand for the whole rotor."""
    checked = in_uniform_wind(rotor, points)
    if not is_straight(checked):
        raise InputError(
            f"FreeVortex is two-dimensional, and no one plane stands for the curved, inclined or "
            f"helical blades of {rotor.name}. Use aero.DMST()."
        )
    return checked


def planar_notes(rotor: VerticalRotor) -> tuple[str, ...]:
    blade = rotor.blade
    varies = any(np.ptp(values) > 0 for values in (blade.chord, blade.pitch, blade.mount))
    missing = ["tip losses"]
    missing += ["struts"] if rotor.struts else []
    missing += ["changes of section along the blade"] if varies or len({*blade.airfoil}) > 1 else []
    listed = " or ".join(filter(None, (", ".join(missing[:-1]), missing[-1])))
    return (
        f"Two-dimensional: the mid-plane alone is solved, without {listed}. "
        "Expect less power and torque of the real rotor.",
    )


def flags_of(
    rotor: VerticalRotor, plane: Plane, points: Records, sections: Records, open_thrust: float
) -> int:
    """For `POINT` records, and the sections that the blades went through there."""
    flags = flags_of_run(rotor, points, plane.elements, sections[..., None], planar=True)
    return int(flags | (Flag.HIGH_LOADING if open_thrust > HIGH_THRUST else 0))
