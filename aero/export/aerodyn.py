"""AeroDyn's airfoil and blade files, and a horizontal-axis blade on its nodes."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.export.omissions import Omission, Operation
from aero.hawt.baked import baked_polars
from aero.io.formats.lines import format_rows, label
from aero.rotor.horizontal import HorizontalBlade, HorizontalRotor
from aero.section.tables import Traits, traits_of

_COLUMNS = {
    **{"BlSpn": "m", "BlCrvAC": "m", "BlSwpAC": "m", "BlCrvAng": "deg"},
    **{"BlTwist": "deg", "BlChord": "m", "BlAFID": "-"},
}
_TITLE_KEYS = ("blades", "hub_radius", "cone", "tilt", "hub_height")
_FOOTER = "! For rotor-aero: "  # AeroDyn stops reading above it
FOOTER_KEYS = ("rotation", "fluid", "tower", "limits")
"""What a blade file has no place for, and keeps below its table for `aero.load_rotor`."""

_CLOSEST_ANGLES = 0.002  # degrees. AeroDyn works in single precision, and aborts on equal angles
_SLOPES = (0.5, 9.0)  # per radian: AeroDyn turns dynamic stall off at 0, and objects above 9.11
_LEAST_STALL = 2.0  # degrees from zero lift
_BUBBLE, _ATTACHED = 4.0, 20.0  # degrees from zero lift, between which the lift slope is found
_SEPARATED = 0.24  # of the attached lift: a little under a quarter
_CUTOUTS, _NO_CUTOUT = (45.0, 85.0), 181.0  # degrees; the first is AeroDyn's default
_NUDGE = 2e-5  # in cm. AeroDyn warns of a table that is constant, as a cylinder's is
_DEFAULT = '"default"'
WIDEST_GAP = 1 / 16  # of the span, between nodes that each get a table of their own
_FADED_ROOT = 1e-3  # of the first chord: AeroDyn refuses a chord of 0
_BEM_ONLY = {
    "smooth_stall": "the gradual fading of induction after an abrupt stall",
    "tip_shape": "the drag of a square tip, or the effect of an end plate",
}


def keyed(value: object, key: str, comment: str = "") -> str:
    """One line of an OpenFAST input file."""
    if isinstance(value, np.ndarray | tuple):
        value = ", ".join(f"{each:z.9g}" for each in np.round(value, 9))
    text = f"{value:z.9g}" if isinstance(value, float) else str(value)
    return f"{text:<16} {key:<14} ! {comment}" if comment else f"{text:<16} {key}"


def airfoil_text(polar: Polar) -> str:
    """One table for each Reynolds number, each with its constants of unsteady flow."""
    lines = [
        "! ------------ AirfoilInfo v1.01.x Input File ------------",
        f"! Written by rotor-aero: {label(polar.name)}",
        keyed(1, "InterpOrd", "linear in the angle of attack"),
    ]
    if polar.thickness:
        lines.append(keyed(f"{polar.thickness:.6g}", "RelThickness", "thickness over chord"))
    lines += [
        keyed(1, "NonDimArea", "not used"),
        keyed(0, "NumCoords", "no shape is included"),
        keyed('"unused"', "BL_file", "no boundary-layer data"),
        keyed(polar.re.size, "NumTabs", "set AFTabMod = 2 to interpolate on Re"),
    ]
    alpha, traits = _angles(polar.alpha), traits_of(polar)
    for index, reynolds in enumerate(polar.re):
        curves = (
            np.interp(alpha, polar.alpha, t[0, index]) for t in (polar.cl, polar.cd, polar.cm)
        )
        rows = np.column_stack([alpha, *curves])
        rows[[0, -1], 1:] = rows[[0, -1], 1:].mean(axis=0)  # AeroDyn refuses a step at 180°
        if not np.ptp(rows[:, 1:], axis=0).any():
            rows[len(rows) // 2, 3] += _NUDGE
        constants = _unsteady_constants(rows, Traits(*(each[0, index] for each in traits)))
        lines += [
            f"! ------------ Table {index + 1} ------------",
            keyed(f"{reynolds / 1e6:.10g}", "Re", "in millions"),
            keyed(0, "UserProp", "control setting"),
            keyed(True, "InclUAdata", "the constants of dynamic stall follow"),
            *(keyed(_DEFAULT if v is None else f"{v:z.5f}", k) for k, v in constants.items()),
            keyed(len(rows), "NumAlf", "rows in the table"),
            "!" + " ".join(f"{word:>16}" for word in ("Alpha", "Cl", "Cd", "Cm"))[1:],
            "!" + " ".join(f"{word:>16}" for word in ("(deg)", "(-)", "(-)", "(-)"))[1:],
            *format_rows(rows),
        ]
    return "\n".join(lines) + "\n"


def _angles(alpha: Floats) -> Floats:
    """Those that AeroDyn can tell apart, and enough of them in attached flow."""
    if np.count_nonzero(abs(alpha) < _ATTACHED) < 5:
        alpha = np.union1d(alpha, np.arange(-2, 3) * _BUBBLE)
    kept = [alpha[0]]
    for angle in alpha[1:-1]:
        if min(angle - kept[-1], alpha[-1] - angle) >= _CLOSEST_ANGLES:
            kept.append(angle)
    return np.array([*kept, alpha[-1]])


def _unsteady_constants(rows: Floats, traits: Traits) -> dict[str, Any]:
    """Of one table; None is AeroDyn's default. Its own search fails on a laminar bubble."""
    alpha, cl, cd, cm = rows.T
    zero = float(np.degrees(traits.zero_lift))
    stall = np.degrees([traits.stall_above, traits.stall_below])
    stall = np.clip(stall, (zero + _LEAST_STALL, -90), (90, zero - _LEAST_STALL))
    angle, incidence = np.radians(alpha), np.radians(alpha - zero)
    cn = cl * np.cos(angle) + (cd - traits.least_drag) * np.sin(angle)

    # On each side, attached flow ends where the line from zero lift is steepest.
    secant = np.divide(cl, incidence, out=np.zeros(cl.size), where=abs(alpha - zero) > 1e-6)
    upper, lower = (
        np.where((side > 0) & (side < _ATTACHED), secant - 9 * (side < _BUBBLE), -99).argmax()
        for side in (alpha - zero, zero - alpha)
    )
    slope = np.clip(secant[[upper, lower]].max(), *_SLOPES)
    # AeroDyn wants the flow fully separated at the cut-out: by Kirchhoff, at a quarter of the lift.
    tangent = (
        cn[upper] + (alpha - alpha[upper]) * np.diff(cn)[upper - 1] / np.diff(alpha)[upper - 1]
    )
    ahead = (cn < _SEPARATED * tangent) & (cl < _SEPARATED * slope * incidence)
    cutouts = alpha[1:][(ahead[:-1] & ahead[1:]) & (alpha[1:] >= _CUTOUTS[0])]
    cutout = cutouts[0] if cutouts.size and cutouts[0] <= _CUTOUTS[1] else _NO_CUTOUT
    least = _SLOPES[0] * np.radians(_LEAST_STALL)
    # openfast-io reads 32 lines by position, and knows no C_lalpha. That takes the place of
    # eta_e, which AeroDyn sets to 1 when it is left out.
    return {
        **{"alpha0": zero, "alpha1": stall[0], "alpha2": stall[1]},
        **{"C_nalpha": slope, "C_lalpha": slope},
        **dict.fromkeys(("T_f0", "T_V0", "T_p", "T_VL", "b1", "b2", "b5", "A1", "A2", "A5")),
        **dict.fromkeys(("S1", "S2", "S3", "S4"), 0.0),
        "Cn1": max(np.interp(stall[0], alpha, cn), least),
        "Cn2": min(np.interp(stall[1], alpha, cn), -least),
        **{"St_sh": None, "Cd0": traits.least_drag, "Cm0": np.interp(zero, alpha, cm)},
        **dict.fromkeys(("k0", "k1", "k2", "k3", "k1_hat"), 0.0),
        "x_cp_bar": None,
        "UACutout": cutout if traits.slope else alpha[alpha > _BUBBLE][0],  # a bluff body has none
        "filtCutOff": None,
    }


def blade_text(title: str, nodes: Floats, airfoils: Sequence[int], footer: str = "") -> str:
    """`nodes` has the columns of `_COLUMNS` but the last, which `airfoils` fills."""
    lines = [
        "------- AERODYN v15.00.* BLADE DEFINITION INPUT FILE -------",
        title,
        "======  Blade Properties ======",
        f"{len(nodes):<16} NumBlNds - Number of blade nodes (-)",
        " ".join(f"{name:>16}" for name in _COLUMNS),
        " ".join(f"{f'({unit})':>16}" for unit in _COLUMNS.values()),
        *(f"{row} {n:>16}" for row, n in zip(format_rows(nodes), airfoils, strict=True)),
        *(["", footer] if footer else []),
    ]
    return "\n".join(lines) + "\n"


def horizontal_blade_text(rotor: HorizontalRotor, footer: Mapping[str, Any]) -> str:
    """Of a rotor from `on_nodes`. BlAFID counts `rotor.polars`; `footer` holds `FOOTER_KEYS`."""
    blade = rotor.blade
    prebend, sweep = blade.offsets
    slope = np.degrees(np.arctan(np.gradient(0 - prebend, blade.radius)))
    span = blade.radius - rotor.hub_radius
    facts = [f"{k}={getattr(rotor, k):.10g}" for k in _TITLE_KEYS if getattr(rotor, k) is not None]
    return blade_text(
        f"{label(rotor.name)} by rotor-aero: {' '.join(facts)}",
        np.column_stack([span, 0 - prebend, sweep, slope, blade.twist, blade.chord]),
        [rotor.polars.index(polar) + 1 for polar in blade.airfoil],
        _FOOTER + json.dumps(footer) if footer else "",
    )


def airfoil_path(blade: Path, number: int) -> Path:
    """Where `aero.load_rotor` looks for the airfoils of a lone blade file."""
    return blade.with_name(f"{blade.stem}_airfoil_{number:02d}.dat")


def node_radii(rotor: HorizontalRotor, widest_gap: float = 1.0) -> Floats:
    """The stations, hub and tip, with more where they are over `widest_gap` of the span apart."""
    radius = np.union1d(rotor.blade.radius, [rotor.hub_radius, rotor.tip_radius])
    parts = np.ceil(np.diff(radius) / (widest_gap * np.ptp(radius))).astype(int)
    return np.unique(np.concatenate([*map(np.linspace, radius[:-1], radius[1:], parts + 1)]))


def on_nodes(rotor: HorizontalRotor, radius: Floats, airfoils: list[Polar]) -> HorizontalRotor:
    """The rotor with a station at each radius."""
    blade = rotor.blade
    chord, twist, prebend, sweep = (
        np.interp(radius, blade.radius, values)
        for values in (blade.chord, blade.twist, *blade.offsets)
    )
    # As in the BEM, a root that is not described fades toward the hub.
    if blade.radius[0] > rotor.hub_radius:
        chord *= np.interp(radius, (rotor.hub_radius, blade.radius[0]), (_FADED_ROOT, 1.0))
    nodes = HorizontalBlade(radius, chord, twist, tuple(airfoils), prebend=prebend, sweep=sweep)
    return replace(rotor, blade=nodes)


def baked(operation: Operation) -> HorizontalRotor:
    """The rotor from hub to tip, on nodes whose plain tables hold the BEM's section corrections."""
    rotor: Any = operation.rotor
    radius = node_radii(rotor, WIDEST_GAP)
    polars = baked_polars(rotor, radius, operation.wind_speed, operation.ti, operation.fluid)
    return on_nodes(rotor, radius, polars)


def bem_omissions(operation: Operation) -> list[Omission]:
    """What no other program's blade element momentum has, and what a blade file makes up."""
    rotor: Any = operation.rotor
    omissions, blade = operation.lacking(_BEM_ONLY), rotor.blade
    if blade.radius[0] > rotor.hub_radius:
        stations = np.array([blade.radius, blade.chord, blade.twist, *blade.offsets])
        radius, chord, twist, prebend, sweep = np.column_stack([stations[:, 0], stations])
        radius[0], airfoils = rotor.hub_radius, (blade.airfoil[0], *blade.airfoil)
        rooted = HorizontalBlade(radius, chord, twist, airfoils, blade.tip, None, prebend, sweep)
        what = (
            f"a root inside {blade.radius[0]:g} m, where the rotor file has no station: its chord "
            "is faded to nothing at the hub, in place of being held"
        )
        omissions.append(operation.worth(what, replace(rotor, blade=rooted)))
    return omissions
