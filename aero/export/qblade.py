"""QBlade's blade definition (.bld) with its polars and outlines, for both rotor kinds.

`aero.io.formats.qblade_blade` has the signs.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.airfoil.polar import Polar
from aero.export import aerodyn
from aero.export.files import Export
from aero.export.omissions import Omission, Operation, by_worth
from aero.export.polars import qblade_head, qblade_rule, write_qblade
from aero.io.formats.lines import format_rows, label
from aero.io.polar_rows import sliced
from aero.rotor.common import facing
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.vertical import VerticalRotor
from aero.section.tables import USUAL_THICKNESS

_HORIZONTAL = "POS_[m] CHORD_[m] TWIST_[deg] OFFSET_X_[m] OFFSET_Y_[m] P_AXIS_[-]"
_VERTICAL = "HEIGHT_[m] CHORD_[m] RADIUS_[m] TOFFSET_[m] TWIST_[deg] CIRCANGLE_[deg] P_AXIS_[-]"
_LEAST_STATIONS = 21  # QBlade's streamtubes solve between the stations as they are
_NOT_IN_A_BLADE = {
    "junctions": "the drag where struts meet blades",
    "shaft": "the shaft and its wake",
    "tip_drag": "the drag of the blade tips",
}


class _Polars:
    """The files of a blade's polars, in a folder of their own beside it."""

    def __init__(self, blade: Path, ti: float) -> None:
        self.blade, self.ti = blade, ti
        self.names: dict[Polar, str] = {}
        self.files: dict[Path, str | bytes] = {}

    def name_of(self, polar: Polar) -> str:
        """Its path from the blade's file. Names are numbered, since QBlade tells foils by them."""
        if polar not in self.names:
            stem = f"{label(self.blade.stem)}_{len(self.names) + 1:02d}_{label(polar.name)[:30]}"
            self.names[polar] = f"{label(self.blade.stem)}_polars/{stem}.plr"
            path, table = self.blade.parent / self.names[polar], sliced(polar, self.ti)
            foil = f"{stem}.afl" if polar.shape else stem
            thickness = polar.thickness or USUAL_THICKNESS
            self.files[path] = write_qblade(replace(table, name=stem), thickness, foil)
            if polar.shape:
                rows = format_rows(polar.shape.points)
                self.files[path.with_name(foil)] = "\n".join([stem, *rows]) + "\n"
        return self.names[polar]


def export_qblade(operation: Operation, path: Path) -> Export:
    """`operation` sets the turbulence in the tables, and the λ at which omissions are weighed."""
    rotor, polars = operation.rotor, _Polars(path, operation.section_ti)
    if isinstance(rotor, VerticalRotor):
        body, omissions = _vertical(rotor, polars), _vertical_omissions(rotor, operation)
    else:
        body = _horizontal(aerodyn.baked(operation), polars)
        omissions = aerodyn.bem_omissions(operation) + _horizontal_omissions(rotor, operation)
    inverted = getattr(rotor.blade, "suction_side", "") == "outward"
    lines = [
        *qblade_head("QBlade Blade Definition File"),
        qblade_rule("Object Name"),
        _keyed(label(rotor.name), "OBJECTNAME", "this blade"),
        "",
        qblade_rule("Parameters"),
        _keyed(rotor.kind.upper(), "ROTORTYPE", "the direction of the axis"),
        _keyed(int(inverted), "INVERTEDFOILS", "1 if the suction side faces outward"),
        _keyed(rotor.blades, "NUMBLADES", "how many"),
        "",
        qblade_rule("Blade Data"),
        *body,
    ]
    notes = [
        "The files follow QBlade's manual and source, but have not been loaded in QBlade itself. "
        "Look at the blade there before you rely on it.",
        f"In {operation.wind_speed:g} m/s, CP here is {operation.prediction}.",
        f"Generated polars are written for the wind's turbulence of {operation.ti:g} (--ti).",
        *dict.fromkeys(note for polar in rotor.polars for note in polar.notes),
    ]
    files = {path: "\n".join(lines) + "\n", **polars.files}
    folder = next(iter(polars.files)).parent
    return Export(files, notes, [*operation.result.warnings], by_worth(omissions), folder)


def _keyed(value: object, key: str, meaning: str) -> str:
    return f"{value!s:<40} {key:<18} - {meaning}"


def _table(headings: str, columns: Sequence[Any], files: Iterable[str]) -> list[str]:
    rows = np.column_stack(np.broadcast_arrays(*columns)).tolist()
    cells = [[*headings.split(), "POLAR_FILE"]]
    cells += [[*(f"{x:z.6f}" for x in row), file] for row, file in zip(rows, files, strict=True)]
    return ["".join(f"{cell:<20}" for cell in row).rstrip() for row in cells]


def _horizontal(rotor: HorizontalRotor, polars: _Polars) -> list[str]:
    blade, (prebend, sweep) = rotor.blade, rotor.blade.offsets
    columns = blade.radius, blade.chord, blade.twist, sweep, 0 - prebend, 0.25
    return _table(_HORIZONTAL, columns, map(polars.name_of, blade.airfoil))


def _vertical(rotor: VerticalRotor, polars: _Polars) -> list[str]:
    blade = rotor.blade
    parts = -(-_LEAST_STATIONS // (blade.height.size - 1))
    place = np.arange((blade.height.size - 1) * parts + 1) / parts
    columns = [
        np.interp(place, np.arange(blade.height.size), values)
        for values in (
            blade.height,
            blade.chord,
            blade.radius,
            blade.pitch,
            blade.helix,
            blade.mount,
        )
    ]
    columns.insert(3, 0 * place)
    upright = {polar: facing(polar, False) for polar in dict.fromkeys(blade.airfoil)}
    files = [polars.name_of(upright[blade.airfoil[round(each)]]) for each in place]
    lines = _table(_VERTICAL, columns, files)
    if rotor.struts:
        lines += ["", qblade_rule("Strut Data")]
    for number, strut in enumerate(rotor.struts, 1):
        root_height = strut.height if strut.root_height is None else strut.root_height
        keys = {
            "NAME": (f"arm{number}", "this strut"),
            "CHORDHUB": (strut.root_chord or strut.chord, "at the shaft [m]"),
            "CHORDBLD": (strut.chord, "at the blade [m]"),
            "ANGLE": (0, "[deg]"),
            "HGTBLD": (strut.height, "at the blade [m]"),
            "HGTHUB": (root_height, "at the shaft [m]"),
            "DSTHUB": (rotor.shaft_diameter / 2, "the shaft's radius [m]"),
            "PAXISHUB": (0.5, "[-]"),
            "PAXISBLD": (0.5, "[-]"),
            "POLAR": (polars.name_of(strut.airfoil), "its section"),
        }
        block = ["    " + _keyed(v, f"{key}_STR", meaning) for key, (v, meaning) in keys.items()]
        lines += [f"STRUT_{number}", *block, f"END_STRUT_{number}", ""]
    return lines


def _vertical_omissions(rotor: VerticalRotor, operation: Operation) -> list[Omission]:
    omissions = operation.lacking(_NOT_IN_A_BLADE) + operation.vertical_omissions("QBlade")
    omissions += [operation.without_schedule()] if rotor.pitch_schedule else []
    return omissions + _reversal(rotor)


def _horizontal_omissions(rotor: HorizontalRotor, operation: Operation) -> list[Omission]:
    omissions = _reversal(rotor)
    if rotor.cone or rotor.tilt or rotor.tower:
        what = (
            f"cone ({rotor.cone:g}°), tilt ({rotor.tilt:g}°) and any tower, which QBlade sets in "
            "its turbine definition"
        )
        omissions.append(operation.worth(what, replace(rotor, cone=0.0, tilt=0.0, tower=None)))
    return omissions


def _reversal(rotor: VerticalRotor | HorizontalRotor) -> list[Omission]:
    what = f"the {rotor.rotation} rotation, which QBlade sets in its turbine definition"
    return [Omission(what)] * (rotor.handedness < 0)
