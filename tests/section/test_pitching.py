"""`aero.pitching`, its plot and its command."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import aero


@pytest.fixture(scope="module")
def polar():
    return aero.load_polar("naca0018")


def test_a_loop_is_one_cycle_of_the_sine_by_rising_phase(polar):
    loop = aero.pitching(polar, re=1e6, k=0.05, mean=12, amplitude=8, ti=0)
    assert loop.phase == pytest.approx(np.arange(360))
    assert loop.alpha == pytest.approx(12 + 8 * np.sin(np.radians(loop.phase)))
    assert loop.notes == ()


@pytest.mark.parametrize("k", [0.01, 0.3])
def test_a_settled_loop_does_not_depend_on_where_the_motion_starts(polar, k):
    loop = aero.pitching(polar, k=k)
    later = aero.pitching(polar, k=k, motion=np.roll(loop.alpha[::10], -10))
    assert later.cl == pytest.approx(np.roll(loop.cl, -100), abs=0.002)


@pytest.mark.parametrize("alpha", [-150, -20, 5, 17, 60, 180])
def test_a_section_held_still_has_exactly_its_static_polar(polar, alpha):
    loop = aero.pitching(polar, re=2e5, mean=alpha, amplitude=0, ti=0.01)
    static = *polar.coefficients(alpha, 2e5, 0.01), polar.moment(alpha, 2e5, 0.01)
    for found, exact in zip((loop.cl, loop.cd, loop.cm), static, strict=True):
        assert found == pytest.approx(exact, abs=1e-7)


def test_a_loop_beyond_the_measurements_says_so(polar):
    (note,) = aero.pitching(polar, re=1e5, k=0.25, mean=0, amplitude=25).notes
    assert "Re below" in note
    assert "pitch rate" in note


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"polar": "naca0018"}, "load_polar"),
        ({"k": -0.1}, "k must be between"),
        ({"re": [1e5, 1e6]}, "one number"),
        ({"ti": 5}, "not a percentage"),
        ({"motion": [0, 10]}, "list of 8"),
        ({"motion": np.arange(25)}, "with the way back"),
        ({"motion": np.zeros(10), "mean": 3}, "either motion"),
        ({"dynamic_stall": "gormont"}, "Did you mean"),
    ],
)
def test_bad_input_is_refused_with_its_cause(polar, arguments, message):
    with pytest.raises(aero.InputError, match=message):
        aero.pitching(**{"polar": polar, **arguments})


def test_the_plot_draws_the_lift_alone_on_a_given_axis(polar):
    loops, axis = [aero.pitching(polar, k=k) for k in (0.02, 0.1)], Figure().subplots()
    assert aero.plot.pitching(loops, ax=axis) is axis.figure
    assert [line.get_label() for line in axis.lines] == ["Static", "k = 0.02", "k = 0.1"]
    assert axis.lines[2].get_ydata() == pytest.approx(loops[1].cl)
    aero.plot.pitching({"slow": loops[0]}, ax=axis)
    assert axis.lines[-1].get_label() == "slow"
    with pytest.raises(aero.InputError, match=r"aero\.pitching"):
        aero.plot.pitching(polar)


def test_the_command_gives_the_same_loop(cli, polar):
    printed = cli("polar", "naca0018", "--re", "1e6", "--k", "0.1", "--mean", "10", "--json")
    rows = json.loads(printed.out)["rows"]
    loop = aero.pitching(polar, re=1e6, k=0.1, mean=10)
    assert [row["cl"] for row in rows] == pytest.approx(loop.cl)


def test_the_command_gives_the_falling_branch(cli, polar):
    printed = cli("polar", "naca0018", "--re", "3e5", "--alpha", "15", "--falling", "--json")
    (row,) = json.loads(printed.out)["rows"]
    assert row["cl"] == pytest.approx(polar.falling().coefficients(15, 3e5)[0])
    assert row["cl"] < 0.7 * polar.coefficients(15, 3e5)[0]
