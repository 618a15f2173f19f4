"""What the kernels work on: one horizontal slice of the rotor, and the ring of azimuths round it.

Speeds are in units of the slice's own wind speed. x points downwind, and the rotor turns
anticlockwise, so that a blade at azimuth θ stands at (−r sin θ, r cos θ). The equations (V1) and on
are those of docs/theory/vertical-axis.md.
"""

from typing import Any, NamedTuple

import numpy as np

from aero.section.stall import MOST_STEPS, PATH, Stall

MAX_AZIMUTHS = MOST_STEPS
HISTORY = 5
"""Earlier iterates that the acceleration combines."""
HARMONICS = 3
"""Of the loading, that turn the flow. Finer detail is lost between the blades."""
WIDEST_CHORD = 0.6
"""Over the radius. A blade that is wider, as at the ends of a Φ rotor, turns as if it were so."""
_UNKNOWNS = 2 * MAX_AZIMUTHS + 16

# One record holds all arrays, so the compiler knows that they do not overlap, and vectorises.
_BY_AZIMUTH = {
    "position": "sin cos pitch sin_pitch cos_pitch pitch_rate",
    "unknowns": "circulation drag circulation_step drag_step",
    "inflow": "u v shaft_wake",
    "kinematics": "speed across alpha_path alpha_slope reduced_rate log_re ti",
    "loads": "plunge tangential normal moment torque thrust lateral",
    "momentum": "loading own_gain response feedback",
    "roots": "inflow inverse_width guess last_guess last_residual low high settled",
}
_VECTORS = ("iterate", "step", "relaxed", "last_image", "last_step")
RING = np.dtype(
    PATH.descr
    + [(name, "f8", MAX_AZIMUTHS) for names in _BY_AZIMUTH.values() for name in names.split()]
    + [(name, "f8", (HARMONICS, MAX_AZIMUTHS)) for name in ("sines", "cosines")]
    + [(name, "f8", _UNKNOWNS) for name in _VECTORS]
    + [(name, "f8", (HISTORY, _UNKNOWNS)) for name in ("image_changes", "step_changes")]
    + [(name, "f8", (HISTORY, HISTORY)) for name in ("products", "factors")]
    + [("mix", "f8", HISTORY), ("speed_up", "f8"), ("speed_up_step", "f8")]
    + [("smoothing", "i8")]  # how often `induce` smooths the loading: 0 but as a last resort
)
Ring = Any
"""One `RING` record. It begins with the blade section's `PATH`.

The unknowns of a slice are `circulation` (W·cl) and `drag` (its part of the loading) at each
azimuth, and the `speed_up` of the wind between walls. Each has a `_step` toward the solution.
"""

SLICE = np.dtype(
    [
        ("height", "f8"),
        ("rise", "f8"),  # the slice's extent in height
        ("radius", "f8"),
        ("chord", "f8"),  # in the horizontal plane
        ("mount", "f8"),
        ("pitch", "f8"),
        ("helix", "f8"),
        ("cos_lean", "f8"),  # of the angle between blade and axis, seen along the path
        ("sin_lean", "f8"),  # positive where the radius grows upward
        ("cos_sweep", "f8"),  # of a helical blade's sweep
        ("downwash", "f8"),  # angle induced by trailing vortices, per unit cl
        ("corner_area", "f8"),  # the drag area of its junctions with struts, over cl²
        ("elevation", "f8"),  # over the hub's
        ("polar", "i8"),
    ]
)
Slice = Any
"""One `SLICE` record."""


class StreamtubeSetup(NamedTuple):
    """What belongs to the rotor and the model as a whole. The defaults are the textbook method."""

    blades: float
    radius: float
    area: float
    bottom: float
    top: float
    azimuths: int
    tolerance: float
    stall: Stall
    shaft_polar: int
    mirrored: bool = False
    """The upper half repeats the lower."""
    shaft_diameter: float = 0.0
    own_turbulence: float = 0.0
    attached_lag: bool = False
    flow_curvature: bool = False
    expansion: bool = False
    shared_wake: bool = False
    blockage: bool = False
    span_factor: float = 1.0
    """(V11) How much of a plane flow's pressure field a rotor of this height has."""
    # The terms that follow the vortex models. `aero.vawt.corrections` says what each means.
    delay: float = 0.0
    spreading: float = 0.0
    turning: float = 0.0
    tip_wake: float = 0.0
    imbalance: float = 0.0
    wake_deficit: float = 0.0
    downwind_induction: float = 0.0
    deflection: float = 0.0
    climb: float = 0.0
    axial_convection: float = 0.0
    axial_induction: float = 0.0


class Operation(NamedTuple):
    """One slice at one operating point."""

    tsr: float
    """At the slice's radius and wind."""
    spin: float
    """Ω·c/U."""
    solidity: float
    """The local one: d = N·c/(4πr)."""
    re: float
    """On the chord and the wind."""
    ti: float
    blockage: float
    shaft_thrust: float
    """The shaft's part of the slice's thrust coefficient."""
    axial_wind: float
    """The wind along a tilted axis. The unit of speed is the wind across it."""
    crossflow: float
    """The part of it that crosses a leaning blade, toward the axis, after its own induction."""
    clearance: float
    """The length of rotor that the axial wind passes before this slice, in the slice's radii."""
    lag: float
    """Of lift behind the shed wake, in semichords."""
    downwash: float
    """The angle that the blade's own tip vortices induce, per unit cl."""
