"""The lifting line's parts against closed forms: segments, wings and the lattice."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import aero
from aero.result.case import make_case
from aero.validation.wing import ALPHA, steady_wing, wing_flow
from aero.vortex.flow import Instant
from aero.vortex.line import segments as sg
from aero.vortex.model import start_flow


def test_a_segment_induces_the_integral_of_its_smoothed_kernel():
    start, end, core, point = (
        np.array([0.1, -0.4, 0]),
        np.array([0.5, 1, 0.3]),
        0.2,
        np.full(3, 0.3),
    )
    segments = sg.polygons(np.array([[start, end]]), np.array([2.0]), np.array([core]))

    def part(share, axis):
        offset = point - start - share * (end - start)
        square = offset @ offset
        kernel = (square + 2.5 * core**2) / (square + core**2) ** 2.5
        return 2.0 / (4 * math.pi) * kernel * np.cross(end - start, offset)[axis]

    exact = [quad(part, 0, 1, args=(axis,))[0] for axis in range(3)]
    assert sg.induced(segments, range(1), point) == pytest.approx(exact, abs=1e-5)
    assert abs(sg.induced(segments, range(1), np.array([start, end]))).max() < 1e-6


def test_a_ring_induces_its_circulation_over_its_diameter_at_its_centre():
    angle = np.linspace(0, 2 * math.pi, 500, endpoint=False)
    corners = np.column_stack([0 * angle, np.cos(angle), np.sin(angle)])
    ring = sg.polygons(corners[None], np.array([3.0]), np.array([0.01]))
    assert sg.induced(ring, range(500), np.zeros(3)) == pytest.approx([1.5, 0, 0], abs=1e-4)


@pytest.mark.parametrize("aspect_ratio", [4, 8, 20])
def test_an_elliptic_wing_has_prandtls_lift_and_drag(aspect_ratio):
    lift, drag = steady_wing(aspect_ratio)
    assert lift == pytest.approx(2 * math.pi * ALPHA / (1 + 2 / aspect_ratio), rel=0.005)
    assert drag == pytest.approx(lift**2 / (math.pi * aspect_ratio), rel=0.015)


@pytest.mark.parametrize("plate", [0.1, 0.2])
def test_end_plates_give_hoerners_aspect_ratio(plate):
    bare, plated = (steady_wing(8, elliptic=False, plate=size) for size in (0, plate))
    gain = (plated[0] ** 2 / plated[1]) / (bare[0] ** 2 / bare[1])
    assert gain - 1 == pytest.approx(1.9 * plate, rel=0.15)


def test_the_lift_of_a_long_wing_builds_up_as_wagner_found():
    half = 1 / 400
    flow = wing_flow(400, elliptic=False, step=0.25 * half)
    flow.wake.near = math.inf
    lift = flow.advance([Instant(0.25 * half, 0, 0, 1)] * 40)["cl"][:, 8] / (2 * math.pi * ALPHA)
    # Wagner's function after 2, 4 and 10 semichords.
    assert lift[[7, 15, 39]] == pytest.approx([0.669, 0.758, 0.875], abs=0.015)


@pytest.fixture(scope="module")
def settled():
    rotor = aero.load_rotor("rm2")
    model = aero.LiftingLine(steps=24, elements=8, wake_length=4)
    point = make_case(rotor, model, aero.WATER, False, wind_speed=1.0, tsr=3.0, tilt=10).points[0]
    flow = start_flow(model, rotor, point)
    flow.advance(flow.lead_in(0.0, 3.0, 1.0))
    return flow


def test_no_vortex_ends_in_the_fluid(settled):
    """Around closed loops, circulation times length sums to zero, however the wake is thinned."""
    wake = settled.wake
    assert np.diff(wake.rows["serial"]).max() == 4
    for columns in (wake.exact, wake.smooth):
        segments = wake.segments[:, columns].astype(float)
        vorticity = segments[sg.DIRECTION : sg.LENGTH] * segments[sg.LENGTH] * segments[sg.STRENGTH]
        assert abs(vorticity.sum(axis=1)).max() < 1e-5 * abs(vorticity).sum()


def test_the_newest_rings_carry_the_bound_circulation(settled):
    rings = np.concatenate([circulation[0] for _, circulation in settled.sheets()])
    assert rings == pytest.approx(settled.last["circulation"], abs=1e-9)


def test_far_behind_the_rotor_the_deficit_of_momentum_is_its_thrust(settled):
    y, z = np.meshgrid(*[np.linspace(-10, 10, 41)] * 2)
    thrust = settled.totals(settled.advance(settled.lead_in(0.0, 3.0, 1.0)[-24:]))[:, 1].mean()
    speed = 1 + settled.induced(np.stack([0 * y + 16, y, z], axis=-1))[..., 0]
    assert (speed * (1 - speed)).sum() * 0.5**2 == pytest.approx(thrust, rel=0.2)


def test_the_wake_stops_growing(settled):
    rows = len(settled.wake.rows)
    settled.advance(settled.lead_in(0.0, 3.0, 1.0)[-72:])
    assert len(settled.wake.rows) == pytest.approx(rows, abs=4)
