"""Rotors for CACTUS, QBlade and windIO, against those programs' own conventions."""

import os
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import vary
from aero.export.polars import read_cactus_stall

CAMBERED = {
    "kind": "vawt",
    "blades": 3,
    "rotation": "clockwise",
    "blade": {
        "height": [0, 1, 2],
        "radius": [0.8, 1.0, 0.9],
        "chord": [0.1, 0.14, 0.1],
        "airfoil": "s822",
        "suction_side": "outward",
        "mount": 0.4,
        "pitch": 2,
        "helix": 50,
    },
    "struts": [{"height": 1, "root_height": 0.7, "chord": 0.08, "airfoil": "naca0018"}],
}
SECTION = """\
Title: mine
Thickness to Chord Ratio: 0.18
Zero Lift AOA (deg): -1.5
Reverse Camber Direction: {reverse}
""" + "".join(
    f"""
Reynolds Number: {re}
BV Dyn. Stall Model - Positive Stall AOA (deg): {stall}
BV Dyn. Stall Model - Negative Stall AOA (deg): -4.25
LB Dyn. Stall Model - Lift Coeff. Slope at Zero Lift AOA (per radian): 5.7
LB Dyn. Stall Model - Positive Critical Lift Coeff.: 1.3
LB Dyn. Stall Model - Negative Critical Lift Coeff.: -0.9
AOA (deg) CL CD Cm25
-180 0 0.02 0
-90 0 1.8 0
-10 -0.8 0.03 0
0 0.15 0.01 0
10 {stall / 7} 0.03 0
90 0 1.8 0
180 0 0.02 0
"""
    for re, stall in ((1e5, 6.5), (1e6, 9.0))
)


def convert(cli, *words):
    run = cli("convert", *words)
    assert run.code == 0, run.err
    return run.out


def geometry_lines(path, block):
    """The numbers of one block of a .geom file, by key."""
    text = path.read_text().split(block)[1] if block else path.read_text()
    pairs = [line.split(":") for line in text.splitlines() if ": " in line and "VAWT" not in line]
    return {key.strip(): np.array(rest.split(), float) for key, rest in reversed(pairs)}


@pytest.fixture
def cambered(tmp_path):
    aero.save_rotor(aero.load_rotor(CAMBERED), tmp_path / "cambered.yaml")
    return tmp_path / "cambered.yaml"


def test_a_cactus_case_is_in_feet_and_slugs_with_its_blade_where_cactus_has_it(cli, tmp_path):
    out = convert(cli, "delft-h", tmp_path / "c", "--to", "cactus", "--wind", 9, "--tsr", 4)
    assert out.startswith("What does not travel")
    header = geometry_lines(tmp_path / "c/rotor.geom", "")
    assert (header["RefR"], header["RefAR"]) == pytest.approx((0.5 / 0.3048, 4))
    # At −z the blade moves upwind. Its quarter chord leads the mount, and its normal points inward.
    blade = geometry_lines(tmp_path / "c/rotor.geom", "Blade 1:")
    found = [blade[key][0] for key in ("QCx", "QCz", "tx", "nEz", "CtoR")]
    assert found == pytest.approx([-0.03, -1, 1, 1, 0.12])
    assert blade["EAreaR"].sum() == pytest.approx(0.24)
    lines = (line.split() for line in (tmp_path / "c/case.in").read_text().splitlines())
    inputs = {words[0]: words[2] for words in lines if len(words) > 2}
    standard_air = (0.0023769, 3.737e-7, 4 * 9 / 0.5 * 30 / np.pi)
    assert [float(inputs[k]) for k in ("rho", "vis", "RPM")] == pytest.approx(standard_air, 5e-3)


@pytest.mark.parametrize(("target", "read"), [("case", "case/rotor.geom"), ("b.bld", "b.bld")])
@pytest.mark.parametrize("name", ["cambered", "sandia-17m"])
def test_a_vertical_rotor_comes_back_with_its_power(name, target, read, cambered, cli, tmp_path):
    source = cambered if name == "cambered" else name
    case = ("--to", "cactus", "--tsr", 4) if target == "case" else ()
    convert(cli, source, tmp_path / target, "--wind", 9, *case)
    rotor, back = aero.load_rotor(source), aero.load_rotor(tmp_path / read)
    assert (back.blade.suction_side, len(back.struts)) == (
        "inward" if case else rotor.blade.suction_side,
        len(rotor.struts),
    )
    assert back.blade.helix[-1] == pytest.approx(rotor.blade.helix[-1], abs=1)
    # With the same tables on both, only the geometry can differ.
    polar = aero.load_polar(next((tmp_path / read).parent.rglob("*01_*.[dp][al][tr]")))
    same = replace(rotor.blade, airfoil=polar, suction_side=back.blade.suction_side)
    rotor = replace(rotor, blade=same, shaft_diameter=0.0, struts=())
    cp = [aero.performance(replace(r, struts=()), 9, [3, 5]).cp for r in (rotor, back)]
    assert cp[1] == pytest.approx(cp[0], abs=0.01)


@pytest.mark.parametrize(("reverse", "angles"), [(0, [6.5, -4.25]), (1, [4.25, -6.5])])
def test_a_cactus_polar_keeps_its_own_stall_angles(reverse, angles, cli, tmp_path):
    (tmp_path / "mine.dat").write_text(SECTION.format(reverse=reverse))
    convert(cli, tmp_path / "mine.dat", tmp_path / "again.dat", "--to", "cactus")
    stall = read_cactus_stall((tmp_path / "again.dat").read_text(), "")
    assert [*stall.rows[0, :3]] == [*angles, 5.7]
    assert stall.zero_lift == (1.5 if reverse else -1.5)


def test_a_geometry_without_its_input_file_asks_for_the_sections(cli, tmp_path):
    convert(cli, "rm2", tmp_path / "c", "--to", "cactus", "--wind", 1, "--tsr", 3, "--water")
    (tmp_path / "c/case.in").unlink()
    with pytest.raises(aero.InputError, match="--airfoil"):
        aero.load_rotor(tmp_path / "c/rotor.geom")
    rotor = aero.load_rotor(tmp_path / "c/rotor.geom", airfoils="naca0021")
    assert (rotor.radius, rotor.blade.mount[0]) == pytest.approx((0.5375, 0.5), abs=1e-3)


def test_qblade_offsets_place_the_pitch_axis_and_not_the_quarter_chord(tmp_path):
    rows = "".join(f"{r} 0.4 0 0.1 0.02 0.5 naca0018\n" for r in (1, 3, 5))
    (tmp_path / "b.bld").write_text(
        "HAWT ROTORTYPE - type\n2 NUMBLADES - count\n----Blade Data----\n"
        "POS [m] CHORD [m] TWIST [deg] OFFSET_X [m] OFFSET_Y [m] TAXIS [-] POLAR_FILE\n" + rows
    )
    rotor = aero.load_rotor(tmp_path / "b.bld")
    assert (rotor.blades, rotor.hub_radius, rotor.blade.sweep) == (2, 1, None)
    assert rotor.blade.prebend == pytest.approx(-0.02)


@pytest.mark.parametrize(("target", "form"), [("b.bld", "qblade"), ("w.yaml", "windio")])
def test_a_horizontal_rotor_comes_back_with_its_power(target, form, cli, tmp_path):
    rotor = aero.load_rotor("cpwprc")
    reach = (rotor.blade.radius / rotor.radius) ** 2
    rotor = replace(rotor, blade=replace(rotor.blade, prebend=0.05 * reach, sweep=0.03 * reach))
    aero.save_rotor(vary(rotor, cone=3), tmp_path / "own.yaml")
    convert(cli, tmp_path / "own.yaml", tmp_path / target, "--to", form, "--wind", 8)
    back = aero.load_rotor(tmp_path / target)
    assert back.cone == (3 if form == "windio" else 0)
    assert [each[-1] for each in back.blade.offsets] == pytest.approx([0.048, 0.029], abs=1e-3)
    cp = [aero.performance(each, 8, [3, 5, 6]).cp for each in (rotor, back)]
    assert cp[1] == pytest.approx(cp[0], abs=0.01)


def test_windio_files_are_valid_by_its_schema(cli, tmp_path):
    windio = pytest.importorskip("windIO")
    (tmp_path / "s.dat").write_text(SECTION.format(reverse=0))
    limits = {
        "max_rpm": 90,
        "rated_power": 9e3,
        "regulation": "pitch",
        "min_pitch": -1,
        "cut_in": 3,
    }
    blade = {"radius": [0.5, 5], "chord": [0.5, 0.2], "twist": [15, 0]}
    keys = {"kind": "hawt", "blades": 3, "hub_radius": 0.5, "tip_radius": 5, "hub_height": 20}
    keys |= {"tilt": 4, "tower": {"diameter": 0.5, "overhang": 1}, "limits": limits}
    rotor = aero.load_rotor(keys | {"blade": blade | {"airfoil": str(tmp_path / "s.dat")}})
    aero.save_rotor(rotor, tmp_path / "own.yaml")
    convert(cli, tmp_path / "own.yaml", tmp_path / "w.yaml", "--to", "windio")
    windio.validate(str(tmp_path / "w.yaml"), "turbine/turbine_schema")
    back = aero.load_rotor(tmp_path / "w.yaml")
    assert (back.limits, back.tilt, back.tower.overhang) == (rotor.limits, 4, 1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("cpwprc", "c", "--to", "cactus", "--wind", 8, "--tsr", 4), "vertical ones"),
        (("rm2", "c", "--to", "cactus", "--wind", 8, "--tsr", 0), "turning"),
        (("rm2", "w.yaml", "--to", "windio"), "vertical axis"),
        (("rm2", "p.plr"), "holds a polar"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(words, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in " ".join(cli("convert", *words).err.split())
    assert os.listdir() == []


def test_a_cactus_run_is_read_on_the_rotors_own_area(cli, tmp_path):
    (tmp_path / "output").mkdir()
    for name, rpm, last in (("a", 515.662, 0.15), ("b", 687.549, 0.18)):  # λ 3 and 4 in 9 m/s
        (tmp_path / f"output/{name}_Param.csv").write_text(
            "R (ft),Frontal Area (ft^2),RPM,U (ft/s),rho (slugs/ft^3),tempr (degF),vis\n"
            f" 1.6404, {2 / 0.3048**2}, {rpm}, {9 / 0.3048}, 0.0023769, 59, 3.737E-7\n"
        )
        rows = "".join(f"{n}.0,{cp},0,0,0.4\n" for n, cp in enumerate((0.2, 0.151, last), 1))
        (tmp_path / f"output/{name}_RevData.csv").write_text(f"Rev,Power Coeff. (-)\n{rows}")
    board = aero.validation.compare(aero.load_rotor("delft-h"), tmp_path)
    (tsr, cp), (_, ct) = (plot.series[0].reference for plot in board.cases[0].comparisons)
    assert [*tsr, *cp, *ct] == pytest.approx([3, 4, 0.3, 0.36, 0.8, 0.8], rel=1e-4)
    assert "b_RevData.csv had not settled" in board.cases[0].note
    assert "a_RevData" not in board.cases[0].note


@pytest.mark.skipif(not shutil.which("aerodyn_driver"), reason="OpenFAST is not installed")
def test_aerodyns_answer_is_laid_beside_ours(cli, tmp_path):
    case = tmp_path / "case"
    point = "--wind", 8, "--tsr", "5,6", "--pitch", 2, "--density", 1.0
    convert(cli, "cpwprc", case, "--to", "openfast", *point)
    subprocess.run(["aerodyn_driver", "case.dvr"], cwd=case, check=True, capture_output=True)
    rotor = aero.load_rotor("cpwprc")
    errors = {row.key: row.prediction for row in aero.validation.compare(rotor, case).rows}
    assert errors["rms-cp"] < 0.02
    curve = aero.performance(rotor, 8, [4, 5, 6, 7], pitch=2)
    points = aero.plot.curve(curve, beside=[case]).axes[0].lines[1]
    own = [np.loadtxt(case / f"case.{n}.out", skiprows=8)[-1, -2] for n in (1, 2)]  # RtAeroCp
    assert points.get_xydata().T.ravel() == pytest.approx([5, 6, *own], abs=2e-3)
