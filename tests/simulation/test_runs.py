"""The DMST and the BEM in time, against the steady models, closed forms, and AeroDyn."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.rotor.horizontal import Tower
from benchmarks import aerodyn_case

T1, SMALL, DISC = map(aero.load_rotor, ("t1", "delft-h", "cpwprc"))
WIDE = aero.design.vary(SMALL, chord=0.17, blades=3, helix=60)
BEHIND = replace(
    DISC, cone=5, tilt=6, tower=Tower(diameter=0.3, overhang=0.8, rotor_side="downwind")
)


@pytest.fixture(scope="module")
def field():
    return aero.turbulent_wind(T1, mean=8, ti=0.15, seconds=60, seed=1, points=5)


@pytest.mark.parametrize(
    ("rotor", "tsr", "flow"),
    [
        (SMALL, 2.5, {"ti": 0.05}),
        (SMALL, 5.5, {"pitch": 2}),
        (SMALL, 4, {"model": aero.DMST.plain()}),
        (WIDE, 2, {}),
        (replace(T1, rotation="clockwise"), 4, {"shear": 0.2, "tilt": 15}),
        (aero.load_rotor("sandia-17m"), 5, {}),
        (DISC, 3, {}),
        (DISC, 4.5, {"yaw": 25, "shear": 0.2}),
        (replace(BEHIND, rotation="anticlockwise"), 5, {"yaw": -15}),
        (T1, 4, {"model": aero.ensemble(T1, members=2)[0]}),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_steady_wind_settles_on_the_steady_model(rotor, tsr, flow):
    steady = aero.performance(rotor, 9, tsr, **flow)
    run = aero.simulate(rotor, 9, rpm=steady.rpm, time=8 * 60 / steady.rpm, **flow)
    assert run.power[1:].mean() == pytest.approx(steady.power, rel=0.02)
    assert run.thrust[1:].mean() == pytest.approx(steady.thrust, rel=0.02)
    assert run.lateral_force[1:].mean() / steady.thrust == pytest.approx(
        steady.cy / steady.ct, abs=0.01
    )


@pytest.mark.parametrize("rotor", [T1, DISC], ids=["vawt", "hawt"])
def test_the_first_blade_has_the_steady_loads_at_its_azimuth(rotor):
    loads = aero.loads(rotor, 9, 4.5, shear=0.3)
    run = aero.simulate(rotor, 9, rpm=loads.performance.rpm, time=3, shear=0.3, blade_loads=True)
    steady = loads.blade.normal @ loads.length
    expected = np.interp(run.azimuth, loads.blade.azimuth, steady, period=360)
    np.testing.assert_allclose(
        run.blade.normal @ run.blade.length, expected, atol=0.04 * abs(steady).max()
    )


def test_a_pitch_step_overshoots_and_recovers_in_oyes_time():
    def feather(time, rpm, wind):
        return 0.0, 4.0 * (time > 0.1)

    given = {"rpm": 280, "inertia": 1e9, "controller": feather, "time": 3}
    lagged, balanced = (aero.simulate(DISC, 9, dynamic_inflow=on, **given) for on in (True, False))
    excess = np.interp([0.2, 0.6, 1.0, 3], lagged.time, lagged.thrust / balanced.thrust - 1)
    assert excess[0] < -0.03
    assert abs(excess[3]) < 1e-3
    slowest = 0.4 / np.log(excess[1] / excess[2])
    assert 1.1 * 1.87 / 9 < slowest < 1.1 / (1 - 1.3 * 0.5) * 1.87 / 9


def test_a_wind_from_the_side_turns_a_vertical_rotors_force_with_it(field):
    box = np.zeros_like(field.turbulence.velocity) + np.float32([0, 4, 0])
    turned = aero.WindField(8, turbulence=field.turbulence._replace(velocity=box))
    run = aero.simulate(T1, turned, rpm=24, time=10, ti=0)
    steady = aero.performance(T1, np.hypot(8, 4), rpm=24)
    assert run.power[1:].mean() == pytest.approx(steady.power, rel=0.02)
    angle = np.arctan2(run.lateral_force[1:].mean(), run.thrust[1:].mean())
    assert angle == pytest.approx(np.arctan2(4, 8) + np.arctan2(steady.cy, steady.ct), abs=0.02)


def test_the_lifting_line_meets_the_same_field_and_agrees():
    wind = aero.turbulent_wind(DISC, mean=8, ti=0.2, seconds=20, seed=2)
    line = aero.LiftingLine(elements=8, steps=16)
    fast, slow = (aero.simulate(DISC, wind, rpm=230, time=2, model=model) for model in (None, line))
    ours = np.interp(slow.time, fast.time, fast.thrust)
    assert np.corrcoef(ours, slow.thrust)[0, 1] > 0.9
    # Independent elements overrate how strongly a stubby blade feels small eddies.
    assert 1 < ours.std() / slow.thrust.std() < 1.5


@pytest.mark.parametrize("table", [False, True])
def test_a_free_rotor_keeps_its_energy(field, table):
    run = aero.simulate(
        T1, field, inertia=5e5, rpm=20, load_torque=lambda n: 50 * n**2, table=table
    )
    np.testing.assert_allclose(run.load_torque, 50 * run.rpm**2, rtol=1e-3)
    stored = 0.5 * 5e5 * np.diff((run.rpm[[0, -1]] * np.pi / 30) ** 2)[0]
    gained = 60 * (run.mean("power") - run.mean("electric_power"))
    assert gained == pytest.approx(stored, abs=2e-3 * 60 * run.mean("power"))


def test_the_table_follows_the_blades_and_only_they_ripple(field):
    full, table = (aero.simulate(T1, field, rpm=23, table=each) for each in (False, True))
    assert table.mean("power") == pytest.approx(full.mean("power"), rel=0.05)
    spectrum = full.spectrum("torque")
    fast = spectrum.frequency > 0.5
    assert spectrum.frequency[fast][spectrum.density[fast].argmax()] == pytest.approx(
        1.15, abs=0.08
    )
    steady = aero.simulate(T1, 8, rpm=23, time=1, table=True)
    np.testing.assert_allclose(steady.power, aero.performance(T1, 8, rpm=23).power, rtol=0.005)


def test_the_output_step_only_thins_the_record(field):
    every, some = (aero.simulate(T1, field, rpm=20, step=0.025, output_step=s) for s in (None, 0.5))
    assert np.array_equal(some.torque, every.torque[::20])
    assert some.time[-1] == pytest.approx(60)


@pytest.mark.parametrize("rotor", [SMALL, DISC], ids=["vawt", "hawt"])
def test_calm_and_rest_stay_finite(rotor):
    run = aero.simulate(rotor, [0, 0, 6, 0], time=[0, 0.2, 0.5, 1], rpm=[0, 100, 0, 0])
    assert run.converged
    assert run.torque[0] == pytest.approx(0, abs=1e-6)
    assert run.torque[np.searchsorted(run.time, 0.15)] < 0


@pytest.mark.parametrize(
    ("rotor", "given"),
    [
        (DISC, {"inertia": 2, "rpm": 250}),
        (SMALL, {"inertia": 0.02, "rpm": 700}),
        (SMALL, {"inertia": 0.05, "rpm": 700, "load_torque": -1e4}),
    ],
)
def test_a_rotor_that_runs_away_says_so(rotor, given):
    run = aero.simulate(rotor, 10, time=4, table=True, **given)
    assert any("runs away" in warning for warning in run.warnings)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rotor": aero.load_rotor("sandia-34m")}, "too small for this rotor"),
        ({"wind_speed": aero.WindField([8, 9], [0, 5]), "time": 6}, "too short"),
        ({"step": 1.0}, "too long to be stable"),
        ({"step": 0.1, "inertia": 1e4}, "too long to be stable"),
        ({"inertia": 1}, "too small for the torques"),
        ({"time": 1e6}, "beyond the limit"),
        ({"time": 1e12}, "time steps"),
        ({"shear": 0.1}, "own shear"),
        ({"wind_speed": 8}, "Give time"),
        ({"rpm": None}, "Give rpm"),
        ({"controller": print}, "inertia too"),
        ({"inertia": 5e5, "controller": lambda *_: "more"}, "What the controller gave"),
        ({"model": aero.BEM()}, "horizontal-axis"),
    ],
)
def test_what_cannot_run_is_refused_with_the_cause(field, given, words):
    with pytest.raises(aero.InputError, match=words):
        aero.simulate(**{"rotor": T1, "wind_speed": field, "rpm": 20} | given)


@pytest.mark.skipif(
    not all(map(shutil.which, ("aerodyn_driver", "turbsim"))), reason="OpenFAST is not installed"
)
@pytest.mark.parametrize(
    ("periodic", "lags", "yaw", "most"), [(True, True, 0, 0.01), (False, False, 15, 0.003)]
)
def test_aerodyn_finds_the_same_loads_in_a_turbsim_field(data, tmp_path, periodic, lags, yaw, most):
    path = aerodyn_case.turbsim(tmp_path, mean=10, seconds=20, points=5, periodic=periodic)
    rotor = replace(aerodyn_case.reference_rotor(data), cone=2.5, tilt=5)
    theirs, rotor = aerodyn_case.aerodyn(rotor, path, 11, 20, 0.05, lags=lags, yaw=yaw)
    like = {"model": aero.BEM.plain(), "dynamic_inflow": lags, "step": 0.05, "yaw": yaw}
    run = aero.simulate(rotor, aero.load_wind(path), rpm=11, time=20, **like)
    assert max(aerodyn_case.errors(run, theirs)) < most
