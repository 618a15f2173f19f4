"""Exported cases, run in OpenFAST's own `aerodyn_driver`."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import aero
from aero.export.aerodyn import airfoil_text, bem_omissions
from aero.export.olaf import Resolution
from aero.export.omissions import Operation
from aero.export.openfast import export_openfast
from aero.io.polar_rows import sliced
from aero.rotor.horizontal import HorizontalBlade, HorizontalRotor, Tower
from aero.rotor.vertical import PitchSchedule, Strut, VerticalBlade, VerticalRotor

CASE = ("--to", "openfast", "--wind", 10, "--tsr", 5)
SHORT = Resolution(steps=24, panels=6, wake_length=0.5)


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def edit(path, **values):
    text = path.read_text()
    for key, value in values.items():
        text = re.sub(rf"^\S+ +{key}\b", f"{value} {key}", text, flags=re.MULTILINE)
    path.write_text(text)


def run(folder, output="case.out"):
    """The means of the last revolution, once the driver has run without a warning."""
    if not shutil.which("aerodyn_driver"):
        pytest.skip("OpenFAST's aerodyn_driver is not on the PATH")
    (driver,) = Path(folder).glob("*.dvr")
    done = subprocess.run(["aerodyn_driver", driver], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.search(r"warning:|UA_Validate", done.stdout, re.IGNORECASE)
    rows = np.genfromtxt(Path(folder, output), skip_header=6, names=True)[1:]
    steps = round(60 / (rows["RotSpeed"][0] * np.diff(rows["Time"]).mean()))
    return {name: rows[name][-steps:].mean() for name in rows.dtype.names}


def coefficient(rotor, wind, value, power):
    return value / (0.5 * aero.AIR.density * rotor.area * wind**power)


def test_a_small_rotor_has_its_power_in_aerodyn_less_what_does_not_travel(cli):
    printed = json.loads(cli("convert", "cpwprc", "case", *CASE[:-1], 4, "--json").out)
    rotor = aero.load_rotor("cpwprc")
    lost = {re.search(r"\((\w+)\)$|$", each["what"])[1]: each["cp"] for each in printed["left_out"]}
    without = aero.performance(rotor, 10, 4, model=aero.BEM(smooth_stall=False, tip_shape=False))
    ours = aero.performance(rotor, 10, 4).cp
    assert lost["smooth_stall"] + lost["tip_shape"] == pytest.approx(ours - without.cp, abs=0.001)
    assert any("faded" in note for note in printed["notes"])
    found = run("case")
    assert coefficient(rotor, 10, found["RtAeroPwr"], 3) == pytest.approx(without.cp, abs=0.01)
    assert coefficient(rotor, 10, found["RtAeroFxh"], 2) == pytest.approx(without.ct, abs=0.02)


def test_the_iea_15_mw_has_its_power_in_aerodyn(cli, data):
    """With cone, tilt, prebend, a round root, pitch, and angles that lie 4e-6° apart."""
    source = data / "formats/windio_v2/IEA-15-240-RWT.yaml"
    words = "--to", "openfast", "--wind", 9, "--rpm", 6.4, "--pitch", 1
    assert cli("convert", source, "case", *words).code == 0
    rotor = aero.load_rotor(source)
    ours = aero.performance(rotor, 9, rpm=6.4, pitch=1)
    assert coefficient(rotor, 9, run("case")["RtAeroPwr"], 3) == pytest.approx(ours.cp, abs=0.01)


@pytest.mark.parametrize(
    "changes", [{"hub_radius": 0.0}, {"tower": Tower(0.3, 0.5), "cone": 4.0, "tilt": 5.0}]
)
def test_a_rotor_without_a_hub_or_on_a_tower_has_its_power_in_aerodyn(changes):
    polar = sliced(aero.load_polar("s826"), 0.01, [3e5])
    blade = HorizontalBlade([0.2, 1, 2], [0.3, 0.2, 0.1], [20, 6, 0], polar)
    sizes = {"blades": 3, "hub_radius": 0.2, "tip_radius": 2.0, "hub_height": 6.0}
    rotor = HorizontalRotor(name="small", blade=blade, **sizes | changes)
    case = Operation.of(rotor, 8, 6)
    export_openfast(case, Path("case")).write()
    power = run("case")["RtAeroPwr"]
    assert coefficient(rotor, 8, power, 3) == pytest.approx(case.result.cp[0], abs=0.012)


def slender(**changes):
    """So narrow a blade that a short wake serves, and only its geometry is on trial."""
    polar = sliced(aero.load_polar("s809"), 0.01, [1e6])
    blade = {"height": [0, 2], "radius": 1.0, "chord": 0.01, "airfoil": polar, "tip": "round"}
    blade |= {k: changes.pop(k) for k in ("height", "radius", "pitch", "helix") if k in changes}
    if changes.pop("strut", False):
        changes["struts"] = (Strut(1.5, 0.01, polar, root_height=0.8),)
    return VerticalRotor(name="slender", blades=2, blade=VerticalBlade(**blade), **changes)


@pytest.mark.parametrize(
    "shape",
    [
        {"pitch": 3, "strut": True},
        {"radius": [0.6, 1], "helix": 25, "rotation": "clockwise"},
        {"pitch_schedule": PitchSchedule([0, 90, 180, 270], [0, -3, 0, 3]), "strut": True},
    ],
)
def test_olaf_finds_the_lifting_lines_loads_on_a_vertical_axis(shape):
    rotor = slender(**shape)
    export_openfast(Operation.of(rotor, 10, 7), Path("case"), SHORT).write()
    edit(Path("case/aerodyn.dat"), UA_Mod=0)
    found = run("case")
    model = aero.LiftingLine(
        steps=24, elements=8, wake_length=1, dynamic_stall=False, junctions=False
    )
    ours = aero.performance(rotor, 10, 7, model=model)
    assert coefficient(rotor, 10, found["RtAeroPwr"], 3) == pytest.approx(ours.cp, abs=0.008)
    forces = coefficient(rotor, 10, np.array([found["RtAeroFxi"], found["RtAeroFyi"]]), 2)
    assert forces == pytest.approx([ours.ct, ours.cy], abs=0.008)


def test_an_h_rotor_runs_as_it_is_written_at_each_of_its_speeds(cli):
    out = cli(
        "convert", "rm2", "case", "--to", "openfast", "--wind", 1, "--tsr", "2,3", "--water"
    ).out
    assert out.startswith("What does not travel")
    assert all(word in out for word in ("shaft", "junctions", "dynamic stall"))
    driver = Path("case/case.dvr")  # one revolution of each is enough here
    rows = re.sub(
        r"^(1 +0 +\S+ +0 +0 +\S+ +)\S+", r"\g<1>1.7", driver.read_text(), flags=re.MULTILINE
    )
    driver.write_text(rows)
    found = run("case", "case.2.out")
    assert found["RotSpeed"] == pytest.approx(3 / 0.5375 * 30 / np.pi)
    assert 0.2 < found["RtAeroPwr"] / (500 * aero.load_rotor("rm2").area) < 0.7


@pytest.mark.parametrize("model", [2, 4, 6, 7])
def test_other_stall_models_accept_laminar_and_round_sections(model):
    laminar = sliced(aero.load_polar("naca0021"), 0.0, [1e4, 2e4, 1e5])
    rod = Strut(1.0, 0.01, sliced(aero.load_polar("cylinder"), 0.0, [1e4]))
    rotor = slender(struts=(rod,))
    rotor = replace(rotor, blade=replace(rotor.blade, airfoil=laminar))
    export_openfast(Operation.of(rotor, 10, 2), Path("case"), Resolution(12, 3, 0.3)).write()
    edit(Path("case/aerodyn.dat"), UA_Mod=model)
    assert np.isfinite(run("case")["RtAeroPwr"])


def test_a_root_that_is_made_up_is_listed_for_a_hollow_blade_too():
    rotor = aero.load_rotor("cpwprc")
    blade = replace(rotor.blade, material="aluminium", wall=0.01 * rotor.blade.chord)
    omissions = bem_omissions(Operation.of(replace(rotor, blade=blade), 10, 5))
    assert 0 < abs(next(each.cp for each in omissions if "faded" in each.what)) < 0.005


def test_no_two_angles_are_closer_than_aerodyn_can_tell():
    alpha = np.array([-180, -179.9999, -10, 0, 4e-6, 5, 5.0005, 10, 179.9999, 180])
    cl = np.sin(np.radians(2 * alpha))[None, None] + 0.1 * (alpha == 180)
    polar = aero.Polar("close", alpha, np.array([1e6]), np.zeros(1), cl, 0 * cl + 0.01, 0 * cl)
    rows = np.loadtxt(airfoil_text(polar).split("(deg)")[1].splitlines()[1:])
    assert rows[:, 0].tolist() == [-180, -10, 0, 5, 10, 180]
    assert rows[0, 1:] == pytest.approx(rows[-1, 1:])


def test_a_folder_is_never_written_over_unasked(cli):
    Path("case").mkdir()
    Path("case/case.dvr").write_text("mine")
    Path("case/notes.txt").write_text("mine")
    assert "--force" in cli("convert", "delft-h", "case", *CASE).err
    assert [path.read_text() for path in Path("case").iterdir()] == ["mine", "mine"]
    assert cli("convert", "delft-h", "case", *CASE, "--force").code == 0
    assert [Path("case", name).read_text() == "mine" for name in ("case.dvr", "notes.txt")] == [
        0,
        1,
    ]


def test_a_folder_is_written_whole_or_not_at_all(cli):
    Path("case/olaf.dat").mkdir(parents=True)
    assert cli("convert", "delft-h", "case", *CASE, "--force").code
    assert [path.name for path in Path("case").iterdir()] == ["olaf.dat"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (CASE[:4], "--tsr or --rpm"),
        ((*CASE, "--pitch", "0,2"), "one --pitch"),
        ((*CASE, "--ti", 5), "ti"),
    ],
)
def test_a_case_needs_its_operating_point(cli, words, cause):
    assert cause in cli("convert", "delft-h", "case", *words).err
    assert not Path("case").exists()
