"""The wind object against closed forms."""

import pickle

import numpy as np
import pytest

import aero
from aero.solver.wind_field import Turbulence


def pattern(function, periodic=True, lead=0.0):
    """Ten planes half a second apart, from −2 to 2 m across and −1 to 2 m up, drifting at 4 m/s."""
    t, z, y = np.meshgrid(np.arange(10) / 2, np.arange(-1, 3), np.arange(-2, 3), indexing="ij")
    box = np.stack(function(t, y, z), axis=-1).astype(np.float32)
    return Turbulence(box, 0.5, -2.0, -1.0, 1.0, 1.0, 4.0, lead, periodic)


def test_a_series_is_sheared_and_a_gust_is_not():
    wind = aero.WindField([8, 12], [0, 10], shear=0.2, hub_height=20, gust=[0, 2])
    found = wind.velocity([[3, 1, 5], [0, 0, -10]], 5)
    np.testing.assert_allclose(found[:, 0], 10 * np.array([1.25, 0.5]) ** 0.2 + 1, rtol=1e-8)
    assert not found[:, 1:].any()
    assert wind.at_centre([-1, 2.5, 99]) == pytest.approx([8, 9.5, 14])
    assert (wind.mean, wind.strongest, *wind.span) == pytest.approx((11, 14, 0, 10))


def test_turbulence_drifts_downwind_and_is_exact_for_a_linear_pattern():
    wind = aero.WindField(4, turbulence=pattern(lambda t, y, z: (t * y, y * z, t + z)))
    x, y, z, time = 1.2, -0.7, 1.6, 2.1
    t = time - x / 4
    assert wind.velocity([x, y, z], time) == pytest.approx([4 + t * y, y * z, t + z])
    assert wind.velocity([x, y, z], time + 15) == pytest.approx(wind.velocity([x, y, z], time))
    assert wind.velocity([0, 0, 0], 4.75)[2] == pytest.approx(2.25)  # from the last to the first
    assert wind.velocity([0, 9, -9], 1) == pytest.approx(wind.velocity([0, 2, -1], 1))
    assert pickle.loads(pickle.dumps(wind)).at_centre(1) == wind.at_centre(1)


def test_a_field_that_is_too_small_or_too_short_is_refused():
    wind = aero.WindField(4, turbulence=pattern(lambda t, y, z: (t, y, z), False, 0.5))
    wind.check_covers(np.array([[0, 2, 2.0]]), 0, 3.5)
    with pytest.raises(aero.InputError, match="too short"):
        wind.check_covers(np.zeros((1, 3)), 0, 4.1)
    with pytest.raises(aero.InputError, match=r"too small.*in height"):
        wind.check_covers(np.array([[0, 0, -1.1]]), 0, 1)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"speed": [5, 6]}, "one entry for each value"),
        ({"speed": -1}, "between 0"),
        ({"speed": 5, "shear": 0.2}, "hub_height"),
        ({"speed": [5, 6], "time": [1, 1]}, "must increase"),
    ],
)
def test_bad_winds_are_refused(given, words):
    with pytest.raises(aero.InputError, match=words):
        aero.WindField(**given)
