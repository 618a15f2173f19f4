"""A vertical-axis rotor as the "blades" of AeroDyn's driver, and the settings of OLAF's wake.

Each blade and each strut is one such line, with a root frame of its own. A node lies at the quarter
chord. Its section is normal to the line, with x toward the upper side and y toward the trailing
edge, and AeroDyn turns it from the root frame by a cant about y and then a twist about z.
"""

import math
from typing import NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, Records
from aero.export.aerodyn import keyed
from aero.rotor.elements import along_blade, clustered, sections_at
from aero.rotor.vertical import VerticalRotor
from aero.solver.struts import exposed_struts, strut_radii

_LONGEST_HELIX = 121.0  # degrees. Two angles cannot turn one root frame to the sections of more
_CHORD_WEIGHT = 0.01  # it settles the root frame of a straight line, which lies in many planes
_WAKE_SPEED = 0.6  # of the wind: 1 − 1.2·a for a = 1/3, as OLAF's manual has it
_FREE_SHARE = 0.5  # of the wake's rows
_WING_CORE, _WAKE_CORE = 0.01, 0.1  # in chords
_GROWN_CORE = 0.4  # once the wind has passed one radius: near the lifting line's
_OSEEN = 1.25643  # a core grows as √(4·this·ν·t)
_LEAST_TSR = 1.5  # below it the wind limits the time step, and not the blade


class Resolution(NamedTuple):
    """Of an OLAF case."""

    steps: int = 36
    """In a revolution."""
    panels: int = 12
    """Along each line. AeroDyn wants as many on a strut as on a blade."""
    wake_length: float = 4.0
    """In diameters."""

    def time_step(self, tsr: float) -> float:
        """In the time that the wind takes to pass one radius, as is `duration`."""
        parts = math.ceil(_LEAST_TSR / tsr) if tsr else 1
        return 2 * math.pi / ((tsr or _LEAST_TSR) * self.steps * parts)

    def rows(self, tsr: float) -> int:
        """Of a wake that has its full length."""
        return math.ceil(2 * self.wake_length / (_WAKE_SPEED * self.time_step(tsr)))

    def duration(self, tsr: float) -> float:
        """Whole revolutions: those that form the wake, and half as many again, or two."""
        period = 2 * math.pi / (tsr or _LEAST_TSR)
        forming = self.rows(tsr) * self.time_step(tsr) / period
        return period * math.ceil(forming + max(0.5 * forming, 2))


class Line(NamedTuple):
    """One of the driver's blades, as the first of `rotor.blades` copies."""

    name: str
    origin: Floats
    axes: Floats
    """The root frame's, as rows. Both are in the hub's frame, whose x is the axis of rotation."""
    nodes: Floats
    """Rows of BlSpn, BlCrvAC, BlSwpAC, BlCrvAng, BlTwist and BlChord."""
    airfoils: list[Polar]

    def turned(self, angle: float) -> tuple[Floats, Floats]:
        """The origin and the driver's three angles in degrees, of a copy ahead by `angle`."""
        turn = _turn(0, angle)
        axes = self.axes @ turn
        first = math.atan2(-axes[2, 1], axes[2, 2]) if abs(axes[2, 0]) < 1 - 1e-12 else 0.0
        second = math.atan2(axes[2, 0], math.hypot(*axes[2, 1:]))
        rest = axes @ (_turn(1, second) @ _turn(0, first)).T
        return self.origin @ turn, np.degrees([first, second, math.atan2(rest[0, 1], rest[0, 0])])


def _turn(axis: int, angle: float) -> Floats:
    """The axes of a frame that is turned about one of them, as rows."""
    sine, cosine = math.sin(angle), math.cos(angle)
    return np.roll([[1.0, 0, 0], [0, cosine, sine], [0, -sine, cosine]], axis, axis=(0, 1))


def hub_angle(rotor: VerticalRotor) -> float:
    """Degrees about y that point the hub's x up, or down for a clockwise rotor."""
    return -90.0 * rotor.handedness


def can_pitch(rotor: VerticalRotor) -> bool:
    """Whether the blade's mount points lie on one upright line, about which the driver turns it."""
    return not np.ptp(rotor.blade.radius) and not np.ptp(rotor.blade.helix)


def lines_of(rotor: VerticalRotor, pitch: float, panels: int) -> list[Line]:
    """The blade, in pieces if it winds far round the axis, and its struts. `pitch` in degrees."""
    blade = rotor.blade
    along = np.append(0, np.cumsum(np.hypot(np.diff(blade.height), np.diff(blade.radius))))
    pieces = max(math.ceil(np.ptp(blade.helix) / _LONGEST_HELIX), 1)
    shares = clustered(pieces * panels, *blade.radius[[0, -1]] / rotor.radius)
    heights, lines = np.interp(along[-1] * shares, along, blade.height), []
    for piece in range(pieces):
        sections = sections_at(rotor, heights[piece * panels :][: panels + 1])
        sections["pitch"] += math.radians(pitch)
        stations = along_blade(rotor, np.arange(along.size), sections["place"])
        airfoils = [blade.airfoil[round(each)] for each in stations[:: rotor.handedness]]
        name = f"blade_{piece + 1}" if pieces > 1 else "blade"
        lines.append(Line(name, *_framed(rotor, sections), airfoils))
    for number, strut in enumerate(exposed_struts(rotor), 1):
        sections = sections_at(rotor, np.full(panels + 1, strut.height))
        drop = 0.0 if strut.root_height is None else strut.height - strut.root_height
        sections["axial"] -= np.linspace(drop, 0.0, panels + 1)
        sections["radius"] = np.linspace(*strut_radii(rotor, strut), panels + 1)
        sections["chord"] = np.linspace(strut.root_chord or strut.chord, strut.chord, panels + 1)
        sections["mount"], sections["pitch"] = 0.5, 0.0
        airfoils = [strut.airfoil] * (panels + 1)
        lines.append(Line(f"strut_{number}", *_framed(rotor, sections), airfoils))
    return lines


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _framed(rotor: VerticalRotor, sections: Records) -> tuple[Floats, Floats, Floats]:
    """A `Line`'s origin, axes and nodes, from the `SECTION` of each node."""
    radius, height, lead = sections["radius"], sections["axial"], sections["lead"]
    chord, mount, pitch = sections["chord"], sections["mount"], sections["pitch"][:, None]
    hinge = np.column_stack([-radius * np.sin(lead), radius * np.cos(lead), height])
    heading = np.column_stack([np.cos(lead), np.sin(lead), 0 * lead])
    span = _unit(np.gradient(hinge, axis=0, edge_order=2))
    aft = heading * np.cos(pitch) + _unit(np.cross(heading, span)) * np.sin(pitch)
    normal = np.cross(aft, span)
    width = chord * np.linalg.norm(normal, axis=1)  # across a swept line
    quarter = hinge + ((0.25 - mount) * chord)[:, None] * aft

    # A clockwise rotor is the mirror image, whose sections are right-handed from the other end.
    to_hub = np.diag([1.0, rotor.handedness, 1.0]) @ _turn(1, math.radians(hub_angle(rotor))).T
    hinge, quarter, normal = (each @ to_hub for each in (hinge, quarter, _unit(normal)))
    span = rotor.handedness * span @ to_hub
    trailing = np.cross(span, normal)
    # Sections can be canted only about y, so it is the normal of the plane nearest to the line.
    z = rotor.handedness * _unit(hinge[-1] - hinge[0])
    across = np.linalg.svd(z[None])[2][1:]
    misfit = across @ (span.T @ span - _CHORD_WEIGHT * trailing.T @ trailing) @ across.T
    y = np.linalg.eigh(misfit)[1][:, 0] @ across
    y *= math.copysign(1.0, (trailing @ y).sum())
    axes = np.array([np.cross(y, z), y, z])

    first = 0 if rotor.handedness > 0 else -1
    origin = hinge[first] + z * ((quarter[first] - hinge[first]) @ z)
    place, normal, span = ((each @ axes.T).T for each in (quarter - origin, normal, span))
    # The normal sets the angle of attack and is met exactly, unless it lies along y.
    upright = np.hypot(normal[0], normal[2]) > 1e-3
    cant = np.where(upright, np.arctan2(-normal[2], normal[0]), np.arctan2(span[0], span[2]))
    cant = (cant + math.pi / 2) % math.pi - math.pi / 2
    twist = -np.arctan2(normal[1], normal[0] * np.cos(cant) - normal[2] * np.sin(cant))
    nodes = np.column_stack([place[2], place[0], place[1], *np.degrees([cant, twist]), width])
    return origin, axes, nodes[:: rotor.handedness]


def olaf_text(rows: int, chord: float, passing: float, viscosity: float) -> str:
    """OLAF's input file, which is read by position.

    Args:
        rows: Of the wake.
        chord: The blades' mean, in m.
        passing: The time in s that the wind takes to pass one radius.
        viscosity: Kinematic, in m²/s.
    """
    default = "default"
    eddy_viscosity = (_GROWN_CORE * chord) ** 2 / (4 * _OSEEN * passing * viscosity)
    lines = [
        "------- OLAF input file -------",
        "Written by rotor-aero. It is all near wake, which keeps the shed vortices.",
        "------- General options -------",
        *(keyed(default, key) for key in ("IntMethod", "DTfvw", "FreeWakeStart", "FullCircStart")),
        "------- Circulation -------",
        *(keyed(default, f"CircSolv{key}") for key in ("Method", "ConvCrit")),
        keyed(0.3, "CircSolvRelaxation"),
        keyed(default, "CircSolvMaxIter"),
        keyed('"unused"', "PrescribedCircFile"),
        "=======",
        "------- Wake options -------",
        "------- Extent -------",
        keyed(rows, "nNWPanels", "rows of the wake, one for each time step"),
        keyed(math.ceil(_FREE_SHARE * rows), "nNWPanelsFree", "those that move freely"),
        keyed(0, "nFWPanels"),
        keyed(0, "nFWPanelsFree"),
        keyed(True, "FWShedVorticity"),
        "------- Regularization -------",
        keyed(default, "DiffusionMethod"),
        keyed(2, "RegDeterMethod", "in chords. Wider cores hide the induced drag"),
        keyed(default, "RegFunction"),
        keyed(default, "WakeRegMethod"),
        keyed(_WAKE_CORE, "WakeRegFactor"),
        keyed(_WING_CORE, "WingRegFactor"),
        keyed(eddy_viscosity, "CoreSpreadEddyVisc", "blades then cross no sharp vortex"),
        "------- Treatment -------",
        *(keyed(default, key) for key in ("TwrShadowOnWake", "ShearModel")),
        "------- Speed -------",
        *(keyed(default, key) for key in ("VelocityMethod", "TreeBranchFactor", "PartPerSegment")),
        "=======",
        "------- Output -------",
        *(keyed(0, key) for key in ("WrVTK", "nVTKBlades")),
        keyed(1, "VTKCoord"),
        keyed(default, "VTK_fps"),
        keyed(0, "nGridOut"),
        "GridName GridType TStart TEnd DTGrid XStart XEnd nX YStart YEnd nY ZStart ZEnd nZ",
        "(-) (-) (s) (s) (s) (m) (m) (-) (m) (m) (-) (m) (m) (-)",
    ]
    return "\n".join(lines) + "\n"
