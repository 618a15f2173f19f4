"""A section in unsteady attached flow: the lag of its wake, and its loads as it turns.

Angles of attack are taken at mid-chord, which governs the suction peak and so the stall. Turning
acts as camber. `reduced_rate` is the nose-up rate times c/(4W): the angle that is gained over a
quarter chord.

A lagged quantity is the quantity less its deficit: deficit ← decay·deficit + gain·change.
Distances and time constants are in semichords.
"""

import math
from typing import NamedTuple

from aero.core.jit import inline
from aero.core.numerics import sincos, smoothstep

# The quick term of R. T. Jones's fit to Wagner's function (NACA Report 681, 1940). His slow term
# stands for the wake beyond some ten chords, which in a rotor is part of the momentum balance.
NEAR_WAKE_SHARE = 0.335
NEAR_WAKE_LAG = 1 / 0.3
_ATTACHED_DRAG, _SEPARATED_DRAG = 0.05, 0.2  # the cd of a section that stalls passes through these
_MOST_FRICTION = 0.012  # what the least drag has beyond this is that of a laminar bubble
_WIDEST_CHORD = 0.35  # over the radius: where the measured rotors end
_FULL_LOAD = math.sin(math.radians(12.0))


@inline
def lag_weights(distance: float, lag: float) -> tuple[float, float]:
    """Decay and gain over one step. Second order, and stable for any step and for no lag."""
    middle = lag * (lag + 0.5 * distance)
    scale = 1.0 / (middle + 0.5 * distance * (lag + distance) + 1e-300)
    return lag * lag * scale, middle * scale


class Coefficients(NamedTuple):
    cl: float
    cd: float
    cm: float


class ChordLoads(NamedTuple):
    """Coefficients on ½ρW²c, in the chord's own axes."""

    forward: float
    normal: float
    moment: float
    """About the mount point, over ½ρW²c², nose up."""


@inline
def unsteady_slope(slope: float) -> float:
    """At most the thin airfoil's. More comes from a laminar bubble, and does not grow with α."""
    return slope if slope < 2 * math.pi else 2 * math.pi


@inline
def camber_lift(reduced_rate: float, slope: float, efficiency: float, cosine: float) -> float:
    """(D1) In attached flow this moves the angle of attack to three-quarter chord."""
    return unsteady_slope(slope) * efficiency * reduced_rate * cosine


@inline
def turning_drag(reduced_rate: float, sine: float, least_drag: float, wide_drag: float) -> float:
    """(D10) The drag that a wide, loaded blade gains on its circle.

    `sine` is that of the incidence, and `wide_drag` comes from the polar's layout.
    """
    chord, load = min(4.0 * abs(reduced_rate), _WIDEST_CHORD), min(abs(sine) / _FULL_LOAD, 1.0)
    return wide_drag * chord * load * min(least_drag, _MOST_FRICTION)


@inline
def chord_loads(
    section: Coefficients, alpha: float, reduced_rate: float, plunge: float, mount: float
) -> ChordLoads:
    """(D1) Resolve `section`, with its `camber_lift`, at the effective mid-chord `alpha`.

    `plunge` is the rate of change of the normal velocity at mid-chord, times c/(2W²). Without
    drag or a wake, these loads do no work on a closed path.
    """
    sine, cosine = sincos(alpha)
    # The flow's direction at the quarter chord, where lift and drag act.
    across = sine - reduced_rate
    added_mass = math.pi * plunge
    normal = section.cl * cosine + section.cd * across
    forward = section.cl * across - section.cd * cosine + 2 * math.pi * reduced_rate * reduced_rate
    # In attached flow a moment takes no energy from the stream: suction makes up for its work.
    separated = smoothstep((section.cd - _ATTACHED_DRAG) * (1 / (_SEPARATED_DRAG - _ATTACHED_DRAG)))
    forward -= 4.0 * reduced_rate * section.cm * cosine * (1.0 - separated)
    moment = section.cm - 0.5 * math.pi * reduced_rate * cosine
    return ChordLoads(
        forward,
        normal + added_mass,
        moment + normal * (mount - 0.25) + added_mass * (mount - 0.5),
    )
