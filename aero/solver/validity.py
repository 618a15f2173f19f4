"""The range of the measured rotors, with a margin, and the flags of whatever lies beyond it.

It belongs to the kind of rotor and not to a model, so that all models flag alike.
docs/reference/conventions.md lists the bounds.
"""

import math
from typing import Any

import numpy as np

from aero.core.arrays import Floats, Records
from aero.core.jit import entry
from aero.rotor.common import EndPlate
from aero.rotor.elements import along_blade
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.vertical import VerticalRotor
from aero.solver.contract import OUTCOME, Flag
from aero.solver.preparation import per_rotor

RANGES: dict[str, dict[str, tuple[float, float]]] = {
    "vawt": {
        "re": (3.5e4, 4e6),
        "ti": (0.0, 0.2),
        "tsr": (0.95, 10.5),
        "blockage": (0.0, 0.15),
        "pitch": (-10.0, 15.0),
        "yaw": (0.0, 15.0),
        "shear": (-0.5, 0.5),
        "solidity": (0.05, 0.45),
    },
    "hawt": {
        "re": (5e4, math.inf),
        "ti": (0.0, 0.3),
        "tsr": (0.5, 14.0),
        "blockage": (0.0, 0.2),
        "pitch": (-10.0, 35.0),
        "yaw": (0.0, 30.0),
        "shear": (-0.5, 0.5),
        "solidity": (0.02, 0.2),
    },
}
"""In degrees: `pitch` includes the blade's own, and `yaw` includes the tilt."""
OUTSIDE_POLAR = {"vawt": (0.05, 0.0), "hawt": (0.1, 0.1)}
"""The shares of the blade that may lie beyond its polars' data, in Re and in α. They are weighted
by W²·c, and on a horizontal-axis rotor by the radius too."""
_TYPICAL_RADIUS = 0.75  # of the tip's: the section that stands for a horizontal-axis blade
_WIDEST_CHORD = 0.3  # of a vertical-axis rotor's radius
_ROUNDING = 1e-9

_CHECKED = ("re", "ti", "tsr", "blockage", "pitch", "yaw", "shear")
_FLAGS = tuple(Flag[f"{name.upper()}_NOT_VALIDATED"].value for name in _CHECKED)


def unmeasured_features(rotor: Rotor, planar: bool = False) -> list[str]:
    """What sets a rotor's shape apart from all measured ones, in words.

    If `planar`, only what a model of the mid-plane can see.
    """
    if isinstance(rotor, VerticalRotor):
        features = _of_the_plane(rotor) | ({} if planar else _of_the_span(rotor))
        thinnest = 0.09
    else:
        features, thinnest = _of_the_disc(rotor), 0.06
    thickness = float(_typical(rotor, [each.thickness or math.nan for each in rotor.blade.airfoil]))
    features |= {
        "a single blade": rotor.blades == 1,
        "more than 6 blades": rotor.blades > 6,
        f"sections thinner than {thinnest:.0%}": thickness < thinnest,
        "sections thicker than 30%": thickness > 0.3 + _ROUNDING,
        "end plates": isinstance(rotor.blade.tip, EndPlate) and not planar,
    }
    return [name for name, has in features.items() if has]


def shape_notes(rotor: Rotor, planar: bool = False) -> tuple[str, ...]:
    """For `Model.notes`: the causes of SHAPE_NOT_VALIDATED."""
    features = unmeasured_features(rotor, planar)
    return tuple(f"No measured rotor that the model is checked on has {f}." for f in features)


def _of_the_plane(rotor: VerticalRotor) -> dict[str, Any]:
    schedule, mount = rotor.pitch_schedule, _typical(rotor, rotor.blade.mount)
    as_pitch = math.degrees(max(0.25 - mount, mount - 0.5) * rotor.mean_chord / rotor.radius)
    return {
        "a pitch schedule": schedule and np.ptp(schedule.pitch) > 0,
        "a mount point so far from the middle of the chord": as_pitch > 2.0,
        "a shaft thicker than 0.3 of the radius": rotor.shaft_diameter > 0.3 * rotor.radius,
    }


def _of_the_span(rotor: VerticalRotor) -> dict[str, Any]:
    blade = rotor.blade
    return {
        "helical blades": np.ptp(blade.helix) > 0,
        "V-shaped blades": abs(blade.radius[-1] - blade.radius[0]) > 0.2 * rotor.radius,
        "twisted blades": np.ptp(blade.pitch) > 5.0,
        "a height above 1.5 diameters": rotor.height > 3.0 * rotor.radius,
        "a height below 0.5 diameters": rotor.height < rotor.radius,
        "blades shorter than 3.5 chords": rotor.height < 3.5 * rotor.mean_chord,
    }


def _of_the_disc(rotor: HorizontalRotor) -> dict[str, Any]:
    prebend, sweep = (abs(offset).max() / rotor.radius for offset in rotor.blade.offsets)
    inner, outer = along_blade(rotor, rotor.blade.twist, np.multiply((0.3, 0.9), rotor.radius))
    span = rotor.radius - rotor.hub_radius
    return {
        "a cone angle above 10°": abs(rotor.cone) > 10.0,
        "a prebend above 0.1 of the radius": prebend > 0.1,
        "a sweep above 0.1 of the radius": sweep > 0.1,
        "a twist that rises outward": outer - inner > 5.0,
        "a twist that falls by more than 35°": inner - outer > 35.0,
        "a hub above 0.4 of the radius": rotor.hub_radius > 0.4 * rotor.radius,
        "blades shorter than 3.5 chords": span < 3.5 * rotor.mean_chord,
    }


def _typical(rotor: Rotor, values: Any) -> float:
    """Of values by station, that at the section which stands for the blade."""
    if isinstance(rotor, VerticalRotor):
        return float(along_blade(rotor, values, rotor.blade.height[[0, -1]].mean()))
    return float(along_blade(rotor, values, _TYPICAL_RADIUS * rotor.radius))


@per_rotor
def _envelope(rotor: Rotor, planar: bool) -> tuple[Floats, float, float, float, float, int]:
    """The first arguments of `_flag_points`."""
    ranges = RANGES[rotor.kind]
    bounds = np.array([ranges[name] for name in _CHECKED]) + np.array([-_ROUNDING, _ROUNDING])
    known = ranges["solidity"][0] <= rotor.solidity <= ranges["solidity"][1]
    if isinstance(rotor, VerticalRotor):
        known &= rotor.mean_chord <= _WIDEST_CHORD * rotor.radius
        chord, reach, pitch, tilt = rotor.mean_chord, 1.0, _typical(rotor, rotor.blade.pitch), 0.0
        pitch += float(np.mean(rotor.pitch_schedule.pitch)) if rotor.pitch_schedule else 0.0
    else:
        chord, pitch = _typical(rotor, rotor.blade.chord), _typical(rotor, rotor.blade.twist)
        reach, tilt = _TYPICAL_RADIUS, math.radians(rotor.tilt)
    flags = 0 if known else Flag.SOLIDITY_NOT_VALIDATED.value
    flags |= Flag.SHAPE_NOT_VALIDATED.value if unmeasured_features(rotor, planar) else 0
    return bounds, chord, reach, pitch, math.cos(tilt), flags


@entry
def _flag_points(
    bounds: Floats,
    chord: float,
    reach: float,
    own_pitch: float,
    cos_tilt: float,
    always: int,
    points: Records,
    outcomes: Records,
) -> None:
    for index in range(len(points)):
        point, flags = points[index], always
        re = chord * point.wind_speed * math.sqrt(1.0 + (reach * point.tsr) ** 2) / point.viscosity
        pitch, slant = own_pitch + math.degrees(point.pitch), 0.0
        if point.yaw or point.tilt or cos_tilt < 1.0:
            slant = math.degrees(math.acos(cos_tilt * math.cos(point.yaw) * math.cos(point.tilt)))
        values = re, point.ti, point.tsr, point.blockage, pitch, slant, point.shear
        for row in range(len(_FLAGS)):
            flags |= 0 if bounds[row, 0] <= values[row] <= bounds[row, 1] else _FLAGS[row]
        outcomes[index].flags |= flags


def flag_points(rotor: Rotor, points: Records, outcomes: Records, planar: bool = False) -> None:
    """Adds to each `OUTCOME` the flags that its `POINT` has earned before it is solved."""
    _flag_points(*_envelope(rotor, bool(planar)), np.ascontiguousarray(points), outcomes)


def flags_of_run(
    rotor: Rotor, points: Records, elements: Records, sections: Records, planar: bool = False
) -> int:
    """All flags of a run in time, but for those of convergence and loading.

    Args:
        rotor: The one that ran.
        points: The `POINT` records that it went through.
        elements: Those of its blades, with `chord`, `length`, `radius` and `polar`.
        sections: With `speed`, `re` and `alpha`, indexed [..., element].
        planar: Whether the model is of the mid-plane alone.
    """
    outcomes = np.zeros(points.size, OUTCOME)
    flag_points(rotor, points, outcomes, planar)
    flags = int(np.bitwise_or.reduce(outcomes["flags"]))
    weight = sections["speed"] ** 2 * elements["chord"] * elements["length"]
    weight *= elements["radius"] if isinstance(rotor, HorizontalRotor) else 1.0
    main = elements["polar"].reshape(len(elements), -1)[:, 0]
    data = np.array([[polar.re_range, polar.alpha_range] for polar in rotor.polars])[main]
    for flag, values, ranges, share in zip(
        (Flag.RE_OUTSIDE_POLAR, Flag.ALPHA_OUTSIDE_POLAR),
        (sections["re"], np.degrees(sections["alpha"])),
        data.swapaxes(0, 1),
        OUTSIDE_POLAR[rotor.kind],
        strict=True,
    ):
        outside = (values < ranges[:, 0]) | (values > ranges[:, 1])
        flags |= flag.value if weight[outside].sum() > share * weight.sum() else 0
    return flags
