import numpy as np
import pytest

import aero


@pytest.mark.parametrize("azimuths", [36, 50, 72])
def test_quartile_shares_are_exact_at_the_borders(delft, formula, azimuths):
    even = aero.loads(delft, 9, 4, model=formula(wave=np.ones_like, azimuths=azimuths))
    assert [*even.quartile_shares.values()] == pytest.approx([0.25] * 4)
    shares = aero.loads(delft, 9, 4, model=formula(azimuths=azimuths)).quartile_shares
    lobe = np.sqrt(2) / (2 * np.pi)
    expected = {"windward": 0.25, "upwind": 0.25 + lobe, "leeward": 0.25, "downwind": 0.25 - lobe}
    assert shares == pytest.approx(expected, abs=1e-3)


def test_ripple_is_the_amplitude_over_the_mean(delft, formula):
    model = formula(wave=lambda azimuth: 1 + 0.3 * np.sin(2 * azimuth), azimuths=360)
    assert aero.loads(delft, 9, 4, model=model).torque_ripple == pytest.approx(0.3, abs=1e-3)


def test_lines_are_cut_from_the_whole_blade(delft, formula):
    loads = aero.loads(delft, 9, 4, model=formula())
    sine = np.sin(np.radians(loads.azimuth))
    assert loads.alpha == pytest.approx(2.5 * sine)
    assert loads.at(height=loads.blade.height[2]).alpha == pytest.approx(3 * sine)
    assert loads.at(azimuth=90).alpha == pytest.approx([1, 2, 3, 4], rel=1e-3)
    assert loads.at(azimuth=360).alpha == pytest.approx(0, abs=1e-9)
    assert loads.blade.to_xarray().alpha.dims == ("azimuth", "height")
    assert loads.to_dataframe().azimuth.tolist() == loads.azimuth.tolist()


@pytest.mark.parametrize(
    "place",
    [{}, {"radius": 0.5}, {"height": 7}, {"azimuth": [0, 9]}, {"azimuth": 0, "height": 0.5}],
)
def test_a_line_that_does_not_exist_is_refused(delft, formula, place):
    with pytest.raises(aero.InputError):
        aero.loads(delft, 9, 4, model=formula()).at(**place)


def test_operating_points_broadcast_and_fail_alone(delft, formula):
    model = formula(flags=lambda p: p["tsr"] == 5)
    loads = aero.loads(delft, [[5], [9]], [3, 4, 5], model=model)
    assert loads.alpha.shape == (2, 3, 72)
    assert loads.torque[1, 0] == pytest.approx(aero.loads(delft, 9, 3, model=model).torque)
    assert loads.converged[0].tolist() == [True, True, False]
    assert np.isnan(loads.alpha[:, 2]).all()
    assert np.isnan(loads.quartile_shares["upwind"]).sum() == 2
    assert loads.to_xarray().alpha.dims == ("wind_speed", "tsr", "azimuth")


@pytest.mark.parametrize("gusts", [False, True])
@pytest.mark.parametrize("name", ["delft-h", "rm2", "cpwprc"])
def test_loads_add_up_to_the_performance(name, gusts):
    rotor = aero.load_rotor(name)
    inputs = {"wind_speed": 1.5, "tsr": 3.5, "ti": 0.1, "fluid": aero.WATER, "gusts": gusts}
    loads, result = aero.loads(rotor, **inputs), aero.performance(rotor, **inputs)
    assert loads.performance.cp == pytest.approx(result.cp)
    assert loads.rotor_torque.mean() == pytest.approx(result.torque, rel=1e-3)
    assert loads.rotor_thrust.mean() == pytest.approx(result.thrust, rel=1e-3)


@pytest.mark.parametrize("planar", [False, True])
def test_a_vertical_rotor_reads_along_the_azimuth(delft, planar):
    loads = aero.loads(delft, 9.3, 4, ti=0.05, model=aero.DMST(planar=planar))
    assert loads.alpha.shape == loads.azimuth.shape == loads.tangential.shape
    assert 5 < loads.alpha[loads.azimuth < 180].max() < 16
    assert loads.alpha[loads.azimuth > 180].mean() < 0
    assert 60 < loads.azimuth[np.argmax(loads.tangential)] < 130
    assert sum(loads.quartile_shares.values()) == pytest.approx(1)


def test_a_horizontal_rotor_reads_along_the_span(cpwprc):
    loads = aero.loads(cpwprc, 10, 5, yaw=[0, 20])
    assert loads.normal.shape == (2, loads.radius.size)
    arm = loads.radius - cpwprc.hub_radius
    assert loads.root_moment.mean(axis=1) == pytest.approx(loads.normal @ (loads.length * arm))
    straight, yawed = np.ptp(loads.at(radius=1.4).alpha, axis=1)
    assert straight < 1e-9 < 1 < yawed
    assert loads.quartile_shares is None


def test_force_coefficients_give_the_power_of_a_plane_rotor():
    rotor, model = (
        aero.load_rotor("delft-h"),
        aero.DMST(planar=True, shaft=False, flow_curvature=False),
    )
    loads = aero.loads(rotor, [[6], [9]], [3, 4], model=model)
    cp = rotor.solidity * loads.performance.tsr * loads.tangential_coefficient.mean(axis=-1)
    assert cp == pytest.approx(loads.performance.cp, abs=0.005)


@pytest.mark.parametrize(("name", "station"), [("delft-h", 0.5), ("cpwprc", 1.4)])
def test_the_pressure_round_a_section_carries_its_lift(name, station):
    loads = aero.loads(aero.load_rotor(name), 9, 5)
    pressure, line = loads.pressure(60, station), loads.at(azimuth=60)
    cl = np.interp(station, getattr(line, line.axes[0]), line.cl)
    assert (pressure.lower - pressure.upper) @ np.gradient(pressure.x) == pytest.approx(
        cl, rel=0.05
    )
