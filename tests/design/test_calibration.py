"""A calibration recovers what was put into made-up measurements."""

import json
import zlib

import numpy as np
import pytest

import aero
from aero.design import load_calibration, vary
from aero.design.calibrated import Calibrated

TSR = np.linspace(2.5, 5.5, 13)
PLANAR = aero.DMST(planar=True)


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("delft-h")


def measure(rotor, noise=0.002, **conditions):
    cp = aero.performance(rotor, 12, TSR, model=PLANAR, **conditions).cp
    return {"tsr": TSR, "cp": cp + np.random.default_rng(1).normal(0, noise, TSR.size)}


@pytest.fixture(scope="module")
def built():
    return lambda rotor: vary(rotor, pitch=2, airfoil=aero.load_polar("naca0018", roughness=0.5))


@pytest.fixture(scope="module")
def found(rotor, built):
    data = measure(built(rotor), ti=0.05)
    return aero.calibrate(rotor, data, wind_speed=12, ti=0.05, model=PLANAR)


def test_the_truth_lies_within_the_intervals(found):
    for name, truth in {"roughness": 0.5, "pitch": 2, "drag": 0}.items():
        low, high = found.intervals[name]
        assert low < truth < high
    assert np.ptp(found.intervals["pitch"]) < 4  # half of what was plausible before
    assert found.error_after < 0.004 < 0.02 < found.error_before


def test_it_carries_over_to_a_changed_design_once_and_only_once(found, rotor, built, tmp_path):
    found.save(tmp_path / "fit.json")
    aero.save_rotor(found.rotor, tmp_path / "rotor.yaml")
    stored = load_calibration(tmp_path / "fit.json", PLANAR)
    truth = aero.performance(vary(built(rotor), blades=3), 12, TSR, ti=0.05, model=PLANAR).cp
    for start in rotor, found.rotor, aero.load_rotor(tmp_path / "rotor.yaml"):
        cp = aero.performance(vary(start, blades=3), 12, TSR, ti=0.05, model=stored).cp
        assert cp == pytest.approx(truth, abs=0.015)


def test_it_narrows_the_bars_most_near_the_measured_design(found, rotor, tmp_path):
    found.save(tmp_path / "fit.json")
    stored = load_calibration(tmp_path / "fit.json", PLANAR)

    def narrowing(design, model=found.model):
        after, before = (aero.performance(design, 12, 4, ti=0.05, model=m) for m in (model, PLANAR))
        return after.cp_error / before.cp_error

    unlike = vary(rotor, chord=0.15, airfoil="naca0012")
    assert narrowing(rotor) < 0.6 < narrowing(unlike) < 1.1
    assert narrowing(vary(rotor, chord=0.065)) < 0.6
    assert narrowing(rotor, stored) == pytest.approx(narrowing(rotor))
    once, twice = (aero.performance(r, 12, 4, model=found.model) for r in (rotor, found.rotor))
    assert once.cp_error == pytest.approx(twice.cp_error)
    assert (found.cp_error_after < found.cp_error_before).all()


def test_it_learns_an_error_of_the_model_and_carries_it_to_a_changed_design(rotor):
    truth = aero.ensemble(rotor, seed=3, model=PLANAR)[0]
    data = aero.performance(rotor, 12, TSR, ti=0.05, model=truth)
    found = aero.calibrate(rotor, data, ti=0.05, fit=[], model=PLANAR)
    assert found.parameters == {}
    assert found.error_after < 0.2 * found.error_before

    def wider(model):
        return aero.performance(vary(rotor, chord=0.07), 12, TSR, ti=0.05, model=model)

    true, after, before = wider(truth).cp, wider(found.model), wider(PLANAR)
    assert np.std(after.cp - true) < 0.5 * np.sqrt(np.mean((before.cp - true) ** 2))
    assert (abs(after.cp - true) < 2 * after.cp_error).all()
    draws = [wider(model).cp for model in aero.ensemble(rotor, 16, model=found.model)]
    assert np.std(draws, axis=0).mean() == pytest.approx(after.cp_error.mean(), rel=0.35)
    assert np.mean(draws, axis=0) == pytest.approx(after.cp, abs=0.03)
    with pytest.raises(aero.InputError, match="is of a vawt"):
        aero.performance(aero.load_rotor("cpwprc"), 8, 4, model=found.model)


def test_a_file_of_the_first_format_acts_by_its_parameters_alone(rotor, tmp_path):
    stored = {"format": 1, "kind": "rotor-aero calibration", "model": "DMST"}
    (path := tmp_path / "old.json").write_text(json.dumps(stored | {"parameters": {"pitch": 2}}))
    old = aero.performance(rotor, 9, 4, model=load_calibration(path))
    same = aero.performance(rotor, 9, 4, pitch=2)
    assert (old.cp, old.cp_error) == pytest.approx((same.cp, same.cp_error), rel=1e-3)


def test_the_layout_of_stored_evidence_is_that_of_format_2(found, tmp_path):
    """If this fails, released files need a conversion."""
    found.save(path := tmp_path / "fit.json")
    stored = json.loads(path.read_text())
    layout = json.dumps([stored["evidence"][key] for key in ("causes", "steps")])
    assert (stored["format"], zlib.crc32(layout.encode())) == (2, 3439700483)
    stored["evidence"]["weights"].pop()
    path.write_text(json.dumps(stored))
    with pytest.raises(aero.InputError, match="damaged"):
        load_calibration(path)


def test_added_drag_costs_what_blades_in_still_air_do(rotor):
    model = Calibrated(PLANAR, drag=0.01)
    lost = (
        aero.performance(rotor, 9, 4, model=PLANAR).cp
        - aero.performance(rotor, 9, 4, model=model).cp
    )
    assert lost == pytest.approx(0.01 * rotor.solidity * 4**3)
    loads = aero.loads(rotor, 9, 4, model=model)
    assert loads.rotor_torque.mean() == pytest.approx(loads.performance.torque, rel=1e-3)


def test_efficiency_and_turbulence_are_recovered(rotor):
    data = measure(rotor, noise=0.001, ti=0.04)
    data["cp"] *= 0.8
    fit = ["efficiency", "turbulence"]
    found = aero.calibrate(rotor, data, wind_speed=12, fit=fit, model=PLANAR)
    assert found.parameters == pytest.approx({"turbulence": 0.04, "efficiency": 0.8}, abs=0.02)


def test_it_says_when_the_data_cannot_tell_two_things_apart(rotor):
    cp = aero.performance(rotor, 12, 4, model=PLANAR).cp - 0.05
    data = {"tsr": [4, 4, 4], "cp": [cp] * 3}
    found = aero.calibrate(rotor, data, wind_speed=12, fit=["drag", "efficiency"], model=PLANAR)
    assert any("cannot tell drag from efficiency" in text for text in found.warnings)


def test_it_says_when_the_data_are_beyond_the_models_errors(rotor):
    data = {"tsr": [3.5, 4, 4.5], "cp": [0.75, 0.8, 0.75]}
    found = aero.calibrate(rotor, data, wind_speed=12, fit=[], model=PLANAR)
    assert any("error bars from the model" in text for text in found.warnings)


def test_a_field_result_and_its_csv_give_the_efficiency(cli, tmp_path):
    rotor, random = aero.load_rotor("cpwprc"), np.random.default_rng(0)
    wind, tsr = (np.repeat(random.uniform(*span, 150), 5) for span in ((7, 9), (3, 7)))
    true = aero.performance(rotor, wind * random.normal(1, 0.002, wind.size), tsr)
    rows = np.column_stack([np.arange(wind.size), true.wind_speed, true.rpm, 0.7 * true.power])
    heading = "time [s],wind_speed [m/s],rpm,power [W]"
    np.savetxt(log := tmp_path / "log.csv", rows, "%.5g", ",", header=heading, comments="")
    field = aero.field.analyse(log, diameter=2 * rotor.radius, density=1.225, average=5)
    found = aero.calibrate(rotor, field, fit=["efficiency"], ti=0)  # each row is steady
    assert found.parameters["efficiency"] == pytest.approx(0.7, abs=0.01)

    words = ("--diameter", 2 * rotor.radius, "--density", 1.225, "--average", 5, "--csv")
    (bins := tmp_path / "bins.csv").write_text(cli("field", log, *words).out)
    files = ("--output", tmp_path / "fit.json", "--plot", tmp_path / "fit.png")
    words = ("calibrate", "cpwprc", bins, "--fit", "efficiency", "--ti", 0, "--json")
    page = json.loads(cli(*words, *files).out)
    assert page["parameters"][0]["value"] == pytest.approx(0.7, abs=0.01)
    assert (
        "calibrates the model BEM" in cli("curve", "t1", "--wind", 8, "--calibration", files[1]).err
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fit": ["rougness"]}, "Did you mean 'roughness'"),
        ({"fit": ["turbulence"], "ti": 0.1}, "ti is given"),
        ({"measured": {"tsr": [3], "cp": [0.2]}}, "needs 3 points"),
        ({"measured": {"tsr": [2, 3, 4], "cp": [10, 20, 30]}}, "percent"),
        ({"measured": [1, 2]}, "must be a file"),
        ({"wind_speed": None}, "two of tsr, wind_speed and rpm"),
    ],
)
def test_bad_input_names_its_cause(rotor, change, message):
    given = {"measured": {"tsr": [2, 3, 4], "cp": [0.1, 0.2, 0.3]}, "wind_speed": 9}
    with pytest.raises(aero.InputError, match=message):
        aero.calibrate(rotor, **given | change)
