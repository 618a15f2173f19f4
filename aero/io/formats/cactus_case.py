"""CACTUS's geometry file (.geom) of a vertical-axis rotor, and the output of a run.

Lengths are over the reference radius, which is in feet. The wind blows along x.
"""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.limits import MAX_STATIONS
from aero.io.formats.blade_table import station_airfoils
from aero.io.formats.lines import parse_line, split_lines
from aero.io.rotor_inputs import Given
from aero.io.text import folder_files, read_text

SIGNATURE = r"^[ \t]*NBlade[ \t]*:"
FOOT, SLUG = 0.3048, 14.593903  # m and kg
_USUAL_MOUNTS = 0.1, 0.65  # where a chord is square to the radius beyond these, it is pitched
_NEAR_AXIS = 0.05  # of the largest radius: there a station's own azimuth means little
_ALIKE = 2e-3  # of the reference radius
_SECTION_PATHS = re.compile(r"AFDPath\s*(?:\(\s*\d+\s*\))?\s*=((?:\s*,?\s*(['\"]).*?\2)+)", re.I)


class _Block(dict[str, Floats]):
    """The lines of the header, a blade or a strut, by their keys in lower case."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def take(self, key: str, count: int = 1) -> Floats:
        if len(found := self.get(key.lower(), ())) < count:
            raise InputError(f"{self.title} needs {key} with {count} number{'s' * (count > 1)}.")
        return np.array(found[:count])

    def elements(self) -> int:
        count = self.take("NElem")[0]
        if count % 1 or not 1 <= count < MAX_STATIONS:
            raise InputError(f"{self.title}: NElem must be a whole number below {MAX_STATIONS}.")
        return int(count)

    def vectors(self, prefix: str) -> Floats:
        """At the ends of the elements."""
        return np.column_stack([self.take(prefix + axis, self.elements() + 1) for axis in "xyz"])


class _Frame:
    """Cylinder coordinates in m: height along the axis, and azimuth in the sense of rotation."""

    def __init__(self, header: _Block) -> None:
        axis = header.take("RotN", 3)
        self.origin, self.scale = header.take("RotP", 3), header.take("RefR")[0] * FOOT
        if not np.linalg.norm(axis[1:]) > abs(axis[0]) * 100:
            raise InputError("its axis is not across the wind: only such CACTUS rotors are read.")
        if self.scale <= 0:
            raise InputError("RefR must be above 0.")
        axis = axis / np.linalg.norm(axis)
        self.clockwise = bool(axis[abs(axis).argmax()] < 0)
        first = np.cross([1.0, 0, 0], -axis)
        self.axes = np.array([first, np.cross(axis, first), -axis if self.clockwise else axis])

    def direction(self, vectors: Floats) -> Floats:
        return vectors @ self.axes.T

    def place(self, points: Floats) -> Floats:
        return self.scale * self.direction(points - self.origin)


def read(text: str, path: Path, given: Given) -> dict[str, Any]:
    """The keys of a rotor file. The sections are those of an input file beside it that names it."""
    given.refuse("the file holds the whole rotor", "blades", "hub_radius", "tip_radius")
    given.refuse("the file is of a vertical-axis rotor", "cone", "tilt")
    header, *blocks = _blocks(text, str(path))
    blades, struts = ([b for b in blocks if b.title.startswith(w)] for w in ("Blade", "Strut"))
    for key, found in (("NBlade", blades), ("NStrut", struts)):
        if header.take(key)[0] != len(found) or not blades:
            raise InputError(f"{key} is {header.take(key)[0]:g}, but the file has {len(found)}.")
    frame, notes = _Frame(header), ["no shaft."]
    blade, *others = (_blade(block, frame) for block in blades)
    for other in others:
        for key in ("height", "radius", "chord"):
            size = _ALIKE * frame.scale
            if other[key].shape != blade[key].shape or abs(other[key] - blade[key]).max() > size:
                raise InputError(f"its blades differ in {key}, and a rotor's must be alike.")
    leads = np.sort([(each["helix"][0] - blade["helix"][0]) % 360 for each in (blade, *others)])
    if abs(leads - np.arange(len(blades)) * 360 / len(blades)).max() > 1:
        notes.append("the blades are evenly spaced, which the file's are not.")
    blade["helix"] = (blade["helix"] - blade["helix"][0]).round(2)

    airfoils = given.airfoils or _section_files(path)
    numbers = [f"{number:g}" for number in blade.pop("sections")]
    blade["airfoil"] = station_airfoils(numbers, path.parent, airfoils, notes)
    radius, area = blade["radius"].max(), np.diff(blade["height"]) @ _sums(blade["radius"])
    stated = header.take("RefAR")[0] * frame.scale**2
    if not np.allclose([radius, area], [frame.scale, stated], rtol=5e-3):
        notes.append(
            f"λ and CP are on the blades' own radius and area, {radius:.4g} m and {area:.4g} m². "
            f"CACTUS takes RefR and RefAR, {frame.scale:.4g} m and {stated:.4g} m²."
        )
    arms = [_strut(block, frame, blade, notes) for block in struts if _holds_first_blade(block)]
    if len(arms) * len(blades) != len(struts):
        notes.append(f"each blade has the first one's struts, {len(arms)} of the {len(struts)}.")
    keys = {"kind": "vawt", "blades": len(blades), "blade": blade, "struts": arms}
    keys["rotation"] = "clockwise" if frame.clockwise else "anticlockwise"
    return keys | {"assumed": [*dict.fromkeys(notes)]} | given.numbers()


def _sums(values: Floats) -> Floats:
    return values[1:] + values[:-1]


def _blocks(text: str, name: str) -> list[_Block]:
    blocks = [_Block("its header")]
    for line in split_lines(text, name):
        key, _, rest = (part.strip() for part in line.text.partition(":"))
        if re.fullmatch(r"(blade|strut)\s*\d+", key, re.IGNORECASE):
            blocks.append(_Block(key.capitalize()))
        else:
            blocks[-1][key.lower()] = np.array(parse_line(rest, line.where).numbers)
    return blocks


def _blade(block: _Block, frame: _Frame) -> dict[str, Any]:
    """CACTUS holds the quarter chord and the chord's direction, so any mount point would do."""
    count = block.elements()
    quarter, aft = frame.place(block.vectors("QC")), frame.direction(block.vectors("t"))
    chord, sections = frame.scale * block.take("CtoR", count + 1), block.take("iSect", count)
    aft /= np.maximum(np.linalg.norm(aft, axis=1, keepdims=True), 1e-12)
    normal = np.cross(aft, np.gradient(quarter, axis=0)) * (1 - 2 * block.take("FlipN")[0])
    if frame.clockwise:  # the frame is then a mirror image
        normal = -normal
    widest = np.hypot(*quarter.T[:2]).argmax()
    square = 0.25 - quarter[widest, :2] @ aft[widest, :2] / max(chord[widest], 1e-12)
    mount = round(float(square), 3) if _USUAL_MOUNTS[0] <= square <= _USUAL_MOUNTS[1] else 0.25
    x, y, height = (quarter + ((mount - 0.25) * chord)[:, None] * aft).T
    clear = np.hypot(x, y) > _NEAR_AXIS * np.hypot(x, y).max()
    if not clear.any():
        raise InputError(f"{block.title} lies on the axis.")
    lead = np.interp(np.arange(x.size), np.flatnonzero(clear), np.unwrap(np.arctan2(y, x)[clear]))
    outward = np.column_stack([np.cos(lead), np.sin(lead), 0 * lead])
    rise = np.gradient(np.column_stack([x, y, height]), axis=0) * np.sign(height[-1] - height[0])
    backward = np.column_stack([np.sin(lead), -np.cos(lead), 0 * lead])
    inward = np.cross(backward, rise)
    inward /= np.maximum(np.linalg.norm(inward, axis=1, keepdims=True), 1e-12)
    stations = {
        "height": height.round(6),
        "radius": np.maximum(x * np.cos(lead) + y * np.sin(lead), 0).round(6),
        "chord": chord.round(6),
        "pitch": np.degrees(np.arctan2(*((aft * v).sum(axis=1) for v in (inward, backward)))),
        "helix": np.degrees(lead),
        "sections": np.append(sections, sections[-1]),
    }
    stations["pitch"] = stations["pitch"].round(2)
    order = 1 if height[-1] > height[0] else -1
    side = "outward" if normal[widest] @ outward[widest] > 0 else "inward"
    return {k: v[::order] for k, v in stations.items()} | {"mount": mount, "suction_side": side}


def _holds_first_blade(strut: _Block) -> bool:
    return 1 in (strut.take("BIndS")[0], strut.take("BIndE")[0])


def _strut(block: _Block, frame: _Frame, blade: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    ends = frame.place(block.vectors("MC"))[[0, -1]]
    chords = frame.scale * block.take("CtoR", block.elements() + 1)[[0, -1]]
    root, tip = np.argsort(np.hypot(*ends.T[:2]))
    airfoil = f"naca00{math.floor(100 * block.take('TtoC')[0] + 0.5):02d}"
    notes.append(f"the struts' section is {airfoil}, since the file gives only its thickness.")
    return {
        "height": round(float(np.clip(ends[tip, 2], *blade["height"][[0, -1]])), 6),
        "root_height": round(ends[root, 2], 6),
        "chord": round(chords[tip], 6),
        "root_chord": round(chords[root], 6),
        "airfoil": airfoil,
    }


def _section_files(geometry: Path) -> list[str]:
    """From the input files that name this geometry, which must agree."""
    lists = set()
    for path in folder_files(geometry.parent):
        text = read_text(path) if path.suffix.lower() == ".in" else ""
        text = re.sub(r"(?m)^\s*!.*", "", text)
        if geometry.name in text:
            listed = "".join(paths for paths, _ in _SECTION_PATHS.findall(text))
            lists.add(tuple(re.findall(r"['\"]([^'\"]+)['\"]", listed)))
    if len(lists) != 1 or not (names := lists.pop()):
        raise InputError(
            "a CACTUS geometry does not name its sections, and no one input file beside it does. "
            "Give them in the order of iSect: `aero convert FILE rotor.yaml --airfoil …`, or "
            "airfoils= to load_rotor."
        )
    return [str(geometry.parent / name.replace("\\", "/")) for name in names]
