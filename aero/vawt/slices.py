"""A vertical blade as horizontal slices, and the downwash of its tips."""

import math

import numpy as np

from aero.core.arrays import Floats, Records
from aero.rotor import elements as blade_elements
from aero.rotor.vertical import VerticalRotor
from aero.solver.tips import plate_gain
from aero.vawt.ring import SLICE

_LIFTING_LINE_TERMS = 32
_LIFT_SLOPE = 2 * math.pi
_FIELD_OF_ELEMENT = {
    **{name: name for name in ("radius", "chord", "mount", "pitch", "cos_sweep", "polar")},
    **{"height": "place", "helix": "lead", "cos_lean": "lengthwise", "sin_lean": "outward"},
}


def slices_of(rotor: VerticalRotor, count: int, planar: bool = False) -> Records:
    """`count` slices from bottom to top and one more for each change of airfoil, or the middle."""
    if planar:
        elements = blade_elements.mid_plane(rotor)
    else:
        edges = _edges(rotor, count)
        middles = 0.5 * (edges[1:] + edges[:-1])
        elements = blade_elements.cut_blade(rotor, edges[:-1], middles, edges[1:])
    slices = np.zeros(elements.size, SLICE)
    for name, field in _FIELD_OF_ELEMENT.items():
        slices[name] = elements[field]
    slices["rise"] = elements["length"] * elements["lengthwise"]
    slices["elevation"] = 1 + elements["axial"] / (rotor.hub_height or math.inf)
    return slices


def is_mirrored(slices: Records) -> bool:
    """Whether the upper half repeats the lower in uniform wind."""
    names = ("rise", "radius", "chord", "mount", "pitch", "cos_lean", "cos_sweep", "polar")
    table = np.array([slices[name] for name in (*names, "corner_area")])
    rounding = 1e-9 * abs(table).max(axis=1, keepdims=True)
    return slices.size % 2 == 0 and bool((abs(table - table[:, ::-1]) <= rounding).all())


def _edges(rotor: VerticalRotor, count: int) -> Floats:
    """Closer toward free tips, where loads change fast."""
    openness = 0.8 * rotor.blade.radius[[0, -1]].mean() / rotor.radius
    shares = blade_elements.clustered(count, openness, openness)
    edges = rotor.blade.height[0] + rotor.height * shares
    edges = np.sort(np.append(edges, blade_elements.airfoil_changes(rotor)))
    return edges[np.diff(edges, prepend=-math.inf) > 1e-7 * rotor.height]


def downwash_of(rotor: VerticalRotor, slices: Records) -> Floats:
    """Each slice's induced angle per unit cl, from Prandtl's lifting line at a uniform angle."""
    beyond = plate_gain(rotor.blade.tip) / 2  # (B4) so much more blade, whose loads do not count
    edges = beyond + np.append(0.0, np.cumsum(slices["rise"] / slices["cos_lean"]))
    span, chord = edges[-1] + beyond, slices["chord"]
    order = np.arange(1, _LIFTING_LINE_TERMS + 1)
    angle = (order - 0.5) * math.pi / order.size
    local = np.interp(0.5 * span * (1 - np.cos(angle)), 0.5 * (edges[1:] + edges[:-1]), chord)
    own = 4 * span / (_LIFT_SLOPE * local)
    matrix = np.sin(np.outer(angle, order)) * (own[:, None] + order / np.sin(angle)[:, None])
    terms = np.linalg.solve(matrix, np.ones(order.size))
    # cl·c = 4·span·Σ Aₙ sin nφ, integrated along the span in closed form.
    at = np.arccos(np.clip(1 - 2 * edges / span, -1, 1))[:, None]
    primitive = at * np.sinc((order - 1) * at / math.pi) - np.sin((order + 1) * at) / (order + 1)
    lift = span**2 * np.diff(primitive @ terms) / (np.diff(edges) * chord)
    return np.asarray(1 / np.maximum(lift, 0.1 * _LIFT_SLOPE) - 1 / _LIFT_SLOPE)
