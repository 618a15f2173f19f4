"""What every aerodynamic model takes and gives. `aero.result` builds on this alone."""

from abc import ABC, abstractmethod
from enum import IntFlag
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from aero.core.arrays import Floats, Records

if TYPE_CHECKING:
    from aero.rotor.kinds import Rotor

BETZ = 16 / 27
"""The highest power coefficient of any open rotor."""

OUTCOME = np.dtype(
    [
        ("cq", "f8"),  # torque over ½ρU²·rotor.area·rotor.radius, so CP = λ·CQ
        ("ct", "f8"),
        ("cy", "f8"),  # force across the wind, over ½ρU²·rotor.area
        ("flags", "i8"),
    ]
)


class Flag(IntFlag):
    """Why a point failed, or deserves less trust. Stored results hold these numbers."""

    NOT_CONVERGED = 1
    RE_OUTSIDE_POLAR = 2
    ALPHA_OUTSIDE_POLAR = 4
    HIGH_LOADING = 8
    SOLIDITY_NOT_VALIDATED = 16
    RE_NOT_VALIDATED = 32
    TI_NOT_VALIDATED = 64
    TSR_NOT_VALIDATED = 128
    BLOCKAGE_NOT_VALIDATED = 256
    YAW_NOT_VALIDATED = 512
    COMPRESSIBLE = 1024
    CAVITATION = 2048
    PITCH_NOT_VALIDATED = 4096
    SHAPE_NOT_VALIDATED = 8192
    SHEAR_NOT_VALIDATED = 16384
    NEAR_SURFACE = 32768


REASONS = {
    Flag.NOT_CONVERGED: "the solver did not converge",
    Flag.RE_OUTSIDE_POLAR: "Reynolds number outside the polar's range",
    Flag.ALPHA_OUTSIDE_POLAR: "angle of attack beyond the polar's data, in its 360° extension",
    Flag.HIGH_LOADING: "loading beyond momentum theory; an empirical law decides the result",
    Flag.SOLIDITY_NOT_VALIDATED: "solidity outside the validated range",
    Flag.RE_NOT_VALIDATED: "Reynolds number outside the validated range",
    Flag.TI_NOT_VALIDATED: "turbulence outside the validated range",
    Flag.TSR_NOT_VALIDATED: "tip-speed ratio outside the validated range",
    Flag.BLOCKAGE_NOT_VALIDATED: "blockage outside the validated range",
    Flag.YAW_NOT_VALIDATED: "yaw or tilt outside the validated range",
    Flag.COMPRESSIBLE: "blade speed above Mach 0.3 in air; compressibility is not modelled",
    Flag.CAVITATION: "the blade cavitates; the loss of lift and the added drag are not modelled",
    Flag.NEAR_SURFACE: "the rotor is close to the water's surface, which is not modelled",
    Flag.PITCH_NOT_VALIDATED: "blade pitch outside the validated range",
    Flag.SHAPE_NOT_VALIDATED: "the rotor's shape is unlike that of any measured rotor",
    Flag.SHEAR_NOT_VALIDATED: "wind shear outside the validated range",
}


class Distribution(NamedTuple):
    """One blade over one revolution at one operating point, for a fluid of density 1.

    Section arrays are indexed [azimuth, station]. Angles are radians, the rest is SI.
    """

    outcome: Records
    """One `OUTCOME` record, the same as `Model.solve` gives."""
    azimuth: Floats
    """Evenly spaced over a revolution and increasing; each section's own azimuth."""
    position: Floats
    """Height (vertical axis) or radius (horizontal axis) of each station."""
    length: Floats
    """The length of blade that each station stands for: loads·length sum to the blade's."""
    sections: dict[str, Floats]
    """Both kinds: induction, alpha, relative_speed, re, cl, cd, cm, and per metre of blade
    tangential, normal, moment (pitching) and torque (about the shaft).
    Vertical axis also: alpha_geometric, shed_vorticity. Horizontal also: tangential_induction."""
    rotor: dict[str, Floats]
    """Over the first blade's azimuth. Both kinds: rotor_torque (all blades, less all losses) and
    rotor_thrust. Vertical axis also: rotor_lateral_force. Horizontal also: root_moment."""


class Model(ABC):
    """A frozen choice of method, corrections and resolution."""

    accepts: ClassVar[dict[str, float]] = {
        "pitch": 180.0,
        "ti": 1.0,
        "shear": 1.0,
        "yaw": 90.0,
        "blockage": 1.0,
    }
    """The largest size of each condition that the model can represent, in the user's units.
    One that is not listed must stay 0, so that no model ignores a condition in silence."""
    represents: ClassVar[tuple[str, ...]] = ()
    """Which of a rotor's `details` the model takes into account: tip, prebend, sweep, tower."""
    costly: ClassVar[bool] = False
    """Whether a point takes seconds, so that searches and plotted lines should ask for few."""

    @abstractmethod
    def solve(self, rotor: "Rotor", points: Records) -> Records:
        """An `OUTCOME` for each `POINT` of a 1-D array. A failed one is NaN and flagged.

        The points are already checked. Raises `InputError` for a rotor of the wrong kind, or
        for a condition that the model cannot represent.
        """

    @abstractmethod
    def distribute(self, rotor: "Rotor", point: Records) -> Distribution:
        """The loads at the one `POINT` in `point`."""

    def left_out(self, rotor: "Rotor") -> list[str]:
        """A note for each of the rotor's `details` that this model does not represent."""
        return [
            f"{type(self).__name__} leaves out {words}."
            for name, words in rotor.details.items()
            if name not in self.represents
        ]

    def notes(self, rotor: "Rotor") -> tuple[str, ...]:
        """What a result for this rotor rests on, or leaves out, in words."""
        return ()
