"""The two constants that are fitted to rotors: where they act, and where they must not."""

import json
from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.airfoil.correction import TURBULENCE
from aero.core.files import bundled
from aero.design import vary


def gain(rotor, tsr, kind=aero.DMST, *, without, **options):
    """In CP, from the constant of that name."""
    stalls = True, aero.LeishmanBeddoes(**{without: 0})
    on, off = (
        aero.performance(rotor, 9, tsr, model=kind(dynamic_stall=s, **options)) for s in stalls
    )
    return on.cp - off.cp


@pytest.fixture(scope="module")
def wide():
    return vary(aero.load_rotor("delft-h"), chord=0.14, airfoil="naca0021")


def test_the_defaults_are_the_fitted_constants():
    stored = json.loads((bundled("validation") / "fitted/rotors.json").read_text("utf-8"))
    defaults = {name: getattr(aero.LeishmanBeddoes(), name) for name in stored["constants"]}
    assert defaults == pytest.approx(stored["constants"], rel=0.03)
    assert TURBULENCE._asdict() == pytest.approx(stored["turbulence"], rel=0.05)
    known = [rig for rig in stored["rigs"].values() if rig["known"]]
    assert sum(rig["left_out"] for rig in known) < sum(rig["uncalibrated"] for rig in known)


@pytest.mark.parametrize(("airfoil", "sign"), [("naca0012", -1), ("naca0021", 1)])
def test_thick_blades_stall_later_unless_their_polar_is_a_file_s(airfoil, sign):
    rotor = vary(aero.load_rotor("delft-h"), airfoil=airfoil)
    assert sign * gain(rotor, 2.8, without="stall_stretch") > 0.01
    given = vary(rotor, airfoil=replace(rotor.polars[0], generated=False))
    assert gain(given, 2.8, without="stall_stretch") == 0


def test_endless_blades_have_no_added_drag(wide):
    assert gain(wide, 2.5, without="wide_drag", planar=True) == 0


@pytest.mark.parametrize(("without", "tsr"), [("wide_drag", 2.5), ("stall_stretch", 1.8)])
def test_the_lifting_line_feels_them_as_the_streamtubes_do(wide, without, tsr):
    coarse = {"steps": 16, "elements": 8, "wake_length": 2}
    line, fast = (
        gain(wide, tsr, aero.LiftingLine, without=without, **coarse),
        gain(wide, tsr, without=without),
    )
    assert abs(fast) > 0.01
    assert np.sign(line) == np.sign(fast)
    assert line == pytest.approx(fast, rel=0.4)
