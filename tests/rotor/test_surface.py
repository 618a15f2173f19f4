"""The surface against the stated conventions, the lifting line's geometry and hand calculations."""

import io
import math
from dataclasses import replace

import numpy as np
import pytest
import trimesh

import aero
from aero.export.stl import stl_bytes
from aero.rotor.surface import blade_at, outline, rotor_surface, surface_notes
from aero.vortex.rotors import Layout, body_of

NACA_AREA = 0.68508  # of a four-digit section, over thickness × chord²


def vertical(blade=(), **top):
    usual = {"height": [0, 2], "radius": 1, "chord": 0.2, "airfoil": "naca0018"}
    return aero.load_rotor({"kind": "vawt", "blades": 2, "blade": usual | dict(blade), **top})


def horizontal(blade=(), **top):
    usual = {"radius": [1, 10], "chord": 1, "twist": 0, "airfoil": "naca0018"}
    sizes = {"kind": "hawt", "blades": 3, "hub_radius": 1, "tip_radius": 10}
    return aero.load_rotor({**sizes, "blade": usual | dict(blade), **top})


def section(rotor, place, azimuth=0):
    """The leading edge, the mount point, the trailing edge and the middle of the mean line."""
    _, (ring,), (mount,) = blade_at(rotor, place, azimuth)
    return ring[40], mount, (ring[0] + ring[-1]) / 2, (ring[20] + ring[60]) / 2


def mesh_of(parts):
    return trimesh.load(io.BytesIO(stl_bytes(parts)), file_type="stl")


@pytest.mark.parametrize(("rotation", "left"), [("anticlockwise", 1), ("clockwise", -1)])
def test_a_vertical_blade_follows_the_conventions(rotation, left):
    rotor = vertical({"pitch": 30, "mount": 0.4, "helix": 60}, rotation=rotation)
    nose, mount, tail, _ = section(rotor, 1)
    ahead = np.array([-math.sqrt(3) / 2, left / 2, 0])  # into the wind, and turned outward
    assert mount == pytest.approx([0, left, 1])
    assert nose == pytest.approx(mount + 0.08 * ahead)
    assert tail == pytest.approx(mount - 0.12 * ahead)
    assert section(rotor, 1, azimuth=90)[1] == pytest.approx([-1, 0, 1])
    assert section(rotor, 2, azimuth=60)[1] == pytest.approx([-1, 0, 2])  # the top leads


@pytest.mark.parametrize("table", [False, True])
@pytest.mark.parametrize(("side", "outward"), [("inward", -1), ("outward", 1)])
def test_camber_bulges_toward_the_suction_side(side, outward, table):
    polar = aero.load_polar("riso-a-18")
    rotor = vertical({"suction_side": side})
    airfoil = replace(polar, shape=None) if table else polar
    rotor = replace(rotor, blade=replace(rotor.blade, airfoil=airfoil))
    assert 0.002 < outward * (section(rotor, 1)[3][1] - 1) < 0.012
    assert ["no outline" in note for note in surface_notes(rotor)] == [True] * table


def test_a_stand_in_has_the_tables_thickness():
    polar = aero.load_polar("naca0018")
    stand_in = outline(replace(polar, shape=None))
    assert np.array(stand_in) == pytest.approx(np.array(outline(polar)), abs=1e-4)


@pytest.mark.parametrize(("rotation", "left"), [("clockwise", 1), ("anticlockwise", -1)])
def test_a_horizontal_blade_follows_the_conventions(rotation, left):
    def mount(azimuth=0, blade=(), **top):
        return section(horizontal(blade, rotation=rotation, **top), 10, azimuth)[1]

    up = 10 * math.sqrt(3) / 2
    assert mount(azimuth=90) == pytest.approx([0, -10 * left, 0])
    assert mount(cone=30) == pytest.approx([-5, 0, up])
    assert mount(tilt=30) == pytest.approx([5, 0, up])
    assert mount(blade={"prebend": [0, 1], "sweep": [0, 0.5]}) == pytest.approx([-1, left / 2, 10])
    nose, axis, *_ = section(horizontal({"twist": 30}, rotation=rotation), 5)
    assert nose - axis == pytest.approx([-0.125, -left * up / 40, 0])  # feathered into the wind
    cambered = horizontal({"airfoil": "riso-a-18"}, rotation=rotation)
    assert section(cambered, 5)[3][0] > 0.01  # the suction side faces downwind


@pytest.mark.parametrize(
    "rotor",
    [
        lambda: vertical({"radius": [0.5, 1], "pitch": [3, 9], "helix": 50, "mount": 0.4}),
        lambda: horizontal(
            {"twist": [20, 2], "prebend": [0, 1], "sweep": [0, 0.5]}, cone=7, tilt=5
        ),
    ],
)
def test_the_surface_is_the_blade_that_the_lifting_line_solves(rotor):
    rotor = rotor()
    body = body_of(rotor, Layout(8, 0.1), {"pitch": 0.0, "tilt": 0.0, "yaw": 0.0})
    lines, orientation, places = body.lines, body.orientation, body.places
    solved = {
        name: lines[1].stations[name] @ orientation.T for name in ("hinge", "chord", "normal")
    }
    _, rings, mounts = blade_at(rotor, places, 360 / rotor.blades)
    centre = [0, 0, 1 if rotor.kind == "vawt" else 0]
    assert mounts - centre == pytest.approx(solved["hinge"] * rotor.radius)
    chord = ((rings[:, 0] + rings[:, -1]) / 2 - rings[:, 40]) / rotor.mean_chord
    assert chord == pytest.approx(solved["chord"], abs=0.01)
    assert (np.sum((rings[:, 20] - rings[:, 60]) * solved["normal"], axis=1) > 0).all()


AREA = NACA_AREA * 0.18 * 0.2**2
ROD = {"height": 1, "chord": 0.1, "airfoil": "cylinder"}


@pytest.mark.parametrize(
    ("rotor", "volume"),
    [
        (lambda: vertical(rotation="clockwise"), 4 * AREA),
        (lambda: vertical({"helix": 120, "pitch": 5}), 4 * AREA),
        (lambda: vertical({"height": [0, 1, 2], "chord": [0, 0.2, 0]}), 4 * AREA / 3),
        (
            lambda: vertical({"height": [0, 1, 2], "radius": [0, 1, 0], "mount": 0.5}),
            4 * math.sqrt(2) * AREA,
        ),
        (lambda: vertical(struts=[ROD]), 4 * AREA + 2 * math.pi * 0.05**2),
        (lambda: vertical(shaft={"diameter": 0.2}), 4 * AREA + 2 * math.pi * 0.1**2),
        (lambda: vertical({"tip": {"end_plate": 0.4}}), 4 * AREA + 4 * math.pi * 0.2**2 * 0.004),
        (lambda: vertical({"tip": "round"}), (4 - 4 * 0.018 * (1 - math.pi / 4)) * AREA),
        (
            lambda: horizontal(
                {"radius": [0, 10], "chord": [1, 0], "twist": [20, 0]}, hub_radius=0, cone=5
            ),
            10 * NACA_AREA * 0.18,
        ),
    ],
)
def test_an_stl_is_watertight_and_holds_the_volume_by_hand(rotor, volume):
    mesh = mesh_of(rotor_surface(rotor()))
    assert mesh.is_volume
    assert mesh.volume == pytest.approx(volume, rel=0.004)


def test_details_finer_than_single_precision_leave_no_hole():
    blade = {"height": [100, 101, 102], "chord": [0.002, 0.05, 0.002], "tip": "round"}
    assert mesh_of(rotor_surface(vertical(blade))).is_volume


@pytest.mark.parametrize(("name", "solids"), [("t1", 10), ("sandia-34m", 3), ("cpwprc", 4)])
def test_convert_writes_each_part_as_a_closed_solid(cli, tmp_path, name, solids):
    run = cli("convert", name, tmp_path / "rotor.stl")
    mesh = trimesh.load(tmp_path / "rotor.stl")
    assert (run.code, "metres" in run.out) == (0, True)
    assert (tmp_path / "rotor.stl").stat().st_size == 84 + 50 * len(mesh.faces)
    assert [part.is_volume for part in mesh.split(repair=False)] == [True] * solids
    reach = np.hypot(*mesh.vertices[:, [1, 2 if name == "cpwprc" else 0]].T).max()
    assert reach == pytest.approx(aero.load_rotor(name).radius, rel=0.01)
