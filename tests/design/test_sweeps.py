import json
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import aero
from aero.design import sweep, vary

GRID = {"solidity": [0.1, 0.15, 0.2], "blades": [2, 3], "tsr": [3, 4]}


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("delft-h")


@pytest.fixture(scope="module")
def study(rotor):
    return sweep(rotor, GRID, wind_speed=9, ti=0.1, ripple=True)


@pytest.fixture
def watched():
    """A model that counts its points, and is interrupted once it has used up `allowance`."""
    count = {"solved": 0, "allowance": np.inf}

    @dataclass(frozen=True)
    class Watched(aero.DMST):
        def solve(self, rotor, points):
            if count["solved"] >= count["allowance"]:
                raise KeyboardInterrupt
            if (points["wind_speed"] == 13).any():
                raise ZeroDivisionError("unlucky")
            count["solved"] += len(points)
            return super().solve(rotor, points)

    return Watched(planar=True), count


def test_each_cell_is_the_direct_result(rotor, study):
    changed = vary(rotor, solidity=0.2, blades=2)
    assert study.cp[2, 0, 1] == aero.performance(changed, 9, 4, ti=0.1).cp
    assert study.torque_ripple[2, 0, 1] == aero.loads(changed, 9, 4, ti=0.1).torque_ripple
    assert study.best["cp"] == study.cp.max()


def test_without_a_speed_each_design_runs_at_its_best(rotor):
    study = sweep(rotor, {"viscosity": [1e-5, 2e-5]}, wind_speed=9, fluid=aero.Fluid(2, 1))
    assert study.power[1] == aero.optimal_tsr(rotor, 9, fluid=aero.Fluid(2, 2e-5)).power


def test_a_hypercube_has_one_sample_in_each_stratum(rotor):
    ranges = {"ti": (0, 0.2), "blades": (2, 4), "airfoil": ["naca0015", "naca0018"]}
    first, again = (sweep(rotor, ranges, samples=12, wind_speed=9, tsr=3) for _ in range(2))
    assert sorted((first.parameters["ti"] / 0.2 * 12).astype(int)) == [*range(12)]
    assert np.bincount(first.parameters["blades"]).tolist() == [0, 0, 4, 4, 4]
    assert (first.parameters["airfoil"] == "naca0015").sum() == 6
    assert (first.cp == again.cp).all()
    assert first.to_xarray().cp.dims == ("point",)


def test_failed_designs_are_recorded_and_spare_the_others(rotor, watched):
    wind = np.arange(5, 45)
    grid = {"airfoil": ["naca0018", "naca18"], "chord": [-1, 0.06], "wind_speed": wind}
    study = sweep(rotor, grid, tsr=3, model=watched[0])
    assert study.converged[0, 1].tolist() == (wind != 13).tolist()
    assert study.converged.sum() == np.isfinite(study.cp).sum() == wind.size - 1
    assert "unlucky" in study.reasons[0, 1, 8]
    assert "chord must be above 0" in study.reasons[0, 0, 0]
    assert "naca18" in study.reasons[1, 1, 0]


def test_files_hold_the_labelled_results(study, tmp_path):
    study.save(tmp_path / "study.csv")
    study.save(tmp_path / "study.nc")
    table = pd.read_csv(tmp_path / "study.csv").set_index([*GRID])
    assert table.cp[0.15, 3, 3] == pytest.approx(study.cp[1, 1, 0])
    with xr.open_dataset(tmp_path / "study.nc") as dataset:
        assert dataset.cp.sel(solidity=0.15, blades=3, tsr=3) == study.cp[1, 1, 0]
        assert (dataset.power.units, dataset.format) == ("W", 1)


def test_an_interrupted_study_resumes_where_it_stopped(rotor, watched, tmp_path):
    model, count = watched
    path = tmp_path / "study.jsonl"
    count["allowance"] = 5
    with pytest.raises(KeyboardInterrupt):
        sweep(rotor, GRID, wind_speed=9, model=model, resume=path)
    path.write_bytes(path.read_bytes()[:-20])  # the last write was cut short
    count.update(solved=0, allowance=np.inf)
    resumed = sweep(rotor, GRID, wind_speed=9, model=model, resume=path)
    again = sweep(rotor, GRID, wind_speed=9.0, model=model, resume=path)
    assert count["solved"] == 12 - 4 + 2 + 2  # each rerun also checks two stored designs
    whole = sweep(rotor, GRID, wind_speed=9, model=model)
    assert resumed.cp.tolist() == again.cp.tolist() == whole.cp.tolist()


@pytest.mark.parametrize(
    "change",
    [
        {"wind_speed": 8},
        {"parameters": {"tsr": [3, 4.5]}},
        {"model": aero.DMST(shaft=False)},
        {"fluid": aero.WATER},
        {"ripple": True},
        {"rotor": {"mount": 0.4}},
        {"rotor": {"airfoil": "naca0021"}},
    ],
)
def test_a_study_file_refuses_a_different_study(rotor, tmp_path, change):
    path = tmp_path / "study.jsonl"
    study = {"parameters": {"tsr": [3, 4]}, "wind_speed": 9, "resume": path}
    sweep(rotor, **study)
    before = path.read_bytes()
    with pytest.raises(aero.InputError, match="different study"):
        sweep(**study | change | {"rotor": vary(rotor, **change.get("rotor", {}))})
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("my notes", "not a study file"),
        (json.dumps({"format": 99, "kind": "rotor-aero study"}), "another version"),
    ],
)
def test_another_file_is_never_overwritten(rotor, tmp_path, text, message):
    (path := tmp_path / "file").write_text(text)
    with pytest.raises(aero.InputError, match=message):
        sweep(rotor, GRID, wind_speed=9, resume=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))]
)
def test_an_executor_changes_nothing(rotor, study, pool):
    with pool() as executor:
        shared = sweep(rotor, GRID, wind_speed=9, ti=0.1, executor=executor)
    assert shared.cp == pytest.approx(study.cp, abs=1e-6)


def test_a_dask_cluster_changes_nothing(rotor, study, tmp_path):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster,
        Client(cluster) as client,
    ):
        shared = sweep(rotor, GRID, wind_speed=9, ti=0.1, executor=client.get_executor())
    assert shared.cp == pytest.approx(study.cp, abs=1e-6)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"parameters": {}}, "parameters to vary"),
        ({"parameters": {"pitch": []}}, "one or more"),
        ({"parameters": {"pitch": [1, 1]}}, "twice"),
        ({"parameters": {"blades": [2.5]}}, "whole"),
        ({"parameters": {"ti": [5, 10]}}, "Every design failed.*percentage"),
        ({"parameters": {"pitch": range(2000), "helix": range(2000)}}, "limit"),
        ({"ti": 12}, "^ti is a fraction"),
        ({"ti": [0.1, 0.2]}, "one value"),
        ({"tsr": 3}, "both varied and fixed"),
        ({"rpm": 300}, "same thing"),
        ({"wind_speed": None}, "needs a wind speed"),
        ({"windspeed": 3}, "Did you mean 'wind_speed'"),
        ({"samples": 0}, "samples"),
        ({"executor": 4}, "Executor"),
    ],
)
def test_bad_input_is_named(rotor, inputs, message):
    with pytest.raises(aero.InputError, match=message):
        sweep(rotor, **{"parameters": GRID, "wind_speed": 9} | inputs)


def test_the_notes_cover_the_best_designs_shape():
    short, tall = (
        sweep(aero.load_rotor("delft-h"), {"aspect_ratio": [1, most]}, wind_speed=9, tsr=4)
        for most in (1.2, 3)
    )
    (height,) = (note for note in tall.notes if note not in short.notes)
    assert "a height above" in height


def test_a_sweep_warns_of_a_polar_that_is_far_from_its_reynolds_number(tmp_path):
    path = tmp_path / "fast.csv"
    path.write_text("Re = 1e7\nalpha,cl,cd\n0,0,0.01\n12,1.2,0.02\n")
    airfoils = {"airfoil": ["naca0018", path], "tsr": [3, 4]}
    study = sweep(aero.load_rotor("delft-h"), airfoils, wind_speed=8)
    assert sum("fast holds one curve, for Re 10,000,000" in w for w in study.warnings) == 1


def test_a_second_study_is_kept_from_a_file_that_is_being_written(rotor, tmp_path):
    path, refusals = tmp_path / "study.jsonl", []

    @dataclass(frozen=True)
    class Intruding(aero.DMST):
        def solve(self, rotor, points):
            with pytest.raises(aero.InputError, match="Another study is writing") as refusal:
                sweep(rotor, {"tsr": [2]}, wind_speed=5, resume=path, recompute=True)
            refusals.append(refusal)
            return super().solve(rotor, points)

    study = sweep(rotor, {"tsr": [3, 4]}, wind_speed=9, model=Intruding(), resume=path)
    assert refusals
    assert aero.design.load_study(path).cp.tolist() == study.cp.tolist()
    assert sweep(rotor, {"tsr": [2]}, wind_speed=5, resume=path, recompute=True).converged.all()


def test_a_plot_has_a_readable_tick_for_each_airfoil_and_blade_count(rotor):
    airfoils = ["naca0021", "naca0012", "naca0015", "naca0018"]
    study = sweep(rotor, {"airfoil": airfoils, "blades": [1, 2, 3, 5]}, wind_speed=9, tsr=3)
    panel = aero.plot.study(study).axes[0]
    assert [label.get_text() for label in panel.get_xticklabels()] == airfoils
    assert panel.get_xticklabels()[0].get_rotation() == 45
    assert [label.get_text() for label in panel.get_yticklabels()] == ["1", "2", "3", "5"]
    assert panel.get_ylim() == (-0.5, 3.5)
