"""The stall models on a polar from a formula, so that no fit and no outside data can move them."""

import numpy as np
import pytest

import aero
from aero.airfoil.extension import Curve, polar_from_curves

DEEP = {"re": 1e6, "k": 0.08, "mean": 14, "amplitude": 10}


def formula(thickness=0.18):
    """Kirchhoff's law, with separation between 10° and 18°."""
    alpha = np.arange(0.0, 41)
    attachment, angle = 1 / (1 + np.exp((alpha - 14) / 2)), np.radians(alpha)
    cl = 6 * np.sin(angle) * np.cos(angle) * ((1 + attachment) / 2) ** 2
    cd = 0.01 + 1.5 * np.sin(angle) ** 2 * (1 - attachment)
    curve = Curve(1e6, alpha, cl, cd, -0.1 * cl * (1 - attachment))
    return polar_from_curves("formula", [curve], thickness=thickness)


def test_the_stall_vortex_pulls_behind_the_quarter_chord():
    loop, centred, none = (
        aero.pitching(formula(), **DEEP, dynamic_stall=aero.LeishmanBeddoes(**changes))
        for changes in ({}, {"vortex_arm": 0}, {"vortex_arm": 0, "vortex_gain": 0})
    )
    strongest = (centred.cl - none.cl).argmax()
    assert centred.cl[strongest] > none.cl[strongest] + 0.1
    assert loop.cm[strongest] < centred.cm[strongest] - 0.025


GOLDEN = {  # cl, cd and cm at four phases
    ("leishman-beddoes", 0.18): [
        [1.6011, 1.367, 0.4187, 0.2113],
        [0.1653, 0.5225, 0.1845, 0.0102],
        [-0.1026, -0.2391, -0.0216, 0.0248],
    ],
    ("gormont-berg", 0.12): [
        [1.588, 0.9118, 0.5107, 0.3256],
        [0.0786, 0.1763, 0.246, 0.0533],
        [-0.0282, -0.0581, -0.043, -0.0218],
    ],
    ("gormont-berg", 0.24): [
        [1.5353, 0.6057, 0.5096, 0.5075],
        [0.0694, 0.1883, 0.2552, 0.0682],
        [-0.0254, -0.0587, -0.0437, -0.0242],
    ],
}


@pytest.mark.parametrize(("model", "thickness"), GOLDEN)
def test_a_loop_is_as_it_was(model, thickness):
    loop = aero.pitching(formula(thickness), **DEEP, dynamic_stall=model)
    found = np.array([loop.cl, loop.cd, loop.cm])[:, [20, 70, 130, 200]]
    assert found == pytest.approx(np.array(GOLDEN[model, thickness]), abs=5e-4)
