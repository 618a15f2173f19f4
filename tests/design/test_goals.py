"""Any objective and any limit, in optimisations, fronts and sweeps."""

import json
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import load_cases, load_study, optimize, pareto, starting_wind, sweep, vary
from aero.operation import Limits, Weibull, annual_energy

PITCH, BOTH = {"pitch": (-4, 12)}, ["cp", "starting_torque"]
SITE = {"site": Weibull(5), "points": 6, "limits": Limits(cut_in=3, cut_out=12)}


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("cpwprc")


@pytest.fixture(scope="module")
def built():
    return vary(aero.load_rotor("castelli"), material="aluminium", wall=0.001)


@pytest.fixture(scope="module")
def front(rotor):
    return pareto(rotor, PITCH, objectives=BOTH, designs=5, wind_speed=7)


def test_a_root_moment_is_kept_at_the_least_cost(rotor):
    design = optimize(rotor, PITCH, wind_speed=7, constraints={"root_moment": (None, 60)})
    assert 59.5 < aero.loads(design.rotor, 7, design.tsr).root_moment.max() <= 60
    grid = {"pitch": np.arange(-4, 12.0), "tsr": np.arange(3, 6, 0.25)}
    study = sweep(rotor, grid, wind_speed=7, constraints={"root_moment": (None, 60)})
    assert study.best["root_moment"] <= 60 < study.root_moment.flat[study.cp.argmax()]
    assert study.best["cp"] < design.cp


def test_the_lightest_wall_is_just_strong_enough(built):
    given = {"wind_speed": 12, "rpm": 500, "survival_wind": 50}
    limit = {"safety_factor": (3, None)}
    design = optimize(built, {"wall": (2e-4, 4e-3)}, objective="mass", constraints=limit, **given)
    cases = load_cases(design.rotor, **given)
    assert 3 <= cases.safety_factor < 3.02
    assert design.mass == cases.mass
    assert (design.gain > 0, design.difference < 0, design.error, design.probability) == (
        1,
        1,
        0,
        1,
    )
    assert not any("strength" in text for text in design.warnings)


def test_thinning_a_strut_without_a_check_is_told(built):
    design = optimize(built, {"strut_chord": (0.006, 0.05)}, wind_speed=9, tsr=2.6)
    assert "The strut's chord has shrunk by up to 86%, and nothing checked" in design.verdict


def test_a_function_serves_as_objective_and_as_limit(rotor):
    def tip_twist(design):
        return design.rotor.blade.twist[-1]

    given = {"constraints": {tip_twist: (None, 4)}, "wind_speed": 7}
    design = optimize(rotor, PITCH, objective=lambda design: design.starting_torque, **given)
    assert design.tip_twist == pytest.approx(4, abs=0.01)
    assert design.tsr == pytest.approx(aero.optimal_tsr(design.rotor, 7).tsr, 0.01)


def test_chord_twist_and_airfoil_are_free_at_each_station(rotor):
    blade = {"radius": np.linspace(0.3, 1.87, 5), "chord": 0.2, "twist": 8.0}
    coarse = replace(rotor, blade=replace(rotor.blade, **blade, airfoil=rotor.blade.airfoil[-1]))
    free = {"blade.chord": (0.05, 0.5), "blade.twist": (-5, [40, 40, 20, 20, 20])}
    design = optimize(coarse, free, wind_speed=7, tsr=4.5)
    assert len(design.parameters) == 10
    assert (
        design.cp
        > aero.performance(aero.design.glauert_blade(coarse, tsr=4.5, wind_speed=7), 7, 4.5).cp
    )
    worse = {"blade.airfoil": ["cylinder", "riso-a-18"], "blade.airfoil[0]": ["cylinder"]}
    chosen = optimize(vary(coarse, airfoil="cylinder"), worse, wind_speed=7, tsr=4.5).parameters
    assert [*chosen.values()] == ["cylinder", *[rotor.blade.airfoil[-1].name] * 4]


def test_limits_that_conflict_are_named_and_the_others_are_not(rotor):
    limits = {"cp": (0.38, None), "tip_speed": (None, 200), "starting_torque": (17, None)}
    with pytest.raises(aero.InputError, match=r"cp ≥ 0.38 and starting_torque ≥ 17 N m conflict"):
        optimize(rotor, {"pitch": (-4, 25)}, wind_speed=7, constraints=limits)


def test_depth_keeps_a_water_turbine_from_cavitating(rotor):
    flow = {"wind_speed": 2.8, "fluid": aero.WATER}
    free, kept = (optimize(rotor, {"pitch": (0, 6)}, **flow, depth=d) for d in (None, 2.5))
    before, after = (aero.loads(d.rotor, tsr=d.tsr, **flow, depth=2.5) for d in (free, kept))
    assert before.cavitation_margin < 0 <= after.cavitation_margin < 0.02
    study = sweep(free.rotor, {"tsr": [free.tsr]}, **flow, depth=2.5)
    assert (study.cavitation_margin[0], study.in_range[0]) == (before.cavitation_margin, False)


@pytest.mark.parametrize("change", [{}, {"helix": 60}, {"pitch": 30}, {"aspect_ratio": 3}])
def test_in_range_is_that_of_performance(change):
    rotor, flow = vary(aero.load_rotor("delft-h"), **change), {"wind_speed": 9, "tsr": 3.5}
    design = optimize(rotor, {"blades": (1.5, 2.5)}, **flow)
    expected = aero.performance(rotor, **flow).in_range
    assert design.in_range == sweep(rotor, {"blades": [2]}, **flow).in_range[0] == expected


def test_the_gain_is_judged_by_errors_that_the_two_designs_share(rotor):
    flow = {"wind_speed": 7, "tsr": 4}
    design = optimize(vary(rotor, pitch=6), {"pitch": (-2, 2)}, **flow)
    pair = (design.rotor, vary(rotor, pitch=6))
    cps = [[aero.performance(r, **flow, model=m).cp for r in pair] for m in aero.ensemble(rotor)]
    assert design.error == pytest.approx(np.diff(cps).std(), 0.35)
    assert design.error < design.cp_error
    assert design.probability == pytest.approx(aero.compare(*pair[::-1], **flow).probability)


def test_members_seek_the_best_mean(rotor):
    flow, models = {"wind_speed": 7, "tsr": 3.5}, aero.ensemble(rotor, 8)
    pair = [optimize(rotor, PITCH, members=members, **flow).rotor for members in (None, 8)]
    plain, robust = (
        np.mean([aero.performance(r, **flow, model=m).cp for m in models]) for r in pair
    )
    assert robust > plain


def test_a_front_spans_both_optima_and_its_files_give_its_rows(rotor, front, tmp_path):
    table = front.to_dataframe()
    assert (table.cp.diff()[1:] < 0).all()
    assert np.diff(front.starting_torque) == pytest.approx(np.ptp(front.starting_torque) / 4, 0.01)
    assert table.cp[0] == pytest.approx(optimize(rotor, PITCH, wind_speed=7).cp, 1e-3)
    assert table.pitch[4] == pytest.approx(12, abs=0.02)
    assert (table[["cp_error", "starting_torque_error"]] > 0).all(axis=None)
    for row, path in enumerate(front.save_rotors(tmp_path / "front")):
        again = aero.load_rotor(path)
        assert aero.optimal_tsr(again, 7).cp == pytest.approx(table.cp[row], 2e-3)
        assert aero.performance(again, 7, 0).torque == pytest.approx(table.starting_torque[row])


def test_a_front_tells_of_its_thinnest_design(built):
    given = {"objectives": ["cp", "mass"], "designs": 2, "wind_speed": 9, "tsr": 2.6}
    front = pareto(built, {"chord": (0.06006, 0.08)}, **given)
    assert front.mass[1] < front.mass[0]
    assert "The blade's chord has shrunk by up to 30%" in " ".join(front.warnings)


def test_a_front_resumes_on_workers(rotor, front, tmp_path, monkeypatch):
    given = {"objectives": BOTH, "designs": 5, "wind_speed": 7, "resume": tmp_path / "front.jsonl"}
    with ThreadPoolExecutor(2) as executor:
        pareto(rotor, PITCH, **given, executor=executor)
    given["resume"].write_text("\n".join(given["resume"].read_text().splitlines()[:4]))
    monkeypatch.delattr("aero.design.front.solve")  # the ends are not sought again
    assert pareto(rotor, PITCH, **given).cp.tolist() == front.cp.tolist()
    with pytest.raises(aero.InputError, match="different study"):
        pareto(rotor, {"pitch": (0, 12)}, **given)


def test_the_command_writes_a_front(cli, tmp_path):
    words = "optimize cpwprc --vary pitch=0:12 --wind 7 --objective cp,thrust --designs 3 --json"
    files = ("--output", tmp_path / "front", "--plot", tmp_path / "front.png")
    rows = json.loads(cli(*words.split(), "--limit", "tip_speed=:30", *files).out)["rows"]
    assert [row["tip_speed"] <= 30 for row in rows] == [True] * 3
    assert load_study(tmp_path / "front/front.csv").thrust == pytest.approx(
        [r["thrust"] for r in rows]
    )
    assert (tmp_path / "front/design-03.yaml").exists()


@pytest.mark.parametrize("name", ["study.jsonl", "study.csv", "study.nc"])
def test_a_sweeps_own_quantities_are_stored_whole(built, tmp_path, name):
    grid = {"material": ["wood", "steel"], "wall": [0.001, 0.004]}
    wishes = {"objective": "max mass", "constraints": {"natural_frequency": (14, None)}}
    given = {"wind_speed": 9, "tsr": 3, "errors": True, "resume": tmp_path / "study.jsonl"}
    study = sweep(
        built, grid, quantities={"chord": lambda d: d.rotor.mean_chord}, **wishes, **given
    )
    if name != "study.jsonl":
        study.save(tmp_path / name)
    read = load_study(tmp_path / name)
    assert read.best == study.best
    assert study.best["mass"] == study.mass[study.feasible].max() < study.mass.max()
    assert read.units == study.units


def test_a_sweep_finds_errors_only_on_request(rotor):
    tsr = np.linspace(2, 6, 201)
    study = sweep(rotor, {"tsr": tsr}, wind_speed=7)
    assert np.isnan(study.columns()["cp_error"]).all()
    expected = aero.performance(rotor, 7, tsr).cp_error
    assert study.best["cp_error"] == pytest.approx(expected[study.cp.argmax()])
    assert study.cp_error == pytest.approx(expected)


def test_a_sites_thrust_is_that_of_the_rated_wind_which_its_grid_misses(rotor):
    limits = Limits(rated_power=2000, regulation="pitch", cut_in=3, cut_out=12)
    study = sweep(rotor, {"pitch": [0]}, **SITE | {"limits": limits})
    plan = aero.operation.schedule(rotor, np.linspace(8.5, 9, 26), limits=limits)
    assert 0 < plan.thrust.argmax() < 25
    assert study.thrust[0] == pytest.approx(plan.thrust.max(), 0.005)


def test_a_limit_that_costs_much_is_named(rotor):
    design = optimize(rotor, PITCH, wind_speed=7, tsr=4.5, max_thrust=150)
    assert "which does not keep thrust ≤ 150 N" in design.verdict


def test_a_sweep_at_a_site_counts_each_designs_starting_wind(rotor):
    study = sweep(rotor, {"pitch": [0, 6]}, friction=1.5, quantities=["p90"], **SITE)
    pitched, options = vary(rotor, pitch=6), {"points": 6, "limits": SITE["limits"]}
    wind = starting_wind(replace(pitched, limits=SITE["limits"]), 1.5)
    year = annual_energy(pitched, SITE["site"], starting_wind=wind, **options)
    assert (study.energy_kwh[1], study.p90_kwh[1]) == pytest.approx(
        (year.energy_kwh, year.exceeded(0.9))
    )


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"objective": "root_momemt"}, "Did you mean 'root_moment'"),
        ({"objective": "stress"}, "stress needs a `material`"),
        ({"objective": "energy"}, "needs a site"),
        ({"objective": "cavitation_margin"}, "needs a depth"),
        ({"objective": "starting_wind"}, "needs a friction"),
        ({"objective": lambda design: [1, 2]}, "one number"),
        ({"constraints": {"thrust": 80}}, r"\(least, most\)"),
        ({"constraints": {"thrust": (80, 10)}}, "least first"),
        ({"constraints": {"cp": (0.7, None)}}, "The limit cp ≥ 0.7 is kept by no design"),
    ],
)
def test_bad_wishes_are_named(rotor, inputs, message):
    with pytest.raises(aero.InputError, match=message):
        optimize(rotor, PITCH, wind_speed=7, tsr=4, **inputs)


def test_a_lambda_is_refused_before_it_fails_to_reach_a_process(rotor):
    with ProcessPoolExecutor(1) as executor, pytest.raises(aero.InputError, match="with def"):
        sweep(rotor, PITCH, wind_speed=7, quantities=[lambda d: d.cp], executor=executor)


def test_the_command_says_that_a_resume_file_holds_no_errors(cli, tmp_path):
    words = "sweep", "cpwprc", "--vary", "pitch=0,1", "--wind", 8, "--tsr", 4, "--resume"
    run = cli(*words, tmp_path / "s.jsonl")
    assert "holds no cp_error" in " ".join((run.out + run.err).split())
