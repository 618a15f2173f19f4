import numpy as np
import pandas as pd
import pytest

import aero
from aero.validation import measured_curves, validate
from aero.validation.case import Run, Source
from aero.validation.rigs import Measurement, read_curves


@pytest.fixture(scope="module")
def curves(data):
    return {curve.name: curve for curve in measured_curves(data)}


def test_columns_become_geometry_and_conditions_and_ranges_their_middle(tmp_path):
    (tmp_path / "a.csv").write_text(
        "blades,wind [m/s],tsr,cp\n2,5,3,0.1\n2,5,3.001,0.3\n2,5,2,0\n4,7,1,0.2\n9,9,9,9\n"
    )
    run = Run(Source(credit="", files={"a.csv": ["blades", "wind", "tsr", "cp"]}), tmp_path)
    settings = {"mount": [0.3, 0.5], "ti": [0, 0.02], "suction_side": ["outward", "inward"]}
    inputs = {"file": "a.csv", "where": "blades < 9", "by": ["blades", "wind"]}
    two, four = read_curves(run, Measurement(rotor="delft-h", settings=settings, **inputs))
    assert (two.rotor.blades, four.rotor.blades, four.keywords["wind_speed"]) == (2, 4, 7)
    assert two.cp == pytest.approx([0, 0.2])
    assert (two.rotor.blade.mount[0], two.keywords["ti"]) == (0.4, 0.01)
    assert (two.rotor.blade.suction_side, two.known) == ("outward", False)
    assert two.with_settings(mount=0.3).rotor.blade.mount[0] == 0.3


def test_no_measured_point_is_lost(curves, data):
    folders = {
        "eboibi": "sheffield_eboibi",
        "durham": "durham_du",
        "howell": "howell",
        "li": "li_blade_number",
        "giromill": "giromill_elsamanoudy",
        "migliore": "wvu_migliore",
        "hilewit": "troposkien_hilewit",
        "rvat": "unh_rvat",
        "sandia-2m": "sandia_2m",
    }
    for rig, folder in folders.items():
        points = sum(curve.cp.size for curve in curves.values() if curve.group == rig)
        table = pd.read_csv(f"{data}/vawt/{folder}/performance.csv")
        repeated = rig == "sandia-2m"  # one curve has two readings at λ 6.5, which are averaged
        assert points == len(table) - repeated


def test_rigs_have_their_published_conditions(curves):
    wide = curves["migliore chord_over_radius=0.26"]
    blade_speed = wide.tsr * wide.keywords["wind_speed"]
    assert blade_speed * 0.26 / aero.AIR.kinematic_viscosity == pytest.approx(225e3, rel=1e-3)
    assert curves["hilewit rotor_speed=600"].keywords["wind_speed"][0] == pytest.approx(7.26, 0.01)
    cambered = curves["durham du06w200 radius=0.37 pitch=0 wood"].rotor
    assert (cambered.radius, cambered.mean_chord) == pytest.approx((0.37, 0.1))
    assert cambered.blade.airfoil[0].coefficients(alpha=0, re=1e6)[0] < 0


def test_a_rig_is_scored_over_all_its_points(curves, data):
    own = [curve for curve in curves.values() if curve.group == "hilewit"]
    errors = np.concatenate([aero.performance(c.rotor, **c.keywords).cp - c.cp for c in own])
    found = {row.key: row.prediction for row in validate("hilewit", data=data).rows}
    assert found["rms-cp"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert found["rms-least"] < found["rms-most"]


def test_the_list_needs_the_data(monkeypatch):
    monkeypatch.delenv("AERO_DATA", raising=False)
    with pytest.raises(aero.InputError, match="AERO_DATA"):
        measured_curves()
