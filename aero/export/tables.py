"""Single files for other programs: a polar, a blade, a surface, the ROSCO controller's tables."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats, fraction, positive
from aero.core.errors import InputError
from aero.export import aerodyn
from aero.export.files import Export
from aero.export.omissions import Operation, by_worth
from aero.export.polars import (
    CactusStall,
    derived_stall,
    read_cactus_stall,
    write_cactus,
    write_qblade,
)
from aero.export.stl import stl_bytes
from aero.hawt.baked import baked_polars
from aero.io.formats import polar_csv
from aero.io.formats.lines import label
from aero.io.polar_rows import sliced
from aero.io.rotor_file import rotor_to_mapping
from aero.io.text import read_text
from aero.io.workbook import is_workbook
from aero.rotor.common import FlippedPolar
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.kinds import Rotor
from aero.rotor.surface import rotor_surface, surface_notes
from aero.section.tables import traits_of

_STAND_IN_THICKNESS = 0.15
_FEW_NODES = 10


def export_surface(rotor: Rotor, path: Path) -> Export:
    """A rotor's blades, struts, shaft or hub and end plates, as a binary STL file in metres."""
    notes = ["Lengths are in metres. Where a program assumes millimetres, scale by 1000."]
    return Export({path: stl_bytes(rotor_surface(rotor))}, [*notes, *surface_notes(rotor)])


def export_polar(
    polar: Polar,
    path: Path,
    form: str,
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
    own = _own_stall_constants(polar) if form == "cactus" else None
    polar = _in_one_flow(polar, ti, reynolds, notes, warnings)
    if form in ("csv", "aerodyn"):
        text = polar_csv.write(polar) if form == "csv" else aerodyn.airfoil_text(polar)
        return Export({path: text}, notes, warnings)
    thickness = polar.thickness or _STAND_IN_THICKNESS
    if polar.thickness is None:
        warnings.append(
            f"This format needs a thickness, and {polar.name} gives none: {thickness} was "
            "written. Set it with --thickness."
        )
    if form == "qblade":
        return Export({path: write_qblade(polar, thickness)}, notes, warnings)
    source = "those of its CACTUS file" if own else "derived from the static polar"
    notes.append(f"The dynamic-stall constants are {source}.")
    constants = own.at(polar.re) if own else derived_stall(polar.re, traits_of(polar))
    return Export({path: write_cactus(polar, thickness, constants)}, notes, warnings)


def _own_stall_constants(polar: Polar) -> CactusStall | None:
    """Of a polar that was loaded from CACTUS's section data."""
    source = polar.origin.get("source")
    if polar.generated or not source or not Path(source).is_file() or is_workbook(source):
        return None
    found = read_cactus_stall(read_text(source), str(source))
    return found.flipped() if found and isinstance(polar, FlippedPolar) else found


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
    notes += [note for polar in rotor.polars for note in polar.notes]
    warnings: list[str] = []
    is_baked = any(polar.generated or polar.ti.size > 1 for polar in rotor.polars)
    radius = aerodyn.node_radii(rotor, aerodyn.WIDEST_GAP if is_baked else 1.0)
    wind = None if wind_speed is None else float(positive("wind", wind_speed))
    usual = Operation.usual(rotor, wind, float(fraction("ti", ti or 0.0)))
    if is_baked:
        airfoils = baked_polars(rotor, radius, usual.wind_speed, usual.ti, usual.fluid)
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
    footer = {key: keys[key] for key in aerodyn.FOOTER_KEYS if keys.get(key)}
    noded = aerodyn.on_nodes(rotor, radius, airfoils)
    files = {path: aerodyn.horizontal_blade_text(noded, footer)}
    for number, polar in enumerate(noded.polars, 1):
        table = _in_one_flow(polar, None, reynolds, notes, warnings)
        files[aerodyn.airfoil_path(path, number)] = aerodyn.airfoil_text(table)
    omissions = aerodyn.bem_omissions(usual)
    if rotor.tower:
        omissions.append(usual.worth(rotor.details["tower"], tower_shadow=False))
    return Export(files, [*dict.fromkeys(notes)], [*dict.fromkeys(warnings)], by_worth(omissions))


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
