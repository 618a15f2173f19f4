"""Turbulent fields against IEC 61400-1, the extreme gust, and TurbSim's files."""

import struct

import numpy as np
import pytest
from scipy.signal import csd

import aero


@pytest.fixture(scope="module")
def t1():
    return aero.load_rotor("t1")


def test_a_field_has_the_intensities_shear_spectrum_and_coherence_of_the_standard(t1):
    wind = aero.turbulent_wind(t1, mean=8, ti=0.15, seconds=7200, seed=1, points=5, step=0.5)
    time, apart = np.arange(14400) / 2, wind.turbulence.y_spacing
    centre, beside, above = wind.velocity([[[0, 0, 0]], [[0, apart, 0]], [[0, 0, apart]]], time)
    assert centre.mean(axis=0) == pytest.approx([8, 0, 0], abs=1e-4)
    assert centre.std(axis=0) == pytest.approx(1.2 * np.array([1, 0.8, 0.5]), rel=1e-4)
    assert above[:, 0].mean() == pytest.approx(8 * (1 + apart / 41) ** 0.2, rel=1e-4)

    scale = 8.1 * 0.7 * 41
    frequency, own = csd(centre[:, 0], centre[:, 0], 2, nperseg=512)
    shared = csd(centre[:, 0], beside[:, 0], 2, nperseg=512)[1].real
    kaimal = 4 * 1.2**2 * (scale / 8) / (1 + 6 * frequency * scale / 8) ** (5 / 3)
    coherence = np.exp(-12 * apart * np.hypot(frequency / 8, 0.12 / scale))
    for band in (slice(3, 10), slice(10, 30), slice(30, 250)):
        assert own[band].real.sum() == pytest.approx(kaimal[band].sum(), rel=0.2)
        expected = coherence[band] @ kaimal[band] / kaimal[band].sum()
        assert shared[band].sum() / own[band].real.sum() == pytest.approx(expected, abs=0.1)


def test_the_seed_alone_decides_the_field(t1):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    one, same, other = (aero.turbulent_wind(t1, 8, 0.1, 20, seed, points=3) for seed in (1, 1, 2))
    assert np.array_equal(one.turbulence.velocity, same.turbulence.velocity)
    assert one.at_centre(3) != other.at_centre(3)
    assert np.array_equal(before, np.random.get_state()[1])  # noqa: NPY002


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"seconds": 1e8}, "exhaust the memory"),
        ({"ti": 15}, "not a percentage"),
        ({"points": 4}, "odd number"),
        ({"seed": 0.5}, "whole number"),
        ({"mean": 0}, "above 0"),
    ],
)
def test_bad_fields_are_refused(t1, given, words):
    with pytest.raises(aero.InputError, match=words):
        aero.turbulent_wind(t1, **{"mean": 8, "ti": 0.1} | given)


def test_the_extreme_gust_has_the_standard_size_at_every_height(t1):
    wind = aero.extreme_gust(t1, 12, start=5)
    size = 3.3 * 0.16 * (0.75 * 12 + 5.6) / (1 + 0.1 * 26 / (0.7 * 41))
    before, peak, after = wind.velocity([0, 0, 10], [5, 10.25, 15.5])[:, 0]
    assert (peak - before, after - before) == pytest.approx((0.74 * size, 0), abs=1e-9)


def bts(kind=8, planes=6, step=0.5, slope=100.0):
    """Three by three points 20 m apart about 41 m: u = 8 + time + y/20, v = z/20, w = −1."""
    t, z, y = np.meshgrid(step * np.arange(planes), [-1, 0, 1], [-1, 0, 1], indexing="ij")
    flow = np.stack([8 + t + y, z, 0 * t - 1], axis=-1).reshape(planes, 9, 3)
    flow = np.concatenate([flow, np.full((planes, 2, 3), 77)], axis=1)  # two tower points
    head = struct.pack(
        "<h4l12fl", kind, 3, 3, 2, planes, 20, 20, step, 8, 41, 21, *[slope, 5] * 3, 2
    )
    return head + b"by" + (100 * flow + 5).round().astype("<i2").tobytes()


def test_a_turbsim_file_is_read_and_placed(tmp_path):
    (path := tmp_path / "wind.bts").write_bytes(bts())
    wind = aero.load_wind(path)
    assert wind.velocity([4, 10, -5], 1.5) == pytest.approx([9.5, -0.25, -1], abs=1e-5)
    assert aero.load_wind(path, hub_height=51).velocity([0, 0, 0])[1] == pytest.approx(0.5)
    path.write_bytes(bts(kind=7, planes=21))  # it starts half its width ahead: 2.5 s
    wind = aero.load_wind(path)
    assert (wind.at_centre(0), wind.span[1]) == pytest.approx((10.5, 5))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (bts()[:-7], "bytes, where its header calls for"),
        (bts()[:30], "within its header"),
        (b"", "within its header"),
        (bts(kind=3), "not with 7 or 8"),
        (bts(step=-1), "its step is -1"),
        (bts(slope=0), "scales"),
        (bts(slope=1e-3), "speeds exceed"),
    ],
    ids=range(7),
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, content, words):
    (path := tmp_path / "wind.bts").write_bytes(content)
    with pytest.raises(aero.InputError, match=words):
        aero.load_wind(path)


def test_a_measured_series_serves(tmp_path):
    (path := tmp_path / "mast.csv").write_text("time [s],wind speed [m/s]\n0,5.1\n2,7.3\n4,6.2\n")
    assert aero.load_wind(path).at_centre([0, 1, 4]) == pytest.approx([5.1, 6.2, 6.2])
