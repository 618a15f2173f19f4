from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.vortex import steady
from aero.wake import mean_wake

COARSE = aero.FreeVortex(steps=36)


@pytest.fixture(scope="module")
def wake():
    return mean_wake(aero.load_rotor("rm2"), 1.2, 2.0, ti=0.05, fluid=aero.WATER, model=COARSE)


def test_the_near_wake_carries_the_thrust(wake):
    # Where Bernoulli's law holds the pressure is known; in a straight wake it is that beside it.
    flow = wake.profiles(2.5, np.linspace(-1.5, 1.5, 121))
    u = flow.u_over_wind[0]
    outside = 0.5 * (u[0] + u[-1])
    thrust = 2 * np.sum(u * (outside - u)) * 0.025
    assert thrust == pytest.approx(wake.performance.ct, rel=0.1)


def test_the_flow_slows_ahead_and_parts_round_the_rotor(wake):
    ahead = wake.profiles([-1, -50], [-0.6, 0, 0.6])
    assert 0.85 < ahead.u_over_wind[0, 1] < 0.98
    assert ahead.v[0, 0] < 0 < ahead.v[0, 2]
    assert ahead.u[1] == pytest.approx(1.2, rel=0.005)


def test_the_centreline_passes_smoothly_to_the_far_wake_and_ends_at_its_length(wake):
    line = wake.profiles(np.arange(2, 8, 0.02), 0.0)
    assert abs(np.diff(line.u_over_wind[:, 0])).max() < 0.005
    assert line.u_over_wind[-1, 0] == pytest.approx(1 - wake.far.deficit(line.x[-1, 0]))
    assert wake.velocity(wake.length).u_over_wind == pytest.approx(0.97)


def test_a_short_wake_is_measured_in_the_near_field(wake):
    weak = replace(wake, far=replace(wake.far, ct=0.02))
    assert 3 < weak.length / weak.diameter < 6
    assert weak.velocity(weak.length).u_over_wind == pytest.approx(0.97, abs=0.005)


def test_results_are_labelled(wake):
    assert dict(wake.profiles([1, 2], [-1, 0, 1]).to_xarray().sizes) == {
        "x_over_d": 2,
        "y_over_d": 3,
    }
    assert [*wake.to_dataframe()] == ["azimuth", "shed_vorticity"]
    assert wake.shed_vorticity[2] < 0  # clockwise, while lift builds up in the upwind half
    assert any("Two-dimensional" in note for note in wake.notes)
    assert any("short" in warning for warning in wake.warnings)


def test_a_curved_rotor_has_the_far_wake_of_its_whole_thrust():
    rotor = aero.load_rotor("sandia-17m")
    curved = mean_wake(rotor, 10, 3.0, ti=0.1, model=COARSE)
    assert curved.far.ct == pytest.approx(aero.performance(rotor, 10, 3.0, ti=0.1).ct)
    assert any("not straight" in warning for warning in curved.warnings)


def test_a_failed_wake_is_nan_with_a_reason(monkeypatch):
    monkeypatch.setattr(steady, "_MOST_REVOLUTIONS", 1)
    failed = mean_wake(aero.load_rotor("delft-h"), 9, 3.0, model=COARSE)
    assert np.isnan([failed.length, failed.velocity(20.0).u, *failed.shed_vorticity]).all()
    assert "did not converge" in failed.warnings[0]


def test_bad_input_is_refused(wake):
    rotor = aero.load_rotor("delft-h")
    for call, cause in (
        (lambda: mean_wake(aero.load_rotor("cpwprc"), 8, 4), "horizontal axis"),
        (lambda: mean_wake(rotor, 8, [3, 4]), "one number"),
        (lambda: mean_wake(rotor, 8, 4, model=aero.DMST()), "FreeVortex"),
        (lambda: wake.velocity([1, 2], [1, 2, 3]), "broadcast"),
        (lambda: wake.velocity(1.0, z=0.2), "mid-height alone"),
        (lambda: wake.velocity(np.nan), "NaN"),
        (lambda: wake.profiles(np.ones(20_000)), "limit"),
    ):
        with pytest.raises(aero.InputError, match=cause):
            call()
