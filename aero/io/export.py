"""Writing polars and rotors for other programs. Nothing is written unless everything can be."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, fraction, positive
from aero.core.errors import InputError
from aero.core.files import atomic_path
from aero.core.fluid import AIR, DENSEST_GAS
from aero.io.formats import aerodyn_blade, polar_csv
from aero.io.formats.aerodyn_polar import write_aerodyn
from aero.io.formats.lines import label
from aero.io.formats.program_polars import StallTraits, write_cactus, write_qblade
from aero.io.formats.stl import stl_bytes
from aero.io.polar_rows import sliced
from aero.io.rotor_file import rotor_to_mapping
from aero.rotor.horizontal import HorizontalBlade, HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.surface import rotor_surface, surface_notes

_STAND_IN_THICKNESS = 0.15
_FEW_NODES = 10
_WIDEST_GAP = 1 / 16  # of the span, between nodes that each get a table of their own
_FADED_ROOT = 1e-3  # of the first chord: AeroDyn refuses a chord of 0
_USUAL_WIND, _USUAL_CURRENT = 10.0, 2.0  # m/s


@dataclass(frozen=True)
class Export:
    """The text or the bytes of each file, and what a user should know of them."""

    files: Mapping[Path, str | bytes]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def write(self) -> None:
        """Write all of the files, or none."""
        with ExitStack() as stack:
            for path, content in self.files.items():
                temporary = stack.enter_context(atomic_path(path))
                if isinstance(content, bytes):
                    temporary.write_bytes(content)
                else:
                    temporary.write_text(content, encoding="utf-8")


def export_surface(rotor: Rotor, path: Path) -> Export:
    """A rotor's blades, struts, shaft or hub and end plates, as a binary STL file in metres."""
    notes = ["Lengths are in metres. Where a program assumes millimetres, scale by 1000."]
    return Export({path: stl_bytes(rotor_surface(rotor))}, [*notes, *surface_notes(rotor)])


def export_polar(
    polar: Polar,
    path: Path,
    form: str,
    traits_of: Callable[[Polar], StallTraits],
    *,
    ti: float | None = None,
    reynolds: ArrayLike | None = None,
    thickness: float | None = None,
) -> Export:
    """A polar in another program's format.

    Args:
        polar: From `aero.load_polar`.
        path: The file that is to be written.
        form: "aerodyn", "qblade", "cactus" or "csv". Only the last can hold several turbulences.
        traits_of: Finds a polar's stall angles and lift slope, for CACTUS.
        ti: The turbulence intensity that the section sees.
        reynolds: The Reynolds numbers to write, if not the polar's own.
        thickness: Over chord, if the polar does not know it.
    """
    notes = list(polar.notes)
    warnings: list[str] = []
    if thickness is not None:
        fraction("thickness", positive("thickness", thickness))
        polar = replace(polar, thickness=thickness)
    if polar.re.size == 1 and reynolds is None:
        notes.append(f"The one table is labelled Re {polar.re[0]:g}; --re sets another label.")
    if form == "csv" and ti is None and reynolds is None:
        return Export({path: polar_csv.write(polar)}, notes)
    polar = _in_one_flow(polar, ti, reynolds, notes, warnings)
    if form in ("csv", "aerodyn"):
        text = polar_csv.write(polar) if form == "csv" else write_aerodyn(polar)
        return Export({path: text}, notes, warnings)
    thickness = polar.thickness or _STAND_IN_THICKNESS
    if polar.thickness is None:
        warnings.append(
            f"This format needs a thickness, and {polar.name} gives none: {thickness} was "
            "written. Set it with --thickness."
        )
    if form == "qblade":
        return Export({path: write_qblade(polar, thickness)}, notes, warnings)
    notes.append("The dynamic-stall constants are derived from the static polar.")
    return Export({path: write_cactus(polar, thickness, traits_of(polar))}, notes, warnings)


def export_blade(
    rotor: Rotor,
    path: Path,
    *,
    ti: float | None = None,
    reynolds: ArrayLike | None = None,
    wind_speed: float | None = None,
) -> Export:
    """An AeroDyn 15 blade file, and its airfoil files beside it.

    Args:
        rotor: One with a horizontal axis.
        path: Of the blade file.
        ti: The turbulence intensity of the wind, which generated polars are written for.
        reynolds: The Reynolds numbers to write, if not those of each polar.
        wind_speed: In m/s, at which the flow at the blade is found for generated polars.
    """
    if not isinstance(rotor, HorizontalRotor):
        raise InputError(
            f"{rotor.name} has a vertical axis, and AeroDyn blades are written for horizontal "
            "ones only. Its airfoils can be converted on their own."
        )
    notes = [
        "List the airfoil files under AFNames in order, with AFTabMod = 2. "
        f"HubRad is {rotor.hub_radius:g} m."
    ]
    notes += [f"AeroDyn's blade file has no place for {words}." for words in _lost(rotor)]
    notes += [note for polar in rotor.polars for note in polar.notes]
    warnings: list[str] = []
    is_baked = any(polar.generated or polar.ti.size > 1 for polar in rotor.polars)
    radius = _nodes(rotor, is_baked)
    if is_baked:
        from aero.hawt.baked import baked_polars

        fluid = rotor.fluid or AIR
        usual = _USUAL_CURRENT if fluid.density > DENSEST_GAS else _USUAL_WIND
        wind = float(positive("wind", usual if wind_speed is None else wind_speed))
        airfoils = baked_polars(rotor, radius, wind, float(fraction("ti", ti or 0.0)), fluid)
        notes.append(
            "Each node has its own table, with the stall delay of rotation and with the wind's "
            f"turbulence intensity of {ti or 0:g} (--ti) built in. They hold best near pitch 0."
        )
    else:
        station = np.searchsorted(rotor.blade.radius, radius).clip(max=rotor.blade.radius.size - 1)
        airfoils = [rotor.blade.airfoil[index] for index in station]
        warnings += ["These polars do not depend on turbulence: --ti changes nothing."] * bool(ti)
    if radius.size < _FEW_NODES:
        warnings.append(f"AeroDyn solves at the nodes alone, and {radius.size} nodes are few.")
    keys = rotor_to_mapping(rotor)
    footer = {key: keys[key] for key in aerodyn_blade.FOOTER_KEYS if keys.get(key)}
    text, polars = aerodyn_blade.write(_on_nodes(rotor, radius, airfoils), path, footer)
    files = {path: text}
    for file, polar in polars.items():
        files[file] = write_aerodyn(_in_one_flow(polar, None, reynolds, notes, warnings))
    return Export(files, [*dict.fromkeys(notes)], [*dict.fromkeys(warnings)])


def _lost(rotor: HorizontalRotor) -> list[str]:
    return [words for name, words in rotor.details.items() if name in ("tip", "tower")]


def _nodes(rotor: HorizontalRotor, may_add: bool) -> Floats:
    """The stations, with hub and tip, and if `may_add` with more where they lie far apart."""
    radius = np.union1d(rotor.blade.radius, [rotor.hub_radius, rotor.tip_radius])
    if not may_add:
        return radius
    parts = np.ceil(np.diff(radius) / (_WIDEST_GAP * np.ptp(radius))).astype(int)
    pieces = map(np.linspace, radius[:-1], radius[1:], parts + 1)
    return np.unique(np.concatenate([*pieces]))


def _on_nodes(rotor: HorizontalRotor, radius: Floats, airfoils: list[Polar]) -> HorizontalRotor:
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


def rosco_text(
    name: str,
    wind_speed: float,
    tsr: Sequence[float],
    pitch: Sequence[float],
    tables: tuple[Floats, Floats, Floats],
) -> str:
    """The ROSCO controller's table. `tables` are CP, CT and CQ, indexed [tsr, pitch].

    The toolbox finds each part by a word in its heading and the controller by its line number,
    so both are kept. The name is in lower case, where none of those words can match.
    """
    lines = [
        f"# ----- Rotor performance tables for the {label(name).lower()} wind turbine -----",
        "# ------------ Written by rotor-aero ------------",
        "",
        f"# Pitch angle vector, {len(pitch)} entries - x axis (matrix columns) (deg)",
        "   ".join(map(str, pitch)),
        f"# TSR vector, {len(tsr)} entries - y axis (matrix rows) (-)",
        "   ".join(map(str, tsr)),
        "# Wind speed vector - z axis (m/s)",
        str(wind_speed),
    ]
    for heading, table in zip(("Power", " Thrust", "Torque"), tables, strict=True):
        rows = ["   ".join(f"{value:z.6f}" for value in row) for row in table.tolist()]
        lines += ["", f"# {heading} coefficient", "", *rows, ""]
    return "\n".join(lines) + "\n"


def _in_one_flow(
    polar: Polar,
    ti: float | None,
    reynolds: ArrayLike | None,
    notes: list[str],
    warnings: list[str],
) -> Polar:
    if polar.ti.size > 1 and ti is None:
        notes.append(
            "The tables are for smooth flow; --ti sets the turbulence that a section sees."
        )
    if polar.ti.size == 1 and ti:
        warnings.append(f"{polar.name} does not depend on turbulence, so --ti changes nothing.")
    part = sliced(polar, ti or 0.0, None if reynolds is None else positive("re", reynolds))
    low, high = polar.re_range
    if reynolds is not None and (part.re[0] < low or part.re[-1] > high):
        warnings.append(f"{polar.name} covers Re {low:g} to {high:g}, and is held beyond that.")
    return part
