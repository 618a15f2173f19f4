"""A case that CACTUS runs, of a vertical-axis rotor.

Its frame has x downwind and y up. Lengths are over the rotor's radius, and the rest is in feet,
slugs and seconds. Its files are read by position.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.core.units import RPM
from aero.export.files import Export
from aero.export.omissions import Omission, Operation, by_worth
from aero.export.tables import export_polar
from aero.io.formats.cactus_case import FOOT, SLUG
from aero.io.formats.lines import label
from aero.rotor.vertical import Strut, VerticalRotor
from aero.section.tables import USUAL_THICKNESS

GEOMETRY = "rotor.geom"
_ELEMENTS, _STRUT_ELEMENTS, _STEPS = 16, 8, 24
_WAKE_TRAVEL, _LEAST_REVOLUTIONS = 16.0, 8  # radii that the wind covers during the run
_WIDE_CHORD = 0.2  # of the radius: CACTUS's manual asks for its filter on wide blades
_NOT_IN_CACTUS = {"shaft": "the shaft and its wake", "tip_drag": "the drag of the blade tips"}


def export_cactus(operation: Operation, folder: Path) -> Export:
    """The geometry, a file for each section, and an input file for each rotor speed."""
    rotor = operation.rotor
    if not isinstance(rotor, VerticalRotor):
        raise InputError(
            f"{rotor.name} has a horizontal axis, and CACTUS cases are written for vertical ones "
            "only. Give --to openfast, or convert its airfoils on their own."
        )
    if not operation.tsr.all():
        raise InputError("CACTUS needs a turning rotor. Give a --tsr or --rpm above 0.")
    polars = [*dict.fromkeys(rotor.blade.airfoil)]
    names = [f"{number:02d}_{label(polar.name)}.dat" for number, polar in enumerate(polars, 1)]
    files: dict[Path, str | bytes] = {folder / GEOMETRY: geometry_text(rotor, operation.pitch)}
    warnings = [*operation.result.warnings]
    for name, polar in zip(names, polars, strict=True):
        ti = operation.section_ti if polar.ti.size > 1 else None
        table = export_polar(polar, folder / name, "cactus", ti=ti)
        files |= table.files
        warnings += table.warnings
    runs = [f"case_{n}.in" for n in range(1, operation.tsr.size + 1)]
    runs = runs if len(runs) > 1 else ["case.in"]
    for run, tsr in zip(runs, operation.tsr, strict=True):
        files[folder / run] = _input_text(operation, tsr, names)

    omissions = operation.lacking(_NOT_IN_CACTUS) + operation.vertical_omissions("CACTUS")
    if rotor.pitch_schedule:
        omissions.append(operation.without_schedule())
    if rotor.struts:
        omissions.append(Omission("the struts' polars: CACTUS takes their drag from the thickness"))
    notes = [
        f"In {folder}, run `cactus {runs[0]}`{' and the others' * (len(runs) > 1)}. "
        f"Here CP is {operation.prediction}.",
        f"Then `aero validate --rotor ROTOR --measured {folder}` compares the two.",
        *dict.fromkeys(note for polar in polars for note in polar.notes),
    ]
    return Export(files, notes, warnings, by_worth(omissions), folder)


def _input_text(operation: Operation, tsr: float, sections: list[str]) -> str:
    rotor, fluid = operation.rotor, operation.fluid
    density = fluid.density * FOOT**3 / SLUG
    groups: dict[str, dict[str, object]] = {
        "ConfigInputs": {
            "nr": max(math.ceil(_WAKE_TRAVEL * tsr / (2 * math.pi)), _LEAST_REVOLUTIONS),
            "nti": _STEPS,
            "iut": 0,
            "DSFlag": "1  ! 0: static polars; 1: Boeing-Vertol; 2: Leishman-Beddoes",
            "TSFilFlag": int(rotor.mean_chord > _WIDE_CHORD * rotor.radius),
            "Incompr": int(fluid.density > DENSEST_GAS),
        },
        "CaseInputs": {
            "jbtitle": f"'{label(rotor.name)}'",
            "rho": f"{density:.8g}  ! slug/ft^3",
            "vis": f"{density * fluid.kinematic_viscosity / FOOT**2:.8g}  ! slug/(ft s)",
            "tempr": "59.0  ! degrees F",
            "hBLRef": 1.0,
            "slex": 0.0,
            "hAG": f"{10 * rotor.radius / FOOT:.6g}  ! ft; it matters only in shear",
            "RPM": f"{RPM * tsr * operation.wind_speed / rotor.radius:.9g}",
            "Ut": f"{tsr:.9g}",
            "GeomFilePath": f"'{GEOMETRY}'",
            "nSect": len(sections),
            "AFDPath": ", ".join(f"'{name}'" for name in sections),
        },
        "ConfigOutputs": {"DiagOutFlag": 0},
    }
    return "".join(
        f"&{name}\n" + "".join(f"    {key} = {value}\n" for key, value in group.items()) + "/\n\n"
        for name, group in groups.items()
    )


def geometry_text(rotor: VerticalRotor, pitch: float = 0.0) -> str:
    """`pitch`, in degrees, is added to the blade's own."""
    blade = rotor.blade
    along = np.append(0, np.cumsum(np.hypot(np.diff(blade.height), np.diff(blade.radius))))
    heights = np.interp(np.linspace(0, along[-1], _ELEMENTS + 1), along, blade.height)
    struts = [s for s in rotor.struts if _at(rotor, "radius", s.height) > rotor.shaft_diameter / 2]
    leads = 360 * np.arange(rotor.blades) / rotor.blades
    lines = _keyed(
        {
            "NBlade": rotor.blades,
            "NStrut": rotor.blades * len(struts),
            "RotN": (0.0, float(rotor.handedness), 0.0),
            "RotP": (0.0, 0.0, 0.0),
            "RefAR": rotor.area / rotor.radius**2,
            "RefR": rotor.radius / FOOT,
            "Type": "VAWT",
        }
    )
    for number, lead in enumerate(leads, 1):
        lines += [f"Blade {number}:", *_keyed(_blade(rotor, heights, lead, pitch), "\t")]
    arms = [(strut, index) for index in range(rotor.blades) for strut in struts]
    for number, (strut, index) in enumerate(arms, 1):
        element = int(np.clip(np.searchsorted(heights, strut.height), 1, _ELEMENTS))
        joints = {"BIndS": 0, "EIndS": 0, "BIndE": index + 1, "EIndE": element}
        lines += [f"Strut {number}:", *_keyed(_strut(rotor, strut, leads[index]) | joints, "\t")]
    return "\n".join(lines) + "\n"


def _at(rotor: VerticalRotor, name: str, height: Any) -> Any:
    return np.interp(height, rotor.blade.height, getattr(rotor.blade, name))


def _points(rotor: VerticalRotor, radius: Floats, height: Floats, lead: Floats) -> Floats:
    """Of an anticlockwise rotor, whose first blade lies toward −z. `lead` is in radians."""
    return np.column_stack([-radius * np.sin(lead), height, -radius * np.cos(lead)]) / rotor.radius


def _blade(rotor: VerticalRotor, heights: Floats, lead: float, pitch: float) -> dict[str, Any]:
    azimuth = np.radians(_at(rotor, "helix", heights) + lead)
    hinge = _points(rotor, _at(rotor, "radius", heights), heights, azimuth)
    backward = np.column_stack([np.cos(azimuth), 0 * azimuth, -np.sin(azimuth)])
    inward = _unit(np.cross(backward, np.gradient(hinge, axis=0)))
    turn = np.radians(_at(rotor, "pitch", heights) + pitch)[:, None]
    aft = backward * np.cos(turn) + inward * np.sin(turn)
    chord = _at(rotor, "chord", heights) / rotor.radius
    quarter = hinge + ((0.25 - _at(rotor, "mount", heights)) * chord)[:, None] * aft

    # CACTUS finds the elements' own values anew from those at the ends, in this way.
    step = np.diff(quarter, axis=0)
    normal = _unit(np.cross(_middles(aft), step))
    tangent = _unit(np.cross(step, normal))
    width = _middles(chord) * (tangent * _middles(aft)).sum(axis=1)
    polars, blade = [*dict.fromkeys(rotor.blade.airfoil)], rotor.blade
    nearest = abs(_middles(heights)[:, None] - blade.height).argmin(axis=1)
    return {
        "NElem": len(step),
        "FlipN": int(rotor.handedness < 0),
        **_components(rotor, QC=quarter, t=aft),
        "CtoR": chord,
        **_components(rotor, PE=_middles(quarter), tE=tangent, nE=normal),
        **_components(rotor, sE=-rotor.handedness * _unit(step)),
        "ECtoR": width,
        "EAreaR": width * np.linalg.norm(step, axis=1),
        "iSect": np.array([polars.index(blade.airfoil[station]) + 1 for station in nearest]),
    }


def _strut(rotor: VerticalRotor, strut: Strut, lead: float) -> dict[str, Any]:
    root = replace(
        strut,
        height=strut.height if strut.root_height is None else strut.root_height,
        chord=strut.root_chord or strut.chord,
    )
    radius, height, chord = np.linspace(
        (rotor.shaft_diameter / 2, root.height, root.chord / rotor.radius),
        (_at(rotor, "radius", strut.height), strut.height, strut.chord / rotor.radius),
        _STRUT_ELEMENTS + 1,
    ).T
    middle = _points(rotor, radius, height, np.radians(_at(rotor, "helix", strut.height) + lead))
    step = np.diff(middle, axis=0)
    return {
        "NElem": _STRUT_ELEMENTS,
        "TtoC": strut.airfoil.thickness or USUAL_THICKNESS,
        **_components(rotor, MC=middle),
        "CtoR": chord,
        **_components(rotor, PE=_middles(middle), sE=_unit(step)),
        "ECtoR": _middles(chord),
        "EAreaR": _middles(chord) * np.linalg.norm(step, axis=1),
    }


def _components(rotor: VerticalRotor, **vectors: Floats) -> dict[str, Floats]:
    """A clockwise rotor is the mirror image in z."""
    return {
        name + axis: column
        for name, rows in vectors.items()
        for axis, column in zip("xyz", (rows * [1, 1, rotor.handedness]).T, strict=True)
    }


def _middles(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True))


def _keyed(values: Mapping[str, Any], indent: str = "") -> list[str]:
    def words(value: Any) -> str:
        return " ".join(f"{x:z.8e}" if isinstance(x, float) else str(x) for x in np.ravel(value))

    return [f"{indent}{key}: {words(value)}" for key, value in values.items()]
