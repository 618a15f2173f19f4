from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

import aero
from aero import InputError, load_rotor, save_rotor
from aero.io.rotor_file import bundled_rotors

VERTICAL = """\
format: 1
kind: vawt
blades: 3
blade:
  height: [0, 1]
  radius: 0.5
  chord: 0.06
  airfoil: naca0018
"""
HORIZONTAL = """\
kind: hawt
blades: 3
hub_radius: 0.2
tip_radius: 2
blade: {radius: [0.3, 1.9], chord: [0.3, 0.1], twist: [25, -2], airfoil: naca0018}
"""


def contents(value):
    """Everything that a rotor is, but for where its polars came from."""
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name != "origin"]
        return {name: contents(getattr(value, name)) for name in names}
    if isinstance(value, tuple):
        return [contents(item) for item in value]
    return np.asarray(value).tolist()


def test_the_stored_vertical_rotor_opens(samples):
    rotor = load_rotor(samples / "vertical-format-1.yaml")
    blade, (strut,) = rotor.blade, rotor.struts
    assert (rotor.name, rotor.assumed) == ("Stored vertical rotor", ("the shaft",))
    assert (rotor.blades, rotor.area, rotor.hub_height, rotor.shaft_diameter) == (3, 3.6, 6, 0.1)
    assert [blade.helix.tolist(), blade.mount[0], blade.pitch[0]] == [[0, 30, 60], 0.4, -2]
    assert (strut.root_height, strut.root_chord, strut.airfoil.name) == (1.2, 0.08, "cylinder")
    assert (rotor.limits.rated_power, rotor.limits.avoid_rpm) == (1000, ((100, 120),))
    assert rotor.pitch_schedule.pitch.tolist() == [0, 2, 0, -2]
    from_file, rough, own = blade.airfoil
    assert (from_file.re.tolist(), rough.origin["roughness"]) == ([1e5, 4e5], 0.5)
    assert (own.coefficients(45), own.re_range, own.thickness) == ((1, 1), (5e4, 5e5), 0.1)


def test_the_stored_horizontal_rotor_opens(samples):
    rotor = load_rotor(samples / "horizontal-format-1.yaml")
    assert (rotor.hub_radius, rotor.tip_radius, rotor.cone, rotor.tilt) == (0.2, 2, 2.5, 5)
    assert rotor.blade.twist.tolist() == [24, 6.5, -1.5]
    assert len(rotor.polars) == 2


@pytest.mark.parametrize("name", bundled_rotors())
def test_a_bundled_rotor_is_saved_with_its_airfoils_by_name(name, tmp_path):
    rotor = load_rotor(name.upper())
    save_rotor(rotor, tmp_path / "saved.yaml")
    assert contents(load_rotor(tmp_path / "saved.yaml")) == contents(rotor)
    assert "polars:" not in (tmp_path / "saved.yaml").read_text("utf-8")


@pytest.mark.parametrize("name", ["vertical-format-1", "horizontal-format-1", "windio-2"])
def test_a_saved_rotor_moves_with_its_polar_files(folder, tmp_path, monkeypatch, name):
    monkeypatch.chdir(folder)
    rotor = load_rotor(f"{name}.yaml")
    (folder / "designs").mkdir()
    save_rotor(rotor, "designs/saved.yaml")
    monkeypatch.chdir(tmp_path)
    moved = folder.rename(tmp_path / "moved")
    assert contents(load_rotor(moved / "designs/saved.yaml")) == contents(rotor)


def test_polars_that_no_file_gives_any_more_are_saved_in_full(folder):
    rotor = load_rotor(folder / "horizontal-format-1.yaml")
    cylinder, wing, _ = rotor.blade.airfoil
    polars = cylinder, replace(cylinder, cd=2 * cylinder.cd), wing
    rotor = replace(rotor, blade=replace(rotor.blade, airfoil=polars))
    (folder / "polar-format-1.csv").unlink()
    save_rotor(rotor, folder / "saved.yaml")
    again = load_rotor(folder / "saved.yaml").blade.airfoil
    assert all(np.array_equal(a.cd, b.cd) for a, b in zip(again, polars, strict=True))


def test_a_failed_save_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        save_rotor(load_rotor("delft-h"), tmp_path / "absent" / "rotor.yaml")
    assert list(tmp_path.iterdir()) == []


def test_a_mapping_may_hold_arrays_and_polars():
    polar = load_rotor("delft-h").polars[0]
    blade = {"height": np.arange(3), "radius": np.float32(1), "chord": (0.1,) * 3, "airfoil": polar}
    rotor = load_rotor({"kind": "vawt", "blades": np.int64(2), "blade": blade})
    assert (rotor.area, rotor.polars) == (4, (polar,))


def test_a_file_as_people_type_it(write):
    typed = VERTICAL.upper().replace("0.06", "6e−2").replace("0.5", "'.5'") + "Struts:\n"
    rotor = load_rotor(write(typed.replace("\n", "\r\n"), "rotor.txt", "utf-16"))
    assert contents(rotor) == contents(load_rotor(write(VERTICAL, "rotor.yaml")))


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (VERTICAL, "chord:", "cord:", "unknown key 'blade.cord'. Did you mean 'chord'?"),
        (VERTICAL, "  chord:", "chord: 1\nx:\n  y:", "It belongs under 'blade:'"),
        (VERTICAL, "blades: 3", "", "blades is missing"),
        (VERTICAL, "blades: 3", "blades: 3\nBlades: 2", "'blades' appears twice"),
        (VERTICAL, "blades: 3", "blades: 2.5", "whole number"),
        (VERTICAL, "blades: 3", "blades: true", "blades must be a number"),
        (VERTICAL, "format: 1", "format: 99\nnovelty: 1", "Upgrade rotor-aero"),
        (VERTICAL, "vawt", "darrieus", "Give 'vawt'"),
        (VERTICAL, "0.06", "-0.06", "blade.chord must be above 0"),
        (VERTICAL, "0.06", "[0.06, .nan]", r"blade.chord \(entry 2\) must be a finite number"),
        (VERTICAL, "0.06", "0,06", "decimal point, not a comma"),
        (VERTICAL, "0.06", "60 mm", "without the unit"),
        (VERTICAL, "0.06", "60", "millimetres"),
        (VERTICAL, "0.5\n  chord: 0.06", "500\n  chord: 60", "millimetres"),
        (VERTICAL, "[0, 1]", "[0, 1000]", "millimetres"),
        (VERTICAL, "[0, 1]", "[1, 0]", "blade.height must increase"),
        (VERTICAL, "[0, 1]", str(list(range(2001))), "2000 stations"),
        (VERTICAL, "naca0018", "nacca0018", "blade.airfoil: .*Did you mean 'naca0018'"),
        (VERTICAL, "naca0018", "gone.csv", "gone.csv: no such file"),
        (VERTICAL, "naca0018", "{source: naca0018, rough: 1}", "Did you mean 'roughness'"),
        (VERTICAL, "blades: 3", "blades: 3\nshaft: 0.04", r"shaft must hold keys \(diameter\)"),
        (VERTICAL, "blades: 3", "blades: 3\nshaft: {diameter: 0,04}", "decimal comma"),
        (
            VERTICAL,
            "blades: 3",
            "blades: 3\npitch_schedule: {azimuth: [0, 3.1], pitch: 1}",
            "radians",
        ),
        (HORIZONTAL, "[25, -2]", "[0.44, -0.03]", "radians"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_gets_one_line_that_names_the_file_and_the_cause(write, text, old, new, cause):
    with pytest.raises(InputError, match=rf"^\S*rotor.yaml[:,] .*{cause}[^\n]*$"):
        load_rotor(write(text.replace(old, new), "rotor.yaml"))


def test_doubtful_units_can_be_confirmed_and_stay_so(write, tmp_path):
    text = HORIZONTAL.replace("[25, -2]", "[1, 0]") + "units_checked: true"
    save_rotor(load_rotor(write(text, "flat.yaml")), tmp_path / "again.yaml")
    assert load_rotor(tmp_path / "again.yaml").blade.twist.tolist() == [1, 0]


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'delft-h'"):
        load_rotor("delft")


def test_a_complete_rotor_takes_no_keywords():
    with pytest.raises(InputError, match="blades cannot be given"):
        load_rotor("delft-h", blades=3)


def test_a_polar_that_the_file_holds_keeps_its_pressures_and_reynolds_number(tmp_path):
    source = tmp_path / "foil.csv"
    source.write_text("Re = 200000\nalpha,cl,cd,cpmin\n0,0.2,0.01,-0.7\n8,1.0,0.02,-2.5\n")
    rotor = aero.design.vary(aero.load_rotor("delft-h"), airfoil=aero.load_polar(source))
    source.unlink()
    aero.save_rotor(rotor, tmp_path / "rotor.yaml")
    polar = aero.load_rotor(tmp_path / "rotor.yaml").blade.airfoil[0]
    assert (polar.min_pressure(4, 2e5), polar.stated_re) == pytest.approx((-1.6, 2e5))
    np.testing.assert_array_equal(polar.cp_min, rotor.blade.airfoil[0].cp_min)
