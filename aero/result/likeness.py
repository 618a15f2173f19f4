"""How alike two designs are, and how far one lies from the measured rotors.

Both are distances between *traits*, each counted in steps (E4 and E5 of docs/theory/error-bars.md).
The steps are judgement: the measured rigs are too few to fit them.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.section.tables import USUAL_THICKNESS, traits_of

STEPS = {
    "thickness": 0.08,
    "zero_lift": math.radians(4),
    "stall_range": math.radians(10),
    "log_drag": math.log(2),
    "log_solidity": math.log(3),
    "log_width": math.log(3),  # chord over radius
    "log_aspect": math.log(4),
    "pitch_schedule": math.radians(10),
    "helix": math.radians(120),
    "pitch": math.radians(10),
    "log_reynolds": math.log(4),
    "ti": 0.2,
    "blockage": 0.15,
    "skew": math.radians(20),
    "log_tsr": math.log(1.35),  # of λ + ½, scaled so that rotors of any solidity peak alike
}
TRAITS = tuple(STEPS)
SCOPES = {
    "airfoil": slice(TRAITS.index("log_solidity")),
    "design": slice(TRAITS.index("log_tsr")),
    "point": slice(len(TRAITS)),
    "novelty": slice(len(TRAITS), 2 * len(TRAITS)),
}
"""The columns of a `Place` that an error of each scope changes with."""

_STRIPS = (np.arange(16) + 0.5) / 16  # their middles, along the blade
_TYPICAL_RE = 3e5  # at which airfoils are compared
_PEAK_EXPONENT = 0.35  # the best λ + ½ falls about as this power of the solidity
_UNRELATED = 2.0  # over √2, the steps between two designs that are novel in different traits
_STEP_SIZES = np.array([*STEPS.values()])


class Blade(NamedTuple):
    """What the errors of a rotor scale with. Means are weighted as the power of drag is."""

    reach: float
    """Radius over the rotor's."""
    chord: float
    drag_moment: float
    """The CQ that a drag coefficient of 1 costs in still air, over λ²."""
    width: float
    """Chord over radius on a vertical axis, where it curves the flow; otherwise 0."""
    lacks_mount: bool
    lacks_struts: bool
    """It ends far from the shaft, and nothing in the file holds it."""
    traits: Floats
    """Those that the rotor alone decides, in their own units."""


@lru_cache(maxsize=64)
def blade_of(rotor: Rotor) -> Blade:
    blade: Any = rotor.blade
    if isinstance(rotor, VerticalRotor):
        steps, angle = np.hypot(np.diff(blade.height), np.diff(blade.radius)), blade.pitch
    else:
        steps, angle = np.diff(blade.radius), blade.twist
    along = np.append(0, np.cumsum(steps))
    places = _STRIPS * along[-1]
    reach = np.interp(places, along, blade.radius) / rotor.radius
    chord = np.interp(places, along, blade.chord)
    area = rotor.blades * chord * along[-1] / (_STRIPS.size * rotor.area)
    weight = area * reach**3 / (area @ reach**3)
    # Without the chord, so that blades of the same airfoils share a draw's polars.
    airfoils = np.array([airfoil_traits(polar) for polar in blade.airfoil])
    mean = [reach**3 @ np.interp(places, along, each) / (reach**3).sum() for each in airfoils.T]
    own = dict(zip(TRAITS, np.round(mean, 9), strict=False))
    own["log_solidity"] = math.log(rotor.solidity)
    own["pitch"] = math.radians(weight @ np.interp(places, along, angle))
    width, lacks_mount, lacks_struts = 0.0, False, False
    if isinstance(rotor, VerticalRotor):
        width, schedule = rotor.mean_chord / rotor.radius, rotor.pitch_schedule
        lacks_mount = not blade.mount_given
        lacks_struts = not rotor.struts and blade.radius[[0, -1]].min() > 0.5 * rotor.radius
        own["log_width"] = math.log(width)
        own["log_aspect"] = math.log(rotor.height / (2 * rotor.radius))
        own["pitch_schedule"] = math.radians(np.ptp(schedule.pitch)) if schedule else 0.0
        own["helix"] = math.radians(np.ptp(blade.helix))
    else:
        own["skew"] = math.radians(rotor.tilt)
    traits = np.array([own.get(name, 0.0) for name in TRAITS])
    means = float(weight @ reach), float(weight @ chord), float(area @ reach**3)
    return Blade(*means, width, lacks_mount, bool(lacks_struts), traits)


@lru_cache(maxsize=256)
def airfoil_traits(polar: Polar) -> tuple[float, ...]:
    """The first four of `TRAITS`, from the polar's numbers alone."""
    own = traits_of(polar)
    zero_lift, stall_range, drag = (
        float(np.interp(math.log(_TYPICAL_RE), np.log(polar.re), table[0]))
        for table in (own.zero_lift, own.stall_above - own.stall_below, own.least_drag)
    )
    return polar.thickness or USUAL_THICKNESS, zero_lift, stall_range, math.log(drag + 1e-3)


class Place(NamedTuple):
    """Where some operating points of a rotor lie among all designs."""

    traits: Floats
    """For each point its `TRAITS` in steps, and then the direction in which they are novel."""
    novelty: Floats
    """(E5) The distance in steps from the ranges that the measured rotors cover."""


def place_of(rotor: Rotor, points: Records, least: Floats, most: Floats) -> Place:
    """`least` and `most` are the measured ranges of the traits, in steps."""
    blade, tsr = blade_of(rotor), points["tsr"]
    traits = np.empty((len(points), len(TRAITS)))
    traits[:] = blade.traits
    pitch, log_reynolds, ti, blockage, skew, log_tsr = traits.T[TRAITS.index("pitch") :]
    speed = points["wind_speed"] * np.hypot(1, tsr * blade.reach)
    pitch += points["pitch"]
    log_reynolds[:] = np.log(speed * blade.chord / points["viscosity"])
    ti[:], blockage[:] = points["ti"], points["blockage"]
    skew[:] = np.hypot(points["yaw"], skew + points["tilt"])
    log_tsr[:] = np.log(tsr + 0.5) + _PEAK_EXPONENT * blade.traits[TRAITS.index("log_solidity")]
    traits /= _STEP_SIZES
    beyond = traits - np.minimum(np.maximum(traits, least), most)
    novelty = np.sqrt((beyond * beyond).sum(axis=1))
    direction = beyond * (_UNRELATED / (novelty[:, None] + 1e-9))
    return Place(np.concatenate([traits, direction], axis=1), novelty)


def likeness(one: Floats, other: Floats, scope: str) -> Floats:
    """(E4) From 1 for the same traits to 0 for unlike ones, indexed [one, other]."""
    a, b = one[:, SCOPES[scope]], other[:, SCOPES[scope]]
    squares = (a * a).sum(axis=1)[:, None] + (b * b).sum(axis=1) - 2 * np.einsum("it,jt->ij", a, b)
    return np.asarray(np.exp(-0.5 * np.maximum(squares, 0)))
