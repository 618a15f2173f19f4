"""What sets a section on a rotor's blade apart from one in a wind tunnel, in every model.

The equations (B1) and on are those of docs/theory/blade.md.
"""

import math

import numpy as np

from aero.core.arrays import Floats
from aero.core.jit import inline
from aero.core.numerics import sincos, smoothstep
from aero.section.forces import ChordLoads, Coefficients, chord_loads
from aero.section.lookup import Lift, Static

OWN_TURBULENCE = 0.001
"""The least on a horizontal-axis blade, of a section's own speed: that of a good wind tunnel."""
WAKE_TURBULENCE = 0.01
"""Of the wind: what the blades' wakes leave inside a vertical-axis rotor."""

_SNEL = 3.1  # Snel's factor, in the form of Lindenburg (ECN-C-03-025)
_FADE_FROM, _FADE_TO = math.radians(30.0), math.radians(60.0)  # as in QBlade


@inline
def stall_delay(chord: float, spin: float, speed: float) -> float:
    """(B1) The share of `lost_lift` that rotation restores, at the rotor speed `spin` in rad/s."""
    return min(_SNEL * (chord * spin / speed) ** 2, 1.0)


@inline
def lost_lift(static: Static, lift: Lift, alpha: float) -> float:
    """(B1) What separation takes from the lift of attached flow."""
    separated = 1.0 - static.attachment**2
    return separated**2 * max(lift.slope * (alpha - lift.zero_lift) - static.cl, 0.0)


@inline
def with_stall_delay(section: Coefficients, restored: float, alpha: float) -> Coefficients:
    """(B1) Adds the `restored` lift. It is suction over separated flow, normal to the chord."""
    if not (restored > 0.0 and abs(alpha) < _FADE_TO):
        return section
    gain = restored * smoothstep((_FADE_TO - abs(alpha)) / (_FADE_TO - _FADE_FROM))
    sine, cosine = sincos(alpha)
    return Coefficients(section.cl + gain, section.cd + gain * max(sine, 0.0) / cosine, section.cm)


@inline
def with_sweep(section: Coefficients, cos_sweep: float) -> Coefficients:
    """(B2) Sweep scales all lift and the moment, and leaves the drag and the stall angle alone."""
    return Coefficients(section.cl * cos_sweep, section.cd, section.cm * cos_sweep)


@inline
def swept_chord_loads(
    section: Coefficients,
    cos_sweep: float,
    alpha: float,
    reduced_rate: float,
    plunge: float,
    mount: float,
) -> ChordLoads:
    """(B2) `chord_loads` of a section that `with_sweep` has scaled. Added mass is scaled too."""
    scale = 1.0 / cos_sweep
    unswept = Coefficients(section.cl * scale, section.cd * scale, section.cm * scale)
    forward, normal, moment = chord_loads(unswept, alpha, reduced_rate, plunge, mount)
    return ChordLoads(forward * cos_sweep, normal * cos_sweep, moment * cos_sweep)


def shed_vorticity(circulation: Floats, speed: Floats, spin: float) -> Floats:
    """The strength of the shed sheet, −(dΓ/dt)/W in m/s, over [azimuth, station]."""
    change = np.roll(circulation, -1, axis=0) - np.roll(circulation, 1, axis=0)
    return np.asarray(-spin * change * len(circulation) / (4 * math.pi * speed))
