"""Campaigns, their logs, and the commands."""

import json

import numpy as np
import pytest

import aero
from aero.simulation import campaign, replay
from aero.simulation.anemometer import RotorWind, logged_wind
from aero.simulation.table import frontal_points
from aero.simulation.winds import integral_scale

T1, DISC = map(aero.load_rotor, ("t1", "cpwprc"))


def test_the_logger_gets_the_given_means_and_intensities():
    means, ti = [6, 7, 6.5, 8], [0.1, 0.2, 0.15, 0.12]
    log = campaign(DISC, means, ti=ti, rpm=200, anemometer=50).to_log()
    wind = log["wind speed [m/s]"].to_numpy().reshape(4, 600)
    assert wind.mean(axis=1) == pytest.approx(means, rel=1e-4)
    assert wind.std(axis=1) / means == pytest.approx(ti, rel=1e-3)


def test_a_campaigns_rotor_wind_is_that_of_a_three_dimensional_field():
    field = aero.turbulent_wind(T1, 7, 0.15, 1800, shear=0, points=11, step=1)
    speeds = field.velocity(frontal_points(T1), np.arange(1800.0)[:, None])[..., 0]
    random, scale = np.random.default_rng(0), integral_scale(T1)
    measured = logged_wind(np.full(120, 7.0), np.full(120, 0.14), 600, 1.0, scale, random)
    near, far = (RotorWind(T1, apart, scale).given(measured, 1.0, random) for apart in (0, 100))
    for mean, spread in (near, far):
        assert mean.reshape(-1, 600).std(axis=1).mean() == pytest.approx(
            speeds.mean(axis=1).reshape(-1, 600).std(axis=1).mean(), rel=0.15
        )
        # The field lacks the eddies that are smaller than its grid.
        assert 1 < spread.mean() / speeds.std(axis=1).mean() < 1.3
    assert np.corrcoef(near[0], measured)[0, 1] > 0.75
    assert np.corrcoef(far[0], measured)[0, 1] < 0.3


def test_without_turbulence_the_analysis_finds_the_known_curve():
    run = campaign(DISC, np.full(30, 8.0), ti=0, rpm=np.linspace(170, 290, 30), period=120)
    steps = {"rotor": DISC, "log_format": aero.field.LogFormat(keep_stuck=True)}
    assert aero.field.analyse(run.to_log(), **steps).comparison.rms_residual < 0.005


def test_a_replay_explains_what_a_distant_anemometer_does_to_a_curve():
    run = campaign(DISC, 7, ti=0.15, hours=4, rpm=210, anemometer=30, seed=5)
    measured = aero.field.analyse(run.to_log(), rotor=DISC, procedure="cpwprc")
    both = replay(measured, DISC, anemometer=30)
    assert both.comparison.rms_residual < 0.3 * measured.comparison.rms_residual
    assert np.array_equal(both.bins.cp, measured.bins.cp)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"hours": 1e5}, "beyond the limit"),
        ({}, "Give the campaign's hours"),
        ({"wind_speed": [5, 6], "ti": [0.1] * 3}, "must agree"),
        ({"hours": 1, "step": 7}, "does not divide"),
    ],
)
def test_bad_campaigns_are_refused(given, words):
    with pytest.raises(aero.InputError, match=words):
        campaign(**{"rotor": DISC, "wind_speed": 6, "ti": 0.1, "rpm": 200} | given)


def test_the_command_gives_series_plots_and_a_log_that_aero_field_reads(cli, tmp_path):
    log, plot, spectra = (tmp_path / name for name in ("log.csv", "run.png", "spectra.png"))
    wind = ("--wind", 8, "--ti", 0.15, "--seconds", 60)
    files = ("--log", log, "--plot", plot, "--spectra", spectra)
    done = cli("simulate", "cpwprc", *wind, "--inertia", 16, "--table", *files, "--json")
    content = json.loads(done.out)
    assert content["statistics"]["wind_speed"]["mean"] == pytest.approx(8, rel=0.01)
    assert content["rows"][-1]["time"] == pytest.approx(60)
    assert min(plot.stat().st_size, spectra.stat().st_size) > 10_000
    steps = ("--rotor", "cpwprc", "--average", 2, "--no-report", "--json")
    found = json.loads(cli("field", log, *steps, "--simulate").out)
    assert any("simulated logs" in note for note in found["notes"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "Give --rpm or --tsr"),
        (("--rpm", 20, "--max-rpm", 30), "--max-rpm is for a controller"),
        (("--control", "torque"), "Give --inertia"),
        (("--rpm", 20, "--hours", 5, "--ti", 0.1, "--gust"), "--gust does not go with --hours"),
    ],
)
def test_the_command_refuses_options_that_would_do_nothing(cli, words, message):
    done = cli("simulate", "t1", "--wind", 8, *words)
    assert done.code == 2
    assert message in done.err
