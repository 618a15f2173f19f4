"""The lifting-line model: its options and its limits."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from aero.core.arrays import Records, number, within
from aero.core.errors import InputError
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.stall_models import StallChoice
from aero.solver import Model
from aero.solver.preparation import check_conditions, check_count
from aero.solver.validity import shape_notes
from aero.vortex.body import Body
from aero.vortex.flow import Inflow
from aero.vortex.line.flow import LineFlow, least_drift
from aero.vortex.line.lattice import COARSEST, most_rows
from aero.vortex.model import VortexModel
from aero.vortex.rotors import Layout, body_of, node_count
from aero.vortex.section import Settings
from aero.vortex.steady import steps_at

MOST_MEMORY = 2e9
"""Bytes for one point, beyond which its resolution is refused."""
_BYTES_A_WAKE_NODE = 600  # with its segments, and the copies that a step makes
_BYTES_A_STEP_NODE = 4000  # a revolution's poses, and the sections of those that are averaged


@dataclass(frozen=True, kw_only=True)
class LiftingLine(VortexModel):
    """A three-dimensional lifting line with a free vortex wake, for rotors of both kinds.

    Blades, struts and shaft are marched through time until the mean loads have settled. The wake
    that they shed gives the induction, so that tips, helix, curved blades, yaw and tilt need no
    correction. A point takes a few seconds. docs/theory/lifting-line.md gives the equations.

    Args:
        dynamic_stall: As for `aero.DMST`.
        flow_curvature: With it come the effects of pitch rate, mount point and pitching moment.
        drag_wake: Drag slows the flow, as lift does.
        wake_encounters: The turbulence that the blades add to the wind's: that of `aero.DMST` or
            of `aero.BEM`.
        struts: The struts of a vertical-axis rotor, which may lift as well as drag.
        junctions: The drag where they meet the blades.
        shaft: The shaft of a vertical-axis rotor, and its wake.
        tip_drag: The drag of square tips and of end plates.
        stall_delay: Rotation delays the stall of a horizontal-axis blade, as in `aero.BEM`.
        steps: Time steps in a revolution, a multiple of 4. Below λ 1.5 each is divided further.
        elements: Along a blade, a multiple of 4.
        wake_length: Of the free wake behind the rotor, in diameters. A fixed tail continues it.
        core: The radius of the vortices that a blade has left behind, in chords.
        tolerance: On the drift and the scatter of CP while it is averaged. CT is allowed twice as
            much, and a flow that stays unsteady four times both. A point that fails is NaN and
            flagged.

    References:
        Prandtl's lifting line, with the vortex kernel of Winckelmans and Leonard (1993), Journal
        of Computational Physics 109, 247.

    Example:
        >>> coarse = aero.LiftingLine(steps=24, elements=8)
        >>> bool(aero.performance(aero.load_rotor("delft-h"), 9.3, 4, model=coarse).converged)
        True
    """

    dynamic_stall: StallChoice = True
    flow_curvature: bool = True
    drag_wake: bool = True
    wake_encounters: bool = True
    struts: bool = True
    junctions: bool = True
    shaft: bool = True
    tip_drag: bool = True
    stall_delay: bool = True
    steps: int = 40
    elements: int = 16
    wake_length: float = 5.0
    core: float = 0.5
    tolerance: float = 0.002

    accepts: ClassVar[dict[str, float]] = {**Model.accepts, "yaw": 180.0, "tilt": 60.0}
    represents: ClassVar[tuple[str, ...]] = ("tip", "prebend", "sweep")
    costly: ClassVar[bool] = True
    _switches = ("flow_curvature", "drag_wake", "wake_encounters", *Layout._fields[2:])
    _fewest_revolutions = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("steps", self.steps, 12, 720, COARSEST)
        check_count("elements", self.elements, 4, 200, COARSEST)
        within("wake_length", number("wake_length", self.wake_length), 1.0, 100.0)
        within("core", number("core", self.core), 0.05, 2.0)

    def notes(self, rotor: Rotor) -> tuple[str, ...]:
        """What sets the rotor's shape apart from the measured ones."""
        return shape_notes(rotor)

    @property
    def _layout(self) -> Layout:
        parts = (bool(getattr(self, name)) for name in Layout._fields[2:])
        return Layout(int(self.elements), float(self.core), *parts)

    def _check(self, rotor: Rotor, points: Records) -> None:
        check_conditions(rotor, points)
        depth = 2.0
        if isinstance(rotor, VerticalRotor):
            depth += rotor.height / rotor.radius * math.sin(abs(points["tilt"]).max(initial=0.0))
        rows = most_rows(depth, 2 * self.wake_length, least_drift(2 * math.pi / self.steps))
        steps = steps_at(self.steps, points["tsr"].min(initial=math.inf))
        each_node = rows * _BYTES_A_WAKE_NODE + steps * _BYTES_A_STEP_NODE
        if (memory := node_count(rotor, self._layout) * each_node) > MOST_MEMORY:
            raise InputError(
                f"The wake of {rotor.name} could take {memory / 1e9:.1f} GB at this resolution, "
                f"and the limit is {MOST_MEMORY / 1e9:g} GB. Lower steps, elements or wake_length."
            )

    def _body(self, rotor: Rotor, point: Any) -> Body:
        return body_of(rotor, self._layout, point)

    def _flow(self, body: Body, settings: Settings, inflow: Inflow, azimuth: float) -> LineFlow:
        return LineFlow(body, settings, 2.0 * self.wake_length, inflow, azimuth)
