"""A result far from every measured rotor says so, whichever model gave it."""

from dataclasses import fields, replace

import numpy as np
import pytest

import aero
from aero.rotor.common import EndPlate
from aero.rotor.vertical import PitchSchedule
from aero.solver import POINT, Flag
from aero.solver.validity import flags_of_run

PITCH, SHAPE = Flag.PITCH_NOT_VALIDATED, Flag.SHAPE_NOT_VALIDATED
USUAL = {"wind_speed": 9.3, "tsr": 4, "ti": 0.05}


def changed(name, **changes):
    rotor = replace(aero.load_rotor(name), hub_height=20)
    own = {field.name for field in fields(rotor.blade)} & changes.keys()
    values = {key: changes.pop(key) for key in own}
    values = {key: v(rotor.blade) if callable(v) else v for key, v in values.items()}
    return replace(rotor, blade=replace(rotor.blade, **values), **changes)


@pytest.mark.parametrize(
    ("name", "changes", "conditions", "flag"),
    [
        ("delft-h", {}, {"pitch": 30}, PITCH),
        ("delft-h", {}, {"pitch": 90}, PITCH),
        ("delft-h", {"pitch": -30}, {}, PITCH),
        ("delft-h", {}, {"tilt": 30}, Flag.YAW_NOT_VALIDATED),
        ("delft-h", {}, {"shear": 0.9}, Flag.SHEAR_NOT_VALIDATED),
        ("delft-h", {"height": [0, 0.3]}, {}, SHAPE),
        ("delft-h", {"height": [0, 5]}, {}, SHAPE),
        ("delft-h", {"radius": [0.2, 0.6]}, {}, SHAPE),
        ("delft-h", {"pitch": [-20, 20]}, {}, SHAPE),
        ("delft-h", {"helix": 90}, {}, SHAPE),
        ("delft-h", {"mount": 1}, {}, SHAPE),
        ("delft-h", {"blades": 1}, {}, SHAPE),
        ("delft-h", {"tip": EndPlate(0.1)}, {}, SHAPE),
        ("delft-h", {"pitch_schedule": PitchSchedule([90, 270], [5, -5])}, {}, SHAPE),
        ("cpwprc", {"cone": 45}, {}, SHAPE),
        ("cpwprc", {"tilt": 40}, {}, Flag.YAW_NOT_VALIDATED),
        ("cpwprc", {}, {"pitch": 90}, PITCH),
        ("cpwprc", {}, {"pitch": -20}, PITCH),
        ("cpwprc", {}, {"tsr": 0}, Flag.TSR_NOT_VALIDATED),
        ("cpwprc", {"twist": lambda blade: -blade.twist}, {}, SHAPE),
        ("cpwprc", {"sweep": lambda blade: 0.3 * blade.radius}, {}, SHAPE),
        ("cpwprc", {"chord": lambda blade: 0.1 * blade.chord}, {}, Flag.SOLIDITY_NOT_VALIDATED),
    ],
)
def test_what_is_far_from_the_measured_rotors_is_flagged(name, changes, conditions, flag):
    assert aero.performance(changed(name), **USUAL).in_range
    rotor = changed(name, **changes)
    result = aero.performance(rotor, **USUAL | conditions)
    assert result.flags & flag
    assert not result.in_range
    assert aero.loads(rotor, **USUAL | conditions).flags == result.flags
    assert any("No measured rotor" in note for note in result.notes) == bool(result.flags & SHAPE)


def test_pitch_counts_together_with_the_blades_own():
    assert aero.performance(changed("delft-h", pitch=30), pitch=-30, **USUAL).in_range


@pytest.mark.parametrize("name", ["castelli", "rm2", "t1", "sandia-17m", "sandia-34m", "vawt850"])
def test_no_bundled_rotor_has_an_unmeasured_shape(name):
    assert not aero.performance(aero.load_rotor(name), 9, 4).flags & (SHAPE | PITCH)


def test_a_run_in_time_gets_the_same_flags():
    rotor, points = changed("cpwprc", cone=45), np.zeros(2, POINT)
    points[["wind_speed", "tsr", "viscosity"]] = 9, 4, 1.5e-5
    points["pitch"][1] = 1.0
    elements = np.ones(3, [("chord", "f8"), ("length", "f8"), ("radius", "f8"), ("polar", "i8")])
    sections = np.zeros((5, 3), [("speed", "f8"), ("re", "f8"), ("alpha", "f8")])
    sections["speed"], sections["re"] = 1, 3e5
    assert flags_of_run(rotor, points, elements, sections) == SHAPE | PITCH
    sections["re"][0] = 1
    assert flags_of_run(rotor, points, elements, sections) & Flag.RE_OUTSIDE_POLAR
