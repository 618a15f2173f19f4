"""Masses, stresses and frequencies against the closed forms of beam theory."""

from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.design import Material, load_cases, vary
from aero.design.cross_section import cross_sections
from aero.design.span import Span
from aero.rotor.horizontal import HorizontalBlade, HorizontalRotor
from aero.rotor.vertical import Strut

G = 9.80665
METAL = Material(density=2700, modulus=70e9, strength=200e6)
THIN = aero.Fluid(1e-9, 1.5e-5)
OUTER, WALL = 0.05, 0.002  # of a tube
AREA = np.pi / 4 * (OUTER**2 - (OUTER - 2 * WALL) ** 2)
SECOND = np.pi / 64 * (OUTER**4 - (OUTER - 2 * WALL) ** 4)
MODULUS, MASS, STIFFNESS = SECOND / (OUTER / 2), 2700 * AREA, 70e9 * SECOND
RPM, SPEED = 120, 4 * np.pi
CASE = {"wind_speed": 8, "rpm": RPM, "survival_wind": 50, "fluid": THIN}
TUBE = {"material": METAL, "wall": WALL}


@pytest.fixture(scope="module")
def cylinder():
    return aero.load_polar("cylinder")


@pytest.fixture(scope="module")
def spoke(cylinder):
    """Three tubes of 2 m from the axis."""
    blade = HorizontalBlade(np.array([0.0, 2]), OUTER, 0.0, cylinder, **TUBE)
    return HorizontalRotor(name="spoke", blades=3, hub_radius=0, tip_radius=2, blade=blade)


@pytest.fixture(scope="module")
def cage(h_rotor, cylinder):
    """Builds upright tubes of 2 m at a radius of 1 m, on struts at these heights."""

    def build(*heights, **strut):
        rotor = vary(h_rotor(airfoil=cylinder, chord=OUTER), **TUBE)
        return replace(rotor, struts=[Strut(h, OUTER, cylinder, **strut) for h in heights])

    return build


def test_sections_of_a_tube_and_of_a_naca_airfoil(cylinder):
    tube = cross_sections([cylinder], np.array([OUTER]), WALL)
    assert [*tube.area, *tube.flapwise, *tube.edgewise] == pytest.approx(
        [AREA, SECOND, SECOND], 3e-3
    )
    naca = [aero.load_polar("naca0018")]
    solid, filled, shell = (cross_sections(naca, np.ones(1), w) for w in (None, 0.1, 1e-4))
    assert solid.area == filled.area == pytest.approx(0.685 * 0.18, 3e-3)  # of its polynomial
    perimeter = np.hypot(*np.diff(naca[0].shape.points, axis=0).T).sum()
    assert shell.area == pytest.approx(perimeter * 1e-4, 0.01)


def test_a_spoke_has_the_mass_stress_and_bearing_force_of_a_rod(spoke):
    cases = load_cases(spoke, **CASE)
    assert cases.mass == pytest.approx(3 * MASS * 2, 3e-3)
    assert cases.inertia == pytest.approx(3 * MASS * 2**3 / 3, 3e-3)
    sag, pull = MASS * G * 2**2 / 2 / MODULUS, 2700 * SPEED**2 * 2**2 / 2
    assert cases["blade_stress"]["operation_peak"] == pytest.approx(sag + pull, 5e-3)
    assert cases["blade_stress"]["operation_range"] == pytest.approx(2 * sag, 5e-3)
    assert cases.safety_factor == pytest.approx(200e6 / (sag + 1.25**2 * pull), 5e-3)
    assert cases["bearing_radial_force"]["operation_peak"] == pytest.approx(cases.mass * G)


def test_rotation_stiffens_a_cantilever_as_wright_and_others_found(spoke):
    unit = np.sqrt(STIFFNESS / (MASS * 2**4))
    hertz = Span(spoke).frequencies(np.array([0, 3, 6, 12]) * unit * 30 / np.pi)["blade"]
    assert hertz * 2 * np.pi / unit == pytest.approx([3.5160, 4.7973, 7.3604, 13.1702], 3e-3)


def test_water_adds_mass_and_buoyancy(spoke):
    displaced = 1000 * np.pi / 4 * OUTER**2
    dry, wet = Span(spoke), Span(spoke, aero.WATER)
    assert (dry.buoyancy, dry.added_inertia) == (0, 0)
    assert wet.buoyancy == pytest.approx(3 * 2 * displaced * G, 1e-3)
    assert wet.added_inertia == pytest.approx(3 * displaced * 2**3 / 3, 1e-3)
    slower = wet.frequencies(np.zeros(1))["blade"] / dry.frequencies(np.zeros(1))["blade"]
    assert slower == pytest.approx(np.sqrt(MASS / (MASS + displaced)), 2e-3)
    cases = load_cases(spoke, 1e-3, rpm=1e-3, survival_wind=1e-3, fluid=aero.WATER)
    floating = (displaced - MASS) * G * 2**2 / 2
    assert abs(cases["root_edge_moment"]["parked_peak"]) == pytest.approx(floating, 3e-3)


def test_a_twisted_blade_is_bent_about_its_own_axes(spoke):
    polar = aero.load_polar("naca0018")
    rotor = vary(spoke, airfoil=polar, chord=0.1)
    section = cross_sections([polar], np.array([0.1]), WALL)
    moment = 2700 * section.area[0] * G * 2**2 / 2
    edge, flap = (
        abs(load_cases(rotor, **CASE, parked_pitch=pitch)["blade_stress"]["parked_peak"])
        for pitch in (0, 90)
    )
    assert edge == pytest.approx(moment * section.x.max() / section.edgewise[0], 3e-3)
    assert flap == pytest.approx(moment * 0.009 / section.flapwise[0], 3e-3)


def test_the_flows_stress_is_the_root_moment_over_the_section_modulus(spoke):
    light = vary(spoke, mass=1e-9)
    cases = load_cases(light, **CASE | {"fluid": None})
    moment = cases["root_flap_moment"]["parked_peak"]
    assert abs(cases["blade_stress"]["parked_peak"]) == pytest.approx(abs(moment) / MODULUS, 0.01)


def test_an_upright_blade_between_rigid_struts(cage):
    cases = load_cases(cage(0, 2), **CASE)
    bending = MASS * SPEED**2 * 2**2 / 8 / MODULUS
    assert abs(cases["blade_stress"]["operation_peak"]) == pytest.approx(bending, 3e-3)
    at_rest = np.pi**4 * STIFFNESS / (MASS * 2**4)
    expected = np.sqrt([at_rest, at_rest - (50 * np.pi) ** 2]) / (2 * np.pi)  # the spin softens it
    assert cases.natural_frequencies([0, 1500, 2500])["blade"] == pytest.approx(
        [*expected, 0], 3e-3
    )
    assert cases.inertia == pytest.approx(3 * 2 * MASS, 3e-3)
    assert any("A strut without a `material`" in text for text in cases.warnings)


def test_level_struts_are_cantilevers_with_half_a_blade_at_their_tips(cage):
    cases = load_cases(cage(0.5, 1.5, **TUBE), **CASE)
    assert cases.inertia == pytest.approx(3 * MASS * (2 + 2 / 3), 3e-3)
    assert cases["bearing_axial_force"]["operation_peak"] == pytest.approx(3 * 4 * MASS * G, 3e-3)
    sag, pull = 1.5 * MASS * G / MODULUS, 1.5 * MASS * SPEED**2 / AREA
    assert cases["strut_stress"]["operation_peak"] == pytest.approx(sag + pull, 3e-3)
    rayleigh = np.sqrt(3 * STIFFNESS / (MASS * (1 + 33 / 140))) / (2 * np.pi)
    at_rest, spinning = cases.natural_frequencies([0, 600])["blade_on_struts"]
    assert at_rest == pytest.approx(rayleigh, 5e-3)
    assert spinning > at_rest


def test_struts_that_form_a_triangle_carry_the_blade_as_a_truss(cage):
    light = {"material": replace(METAL, density=30), "wall": WALL}
    struts = [cage(1, root_height=root, **light).struts[0] for root in (0.0, 2.0)]
    cases = load_cases(vary(replace(cage(), struts=struts), mass=1e3), **CASE)
    tension = np.sqrt(2) * 1e3 * (SPEED**2 + G)
    assert 1 < cases["strut_stress"]["operation_peak"] / (tension / AREA) < 1.12  # a clamp bends


def test_a_troposkien_is_in_tension(h_rotor, cylinder):
    """A shallow rope under m Ω² r hangs as a sine, with the tension m Ω² H² / π²."""
    height = np.linspace(0, 200, 161)
    rope = h_rotor(height=height, radius=10 * np.sin(height * np.pi / 200), airfoil=cylinder)
    rope = vary(rope, chord=0.01, material=METAL)
    cases = load_cases(rope, **CASE | {"rpm": 60})
    tension = 2700 * (2 * np.pi * 200 / np.pi) ** 2
    assert cases["blade_stress"]["operation_peak"] == pytest.approx(tension, 0.1)


def test_a_weak_strut_and_a_resonance_get_warnings(spoke):
    thin = vary(aero.load_rotor("castelli"), material="aluminium", strut_chord=0.006)
    cases = load_cases(thin, 12, rpm=500, survival_wind=50)
    assert cases.safety_factor < 1
    assert any("The strut would fail" in text for text in cases.warnings)
    hertz = Span(spoke).frequencies(np.array([250.0]))["blade"][0]
    assert any("near 3P" in w for w in load_cases(spoke, **CASE | {"rpm": hertz * 20}).warnings)


def test_material_and_wall_are_saved_in_format_3(cage, tmp_path):
    rotor = vary(cage(0.5, material="Aluminum", wall=0.003), scale=2)
    aero.save_rotor(rotor, tmp_path / "rotor.yaml")
    text, again = (tmp_path / "rotor.yaml").read_text(), aero.load_rotor(tmp_path / "rotor.yaml")
    assert text.startswith("format: 3\n")
    assert "material: aluminium" in text
    assert (again.blade.material, again.struts[0].material) == (METAL, rotor.struts[0].material)
    assert (again.blade.wall.tolist(), again.struts[0].wall) == ([2 * WALL] * 2, 0.006)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": "alumnium"}, "Did you mean 'aluminium'"),
        ({"material": {"density": 2700}}, "modulus: Pa"),
        ({"material": {"density": 2700, "modulus": 70, "strength": 2e8}}, "modulus.*in Pa"),
        ({"material": {"density": 2.7, "modulus": 7e10, "strength": 2e8}}, "density.*kg/m³"),
        ({"material": {"density": 2700, "modulus": 7e10, "strength": 200}}, "strength.*in Pa"),
        ({"material": "steel", "wall": 2}, "millimetres"),
        ({"wall": 0.002}, "needs blade.material"),
    ],
)
def test_a_bad_material_is_named(keys, message):
    blade = {"height": [0, 1], "radius": 0.5, "chord": 0.1, "airfoil": "naca0018"}
    with pytest.raises(aero.InputError, match=message):
        aero.load_rotor({"kind": "vawt", "blades": 3, "blade": blade | keys})
