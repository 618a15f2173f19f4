import copy
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import load_study, optimize, sweep, vary
from aero.result import error_bar
from aero.result.case import default_model
from aero.result.doubt import fitted

WIDE = {
    "kind": "vawt",
    "blades": 2,
    "blade": {"height": [0, 2], "radius": 1, "chord": 0.25, "airfoil": "naca0018"},
}


@pytest.fixture(scope="module")
def rm2():
    return aero.load_rotor("rm2")


def bar(rotor, wind=15, tsr=3.2, **keywords):
    return aero.performance(rotor, wind, tsr, **keywords).cp_error


@pytest.mark.parametrize(("name", "tsr"), [("rm2", 3.2), ("cpwprc", 4.5)])
def test_a_point_has_the_same_bar_alone_and_in_a_batch(name, tsr):
    rotor = aero.load_rotor(name)
    batch = aero.performance(rotor, [[8], [15]], [0, tsr])
    assert batch.cp_error.shape == (2, 2)
    assert not batch.cp_error.flags.writeable
    assert batch.cp_error[1, 1] == pytest.approx(bar(rotor, 15, tsr))
    assert 0.01 < batch.cp_error[1, 1] < 0.1
    assert batch.cp_error[1, 0] == 0  # a rotor at rest surely gives no power


def test_it_is_computed_only_when_read_and_survives_copies(rm2, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(error_bar, "evaluate", None)
        result = aero.performance(rm2, 15, [2, 3])
    copies = [pickle.loads(pickle.dumps(result)), copy.deepcopy(result), replace(result, notes=())]
    assert all((each.cp_error == result.cp_error).all() for each in copies)
    assert replace(result, cp_error=np.ones(2)).columns()["cp_error"].tolist() == [1, 1]


def test_it_follows_similarity(rm2):
    ratio = aero.AIR.kinematic_viscosity / aero.WATER.kinematic_viscosity
    assert bar(rm2, 1.0, fluid=aero.WATER) == pytest.approx(
        bar(vary(rm2, scale=2), ratio / 2), 1e-3
    )


def test_it_is_wider_where_the_model_knows_less(rm2):
    usual = bar(rm2)
    assert bar(rm2, wind=3) > 1.2 * usual
    assert bar(rm2, tsr=8) > 1.5 * usual
    assert bar(vary(rm2, helix=120)) > 1.2 * usual
    assert bar(vary(rm2, blades=12), tsr=2) > 1.2 * bar(rm2, tsr=2)
    stalled, attached = (aero.performance(aero.load_rotor("cpwprc"), 10, tsr) for tsr in (2, 4.5))
    assert stalled.cp_error / stalled.cp > 1.5 * attached.cp_error / attached.cp


def test_it_is_wider_for_a_simpler_model(rm2):
    usual = bar(rm2)
    assert bar(rm2, model=aero.DMST()) == usual
    for model in (aero.DMST.plain(), aero.DMST(planar=True), aero.DMST(dynamic_stall=False)):
        assert bar(rm2, model=model) > 1.1 * usual
    bare = replace(rm2, struts=())
    assert bar(bare, model=aero.DMST(struts=False)) == pytest.approx(bar(bare))


@pytest.mark.parametrize("kind", ["vawt", "hawt"])
def test_the_fit_knows_every_correction(kind):
    assert {*default_model(kind).corrections} == fitted(kind).omitted.keys() - {"planar"}


def test_a_mount_that_was_left_out_widens_the_bar_and_warns():
    silent = aero.load_rotor(WIDE)
    stated = aero.load_rotor(WIDE | {"blade": WIDE["blade"] | {"mount": 0.25}})
    one, other = (aero.performance(rotor, 10, 2.5) for rotor in (silent, stated))
    assert one.cp == other.cp
    assert one.cp_error > 1.05 * other.cp_error
    assert "Give blade.mount" in one.warnings[-1]
    assert "mount" not in " ".join(other.warnings)
    assert "mount" not in " ".join(aero.performance(vary(silent, chord=0.08), 10, 4).warnings)


def test_a_rotor_remembers_whether_its_mount_was_given(tmp_path):
    silent = aero.load_rotor(WIDE)
    rotors = {
        False: [silent, vary(silent, chord=0.3)],
        True: [
            vary(silent, mount=0.25),
            replace(silent, blade=replace(silent.blade, mount=np.array(0.4))),
        ],
    }
    for given, some in rotors.items():
        for rotor in some:
            aero.save_rotor(rotor, tmp_path / "rotor.yaml")
            again = aero.load_rotor(tmp_path / "rotor.yaml")
            assert (rotor.blade.mount_given, again.blade.mount_given) == (given, given)


def test_every_kind_of_result_has_the_bar_of_its_point(rm2, tmp_path):
    best = aero.optimal_tsr(rm2, 15)
    study = sweep(rm2, {"pitch": [0, 1]}, wind_speed=15)
    study.save(tmp_path / "study.csv")
    found = [
        aero.loads(rm2, 15, best.tsr).performance.cp_error,
        aero.operation.schedule(rm2, 15).cp_error,
        study.cp_error[0],
        load_study(tmp_path / "study.csv").cp_error[0],
    ]
    assert found == pytest.approx([best.cp_error] * 4, rel=1e-3)


def test_a_point_without_a_result_has_no_bar(rm2):
    assert np.isnan(aero.optimal_tsr(rm2, 15, pitch=60, tsr_range=(3, 5)).cp_error)


def test_a_rotor_that_spins_in_still_air_has_one(rm2):
    still = aero.performance(rm2, 1e-3, rpm=300)
    assert 0 < still.error("torque") < 2 * abs(still.torque)


def test_optimize_says_when_a_gain_is_within_the_bar(rm2):
    def design(rotor, bounds):
        return optimize(rotor, {"pitch": bounds}, wind_speed=15, tsr=3.2)

    small, large = design(rm2, (-0.1, 0.1)), design(vary(rm2, pitch=-8), (0, 2))
    assert small.cp_error == pytest.approx(bar(small.rotor))
    assert small.error < small.cp_error / 10  # so like a pair shares most of its error
    near = design(vary(rm2, pitch=design(rm2, (-4, 6)).parameters["pitch"] - 0.3), (0, 1))
    assert "smaller than the model can tell" in near.verdict
    assert "smaller than the model can tell" not in large.verdict


@pytest.mark.parametrize(("name", "tsr"), [("delft-h", [0, 2, 4, 5]), ("cpwprc", [0, 3, 4, 6])])
def test_the_error_is_the_spread_of_the_ensemble(name, tsr):
    rotor = aero.load_rotor(name)
    result = aero.performance(rotor, 8, tsr, ti=0.02)
    draws = [aero.performance(rotor, 8, tsr, ti=0.02, model=m) for m in aero.ensemble(rotor)]
    for field in ("torque", "thrust"):
        values = [getattr(draw, field) for draw in draws]
        assert np.std(values, axis=0) == pytest.approx(result.error(field), rel=0.4)
        assert (abs(np.mean(values, axis=0) - getattr(result, field)) < result.error(field)).all()
    assert result.error("power") == pytest.approx(result.error("torque") * result.rpm * np.pi / 30)
    assert (result.error("wind_speed") == 0).all()


def test_draws_depend_on_their_seed_alone(rm2):
    def cp(seed, tsr=3.0):
        models = pickle.loads(pickle.dumps(aero.ensemble(rm2, 2, seed)))
        return np.array([aero.performance(rm2, 15, tsr, model=model).cp for model in models])

    assert cp(0) == pytest.approx(cp(0, [2.0, 3.0])[:, 1], abs=1e-12)
    assert abs(cp(0) - cp(1)).min() > 1e-4


def test_a_draws_loads_add_up_to_its_torque():
    rotor = aero.load_rotor("cpwprc")
    loads = aero.loads(rotor, 8, 5, model=aero.ensemble(rotor, 2)[0])
    whole = rotor.blades * loads.torque @ loads.length
    assert [whole, loads.rotor_torque.mean()] == pytest.approx([loads.performance.torque] * 2)
    assert loads.rotor_thrust.mean() == pytest.approx(loads.performance.thrust)


def test_loads_and_the_best_speed_have_errors(rm2):
    loads = aero.loads(rm2, 15, [2.5, 3.2])
    assert loads.error("normal").shape == loads.normal.shape
    assert 0.08 < loads.error("normal").max() / abs(loads.normal).max() < 0.3
    line = loads.at(azimuth=float(loads.azimuth[5]))
    assert line.error("alpha") == pytest.approx(loads.blade.error("alpha")[:, 5])
    assert (loads.error("torque_ripple") > 0).all()
    best = aero.optimal_tsr(rm2, 15)
    assert 0.01 < best.error("tsr") / best.tsr < 0.15
    assert best.error("rpm") / best.rpm == pytest.approx(best.error("tsr") / best.tsr)


def test_it_is_widest_on_the_flank_of_stall():
    flank, peak = bar(aero.load_rotor("cpwprc"), 10, [3.8, 4.8])
    assert flank > 1.3 * peak


def test_it_foresees_laminar_stall_from_either_side():
    rotor = vary(aero.load_rotor("cpwprc"), scale=0.3)
    result = aero.performance(rotor, np.geomspace(4, 30, 16), 4.5)
    jump = np.diff(result.cp).argmax()
    assert (result.cp_error[[jump, jump + 1]] > 0.5 * np.diff(result.cp)[jump]).all()
    assert result.cp_error[[jump, jump + 1]].min() > 1.5 * result.cp_error[-1]


def test_the_best_cp_allows_for_a_hump_that_laminar_stall_hides():
    rotor = vary(aero.load_rotor("cpwprc"), scale=0.17, pitch=-5, blades=2, solidity=0.04)
    best = aero.optimal_tsr(rotor, np.geomspace(4, 30, 8))
    jump = np.nanargmax(np.diff(best.tsr))
    assert best.tsr[jump + 1] > 2 * best.tsr[jump]
    assert best.cp_error[jump] > 0.3 * (best.cp[jump + 1] - best.cp[jump])
    assert best.cp_error[jump] > 2 * bar(rotor, best.wind_speed[jump], best.tsr[jump])
    assert best.error("tsr")[jump] > 1


def test_an_error_takes_four_more_solves_and_none_of_a_vortex_method(rm2, monkeypatch):
    solved, solve = [], aero.DMST.solve
    monkeypatch.setattr(aero.DMST, "solve", lambda *a: solved.append(len(a[2])) or solve(*a))
    result = aero.performance(rm2, 15, [2, 3])
    assert solved == [2]
    assert result.error("thrust").shape == result.cp_error.shape
    assert solved == [2] * 5
    monkeypatch.setattr(aero.LiftingLine, "solve", None)
    slow = replace(result, model=aero.LiftingLine(), cp_error=None)
    assert slow.cp_error == pytest.approx(result.cp_error, rel=0.05)


def test_what_is_left_unstated_widens_the_bar(rm2):
    assert bar(rm2, wind=5) > 1.03 * bar(rm2, wind=5, ti=0.002)
    assert bar(replace(rm2, struts=())) > 1.1 * bar(rm2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rotor: aero.performance(rotor, 9, 3).error("trust"), "Did you mean 'thrust'"),
        (lambda rotor: aero.loads(rotor, 9, 3).error("root_moment"), "no error of 'root_moment'"),
        (lambda rotor: aero.ensemble(rotor, members=0), "members must be a whole number"),
        (lambda rotor: aero.ensemble(rotor, seed=0.5), "seed must be a whole number"),
        (lambda rotor: aero.ensemble("rm2"), "must come from aero.load_rotor"),
    ],
)
def test_bad_input_names_its_cause(rm2, call, message):
    with pytest.raises(aero.InputError, match=message):
        call(rm2)


def test_the_command_gives_it(cli, rm2):
    words = ("curve", "rm2", "--wind", 15, "--tsr", 3.2)
    assert json.loads(cli(*words, "--json").out)["rows"][0]["cp_error"] == pytest.approx(bar(rm2))
    assert "cp_error" in cli(*words, "--csv").out.splitlines()[0].split(",")
