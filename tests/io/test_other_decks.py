"""Airfoils and blades that other programs accept, and what those programs make of them."""

import pytest

from aero import InputError, load_polar, load_rotor

ROWS = "5 NumAlf\n-180 0 {0}\n-10 -0.8 0.02\n0 {1} 0.01\n10 1.3 0.015\n180 0 {0}\n"
BLADE = "2 NumBlNds\nBlSpn BlTwist BlChord BlAFID\n0 16 0.9 1\n9 2 0.4 1\n"
MAIN = "{} AFTabMod\n1 InCol_Alfa\n2 InCol_Cl\n3 InCol_Cd\n1 NumAFfiles\n"
MAIN += '"flap.dat" AFNames\n"blade.dat" ADBlFile(1)\n'


@pytest.mark.parametrize(("mode", "lift"), [(1, -0.1), (3, 0.3)])
def test_aftabmod_1_takes_the_first_table_whatever_its_setting(write, mode, lift):
    tables = (f"1 Re\n{flap} UserProp\n" + ROWS.format(0.03, 0.3 + flap / 20) for flap in (-8, 0))
    write("2 NumTabs\n" + "".join(tables), "flap.dat")
    write(BLADE, "blade.dat")
    rotor = load_rotor(write(MAIN.format(mode), "main.dat"), blades=3, hub_radius=1)
    assert rotor.polars[0].coefficients(0)[0] == pytest.approx(lift)


def test_an_airfoil_without_numtabs_and_with_viternas_negative_drag(write):
    polar = load_polar(write("0.3 Re\n" + ROWS.format(-0.022, 0.3), "section.dat"))
    assert polar.re.tolist() == [3e5]
    assert polar.coefficients([0, 180])[1] == pytest.approx([0.01, 0])
    assert "negative cd of -0.022" in " ".join(polar.notes)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("HEIGHT_[m] CHORD_[m] RADIUS_[m] TWIST_[deg]\n0 0.18 0.4 0\n2.5 0.18 1.9 0\n", "vawt"),
        ("z,chord,r,twist\n0,0.18,0.4,0\n1.5,0.18,1.9,0\n", "vawt"),
        ("z,chord,r,twist\n0,0.18,0.4,20\n1.5,0.18,1.9,2\n", "hawt"),
        ("height,chord,r,twist\n0,0.18,0.4,20\n0.1,0.18,1.9,2\n", "hawt"),
    ],
)
def test_a_twist_column_does_not_make_a_blade_horizontal(write, text, kind):
    rotor = load_rotor(write(text), blades=3, airfoils="naca0018")
    assert (rotor.kind, rotor.blade.radius.tolist()) == (kind, [0.4, 1.9])


def test_the_twist_of_a_vertical_blade_is_asked_about(write):
    with pytest.raises(InputError, match=r"'pitch' if .* 'helix' if"):
        load_rotor(
            write("height,chord,r,twist\n0,0.1,1,0\n2,0.1,1,60\n"), blades=3, airfoils="e216"
        )
