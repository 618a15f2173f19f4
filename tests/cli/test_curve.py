import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import aero
from aero.cli.options import numbers
from aero.io.rotor_file import bundled_rotors

POINT = ("delft-h", "--wind", 9.3, "--tsr", 4)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("9.3", [9.3]),
        ("4, 6,8", [4, 6, 8]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("1:2:0.4,−5", [1, 1.4, 1.8, -5]),
        ("3:1:-1", [3, 2, 1]),
    ],
)
def test_ranges_include_their_end(text, values):
    assert numbers("--tsr", text) == values


def test_list_names_every_rotor_and_describes_one(cli):
    listed = json.loads(cli("list", "--json").out)["rotors"]
    assert [row["name"] for row in listed] == bundled_rotors()
    assert all(name in cli("list").out for name in ("delft-h", "cpwprc", "naca0018"))
    assert all(text in cli("list", "t1").out for text in aero.load_rotor("t1").assumed)


def test_every_format_gives_the_python_result(cli):
    words = ("curve", "cpwprc", "--wind", "6,10", "--tsr", "4:6:1", "--density", 1.167)
    fluid = aero.Fluid(1.167, aero.AIR.kinematic_viscosity)
    result = aero.performance(aero.load_rotor("cpwprc"), [[6], [10]], [4, 5, 6], fluid=fluid)
    content = json.loads(cli(*words, "--json").out)
    assert [row["power"] for row in content["rows"]] == result.power.ravel().tolist()
    assert (content["format"], content["highest"]["cp"]) == (1, result.cp.max())
    assert content["notes"] == [*result.notes]
    csv = cli(*words, "--csv")
    assert pd.read_csv(io.StringIO(csv.out)).cp.tolist() == pytest.approx(result.cp.ravel())
    assert "Assumed" in csv.err
    assert f"{result.cp[1, 1]:.4f}" in cli(*words).out


@pytest.mark.parametrize(
    ("words", "keywords"),
    [
        (["--planar"], {"model": aero.DMST(planar=True)}),
        (["--plain", "--planar"], {"model": aero.DMST.plain(planar=True)}),
        (
            ["--without", "dynamic-stall,shaft"],
            {"model": aero.DMST(dynamic_stall=False, shaft=False)},
        ),
        (["--water", "--blockage", 0.1], {"fluid": aero.WATER, "blockage": 0.1}),
        (["--gusts", "--ti", 0.1, "--pitch", -2], {"gusts": True, "ti": 0.1, "pitch": -2}),
    ],
)
def test_options_reach_the_model(cli, words, keywords):
    (row,) = json.loads(cli("curve", *POINT, *words, "--json").out)["rows"]
    assert row["cp"] == aero.performance(aero.load_rotor("delft-h"), 9.3, 4, **keywords).cp


@pytest.mark.parametrize(("name", "model"), [("rm2", aero.DMST()), ("cpwprc", aero.BEM())])
def test_every_correction_can_be_switched_off(cli, name, model):
    run = cli("curve", name, *POINT[1:], "--without", ",".join(model.corrections), "--json")
    assert json.loads(run.out)["corrections"] == []


def test_a_curve_without_a_range_passes_its_peak(cli):
    content = json.loads(cli("curve", "delft-h", "--wind", 9, "--json").out)
    assert content["rows"][0]["tsr"] < content["highest"]["tsr"] < content["rows"][-1]["tsr"] - 1


def test_extreme_points_are_flagged_aloud(cli, tmp_path):
    run = cli("curve", "delft-h", "--wind", 0.01, "--tsr", "0,20", "--plot", tmp_path / "cp.pdf")
    assert run.code == 0
    assert "Warning: 2 of 2 points: Reynolds number outside" in run.err
    assert (tmp_path / "cp.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("name", "words", "along"),
    [
        ("delft-h", [], ["azimuth"]),
        ("delft-h", ["--planar", "--all"], ["azimuth", "height"]),
        ("rm2", ["--azimuth", 90], ["height"]),
        ("cpwprc", ["--yaw", 20], ["radius"]),
        ("cpwprc", ["--radius", 1], ["azimuth"]),
        ("cpwprc", ["--all"], ["azimuth", "radius"]),
    ],
)
def test_loads_follow_the_line_asked_for(cli, tmp_path, name, words, along):
    run = cli("loads", name, *POINT[1:], *words, "--json", "--plot", tmp_path / "loads.svg")
    content = json.loads(run.out)
    assert [*content["rows"][0]][: len(along) + 1] == [*along, "alpha"]
    assert ("root_moment_max" if name == "cpwprc" else "quartile_shares") in content
    assert (tmp_path / "loads.svg").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["curve", "delft", "--wind", 9], "Did you mean 'delft-h'"),
        (["curve", *POINT, "--rpm", 100], "not both"),
        (["curve", *POINT, "--ti", 12], "not a percentage"),
        (["curve", *POINT, "--ti", "nan"], "--ti: cannot read"),
        (["curve", *POINT, "--pitch", "2:6"], "start:stop:step"),
        (["curve", *POINT, "--pitch", "6:2:1"], "do not lead"),
        (["curve", *POINT, "--pitch", "0:1:1e-300"], "larger step"),
        (["curve", *POINT, "--model", "cfd"], "dmst, bem, vortex or lifting-line"),
        (["curve", *POINT, "--model", "bem"], "horizontal-axis"),
        (["curve", *POINT, "--without", "strut"], "Did you mean 'struts'"),
        (["curve", *POINT, "--density", 0], "density"),
        (["curve", *POINT, "--json", "--csv"], "not both"),
        (["curve", *POINT, "--plot", "cp.docx"], "must end in"),
        (["curve", *POINT, "--plot", "nowhere/cp.png"], "does not exist"),
        (["curve", "cpwprc", *POINT[1:], "--planar"], "vertical-axis"),
        (["loads", *POINT[:3]], "tsr or rpm"),
        (["loads", *POINT, "--height", 9], "height must be between"),
        (["loads", *POINT, "--radius", 0.5], "azimuth and height"),
        (["loads", *POINT, "--all", "--azimuth", 0], "only one"),
    ],
)
def test_bad_input_gets_one_message(cli, words, message):
    run = cli(*words)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert message in run.err


def test_help_imports_nothing_heavy():
    script = (
        "import sys, atexit; from aero.cli import main;"
        "atexit.register(lambda: print({'numpy', 'pandas', 'pydantic'} & {*sys.modules}));"
        "main(['--help'])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.endswith("set()\n")


@pytest.mark.parametrize("fluid", [("--density", 1167), ("--water", "--density", 1.025)])
def test_a_density_in_another_unit_is_refused(cli, fluid):
    run = cli("curve", "rm2", "--wind", 1, *fluid)
    assert (run.code, "Check its unit" in run.err) == (2, True)


def test_a_curve_at_constant_reynolds_number_follows_the_cfd_studys_definition(cli):
    run = cli("curve", "delft-h", "--re", "1e5,2e5", "--tsr", "3,4", "--csv")
    table = pd.read_csv(io.StringIO(run.out))
    speed = table.wind_speed * (1 + table.tsr**2) ** 0.5
    assert [*speed * 0.06 / aero.AIR.kinematic_viscosity] == pytest.approx([1e5, 1e5, 2e5, 2e5])
    assert [*table.re] == pytest.approx([1e5, 1e5, 2e5, 2e5])
    assert "either --wind or --re" in cli("curve", "delft-h", "--re", "1e5", "--wind", "9").err
