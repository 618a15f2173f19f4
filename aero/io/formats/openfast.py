"""The turbine in an OpenFAST deck, from its main file, an AeroDyn driver file or AeroDyn's own.

Every key of the main, structural and aerodynamic files is used, is known to leave a rigid rotor's
steady loads alone (`_HARMLESS`), or is named in the rotor's `assumed`. The keys and their signs
follow the input-file documentation of OpenFAST 5.
"""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from aero.core.errors import InputError
from aero.core.fluid import DENSEST_GAS
from aero.core.units import RPM
from aero.io.formats import aerodyn_blade, keyed
from aero.io.formats.deck_file import DeckFile
from aero.io.rotor_inputs import SEA_WATER, Given, fluid_keys, pitch_table, tower_keys

SIGNATURE = keyed(
    "NumBlNds", "NumAFfiles", "NumFoil", "EDFile", "ADFile", "AeroFile", "AD_InputFile"
)
_ON, _OFF = ("true", "t"), ("false", "f", "0")

# Settings that change the answer but belong to no rotor: the values at which they do nothing,
# and what a user can do about them.
_REPORTED: dict[str, tuple[tuple[str, ...], str]] = {
    "NacYaw": (("0",), "give --yaw"),
    "PtfmPitch": (("0",), "add it to the tilt"),
    "GBoxEff": (("100",), "power is that at the rotor's shaft"),
    "GenEff": (("100",), "power is that at the rotor's shaft"),
    "NRotors": (("1",), "only the first is read"),
    "Furling": (_OFF, "the rotor does not furl"),
    "TeetDOF": (_OFF, "the rotor does not teeter"),
    "Wake_Mod": (("1", "2"), "--model chooses the induction"),
    "WakeMod": (("1", "2"), "--model chooses the induction"),
    "TipLoss": (_ON, "give --without tip_loss"),
    "HubLoss": (_ON, "give --without hub_loss"),
    "TanInd": (_ON, "give --without wake_rotation"),
    "AIDrag": (_ON, "give --without drag_induction"),
    "TIDrag": (_ON, "give --without drag_induction"),
    "TLModel": (("prandtl",), "the tip loss is Prandtl's"),
    "HLModel": (("prandtl",), "the hub loss is Prandtl's"),
    "IndModel": (("swirl",), "the wake rotates"),
    "Skew_Mod": (("1", "2"), "give --without skewed_wake"),
    "SkewMod": (("2", "3"), "give --without skewed_wake"),
    "TwrShad": (_OFF, "add a tower to the rotor file"),
    "AfCmode": (("0",), "flaps stay at 0"),
}
_HARMLESS = re.compile(
    # The run: its steps, solvers, output and other modules
    r"echo|abortlevel|tmax|dt.*|modcoupling|interporder|numcrctn|rhoinf|convtol|max\w*iter|ujac.*"
    r"|comp.*|.*files?\d*|sumprint|sttstime|chkpttime|tstart|.*out.*|tabdelim|decfact|lin.*"
    r"|calcsteady|trim.*|nlintimes|wrvtk.*|vtk.*|.*method|.*gag.*|.*toler|ftitle"
    # The surroundings, and the wind, which each call gives
    r"|gravity|spdsound|patm|pvap|fluiddepth|wtrdpth|msl2swl|hwindspeed|refht|plexp|sysunits"
    # The structure, which is taken as rigid, and its state at the start
    r"|.*dof\d?|.*defl|ttdsp..|azim.*|ptfm.*|hubcm|undsling|delta3|nac.*|ncimu.*|.*mass\d?"
    r"|.*iner.*|teet.*|yawfrctmod|m_.*|sig_v2?|omgcut|towerbsht|.*nodes|.*_kdmp"
    # Unsteady aerodynamics, details of the induction, and forces on other parts than the blades
    r"|afaeromod|ua.*|aoa34|flookup|dbemt.*|tau1_const|frozenwake|bem_mod|skew.*|sectavg.*"
    r"|stallmod|usecm|useblcm|infmodel|incol_cpmin|twraero|calctwraero|tfinaero|vol...|hubcenbx"
    r"|shadhwid|t_shad_refpt|hh|olafinputfilename"
    # The driver's motions and cases
    r"|analysistype|numturbines|numcases|base.*|degreeoffreedom1|amplitude1|frequency1"
    r"|timeanalysisfilename|bldpitch1|rotspeed1?|twr2shft1|gb.*ratio|foilnm|afnames|numtwrnds"
    r"|twrpotent|twrshadow|cavitcheck|buoyancy|wtrdens|airdens|kinvisc|mhk|aftabmod|incol_.*"
)


def read(text: str, path: Path, given: Given) -> dict[str, Any]:
    """The keys of a rotor file, from any file of a deck that leads to the blade."""
    given.refuse("the blade ends at its last node", "tip_radius")
    main, notes = DeckFile(path, text), list[str]()
    if main.has("NumBlNds"):
        return aerodyn_blade.read_blade(main, given, notes)
    if main.has("NumAFfiles", "NumFoil"):
        keys = aerodyn_blade.read_main(main, given, notes)
        keys |= _fluid(main, main, keys["assumed"])
        keys["assumed"] += ["no tower: AeroDyn's file does not place it."] * _has_tower(main)
        keys["assumed"] += _not_applied(main)
        return keys
    if main.word("BasicHAWTFormat") in _OFF:
        raise InputError(
            "this AeroDyn driver file places each blade on its own, as for a vertical axis, and "
            "only BasicHAWTFormat = True is read. Describe the rotor in a rotor file."
        )
    structure = main.follow("EDFile") if main.has("EDFile") else main
    aerodyn = _aerodyn_file(main)
    given = given.over(_dimensions(structure, notes))
    if aerodyn.has("NumFoil"):
        given = replace(given, tip_radius=structure.get("TipRad"))
    keys = aerodyn_blade.read_main(aerodyn, given, notes)
    notes, tip = keys["assumed"], keys["tip_radius"]
    stated = structure.get("TipRad") or tip
    if not math.isclose(stated, tip, rel_tol=1e-3):
        notes.append(f"tip_radius is that of the last node, {tip:g} m; TipRad is {stated:g} m.")
    servo = _servo_file(main, notes)
    pitch, keys["limits"] = _control(main, structure, servo, notes)
    keys["blade"] |= {"twist": keys["blade"]["twist"] + pitch} | _mass(structure, keys)
    keys |= _fluid(main, aerodyn, notes) | _tower(structure, aerodyn, keys, notes)
    if main.word("MirrorRotor") in _ON:
        keys["rotation"] = "anticlockwise"
    if main.has("ADFile"):
        notes.append("of this FAST 7 file, only the rotor's geometry and pitch are read.")
    notes += _not_applied(main, structure, aerodyn, servo)
    return keys


def _aerodyn_file(main: DeckFile) -> DeckFile:
    try:
        aerodyn = main.follow("AeroFile", "ADFile", "AD_InputFile")
    except InputError:
        if main.word("CompAero") not in _OFF:
            raise
        raise InputError("CompAero is 0, and no AeroDyn file describes the blades.") from None
    if not aerodyn.has("NumAFfiles", "NumFoil"):
        raise InputError(
            f"{aerodyn.path} lists no airfoils, as a file of AeroDyn 14 or 15 would. If it is for "
            "AeroDisk, the deck has no blades: give one that uses AeroDyn."
        )
    return aerodyn


def _dimensions(structure: DeckFile, notes: list[str]) -> dict[str, float]:
    """OpenFAST counts cone and tilt positive toward downwind."""
    blades = structure.number("NumBl", "NumBlades")
    cone, tilt = _of_first_blade(structure, "PreCone", notes), structure.number("ShftTilt")
    height = structure.get("HubHt")
    if height is None:
        rise = structure.number("OverHang") * math.sin(math.radians(tilt))
        height = round(structure.number("TowerHt") + structure.number("Twr2Shft") + rise, 3)
    found = {"blades": blades, "hub_radius": structure.number("HubRad")}
    found |= {"cone": 0 - cone, "tilt": 0 - tilt}
    # A floating water turbine hangs below its reference level, and has no height above ground.
    return found | ({"hub_height": height} if height > (structure.get("TipRad") or 0) else {})


def _of_first_blade(structure: DeckFile, key: str, notes: list[str]) -> float:
    first, count = structure.number(key), structure.number("NumBl", "NumBlades")
    others = [structure.get(f"{key}({blade})") for blade in (2, 3)][: max(int(count) - 1, 0)]
    if any(value not in (None, first) for value in others):
        notes.append(f"all blades have the first one's {key}, {first:g}°.")
    return first


def _servo_file(main: DeckFile, notes: list[str]) -> DeckFile | None:
    if main.has("PCMode"):  # FAST 7 keeps everything in one file
        return main
    if not main.get("CompServo"):
        return None
    if not main.leads_to("ServoFile"):
        notes.append("the deck has a controller, but its ServoFile is missing: no limits are read.")
        return None
    return main.follow("ServoFile")


def _control(
    main: DeckFile, structure: DeckFile, servo: DeckFile | None, notes: list[str]
) -> tuple[float, dict[str, Any]]:
    """The fixed pitch that belongs to the twist, and the limits."""
    key = "BldPitch" if main.get("AnalysisType") == 1 else "BlPitch"
    pitch = _of_first_blade(structure, key, notes) if structure.has(key) else 0.0
    if structure.word("GenDOF") in _OFF and (rpm := structure.get("RotSpeed")):
        notes.append(f"the deck holds the rotor at {rpm:g} rpm; give that as --rpm.")
    is_pitched = bool(servo.get("PCMode") if servo else main.get("CompServo"))
    if pitch and is_pitched:
        notes.append(f"{key} = {pitch:g}° is where the controller starts, so pitch is 0 here.")
    elif pitch:
        notes.append(f"the twist includes the fixed {key} of {pitch:g}°; --pitch adds to that.")
    limits: dict[str, Any] = {}
    if servo:
        limits = _rosco_limits(servo, structure)
        if not limits and (is_pitched or servo.get("VSContrl") or servo.has("GenModel")):
            notes.append("ServoDyn's control is not read. For a schedule, give speeds and power.")
        if is_pitched:
            limits["regulation"] = "pitch"
    return (0.0 if is_pitched else pitch), limits


def _rosco_limits(servo: DeckFile, structure: DeckFile) -> dict[str, Any]:
    """From the parameters of the ROSCO controller, whose speeds are the generator's in rad/s."""
    if 5 not in (servo.get("PCMode"), servo.get("VSContrl")) or not servo.leads_to("DLL_InFile"):
        return {}
    rosco = servo.follow("DLL_InFile")
    limits: dict[str, Any] = {}
    to_rpm = RPM / (structure.get("GBRatio", "GBoxRatio") or 1.0)
    for name, key, factor in (
        ("min_rpm", "VS_MinOMSpd", to_rpm),
        ("max_rpm", "PC_RefSpd", to_rpm),
        ("rated_power", "VS_RtPwr", 1.0),
        ("min_pitch", "PC_FinePit", 180 / math.pi),
    ):
        if (value := rosco.get(key)) is not None and (value > 0 or name == "min_pitch"):
            limits[name] = round(value * factor, 6)
    if rosco.get("PS_Mode"):
        winds, pitches = (rosco.several(key) for key in ("PS_WindSpeeds", "PS_BldPitchMin"))
        limits["min_pitch_table"] = pitch_table(str(rosco.path), winds, np.degrees(pitches))
    return limits


def _mass(structure: DeckFile, keys: dict[str, Any]) -> dict[str, Any]:
    if not structure.leads_to("BldFile"):
        return {}
    blade = structure.follow("BldFile")
    if not blade.has("NBlInpSt"):  # a BeamDyn deck may leave anything here
        return {}
    table = blade.table("NBlInpSt", "BlFract", "BMassDen")
    share = (keys["blade"]["radius"] - keys["hub_radius"]) / (
        keys["tip_radius"] - keys["hub_radius"]
    )
    mass = np.interp(share, table["blfract"], table["bmassden"]) * (blade.get("AdjBlMs") or 1.0)
    return {"mass": mass.round(6)}


def _fluid(main: DeckFile, aerodyn: DeckFile, notes: list[str]) -> dict[str, Any]:
    """AeroDyn's own values hold, unless they say "default"."""
    is_marine = bool(main.get("MHK"))
    density = aerodyn.get("AirDens", "FldDens", "Rho") or main.get(
        "FldDens", "WtrDens" if is_marine else "AirDens"
    )
    viscosity = aerodyn.get("KinVisc") or main.get("KinVisc")
    if is_marine and (density or 0.0) < DENSEST_GAS:  # AirDens was left as in a wind turbine's file
        density, viscosity = main.get("WtrDens"), None
    is_marine |= any(aerodyn.word(key) in _ON for key in ("CavitCheck", "Buoyancy"))
    if density is None and is_marine:
        density = SEA_WATER.density
        notes.append("this is a water turbine, and its water is taken to be the sea's.")
    elif density is None and main is aerodyn and aerodyn.has("AirDens"):
        notes.append("the fluid is air, for AirDens is left to the main file. If not, say --water.")
    return fluid_keys(density, viscosity)


def _has_tower(aerodyn: DeckFile) -> bool:
    return any(aerodyn.word(key) not in (None, *_OFF) for key in ("TwrPotent", "TwrShadow"))


def _tower(
    structure: DeckFile, aerodyn: DeckFile, keys: dict[str, Any], notes: list[str]
) -> dict[str, Any]:
    """Only where the deck lets the tower act on the wind."""
    if not _has_tower(aerodyn):
        return {}
    if not aerodyn.has("NumTwrNds"):
        notes.append("the tower of AeroDyn 14 is not read. Add one to the rotor file.")
        return {}
    table = aerodyn.table("NumTwrNds", "TwrElev", "TwrDiam", "TwrCd")
    along_shaft = structure.number("OverHang")
    overhang = abs(along_shaft) * math.cos(math.radians(keys["tilt"]))
    shape = table["twrelev"], table["twrdiam"], table["twrcd"]
    return tower_keys(keys, *shape, overhang, along_shaft > 0, notes)


def _not_applied(main: DeckFile, *others: DeckFile | None) -> list[str]:
    """Notes on the settings that matter and were not used, and on keys that are not known."""
    files = [file for file in dict.fromkeys((main, *others)) if file]
    settings = [
        f"{key} = {word} ({remedy})"
        for file in files
        for key, (neutral, remedy) in _REPORTED.items()
        if (word := file.word(key)) not in (None, "default", *neutral)
    ]
    is_flexible = main.get("CompElast") == 2 or any(
        file.word(key) in _ON for file in files for key in ("FlapDOF1", "FlapDOF2", "EdgeDOF")
    )
    unknown = [
        name
        for file in files
        if not file.has("PCMode")  # a controller has a note of its own
        for key, name in file.unused().items()
        if not _HARMLESS.fullmatch(key)
    ]
    notes = ["the blades are rigid, though the deck lets them bend."] * is_flexible
    if settings:
        notes.append(f"these settings of the deck do not apply: {'; '.join(settings)}.")
    if unknown:
        notes.append(f"these keys are not known, and are left out: {', '.join(unknown):.300}.")
    return notes
