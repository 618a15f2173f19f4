"""A horizontal-axis rotor as a turbine of windIO 2, in metres, degrees and rpm."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import AIR
from aero.export import aerodyn
from aero.export.files import Export
from aero.export.omissions import Omission, Operation, by_worth
from aero.io.formats.lines import label
from aero.rotor.common import Limits, is_like
from aero.rotor.horizontal import HorizontalRotor
from aero.section.tables import USUAL_THICKNESS

_ASSEMBLY = {
    "rated_power": "rated_power",
    "cut_in": "cut_in_wind_speed",
    "cut_out": "cut_out_wind_speed",
}
_CONTROL = {"min_rpm": "min_rotor_speed", "max_rpm": "rated_rotor_speed"}
_MOST_BLADES, _MOST_CONE, _MOST_TILT = 10, 50.0, 20.0  # the schema's bounds
_FEATHERED = 90.0  # degrees
_HUB_CD = 0.5  # the schema requires one


def export_windio(operation: Operation, path: Path) -> Export:
    """`operation` sets the turbulence in the tables, and the λ at which omissions are weighed."""
    rotor = operation.rotor
    if not isinstance(rotor, HorizontalRotor):
        raise InputError(
            f"{rotor.name} has a vertical axis, which the schema of windIO does not describe. "
            "Give --to openfast, cactus or qblade."
        )
    downwind = rotor.tower.rotor_side == "downwind" if rotor.tower else rotor.cone < 0
    cone, tilt = (0 - angle if downwind else angle for angle in (rotor.cone, rotor.tilt))
    if not (0 <= cone <= _MOST_CONE and 0 <= tilt <= _MOST_TILT and rotor.blades <= _MOST_BLADES):
        raise InputError(
            f"windIO holds up to {_MOST_BLADES} blades, a cone up to {_MOST_CONE:g}° and a tilt up "
            f"to {_MOST_TILT:g}°, both away from the tower. {rotor.name} is beyond that."
        )
    noded = aerodyn.baked(operation)
    names = {p: f"{n:02d}_{label(p.name)}" for n, p in enumerate(noded.polars, 1)}
    drivetrain = {"uptilt": tilt} | ({"overhang": rotor.tower.overhang} if rotor.tower else {})
    document = {
        "windIO_version": "2.0",
        "name": rotor.name,
        "comments": f"Written by rotor-aero. {rotor.description}".strip(),
        "assembly": {
            "rotor_orientation": "downwind" if downwind else "upwind",
            "number_of_blades": rotor.blades,
            "rotor_diameter": 2 * rotor.tip_radius * float(np.cos(np.radians(cone))),
            **({"hub_height": rotor.hub_height} if rotor.hub_height else {}),
            **_limits(rotor.limits, _ASSEMBLY),
        },
        "components": {
            "blade": _blade(noded, names),
            "hub": {"diameter": 2 * rotor.hub_radius, "cone_angle": cone, "cd": _HUB_CD},
            "drivetrain": {"outer_shape": drivetrain},
            **_tower(rotor),
        },
        "airfoils": [_airfoil(polar, name) for polar, name in names.items()],
        "control": _control(rotor.limits),
    }
    notes = [
        f"In {operation.wind_speed:g} m/s, CP here is {operation.prediction}.",
        f"Generated polars are written for the wind's turbulence of {operation.ti:g} (--ti).",
        *dict.fromkeys(note for polar in rotor.polars for note in polar.notes),
    ]
    omissions = aerodyn.bem_omissions(operation) + _omissions(rotor)
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)  # the tables are large
    text = yaml.dump(_plain(document), Dumper=dumper, sort_keys=False, default_flow_style=None)
    return Export({path: text}, notes, [*operation.result.warnings], by_worth(omissions))


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [*map(_plain, value)]
    if isinstance(value, np.ndarray | np.floating | float):
        return (np.round(value, 9) + 0.0).tolist()
    return value


def _along(grid: Floats, values: Any) -> dict[str, Floats]:
    return {"grid": grid, "values": values + 0 * grid}


def _blade(rotor: HorizontalRotor, names: dict[Polar, str]) -> dict[str, Any]:
    blade, (prebend, sweep) = rotor.blade, rotor.blade.offsets
    span = blade.radius - rotor.hub_radius
    grid = span / span[-1]
    thickness = np.array([polar.thickness or USUAL_THICKNESS for polar in blade.airfoil])
    shape = {"chord": blade.chord, "twist": blade.twist, "rthick": thickness}
    shape["section_offset_y"] = 0.25 * blade.chord
    airfoils = [
        {"name": names[p], "spanwise_position": at, "configuration": ["default"], "weight": [1.0]}
        for p, at in zip(blade.airfoil, grid, strict=True)
    ]
    axis = {"x": 0 - prebend, "y": sweep, "z": span}
    return {
        "reference_axis": {key: _along(grid, values) for key, values in axis.items()},
        "outer_shape": {key: _along(grid, v) for key, v in shape.items()} | {"airfoils": airfoils},
    }


def _tower(rotor: HorizontalRotor) -> dict[str, Any]:
    if not (tower := rotor.tower) or not rotor.hub_height:
        return {}
    height = np.array([0.0, rotor.hub_height])
    height = height if tower.height is None or np.size(tower.height) < 2 else np.array(tower.height)
    grid = (height - height[0]) / np.ptp(height)
    axis = {"x": 0.0, "y": 0.0, "z": height}
    shape = {"outer_diameter": tower.diameter_at(height), "cd": tower.cd}
    parts = {"reference_axis": axis, "outer_shape": shape}
    return {"tower": {n: {k: _along(grid, v) for k, v in p.items()} for n, p in parts.items()}}


def _airfoil(polar: Polar, name: str) -> dict[str, Any]:
    sets = [
        {"re": polar.re[index]}
        | {
            key: _along(polar.alpha, getattr(polar, key)[0, index].round(5))
            for key in ("cl", "cd", "cm")
        }
        for index in range(polar.re.size)
    ]
    airfoil: dict[str, Any] = {
        "name": name,
        "rthick": polar.thickness or USUAL_THICKNESS,
        "aerodynamic_center": 0.25,
    }
    if polar.shape:
        x, y = polar.shape.points.round(6).T
        airfoil["coordinates"] = {"x": x.clip(0, 1), "y": y}
    return airfoil | {"polars": [{"configuration": "default", "re_sets": sets}]}


def _limits(limits: Limits, names: dict[str, str]) -> dict[str, float]:
    return {theirs: value for ours, theirs in names.items() if (value := getattr(limits, ours))}


def _control(limits: Limits) -> dict[str, Any]:
    control: dict[str, Any] = _limits(limits, _CONTROL)
    if limits.regulation == "pitch":
        control["max_pitch_limit"] = _FEATHERED
        if limits.min_pitch is not None:
            control["fine_pitch"] = limits.min_pitch
        if limits.min_pitch_table:
            winds, pitches = np.transpose(limits.min_pitch_table)
            control["min_pitch_table"] = {"wind_speed": winds, "min_pitch": pitches}
    return control


def _omissions(rotor: HorizontalRotor) -> list[Omission]:
    written = {*_ASSEMBLY, *_CONTROL, "regulation", "min_pitch", "min_pitch_table"}
    usual = Limits()
    lost = [
        f"the limit {part.name}"
        for part in fields(Limits)
        if part.name not in written
        and getattr(rotor.limits, part.name) != getattr(usual, part.name)
    ]
    if rotor.fluid and not is_like(rotor.fluid, AIR):
        lost.append(f"the fluid of {rotor.fluid.density:g} kg/m³: windIO 2 has no place for it")
    if rotor.blade.mass is not None or rotor.blade.material:
        lost.append("the blade's mass and material")
    lost += [f"the {rotor.rotation} rotation"] * (rotor.handedness < 0)
    return [Omission(what) for what in lost]
