"""The plane free-vortex model: its options, and what two dimensions leave out of a rotor."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from aero.core.arrays import Records
from aero.core.errors import InputError
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.stall_models import StallChoice
from aero.solver.preparation import check_count, check_switch, vertical
from aero.solver.validity import shape_notes
from aero.vortex.body import Body
from aero.vortex.flow import Inflow
from aero.vortex.model import VortexModel
from aero.vortex.plane.flow import PlaneFlow
from aero.vortex.rotors import plane_body
from aero.vortex.section import Settings

USE_THE_LINE = "Use model=aero.LiftingLine(), or --model lifting-line."
_STRAIGHT_RADIUS = 0.02  # of the largest
_STRAIGHT_HELIX = 2.0  # degrees
_FEWEST_REVOLUTIONS = 4


@dataclass(frozen=True, kw_only=True)
class FreeVortex(VortexModel):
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

    References:
        The unsteady thin airfoil of von Kármán and Sears (1938), Journal of the Aeronautical
        Sciences 5, 379. Vortices merge as in Spalart (1988), NASA TM 100068.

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

    _switches = ("flow_curvature", "drag_wake", "shaft", "wake_encounters")

    def __post_init__(self) -> None:
        super().__post_init__()
        check_switch("planar", self.planar)
        if not self.planar:
            raise InputError("FreeVortex is always planar. For tips and struts use aero.DMST().")
        check_count("steps", self.steps, 24, 1440)
        check_count("revolutions", self.revolutions, 1, 1000)

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """What the model leaves out of this rotor."""
        if not isinstance(rotor, VerticalRotor):
            return ()
        return _planar_note(rotor), *shape_notes(rotor, planar=True)

    @property
    def _fewest_revolutions(self) -> int:
        return max(int(self.revolutions), _FEWEST_REVOLUTIONS)

    def _check(self, rotor: Rotor, points: Records) -> None:
        if isinstance(rotor, VerticalRotor) and np.count_nonzero(points["shear"]):
            raise InputError(f"FreeVortex is two-dimensional and has no shear. {USE_THE_LINE}")
        if not is_straight(vertical(rotor, points, "FreeVortex")):
            raise InputError(
                "FreeVortex is two-dimensional, and no one plane stands for the curved, inclined "
                f"or helical blades of {rotor.name}. {USE_THE_LINE}"
            )

    def _body(self, rotor: Any, point: Any) -> Body:
        return plane_body(rotor, float(point["pitch"]), bool(self.shaft))

    def _flow(self, body: Body, settings: Settings, inflow: Inflow, azimuth: float) -> PlaneFlow:
        return PlaneFlow(body, settings, inflow)


def is_straight(rotor: VerticalRotor) -> bool:
    upright = np.ptp(rotor.blade.radius) <= _STRAIGHT_RADIUS * rotor.radius
    return bool(upright and np.ptp(rotor.blade.helix) <= _STRAIGHT_HELIX)


def _planar_note(rotor: VerticalRotor) -> str:
    blade = rotor.blade
    varies = any(np.ptp(values) > 0 for values in (blade.chord, blade.pitch, blade.mount))
    missing = ["tip losses"]
    missing += ["struts"] if rotor.struts else []
    missing += ["changes of section along the blade"] if varies or len({*blade.airfoil}) > 1 else []
    listed = " or ".join(filter(None, (", ".join(missing[:-1]), missing[-1])))
    return (
        f"Two-dimensional: the mid-plane alone is solved, without {listed}. "
        "Expect less power and torque of the real rotor."
    )
