import numpy as np
import pytest

import aero
from aero.design import optimize, sweep, vary
from aero.design.search import Search, Trial
from aero.operation import Limits, Weibull, annual_energy

BOUNDS = {"solidity": (0.06, 0.28), "pitch": (-4, 6)}
FLOW = {"wind_speed": 8, "ti": 0.1, "model": aero.DMST(planar=True)}


@pytest.fixture(scope="module")
def rotor():
    return aero.load_rotor("delft-h")


@pytest.fixture(scope="module")
def free(rotor):
    return optimize(rotor, BOUNDS, **FLOW)


def test_the_search_finds_a_constrained_maximum_beside_failures():
    def measure(x):  # x·y on the circle of radius 0.8 peaks at 0.32
        return Trial(np.nan if x[0] > 0.58 else x[0] * x[1], np.array([x @ x / 0.64 - 1]))

    search = Search(measure)
    search.climb(np.array([0.1, 0.9]))
    search.polish()
    best = search.trial(search.leaders(1)[0])
    assert best.feasible
    assert best.value == pytest.approx(0.32, abs=2e-4)


def test_the_optimum_beats_a_grid_and_its_file_gives_it_again(rotor, free, tmp_path):
    grid = {name: np.linspace(*ends, 6) for name, ends in BOUNDS.items()}
    assert free.cp > sweep(rotor, grid, **FLOW).cp.max() - 1e-4
    aero.save_rotor(free.rotor, tmp_path / "best.yaml")
    again = aero.optimal_tsr(aero.load_rotor(tmp_path / "best.yaml"), **FLOW)
    assert again.cp == pytest.approx(free.cp, abs=1e-4)
    assert free.gain == pytest.approx(free.cp / aero.optimal_tsr(rotor, **FLOW).cp - 1)


@pytest.mark.parametrize(
    ("limit", "name"),
    [("max_thrust", "thrust"), ("max_rpm", "rpm"), ("max_ripple", "torque_ripple")],
)
def test_a_limit_binds(rotor, free, limit, name):
    # No design with two blades has a ripple much below that of the best.
    most = (0.98 if name == "torque_ripple" else 0.95) * getattr(free, name)
    design = optimize(rotor, BOUNDS, **FLOW, **{limit: most})
    loads = aero.loads(design.rotor, tsr=design.tsr, **FLOW)
    reached = getattr(loads if name == "torque_ripple" else loads.performance, name)
    assert 0.97 * most < reached <= most
    assert design.cp < free.cp


def test_discrete_choices_are_all_tried(rotor):
    choices = {"blades": [1, 2, 3], "airfoil": ["naca0021", "naca0015"]}
    design = optimize(rotor, choices | {"blades": (1, 3)}, tsr=3, **FLOW)
    best = sweep(rotor, choices, tsr=3, **FLOW).best
    assert design.parameters == {name: best[name] for name in choices}


def test_an_optimum_on_a_bound_or_out_of_range_says_so(rotor):
    design = optimize(rotor, {"solidity": (0.7, 0.9)}, tsr=2, **FLOW)
    assert design.on_bounds == ("solidity",)
    assert not design.in_range
    assert "outside the validated range" in design.verdict
    assert "outside the validated range" in design.rotor.description


def test_a_spoilt_blade_is_redrawn_from_glauerts():
    original = aero.load_rotor("cpwprc")
    design = optimize(vary(original, twist_root=0, chord_tip=0.4), wind_speed=10, ti=0.1)
    assert aero.optimal_tsr(original, 10, ti=0.1).cp < design.cp < 16 / 27


def test_annual_energy_is_maximised_within_the_speed_limit():
    rotor, site = aero.load_rotor("cpwprc"), Weibull(5)
    running = {"ti": 0.1, "points": 6, "model": aero.BEM.plain()}
    limits = Limits(cut_in=3, cut_out=12)
    design = optimize(rotor, {"pitch": (-6, 9)}, site=site, max_rpm=200, limits=limits, **running)
    energies = [annual_energy(vary(design.rotor, pitch=p), site, **running) for p in (-1, 0, 1)]
    less, same, more = (year.energy_kwh for year in energies)
    assert max(less, more) < same == pytest.approx(design.energy_kwh)
    assert design.rpm == design.rotor.limits.max_rpm == 200
    (advice,) = [text for text in design.warnings if "--gusts" in text]
    assert "validated range" not in advice


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"bounds": None}, "Say what to vary"),
        ({"bounds": {"pitch": (3, 1)}}, "lower first"),
        ({"bounds": {"pitch": (1, 2, 3)}}, "two bounds"),
        ({"bounds": {"shear": (0, 0.1)}}, "condition"),
        ({"bounds": {"chord": (-2, -1)}}, "could be solved. chord must be above 0"),
        ({"wind_speed": None}, "either a wind speed"),
        ({"site": Weibull(5)}, "either a wind speed"),
        ({"site": 5, "wind_speed": None}, "distribution"),
        ({"margin": 0.1}, "Give a site"),
        ({"max_thrust": -1}, "max_thrust"),
        ({"max_thrust": 0.01, "tsr": 3}, "nearest has thrust"),
    ],
)
def test_bad_input_is_named(rotor, inputs, message):
    with pytest.raises(aero.InputError, match=message):
        optimize(rotor, **{"bounds": {"pitch": (0, 2)}} | FLOW | inputs)


@pytest.mark.parametrize(
    ("bounds", "feature"),
    [
        ({"pitch_sin1": (1, 2)}, "a pitch schedule"),
        ({"helix": (30, 60)}, "helical blades"),
        ({"aspect_ratio": (2, 3)}, "a height above"),
        ({"pitch": (0, 1)}, None),
    ],
)
def test_a_feature_that_no_measured_rotor_has_is_outside_the_validated_range(bounds, feature):
    design = optimize(aero.load_rotor("delft-h"), bounds, wind_speed=9, tsr=3.5)
    assert design.in_range == (feature is None)
    assert (feature or "within the validated range") in " ".join([design.verdict, *design.notes])


def test_a_deep_pit_elsewhere_does_not_stop_the_climb():
    def measure(place):
        hill = 0.4 - 0.1 * ((place - 0.6) ** 2).sum()
        return Trial(-100.0 if place[0] < 0.1 else hill, np.empty(0))

    search = Search(measure)
    search.trial(np.zeros(2))
    search.climb(np.full(2, 0.3))
    search.polish()
    assert search.leaders(1)[0] == pytest.approx([0.6, 0.6], abs=0.01)


def test_a_polar_for_another_reynolds_number_is_reported_at_a_site(tmp_path):
    rows = "".join(f"{a},{0.3 + a / 10},0.01\n" for a in range(-10, 13, 2))
    (tmp_path / "large.csv").write_text(f"Re = 1e7\nalpha,cl,cd\n{rows}")
    rotor = vary(aero.load_rotor("cpwprc"), airfoil=aero.load_polar(tmp_path / "large.csv"))
    design = optimize(rotor, {"pitch": (-1, 1)}, site=Weibull(5), points=6)
    assert "large holds one curve, for Re 10,000,000" in " ".join(design.warnings)
