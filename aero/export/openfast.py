"""A case that the `aerodyn_driver` of OpenFAST 5.0 runs: BEM for a horizontal axis, else OLAF.

Its input files are read by position, so every line is written, and in the order of the source.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from aero.airfoil.polar import Polar
from aero.core.arrays import Floats
from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.core.units import RPM
from aero.export import aerodyn, olaf
from aero.export.aerodyn import keyed
from aero.export.files import Export
from aero.export.omissions import Omission, Operation, by_worth
from aero.hawt.baked import baked_polars
from aero.io.formats.lines import label
from aero.io.polar_rows import sliced
from aero.rotor.horizontal import HorizontalRotor
from aero.rotor.vertical import VerticalRotor
from aero.section.tables import USUAL_THICKNESS

DRIVER = "case.dvr"
_WIDEST_GAP = 1 / 24  # of the span, between a horizontal-axis blade's nodes
# AeroDyn's loads are 0 at the tip and linear between nodes, so these lie close to it.
_NEAR_TIP = 1 - np.array([0.002, 0.008, 0.02])
_BEM_STEPS, _BEM_REVOLUTIONS = 72, 4
_HEIGHT = 2.0  # of the rotor's centre over its size, where no hub height is given
_SOUND_IN_AIR, _SOUND_IN_WATER = 340.3, 1482.0  # m/s
_TOWER_NODES = 10
_UNUSED = '"unused"'
_CHANNELS = ("RtAeroPwr", "RtAeroFxi", "RtAeroFyi", "RtAeroFxh", "RtAeroMxh")
_DISC_CHANNELS = ("RtTSR", "RtAeroCp", "RtAeroCt")  # they mean nothing on a vertical axis
_LIFTING_LINE_ONLY = {
    "flow_curvature": "the blade's turning on its circle, which OLAF's wake does not feel",
    "junctions": "the drag where struts meet blades",
    "shaft": "the shaft and its wake",
    "tip_drag": "the drag of the blade tips",
}


class _Turbine(NamedTuple):
    """What differs between the two kinds of rotor."""

    geometry: list[str]
    motion: list[str]
    """Both are lines of the driver's file."""
    height: float
    pitch: float
    time_step: Floats
    duration: Floats
    """Both in s, for each speed."""
    blades: list[str]
    """The file of each of the driver's blades."""
    polars: Sequence[Polar]
    files: dict[str, str]
    omissions: list[Omission]
    notes: list[str]


def export_openfast(
    operation: Operation, folder: Path, resolution: olaf.Resolution | None = None
) -> Export:
    """The driver's file, AeroDyn's, the blades and their airfoils. `resolution` is OLAF's."""
    rotor = operation.rotor
    if isinstance(rotor, VerticalRotor):
        turbine = _vertical(rotor, operation, resolution or olaf.Resolution())
    else:
        turbine = _horizontal(rotor, operation)
    airfoils = {
        f"airfoils/{number:02d}_{label(polar.name)}.dat": aerodyn.airfoil_text(
            replace(polar, thickness=polar.thickness or USUAL_THICKNESS)  # for Boeing–Vertol
        )
        for number, polar in enumerate(turbine.polars, 1)
    }
    files = {
        DRIVER: _driver_text(operation, turbine),
        "aerodyn.dat": _main_text(operation, turbine, [*airfoils]),
        **turbine.files,
        **airfoils,
    }
    result = operation.result
    notes = [
        f"Run it with `aerodyn_driver {folder / DRIVER}`. Here CP is {operation.prediction}.",
        *turbine.notes,
        *dict.fromkeys(note for polar in rotor.polars for note in polar.notes),
    ]
    if not operation.tsr.all():
        notes.append("At rest the case stands at azimuth 0. Ours is the mean over all positions.")
    paths = {folder / name: text for name, text in files.items()}
    return Export(paths, notes, [*result.warnings], by_worth(turbine.omissions), folder)


def _horizontal(rotor: HorizontalRotor, operation: Operation) -> _Turbine:
    span = rotor.tip_radius - rotor.hub_radius
    radius = aerodyn.node_radii(rotor, _WIDEST_GAP)
    near_tip = rotor.hub_radius + span * _NEAR_TIP
    radius = np.union1d(radius, near_tip[abs(near_tip - radius[:, None]).min(axis=0) > 1e-3 * span])
    polars = baked_polars(rotor, radius, operation.wind_speed, operation.ti, operation.fluid)
    noded = aerodyn.on_nodes(rotor, radius, polars)
    height, tower = rotor.hub_height or _HEIGHT * rotor.radius, rotor.tower
    overhang = tower.overhang / math.cos(math.radians(rotor.tilt)) if tower else 0.0
    geometry = [
        keyed(True, "BasicHAWTFormat(1)"),
        keyed((0, 0, 0), "BaseOriginInit(1)"),
        keyed(rotor.blades, "NumBlades(1)"),
        keyed(float(rotor.hub_radius), "HubRad(1)", "m"),
        keyed(float(height), "HubHt(1)", "m"),
        keyed(overhang * (1 if tower and tower.rotor_side != "upwind" else -1), "Overhang(1)", "m"),
        keyed(-float(rotor.tilt), "ShftTilt(1)", "deg; negative lifts the upwind end"),
        keyed(-float(rotor.cone), "Precone(1)", "deg; negative leans the blades upwind"),
        keyed(0, "Twr2Shft(1)", "m"),
    ]
    motion = [
        keyed(0, "NacYaw(1)", "deg"),
        keyed(float(RPM * operation.spin[0]), "RotSpeed(1)", "rpm"),
        keyed(float(operation.pitch), "BldPitch(1)", "deg"),
    ]
    period = 2 * math.pi * rotor.radius / (operation.wind_speed * np.maximum(operation.tsr, 1.0))
    omissions = aerodyn.bem_omissions(operation)
    omissions += operation.lacking({"sweep": "the loss of lift to sweep"})
    notes = ["AeroDyn has its own laws for high thrust, a skewed wake, a tower and dynamic stall."]
    if any(polar.generated for polar in rotor.polars):
        notes.append(
            "Each node has its own table, with the stall delay of rotation and a turbulence "
            f"intensity of {operation.ti:g} (--ti) built in. They hold best near pitch 0."
        )
    if rotor.handedness < 0:
        notes.append("The case is the rotor's mirror image, which turns clockwise.")
    return _Turbine(
        geometry,
        motion,
        height,
        operation.pitch,
        period / _BEM_STEPS,
        period * _BEM_REVOLUTIONS,
        ["blade.dat"] * rotor.blades,
        [sliced(polar, 0.0) for polar in noded.polars],
        {"blade.dat": aerodyn.horizontal_blade_text(noded, {})},
        omissions,
        notes,
    )


def _vertical(rotor: VerticalRotor, operation: Operation, resolution: olaf.Resolution) -> _Turbine:
    lines, tsr = olaf.lines_of(rotor, operation.pitch, resolution.panels), operation.tsr.tolist()
    polars = [*dict.fromkeys(polar for line in lines for polar in line.airfoils)]
    files = {
        f"{line.name}.dat": aerodyn.blade_text(
            f"{label(rotor.name)} by rotor-aero: {line.name} of a vertical-axis rotor",
            line.nodes,
            [polars.index(polar) + 1 for polar in line.airfoils],
        )
        for line in lines
    }
    passing, rows = rotor.radius / operation.wind_speed, max(map(resolution.rows, tsr))
    viscosity = operation.fluid.kinematic_viscosity
    files["olaf.dat"] = olaf.olaf_text(rows, rotor.mean_chord, passing, viscosity)
    time_step = passing * np.array([resolution.time_step(each) for each in tsr])
    duration = passing * np.array([resolution.duration(each) for each in tsr])

    leads = 2 * math.pi * np.arange(rotor.blades) / rotor.blades
    copies = [(line, lead) for line in lines for lead in leads]
    tags = [f"(1_{number})" for number in range(1, len(copies) + 1)]
    roots = [line.turned(lead) for line, lead in copies]
    height = rotor.hub_height or _HEIGHT * max(rotor.height, rotor.radius)
    geometry = [
        keyed(False, "BasicHAWTFormat(1)"),
        *(keyed((0, 0, 0), f"Base{key}Init(1)") for key in ("Origin", "Orientation")),
        *(keyed(False, f"{key}(1)") for key in ("HasTower", "HAWTprojection")),
        keyed((0, 0, 0), "TwrOrigin_t(1)"),
        keyed((0, 0, height), "NacOrigin_t(1)", "the middle of the blades (m)"),
        keyed((0, 0, 0), "HubOrigin_n(1)"),
        keyed((0, olaf.hub_angle(rotor), 0), "HubOrientation_n(1)", "the hub's x is the axis"),
        "----- Blades: the rotor's own, and then its struts -----",
        keyed(len(copies), "NumBlades(1)"),
        *(keyed(root[0], f"BldOrigin_h{tag}") for tag, root in zip(tags, roots, strict=True)),
        *(keyed(root[1], f"BldOrientation_h{tag}") for tag, root in zip(tags, roots, strict=True)),
        *(keyed(0, f"BldHubRad_bl{tag}") for tag in tags),
    ]
    omissions = operation.lacking(_LIFTING_LINE_ONLY) + operation.vertical_omissions("AeroDyn")
    omissions.append(Omission("the slowing of the flow by drag: OLAF's wake carries lift alone"))
    pitch_files = [_UNUSED] * len(copies)
    if rotor.pitch_schedule and not olaf.can_pitch(rotor):
        omissions.append(operation.without_schedule())
    elif rotor.pitch_schedule:
        if len(tsr) > 1:
            raise InputError("The driver follows a pitch schedule at one speed only. Give one.")
        time = np.arange(0, duration[0] + 2 * time_step[0], time_step[0])
        for index, (line, lead) in enumerate(copies):
            name = f"pitch_{index + 1}.csv"
            files[name] = _pitch_text(rotor, line, time, float(operation.spin[0]), lead)
            pitch_files[index] = f'"{name}"'
    motion = [
        *(keyed(0, "NacMotionType(1)"), keyed(0, "NacYaw(1)")),
        keyed(_UNUSED, "NacMotionFileName(1)"),
        keyed(0, "RotMotionType(1)"),
        keyed(float(RPM * operation.spin[0]), "RotSpeed(1)", "rpm"),
        keyed(_UNUSED, "RotMotionFileName(1)"),
        keyed(int(pitch_files[0] != _UNUSED), "BldMotionType(1)", "1 follows the files below"),
        *(keyed(0, f"BldPitch{tag}") for tag in tags),
        *(keyed(f, f"BldMotionFileName{tag}") for tag, f in zip(tags, pitch_files, strict=True)),
    ]
    seen = operation.section_ti
    power = 0.5 * operation.fluid.density * rotor.area * operation.wind_speed**3
    notes = [f"CP is the mean of RtAeroPwr in the last revolution, over {power:.6g} W."]
    if np.ptp(rotor.blade.helix):
        omissions.append(
            Omission("our law of sweep: AeroDyn reads the polar across a helical blade")
        )
    if any(polar.ti.size > 1 for polar in polars):
        notes.append(f"The tables hold the turbulence that a section sees here, {seen:.2g}.")
    blades = [f"{line.name}.dat" for line, _ in copies]
    tables = [sliced(polar, seen) for polar in polars]
    return _Turbine(
        geometry, motion, height, 0.0, time_step, duration, blades, tables, files, omissions, notes
    )


def _pitch_text(rotor: Any, line: olaf.Line, time: Floats, spin: float, lead: float) -> str:
    azimuth = spin * time + lead
    pitch, slope = np.array(rotor.pitch_schedule.at(azimuth)) * line.name.startswith("blade")
    rows = np.column_stack([time, pitch, spin * slope, np.gradient(spin * slope, time)])
    heading = "Time_[s],Pitch_[rad],PitchRate_[rad/s],PitchAcc_[rad/s^2]\n"
    return heading + "".join(",".join(f"{each:z.9g}" for each in row) + "\n" for row in rows)


def _driver_text(operation: Operation, turbine: _Turbine) -> str:
    fluid, wind, several = operation.fluid, operation.wind_speed, operation.tsr.size > 1
    cases = [
        " ".join(f"{each:<14.9g}" for each in (wind, 0, rpm, turbine.pitch, 0, step, end, 0, 0, 0))
        for rpm, step, end in zip(
            RPM * operation.spin, turbine.time_step, turbine.duration, strict=True
        )
    ]
    lines = [
        "----- AeroDyn driver input file, for OpenFAST 5.0 -----",
        f"{label(operation.rotor.name)} by rotor-aero",
        "----- Configuration -----",
        keyed(False, "Echo"),
        keyed(0, "MHK", "1 or 2 adds a water turbine's buoyancy and added mass"),
        keyed(3 if several else 1, "AnalysisType", "1: one run; 3: each row of the table below"),
        keyed(float(turbine.duration[0]), "TMax", "s"),
        keyed(float(turbine.time_step[0]), "DT", "s"),
        keyed('"aerodyn.dat"', "AeroFile"),
        "----- Environment -----",
        keyed(float(fluid.density), "FldDens", "kg/m^3"),
        keyed(float(fluid.kinematic_viscosity), "KinVisc", "m^2/s"),
        keyed(_SOUND_IN_WATER if fluid.density > DENSEST_GAS else _SOUND_IN_AIR, "SpdSound", "m/s"),
        *(keyed(101325, "Patm", "Pa"), keyed(2340, "Pvap", "Pa"), keyed(0, "WtrDpth", "m")),
        "----- Inflow -----",
        keyed(0, "CompInflow", "0: the steady wind below; 1: InflowWind"),
        keyed(_UNUSED, "InflowFile"),
        keyed(wind, "HWindSpeed", "m/s"),
        keyed(float(turbine.height), "RefHt", "m"),
        keyed(0, "PLExp", "the exponent of shear"),
        "----- Sea state -----",
        *(keyed(0, "CompSeaSt"), keyed(_UNUSED, "SeaStFile")),
        "----- Turbines -----",
        keyed(1, "NumTurbines"),
        "----- Geometry -----",
        *turbine.geometry,
        "----- Motion -----",
        *(keyed(0, f"{key}(1)") for key in ("BaseMotionType", "DegreeOfFreedom")),
        *(keyed(0, f"{key}(1)") for key in ("Amplitude", "Frequency")),
        keyed(_UNUSED, "BaseMotionFileName(1)"),
        *turbine.motion,
        "----- Time-dependent analysis -----",
        keyed(_UNUSED, "TimeAnalysisFileName"),
        "----- Combined cases -----",
        keyed(len(cases) * several, "NumCases"),
        "HWndSpeed PLExp RotSpd Pitch Yaw dT Tmax DOF Amplitude Frequency",
        "(m/s) (-) (rpm) (deg) (deg) (s) (s) (-) (-) (Hz)",
        *(cases if several else []),
        "----- Output -----",
        keyed('"ES15.7E2"', "OutFmt"),
        keyed(1, "OutFileFmt", "1: text; 2: binary; 3: both"),
        *(keyed(0, "WrVTK"), keyed(1, "WrVTK_Type"), keyed(0, "VTKHubRad")),
        keyed((0, 0, 0, 0, 0, 0), "VTKNacDim"),
    ]
    return "\n".join(lines) + "\n"


def _main_text(operation: Operation, turbine: _Turbine, airfoils: list[str]) -> str:
    def all_of(value: object, keys: str) -> list[str]:
        return [keyed(value, key) for key in keys.split()]

    is_disc, tower = operation.rotor.kind == "hawt", _tower_rows(operation.rotor, turbine.height)
    blades = turbine.blades + turbine.blades[:1] * (3 - len(turbine.blades))  # it reads at least 3
    lines = [
        "------- AERODYN INPUT FILE, for OpenFAST 5.0 -------",
        f"{label(operation.rotor.name)} by rotor-aero",
        "====== General options ======",
        keyed(False, "Echo"),
        keyed('"default"', "DTAero"),
        keyed(1 if is_disc else 3, "Wake_Mod", "1: blade element momentum; 3: OLAF"),
        keyed(2 * bool(tower), "TwrPotent", "2: with Bak's correction for its drag"),
        keyed(int(bool(tower)), "TwrShadow"),
        *all_of(False, "TwrAero CavitCheck NacelleDrag CompAA"),
        keyed(_UNUSED, "AA_InputFile"),
        "====== Environment: the driver's ======",
        *all_of('"default"', "AirDens KinVisc SpdSound Patm Pvap"),
        "====== Blade element momentum ======",
        keyed(1, "BEM_Mod"),
        "--- Skewed wake",
        *(keyed(1, "Skew_Mod"), keyed(False, "SkewMomCorr")),
        *all_of('"default"', "SkewRedistr_Mod SkewRedistrFactor"),
        "--- Algorithm",
        keyed(True, "TipLoss"),
        keyed(getattr(operation.rotor, "hub_radius", 0) > 0, "HubLoss", "it fails without a hub"),
        *all_of(True, "TanInd AIDrag TIDrag"),
        *(keyed('"default"', "IndToler"), keyed(500, "MaxIter")),
        "--- Shear",
        keyed(False, "SectAvg"),
        *all_of('"default"', "SectAvgWeighting SectAvgNPoints SectAvgPsiBwd SectAvgPsiFwd"),
        "--- Dynamic inflow",
        keyed(0, "DBEMT_Mod", "0: none; 2: lagged, for a wind that changes"),
        keyed(4, "tau1_const"),
        "====== OLAF ======",
        keyed(_UNUSED if is_disc else '"olaf.dat"', "OLAFInputFileName"),
        "====== Unsteady aerodynamics ======",
        keyed(True, "AoA34"),
        keyed(3, "UA_Mod", "0: static polars; 2 to 5: Beddoes-Leishman; 6: Oye; 7: Boeing-Vertol"),
        *(keyed(True, "FLookup"), keyed(4, "IntegrationMethod")),
        *(keyed(0, "UAStartRad"), keyed(1, "UAEndRad")),
        "====== Airfoils ======",
        keyed(2, "AFTabMod", "2: interpolate on the Reynolds number"),
        *(keyed(n, f"InCol_{key}") for n, key in enumerate(("Alfa", "Cl", "Cd", "Cm"), 1)),
        keyed(0, "InCol_Cpmin"),
        keyed(len(airfoils), "NumAFfiles"),
        keyed(f'"{airfoils[0]}"', "AFNames"),
        *(f'"{name}"' for name in airfoils[1:]),
        "====== Blades ======",
        keyed(True, "UseBlCm"),
        *(keyed(f'"{name}"', f"ADBlFile({n})") for n, name in enumerate(blades, 1)),
        "====== Hub ======",
        *all_of(0, "VolHub HubCenBx"),
        "====== Nacelle ======",
        keyed(0, "VolNac"),
        *all_of((0, 0, 0), "NacCenB NacArea NacCd NacDragAC"),
        "====== Tail fin ======",
        *(keyed(False, "TFinAero"), keyed(_UNUSED, "TFinFile")),
        "====== Tower ======",
        keyed(len(tower), "NumTwrNds"),
        "TwrElev TwrDiam TwrCd TwrTI TwrCb TwrCp TwrCa",
        "(m) (m) (-) (-) (-) (-) (-)",
        *tower,
        "====== Outputs ======",
        keyed(False, "SumPrint"),
        *(keyed(0, "NBlOuts"), keyed(1, "BlOutNd"), keyed(0, "NTwOuts"), keyed(1, "TwOutNd")),
        "OutList",
        *(f'"{name}"' for name in (*_CHANNELS, *(_DISC_CHANNELS if is_disc else ()))),
        "END of the list",
        "====== Outputs at all nodes ======",
        *(keyed(0, "BldNd_BladesOut"), keyed('"All"', "BldNd_BlOutNd")),
        "OutList",
        "END of the list",
        "------------------------------",
    ]
    return "\n".join(lines) + "\n"


def _tower_rows(rotor: Any, hub_height: float) -> list[str]:
    if not (tower := getattr(rotor, "tower", None)):
        return []
    lean = math.tan(math.radians(rotor.tilt)) * (1 if tower.rotor_side == "upwind" else -1)
    height = np.linspace(0, hub_height - tower.overhang * lean, _TOWER_NODES)
    return [
        f"{each:<14.9g} {diameter:<14.9g} {tower.cd:<8g} 0.1 0 0 0"
        for each, diameter in zip(height, tower.diameter_at(height), strict=True)
    ]
