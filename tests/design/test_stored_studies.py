"""Stored studies open in later releases, and a resumed one never mixes two sets of numbers."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pytest

import aero
from aero.design import load_study, sweep, vary
from aero.solver import OUTCOME, Model

GRID = {"airfoil": ["naca0015", "naca0021"], "blades": [2, 3], "tsr": [3, 4, 5]}


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("delft-h")


def toy(law):
    """A model of the user's own, whose torque coefficient is `law(tsr)`."""

    @dataclass(frozen=True)
    class Toy(Model):
        def solve(self, rotor, points):
            outcomes = np.zeros(points.size, OUTCOME)
            outcomes["cq"] = law(points["tsr"]) * rotor.blades
            return outcomes

        def distribute(self, rotor, point):
            raise NotImplementedError

    return Toy()


def same_table(one, other):
    assert [*one.columns()] == [*other.columns()]
    for name, column in one.columns().items():
        np.testing.assert_array_equal(column, other.columns()[name])


@pytest.mark.parametrize("name", ["study.jsonl", "study.csv", "study.nc"])
@pytest.mark.parametrize("samples", [None, 5])
def test_a_stored_study_reads_back_whole(rotor, tmp_path, name, samples):
    resume = tmp_path / "study.jsonl"
    given = {"wind_speed": 9, "model": toy(np.sin), "errors": name == resume.name}
    study = sweep(rotor, GRID, samples=samples, resume=resume, **given)
    if name != resume.name:
        study.save(tmp_path / name)
    read = load_study(tmp_path / name)
    assert read.cp.shape == study.cp.shape
    assert read.best == study.best
    assert read.units == study.units
    if name != "study.nc":  # which keeps no order among its variables
        same_table(read, study)


@pytest.mark.parametrize("flag", ["--json", "--csv"])
def test_the_commands_output_reads_back(cli, tmp_path, flag):
    run = cli("sweep", "delft-h", "--vary", "pitch=0,2", "--wind", 8, "--tsr", 3, "--planar", flag)
    (tmp_path / "out").write_text(run.out)
    study = load_study(tmp_path / "out")
    assert study.parameters["pitch"].tolist() == [0, 2]
    assert study.cp[0] == pytest.approx(
        aero.performance(aero.load_rotor("delft-h"), 8, 3, model=aero.DMST(planar=True)).cp
    )
    aero.plot.save(aero.plot.study(study), tmp_path / "study.png")


def first_format(path, study, rows, gain=1.0):
    """Writes these rows of a study as release 0.1 did."""
    header = {"format": 1, "kind": "rotor-aero study", "version": "0.1.0", "fingerprint": "0" * 64}
    names = ("tsr", "rpm", "cp", "ct", "cq", "power", "torque", "thrust")
    lines = [[[r, [*(gain * getattr(study, n)[r] for n in names), None], 0, ""]] for r in rows]
    path.write_text("\n".join(map(json.dumps, [header, *lines])))


def test_a_resume_file_of_the_first_format_opens_and_goes_on(rotor, tmp_path):
    given = {"parameters": {"tsr": [1, 2, 3]}, "wind_speed": 9, "model": toy(np.sin)}
    whole, path = sweep(rotor, **given), tmp_path / "old.jsonl"
    first_format(path, whole, [0, 1])
    assert load_study(path).cp.tolist() == whole.cp[:2].tolist()
    same_table(sweep(rotor, **given, resume=path), whole)
    same_table(load_study(path), replace(whole, cp_error=np.full(3, np.nan)))


def test_changed_numbers_are_told_and_can_be_recomputed(rotor, tmp_path):
    given = {"parameters": {"tsr": [1, 2, 3]}, "wind_speed": 9, "model": toy(np.sin)}
    whole, path = sweep(rotor, **given), tmp_path / "old.jsonl"
    first_format(path, whole, [0, 1], gain=1.001)
    before = path.read_bytes()
    with pytest.raises(aero.InputError, match=r"numbers have changed.*--recompute"):
        sweep(rotor, **given, resume=path)
    assert path.read_bytes() == before
    same_table(sweep(rotor, **given, resume=path, recompute=True), whole)
    assert (tmp_path / "old-old1.jsonl").read_bytes() == before


def test_a_resume_file_outlives_a_change_of_version(rotor, tmp_path, monkeypatch):
    given = {"wind_speed": 9, "model": toy(np.sin), "resume": tmp_path / "study.jsonl"}
    first = sweep(rotor, GRID, **given)
    monkeypatch.setattr(aero, "__version__", "9.0")
    monkeypatch.setattr("aero.design.journal._package_digest", lambda: "other")
    same_table(sweep(rotor, GRID, **given), first)


def test_a_changed_constant_or_function_is_refused(rotor, tmp_path):
    constants = {"gain": 1.0}
    given = {"wind_speed": 9, "resume": tmp_path / "study.jsonl"}
    model = toy(lambda tsr: constants["gain"] * tsr)
    sweep(rotor, GRID, model=model, **given)
    with pytest.raises(aero.InputError, match="your own model has changed"):
        sweep(rotor, GRID, model=toy(lambda tsr: np.minimum(tsr, 99)), **given)
    constants["gain"] = 1.01
    with pytest.raises(aero.InputError, match="numbers have changed"):
        sweep(rotor, GRID, model=model, **given)


def test_a_passing_error_is_tried_again(rotor, tmp_path):
    short_of_memory = [True]

    def law(tsr):
        if short_of_memory and (tsr == 4).any():
            raise MemoryError
        return tsr

    given = {"wind_speed": 9, "model": toy(law), "resume": tmp_path / "study.jsonl"}
    assert sweep(rotor, GRID, **given).converged.sum() == 8
    short_of_memory.clear()
    assert sweep(rotor, GRID, **given).converged.all()
    assert load_study(given["resume"]).converged.all()


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", '{"rows": 3}', "cp,ct\n1,2\n"])
def test_another_file_is_no_study(tmp_path, text):
    (tmp_path / "file.csv").write_text(text)
    with pytest.raises(aero.InputError, match=r"file\.csv"):
        load_study(tmp_path / "file.csv")


def test_changes_that_are_valid_only_together_are_accepted(rotor):
    small = vary(rotor, radius=0.02, chord=0.004, shaft_diameter=0.002)
    assert (small.radius, small.mean_chord) == pytest.approx((0.02, 0.004))
    assert not small.blade.chord.flags.writeable
    with pytest.raises(aero.InputError, match="diameter"):
        vary(rotor, radius=0.02)
