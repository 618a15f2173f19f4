"""Stall with two branches: in generated polars, in files, and in the moving section."""

from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import vary
from aero.io.formats import polar_csv
from aero.rotor.common import facing

UP = np.arange(-10.0, 25)


def lift(alpha, stalled):
    return np.where(stalled, 0.3 + 0.015 * alpha, np.minimum(0.1 * alpha + 0.1, 1.1))


def rows(alpha, stalled, more=""):
    drag = np.where(stalled, 0.015 * alpha, 0.02)
    return [
        f"{a},{cl},{cd}{more}" for a, cl, cd in zip(alpha, lift(alpha, stalled), drag, strict=True)
    ]


FILES = {
    "as measured": ["alpha,cl,cd", *rows(UP, UP > 18), *rows(UP[::-1], UP[::-1] > 11)],
    "back part of the way": ["alpha,cl,cd", *rows(UP, UP > 18), *rows(UP[:17:-1], UP[:17:-1] > 11)],
    "named": ["alpha,cl,cd,sweep", *rows(UP, UP > 11, ",down"), *rows(UP, UP > 18, ",up")],
}


def loaded(tmp_path, lines):
    (tmp_path / "polar.csv").write_text("\n".join(lines))
    return aero.load_polar(tmp_path / "polar.csv")


@pytest.mark.parametrize("lines", FILES.values(), ids=FILES)
def test_a_slow_section_follows_both_sweeps_of_a_file(tmp_path, lines):
    polar = loaded(tmp_path, lines)
    assert polar.coefficients(UP)[0] == pytest.approx(lift(UP, UP > 18))
    assert polar.falling().coefficients(UP)[0] == pytest.approx(lift(UP, UP > 11))
    loop = aero.pitching(polar, re=2e5, k=1e-6, mean=12, amplitude=10)
    rising = np.cos(np.radians(loop.phase)) > 0
    expected = [each.coefficients(loop.alpha)[0] for each in (polar, polar.falling())]
    assert loop.cl == pytest.approx(np.where(rising, *expected), abs=0.01)


def test_both_sweeps_survive_files_and_flipping(tmp_path):
    polar = loaded(tmp_path, FILES["as measured"])
    expected = polar.falling().coefficients(UP)[0]
    flipped = facing(polar, True).falling()
    assert -flipped.coefficients(-UP)[0] == pytest.approx(expected)
    rotor = vary(aero.load_rotor("delft-h"), airfoil=replace(polar, origin={}))
    aero.save_rotor(rotor, tmp_path / "rotor.yaml")
    saved = aero.load_rotor(tmp_path / "rotor.yaml").polars[0]
    for again in (saved, loaded(tmp_path, [polar_csv.write(polar)])):
        assert again.coefficients(UP)[0] == pytest.approx(polar.coefficients(UP)[0])
        assert again.falling().coefficients(UP)[0] == pytest.approx(expected)


def test_a_file_with_one_sweep_has_one_branch(tmp_path):
    polar = loaded(tmp_path, ["alpha,cl,cd", *rows(UP[::-1], UP[::-1] > 18)])
    assert polar.falling() is polar


def test_naca_0018_reattaches_where_it_does_in_the_tunnel():
    """Timmer (2008) has it attached again by 10° at Re 1.5e5, with a stalled lift near 0.42."""
    falling = aero.load_polar("naca0018").falling()
    attached, stalled = falling.coefficients([8.5, 14], 1.5e5)[0]
    assert attached > 0.75
    assert stalled == pytest.approx(0.42, abs=0.1)
    assert falling.cl == pytest.approx(-falling.cl[..., ::-1], abs=1e-9)


@pytest.mark.parametrize(("name", "re"), [("naca0018", 1e6), ("naca0008", 1e5)])
def test_thin_or_fast_sections_have_one_branch(name, re):
    polar, alpha = aero.load_polar(name), np.arange(30)
    assert polar.falling().coefficients(alpha, re)[0] == pytest.approx(
        polar.coefficients(alpha, re)[0], abs=0.05
    )


def test_a_section_that_stops_short_of_the_burst_returns_as_it_came():
    polar = aero.load_polar("naca0018")
    loop = aero.pitching(polar, re=3e5, k=1e-6, mean=10, amplitude=7)
    assert loop.cl == pytest.approx(polar.coefficients(loop.alpha, 3e5)[0], abs=0.002)


def test_the_loop_opens_smoothly_as_the_motion_passes_the_burst():
    polar = aero.load_polar("naca0018")
    means = [
        aero.pitching(polar, re=3e5, k=0.01, mean=10, amplitude=amplitude).cl.mean()
        for amplitude in np.arange(8, 13, 0.1)
    ]
    assert abs(np.diff(means)).max() < 0.01
    one_branch = aero.LeishmanBeddoes(hysteresis=False)
    assert aero.pitching(polar, 3e5, 0.01, 10, 12.9, dynamic_stall=one_branch).cl.mean() > (
        means[-1] + 0.03
    )
