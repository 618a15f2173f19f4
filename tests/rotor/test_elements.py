"""The blade's elements against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.rotor.elements import cut_blade, sections_at


def evenly(rotor, first, last, count=7, **options):
    edges = np.linspace(first, last, count + 1)
    return cut_blade(rotor, edges[:-1], (edges[:-1] + edges[1:]) / 2, edges[1:], **options)


def test_the_elements_of_a_curved_blade_add_up_to_its_areas():
    rotor = aero.load_rotor("sandia-34m")
    elements = evenly(rotor, *rotor.blade.height[[0, -1]])
    rise = elements["length"] * elements["lengthwise"]
    assert 2 * elements["radius"] @ rise == pytest.approx(rotor.area)
    assert elements["chord"] @ rise == pytest.approx(rotor.mean_chord * rotor.height)


def test_a_helix_is_swept_by_its_slope():
    rotor = aero.load_rotor("delft-h")
    helical = replace(rotor, blade=replace(rotor.blade, helix=np.array(90.0)))
    elements = evenly(helical, *rotor.blade.height[[0, -1]])
    slope = rotor.radius * (math.pi / 2) / rotor.height
    assert elements["cos_sweep"] == pytest.approx(1 / math.hypot(1, slope))
    assert elements["lead"] == pytest.approx(-elements["lead"][::-1])


def test_cone_and_prebend_both_lean_a_blade_upwind():
    rotor = aero.load_rotor("cpwprc")
    bent = replace(rotor, cone=10, blade=replace(rotor.blade, prebend=0.1 * rotor.blade.radius))
    elements, lean = evenly(bent, 0.5, 1.5), math.radians(10) + math.atan(0.1)
    assert elements["outward"] == pytest.approx(math.cos(lean))
    assert elements["axial"] / elements["radius"] == pytest.approx(-math.tan(lean))
    swept = replace(rotor, blade=replace(rotor.blade, sweep=0.1 * rotor.blade.radius))
    assert sections_at(swept, 1.0)["lead"] == pytest.approx(-math.atan(0.1))


@pytest.mark.parametrize("averaged", [True, False])
def test_polars_blend_along_a_horizontal_blade(averaged):
    rotor = aero.load_rotor("cpwprc")
    blade = {"radius": [0.5, 1.5], "chord": 0.2, "twist": 0, "airfoil": rotor.polars[:2]}
    elements = evenly(
        replace(rotor, blade=type(rotor.blade)(**blade)), 0.5, 1.5, 2, averaged=averaged
    )
    assert elements[["polar", "second_polar"]].tolist() == [(0, 1), (1, 0)]
    assert elements["blend"] == pytest.approx(0.25)
