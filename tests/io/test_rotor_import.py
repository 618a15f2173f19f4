from functools import reduce

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

import aero
from aero import InputError, load_rotor

IEA_15_PEAK_CP = 0.489  # Gaertner and others, NREL/TP-5000-75698


@pytest.fixture(scope="module")
def iea_15(data):
    return [load_rotor(data / f"formats/windio_v{v}/IEA-15-240-RWT.yaml") for v in (1, 2)]


def test_the_iea_15_mw_runs_as_it_is(iea_15):
    for rotor in iea_15:
        result = aero.performance(rotor, 8.0, np.arange(7, 11.1, 0.25))
        assert result.cp.max() == pytest.approx(IEA_15_PEAK_CP, abs=0.02)
        assert result.tsr[result.cp.argmax()] == pytest.approx(9, abs=0.5)
        assert rotor.blade.prebend[-1] == pytest.approx(4)


def test_both_windio_versions_give_one_turbine(iea_15):
    for rotor in iea_15:
        assert (rotor.tip_radius, rotor.cone, rotor.tilt, rotor.hub_height) == (120.97, 4, 6, 150)
        assert rotor.limits.min_rpm == pytest.approx(5, abs=1e-3)
        assert rotor.limits.max_rpm == pytest.approx(7.53, abs=0.04)
        assert (rotor.limits.rated_power, rotor.limits.regulation) == (15e6, "pitch")
        assert (rotor.tower.overhang, rotor.tower.diameter_at(15)) == (12.0313, 10)
        assert trapezoid(rotor.blade.mass, rotor.blade.radius) == pytest.approx(65e3, rel=0.05)
    old, new = (rotor.blade for rotor in iea_15)
    assert old.twist == pytest.approx(new.twist, abs=1e-4)
    for first, second in zip(old.airfoil, new.airfoil, strict=True):
        assert first.coefficients(6.0) == pytest.approx(second.coefficients(6.0), abs=0.02)


def test_windio_blends_configurations_and_then_thickness(samples):
    rotor = load_rotor(samples / "windio-2.yaml")
    assert (rotor.cone, rotor.tilt) == (-6, -4)  # downwind
    assert rotor.blade.radius.tolist() == [1, 6, 11]
    lift = [polar.coefficients(10.0)[0] for polar in rotor.blade.airfoil]
    assert lift == pytest.approx([0.6, 0.25 * 0.6 + 0.75 * 1.1, 1.1])
    assert rotor.blade.sweep[-1] == 0.2
    assert "chord of 0" in rotor.assumed[-1]
    assert load_rotor(samples / "windio-2.yaml", cone=0).cone == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("'2.0'", "3.0", "reads 1 and 2"),
        ("number_of_blades: 2, ", "", "does not give blades"),
        ("[16, -2]", "[16]", "outer_shape.twist has 1 values on a grid of 2"),
        ("[16, -2]", "[0.28, -0.03]", "radians"),
        ("{name: thick,", "{name: thik,", "Did you mean 'thick'"),
        ("[0.75, 0.25]", "[0.75, 0.75]", "adding to 1"),
    ],
)
def test_a_faulty_windio_file_names_the_field(samples, write, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_rotor(write((samples / "windio-2.yaml").read_text().replace(old, new), "t.yaml"))


@pytest.fixture
def windio():
    """A version 1 turbine, as a mapping."""

    def along(root, tip):
        return {"grid": [0, 1], "values": [root, tip]}

    curves = {"c_l": [-0.8, 1.4], "c_d": [0.02, 0.02]}
    polar = {"re": 3e6} | {key: {"grid": [-0.2, 0.2], "values": v} for key, v in curves.items()}
    shape = {
        "reference_axis": {"x": along(0, 0), "y": along(0, 0), "z": along(0, 40)},
        "chord": along(3, 1),
        "twist": along(0.25, 0),
        "airfoil_position": {"grid": [0, 1], "labels": ["a", "a"]},
    }
    return {
        "assembly": {"number_of_blades": 3, "hub_height": 90},
        "components": {
            "hub": {"diameter": 4, "cone_angle": 0},
            "blade": {"outer_shape_bem": shape},
        },
        "airfoils": [{"name": "a", "polars": [polar]}],
    }


def test_the_windio_diameter_sets_the_length_of_the_blade(windio):
    windio["assembly"]["rotor_diameter"] = 100
    rotor = load_rotor(windio)
    assert (rotor.tip_radius, rotor.blade.chord[0]) == (50, 3)
    assert "rotor_diameter of 100 m" in rotor.assumed[0]


def test_windio_tilt_and_control_in_their_older_spellings(windio):
    windio["components"]["nacelle"] = {"drivetrain": {"uptilt_angle": 0.10472}}
    windio["control"] = {"pitch": {"min_pitch": 0.034907, "ps_percent": 0.8}, "soft_cut_out": 20}
    windio["actuators"] = {"generator": {"minOmega": 0.5236}}
    rotor = load_rotor(windio)
    found = rotor.tilt, rotor.limits.min_rpm, rotor.limits.min_pitch, rotor.limits.peak_shaving
    assert found == pytest.approx((6, 5, 2, 0.8), abs=1e-3)
    assert rotor.assumed == ("these keys do not apply: control.soft_cut_out.",)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("components.hub.cone_angle", 2.5, "cone of 2.5 is 143°"),
        ("components.blade.outer_shape_bem.twist.values", [3, 0], "twist of 3 is 172°"),
        ("control.pitch.min_pitch", 1, "min_pitch of 1 is 57°"),
        ("control.torque.VS_maxspd", 18, "tip at 756 m/s"),
        ("control.torque.VS_minspd", 9, "tip at 378 m/s"),
    ],
)
def test_windio_1_in_the_units_of_windio_2_is_refused(windio, path, value, cause):
    *groups, key = path.split(".")
    reduce(lambda node, name: node.setdefault(name, {}), groups, windio)[key] = value
    with pytest.raises(InputError, match=cause):
        load_rotor(windio)


def test_a_marine_windio_turbine_turns_in_water(windio):
    windio["environment"] = {"water_density": 1020, "water_dyn_viscosity": 1.02e-3}
    assert load_rotor(windio).fluid is None  # an offshore wind turbine has these keys too
    windio["assembly"]["marine_hydro"] = True
    fluid = load_rotor(windio).fluid
    assert (fluid.density, fluid.kinematic_viscosity) == pytest.approx((1020, 1e-6))


@pytest.mark.parametrize(
    ("x", "said"), [([5, 5], {}), ([0, 20], {}), ([0, 0], {"turbine_type": "vertical"})]
)
def test_a_vertical_windio_turbine_is_refused_as_such(windio, x, said):
    windio["components"]["blade"]["outer_shape_bem"]["reference_axis"]["x"]["values"] = x
    windio["assembly"] |= said
    with pytest.raises(InputError, match="vertical-axis turbine"):
        load_rotor(windio)


def test_an_aerodyn_blade_needs_what_it_lacks(samples):
    path = samples / "aerodyn-blade.dat"
    with pytest.raises(InputError, match="does not give blades, hub_radius, airfoils"):
        load_rotor(path)
    with pytest.raises(InputError, match="no airfoil is given for 2"):
        load_rotor(path, blades=3, hub_radius=0.2, airfoils=["cylinder"])
    with pytest.raises(InputError, match="which BlAFID"):
        load_rotor(path, blades=3, hub_radius=0.2, airfoils=samples)
    rotor = load_rotor(path, blades=3, hub_radius=0.2, airfoils=["cylinder", samples / "xfoil.txt"])
    assert (rotor.blade.radius.tolist(), rotor.tip_radius) == ([0.2, 1.2, 2], 2)
    assert [polar.name for polar in rotor.blade.airfoil] == ["cylinder", "xfoil", "xfoil"]
    assert rotor.blade.prebend[-1] == 0.05


def test_numbered_airfoil_files_are_counted_in_order(samples, write):
    for number in (1, 0):
        path = write((samples / "xfoil.txt").read_text(), f"foils/Polar_{number:02d}.dat")
    rotor = load_rotor(samples / "aerodyn-blade.dat", blades=3, hub_radius=0, airfoils=path.parent)
    assert [polar.name for polar in rotor.polars] == ["Polar_00", "Polar_01"]


def test_an_openfast_model_gives_the_whole_rotor(folder, write):
    columns = "1 InCol_Alfa\n2 InCol_Cl\n3 InCol_Cd\n"
    names = '2 NumAFfiles\n"samples\\aerodyn15.dat" AFNames\n"samples/xfoil.txt"\n'
    write(f'{columns}{names}"samples/aerodyn-blade.dat" ADBlFile(1) - blade\n', "aero dyn.dat")
    structure = "2 NumBl\n2 TipRad\n0.2 HubRad\n-2.5 PreCone(1)\n-30 ShftTilt\n"
    write(f"{structure}-1 OverHang\n0.5 Twr2Shft\n10 TowerHt\n", "elasto.dat")
    rotor = load_rotor(write('"elasto.dat" EDFile\n"aero dyn.dat" AeroFile\n', "model.fst"))
    assert (rotor.blades, rotor.cone, rotor.tilt, rotor.hub_height) == (2, 2.5, 30, 11)
    assert (rotor.tip_radius, rotor.polars[0].re.size) == (2, 2)


def test_the_phase_vi_blade_file_matches_its_published_table(data):
    path = data / "formats/aerodyn15_blade/UAE_Ames_AeroDyn_blade.dat"
    outboard = data / "formats/aerodyn15_airfoil/Mod_S809_Outboard.dat"
    blade = load_rotor(path, blades=2, hub_radius=0.432, airfoils=outboard).blade
    table = pd.read_csv(data / "hawt/nrel_phase_vi/blade.csv")
    for own, column in (
        (blade.radius, "r_m"),
        (blade.chord, "chord_m"),
        (blade.twist, "twist_deg"),
    ):
        assert own == pytest.approx(table[column].to_numpy())


def test_a_blade_table_and_a_table_of_polars_reproduce_ccblade(data):
    folder = data / "hawt/nrel5mw_ccblade"
    rotor = load_rotor(
        folder / "blade.csv",
        blades=3,
        hub_radius=1.5,
        tip_radius=63,
        airfoils=folder / "polars.csv",
    )
    rows = pd.read_csv(folder / "cp_ct_axial.csv")
    peer = rows.query("polar_lookup == 'linear' and pitch_deg == 0 and tsr == 7.55").cp.item()
    ours = aero.performance(rotor, 10, 7.55, model=aero.BEM.plain()).cp
    assert ours == pytest.approx(peer, abs=0.002)


@pytest.mark.parametrize(
    "text",
    [
        "Blade 7\n\nR (mm);Chord (mm);Twist (°)\n1950;110;-1,5\n1100;200;6,5\n300;300;24\n",
        "r/R\tc/R\ttwist_rad\n.15\t.15\t0.41887902\n.55\t.1\t0.1134464\n.975\t.055\t-0.02617994\n",
        "span chord twist\n0.1 0.3 24\n0.9 0.2 6.5\n1.75 0.11 -1.5\n",
    ],
)
def test_blade_tables_as_people_keep_them(write, text):
    blade = load_rotor(
        write(text), blades=3, hub_radius=0.2, tip_radius=2, airfoils="naca0018"
    ).blade
    expected = [[0.3, 1.1, 1.95], [0.3, 0.2, 0.11], [24, 6.5, -1.5]]
    np.testing.assert_allclose([blade.radius, blade.chord, blade.twist], expected, atol=1e-6)


def test_a_table_says_what_was_assumed_and_finds_airfoils_beside_it(samples):
    rotor = load_rotor(samples / "blade.csv", blades=3)
    assert rotor.assumed == (
        "hub_radius is that of the first station, 0.3 m.",
        "tip_radius is that of the last station, 1.95 m.",
        "no cone or tilt.",
    )
    assert rotor.polars[1].re.tolist() == [2e5]
    mapped = load_rotor(samples / "blade.csv", blades=3, airfoils={"XFOIL": "naca0018"})
    assert mapped.polars[1].name == "naca0018"


def test_a_table_of_a_vertical_blade(write):
    text = "height,radius,chord,mass\n0,0,0.1,1\n1,1,0.1,2\n2,0,0.1,1\n"
    rotor = load_rotor(write(text), blades=2, airfoils="naca0018")
    assert (rotor.kind, rotor.area) == ("vawt", 2)
    assert "mass" in rotor.assumed[0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0.3,300,24\n1.9,110,-1\n", "millimetres"),
        ("300,300,24\n1900,110,-1\n", "millimetres"),
        ("40,0.03,24\n250,0.01,-1\n", "Is it in mm"),
        ("0.3,0.3,0.42\n1.9,0.11,-0.02\n", "radians"),
        ("0.3,0.3,24\n1.9,0.11,-1\n1,0.2,5\n", "must increase"),
    ],
)
def test_a_doubtful_table_is_not_computed_on(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        load_rotor(write("radius,chord,twist\n" + rows), blades=3, airfoils="naca0018")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("r,z,chord,twist angle\n0.5,0,0.3,18\n2.5,0.1,0.1,0\n", "hawt"),
        ("r,z,chord,pitch\n0.5,0,0.3,18\n2.5,0.1,0.1,0\n", "hawt"),
        ("r,z,chord,pitch\n0.5,0,0.3,2\n2.5,3,0.1,2\n", "vawt"),
        ("r,z,chord,theta\n0.5,0,0.3,18\n2.5,2,0.1,0\n", "hawt"),
        ("r,span,chord,twist\n0.5,0,0.3,5\n2.5,2,0.1,5\n", "hawt"),
        ("r,elevation,chord,twist\n0.5,0,0.3,0\n2.5,2,0.1,0\n", "vawt"),
    ],
)
def test_a_column_of_prebend_does_not_make_a_blade_vertical(write, text, kind):
    assert aero.load_rotor(write(text), blades=3, airfoils="s822").kind == kind


@pytest.mark.parametrize(
    ("header", "twist"), [("r,z", 4), ("r,Höhe", 4), ("r,y", 0), ("r,z/H", 0), ("r/R,height", 0)]
)
def test_a_doubtful_v_rotor_is_not_solved_as_a_propeller(write, header, twist):
    table = write(f"{header},chord,twist\n0.5,0,0.1,0\n1,1,0.1,{twist}\n")
    with pytest.raises(InputError, match=r"vertical blade.*remove"):
        load_rotor(table, blades=3, airfoils="s822")


def test_qblades_columns_keep_their_meaning_and_their_units(write):
    header = "HEIGHT_[m] CHORD_[m] RADIUS_[m] TWIST_[deg] CIRCANGLE_[deg] P_AXIS_[-]"
    rows = "\n0 0.1 1 0 0 0.4\n2 0.1 1 0 30 0.4\n"
    blade = load_rotor(write(header + rows), blades=3, airfoils="s822").blade
    assert (blade.helix[-1], np.max(blade.mount)) == (30, 0.4)
    whole = f"{header} POLAR_FILE" + rows.replace("0.4", "0.4 lost.plr")
    with pytest.raises(InputError, match=r"--airfoil 'lost\.plr="):
        load_rotor(write(whole), blades=3)
    with pytest.raises(InputError, match="metres and degrees"):
        load_rotor(write(whole.replace("CHORD_[m]", "CHORD_[ft]")), blades=3, airfoils="s822")


def test_stations_in_per_cent_of_the_radius(write):
    table = write("r/R [%],c/R [%],twist\n20,10,18\n100,5,0\n")
    blade = load_rotor(table, blades=3, tip_radius=2, airfoils="s822").blade
    assert [*blade.radius, *blade.chord] == pytest.approx([0.4, 2, 0.2, 0.1])


def test_stations_far_short_of_the_tip_are_not_stretched_to_it(write):
    table = write("r,chord,twist\n0.2,0.3,18\n1,0.1,0\n")
    with pytest.raises(aero.InputError, match="Head such a column 'r/R'"):
        aero.load_rotor(table, blades=3, tip_radius=2.5, airfoils="s822")
    blade = {"radius": [0.3, 2.4], "chord": 0.2, "twist": [18, 0], "airfoil": "s822"}
    keys = {"kind": "hawt", "blades": 3, "hub_radius": 0.2, "tip_radius": 5, "blade": blade}
    with pytest.raises(aero.InputError, match="is tip_radius the diameter"):
        aero.load_rotor(keys)
    assert aero.load_rotor(keys | {"units_checked": True}).tip_radius == 5
