import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import yaml

from aero import InputError, load_polar
from aero.airfoil import generators
from aero.airfoil.correction import (
    Changes,
    changes_for,
    corrected,
    fitted_constants,
    raw_curves,
    section_scatter,
)
from aero.airfoil.extension import deep_stall
from aero.airfoil.generated import polar_from_table
from aero.airfoil.generators import ALPHA, critical_amplification
from aero.airfoil.shape import bundled_polars, named_shape, shape_from_points
from aero.airfoil.tables import Settings, generate, raw_table, read_table
from aero.core.files import bundled

SHIPPED = [name for name in bundled_polars() if name != "cylinder"]
BEFORE_DEEP_STALL = np.arange(0, 22, 0.5)
SMALL = Settings(re=(2e5,))


def max_lift(polar, re, ti=0.0):
    return polar.coefficients(BEFORE_DEEP_STALL, re, ti)[0].max()


def test_amplification_is_macks_between_its_limits():
    assert critical_amplification([0, 0.003, 1]) == pytest.approx([9, 5.5, 0.24], abs=0.06)


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_tables_are_what_the_generator_gives(name):
    shape = named_shape(name)
    shipped = read_table(bundled("polars") / f"{name}.npz", shape)
    fresh = generate(shape, SMALL)
    at = shipped.re.tolist().index(2e5)
    np.testing.assert_allclose(shipped.values[:, :, at], fresh.values[:, :, -1], atol=0.02)


def test_bundled_names_import_neither_neuralfoil_nor_scipy():
    code = "import aero, sys; aero.load_polar('riso-a-18'); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"neuralfoil", "aerosandbox", "scipy"} & {*run.stdout.split()}


def test_the_raw_polar_is_neuralfoils_own():
    import aerosandbox
    import neuralfoil

    alpha = np.arange(-4.0, 15)
    theirs = neuralfoil.get_aero_from_airfoil(aerosandbox.Airfoil("naca4412"), alpha, 3e5)
    cl, cd = load_polar("NACA 4412", corrected=False).coefficients(alpha, 3e5)
    np.testing.assert_allclose(cl, theirs["CL"], atol=0.015)
    np.testing.assert_allclose(cd, theirs["CD"], rtol=0.03)


@pytest.mark.parametrize("name", [*SHIPPED, "naca0006", "naca6409", "s1223"])
def test_any_section_is_sane_and_has_no_cliff(name):
    polar = load_polar(name)
    assert 0.002 < polar.cd.min() < polar.cd.max() < 2.1
    assert abs(polar.cl).max() < 3.2
    assert (np.diff(polar.cl) / np.diff(polar.alpha)).min() > -0.26
    for table in (polar.cl, polar.cd, polar.cm):
        np.testing.assert_allclose(table[..., 0], table[..., -1], atol=1e-12)
    cl, _ = polar.coefficients([2, 5], 2e6, 0.002)
    assert 0.07 < (cl[1] - cl[0]) / 3 < 0.135


@pytest.mark.parametrize("is_corrected", [True, False])
def test_a_symmetric_section_is_exactly_symmetric(is_corrected):
    polar = load_polar("naca0021", corrected=is_corrected)
    assert np.array_equal(polar.cl, -polar.cl[..., ::-1])
    assert np.array_equal(polar.cd, polar.cd[..., ::-1])


def test_turbulence_closes_the_bubble_delays_stall_and_adds_friction():
    polar = load_polar("naca0018")
    smooth, stirred = polar.coefficients(6, 4e4, [0, 0.02])[1]
    assert stirred < 0.7 * smooth
    assert max_lift(polar, 2.5e5, 0.09) > 1.1 * max_lift(polar, 2.5e5, 0.002)
    assert (np.diff(polar.coefficients(0, 1e6, polar.ti)[1]) > 0).all()


def test_turbulence_never_costs_maximum_lift():
    for name, re in itertools.product(("naca0015", "naca0021"), (1e5, 2.5e5, 2e6)):
        polar = load_polar(name)
        assert np.diff([max_lift(polar, re, ti) for ti in polar.ti]).min() > -0.03


def test_a_mirrored_outline_has_the_mirrored_polar():
    shape = named_shape("s826")
    flipped = shape_from_points("flipped", shape.points * [1, -1])
    one, other = (
        polar_from_table(generate(s, SMALL), symmetric=False, roughness=0.3)
        for s in (shape, flipped)
    )
    np.testing.assert_allclose(one.cl, -other.cl[..., ::-1], atol=1e-4)
    np.testing.assert_allclose(one.cd, other.cd[..., ::-1], rtol=1e-4)
    np.testing.assert_allclose(one.cm, -other.cm[..., ::-1], atol=1e-4)


@pytest.mark.parametrize("name", ["naca0018", "s826"])
def test_the_corrections_have_no_step_in_reynolds_number_turbulence_or_roughness(name):
    table, alpha = raw_table(named_shape(name), Settings()), np.arange(-30.0, 31)

    def lift(re, ti, roughness=0.0):
        curves = raw_curves(table, *np.broadcast_arrays(re, ti), roughness)
        return corrected(curves, changes_for(curves, fitted_constants()), alpha)[0]

    by_re, by_ti = lift(np.geomspace(1e4, 2e7, 3000), 0), lift(6e4, np.geomspace(1e-4, 0.16, 1500))
    by_roughness = np.concatenate([lift([1e5], 0, r) for r in np.linspace(0, 1, 101)])
    for sweep in (by_re, by_ti, by_roughness):
        assert abs(np.diff(sweep, axis=0)).max() < 0.04


def test_the_constants_are_those_of_the_features_and_changes():
    fit = yaml.safe_load((bundled("polars") / "corrections.yaml").read_text("utf-8"))
    curves = raw_curves(raw_table(named_shape("s809"), Settings()), np.r_[1e6], np.r_[0.0])
    assert [*fit["constants"]] == [*curves.features]
    assert fitted_constants().shape == (len(curves.features), len(Changes._fields))


def test_beyond_50_degrees_every_flow_has_the_same_deep_stall():
    polar = load_polar("naca0018")
    beyond = abs(polar.alpha) >= 50
    plate = deep_stall(polar.alpha[beyond], 0.18)
    for table, expected in zip((polar.cl, polar.cd, polar.cm), plate, strict=True):
        assert abs(table[..., beyond] - expected).max() < 1e-9


def test_the_scatter_is_widest_for_thick_sections_at_low_reynolds_numbers():
    scatter = section_scatter([[5e4], [5e6]], [0.09, 0.18])
    assert scatter.lift.shape == (2, 2)
    assert scatter.lift.argmax() == scatter.drag.argmax() == 1
    assert section_scatter(1e3, 0.5) == section_scatter(3e4, 0.3)


def test_roughness_costs_lift_and_adds_drag():
    polars = [load_polar("naca0018", roughness=level) for level in (0, 0.5, 1)]
    assert (np.diff([max_lift(polar, 2e6) for polar in polars]) < -0.04).all()
    assert (np.diff([polar.coefficients(0, 2e6)[1] for polar in polars]) > 0.001).all()


def test_tripping_one_side_adds_drag_and_ends_the_symmetry():
    tripped = load_polar("naca0012", transition=(0.05, 1), re=1e6)
    below, above = tripped.coefficients([-2, 2], 1e6)[1]
    assert below > above > load_polar("naca0012").coefficients(2, 1e6)[1]
    assert load_polar(**tripped.origin) is tripped


def test_failed_points_are_filled_and_reported():
    table = raw_table(named_shape("naca0018"), Settings())
    failed = np.zeros(table.confidence.shape, bool)
    failed[:, 0] = failed[2, 5] = failed[..., ALPHA == 3] = True
    holed = replace(table, values=np.where(failed, 99, table.values), confidence=1.0 * ~failed)
    polar = polar_from_table(holed, symmetric=True)
    assert polar.cl.max() == pytest.approx(load_polar("naca0018").cl.max(), abs=0.02)
    assert polar.re_range[0] == table.re[1]
    for note, words in zip(polar.notes, ("Re 10,000", "Re 80,000", "filled in"), strict=True):
        assert words in note
    with pytest.raises(InputError, match="no usable result"):
        polar_from_table(replace(table, confidence=0 * table.confidence), symmetric=True)


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """The generator's calls, with an empty cache."""
    calls, analyse = [], generators.analyse
    monkeypatch.setenv("AERO_CACHE", str(tmp_path))
    monkeypatch.setattr(generators, "analyse", lambda *args: calls.append(args) or analyse(*args))
    return calls


def test_the_cache_is_by_shape_and_settings(runs):
    shape = named_shape("naca2415")
    first = raw_table(shape, SMALL)
    assert np.array_equal(raw_table(replace(shape, name="other"), SMALL).values, first.values)
    assert len(runs) == 1
    raw_table(shape, SMALL._replace(transition=(0.3, 0.3)))
    raw_table(replace(named_shape("naca2416"), name=shape.name), SMALL)
    assert len(runs) == 3


@pytest.mark.parametrize("damage", ["empty", "cut", "pickle"])
def test_a_damaged_cache_file_is_replaced(runs, tmp_path, damage):
    shape = named_shape("naca2415")
    first = raw_table(shape, SMALL)
    (file,) = tmp_path.rglob("*.npz")
    if damage == "pickle":
        np.savez(file, **{**np.load(file), "values": first.values.astype(object)})
    else:
        file.write_bytes(file.read_bytes()[: 5000 if damage == "cut" else 0])
    for _ in range(2):
        assert np.array_equal(raw_table(shape, SMALL).values, first.values)
    assert len(runs) == 2


def test_concurrent_writers_leave_one_whole_file(runs, tmp_path):
    shape = named_shape("naca2415")
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(raw_table, [shape] * 4, [SMALL] * 4))
    (file,) = (tmp_path / "polars").iterdir()
    assert np.array_equal(read_table(file, shape).values, tables[0].values)


def test_a_cache_that_cannot_be_written_is_no_error(runs, tmp_path):
    (tmp_path / "polars").write_text("in the way")
    assert raw_table(named_shape("naca2415"), SMALL).re[-1] == 2e5


def test_a_table_for_which_time_ran_out_is_reported_and_not_cached(tmp_path, monkeypatch):
    analyse = generators.analyse
    monkeypatch.setenv("AERO_CACHE", str(tmp_path))
    monkeypatch.setattr(generators, "analyse", lambda *a: analyse(*a)._replace(finished=False))
    polar = polar_from_table(raw_table(named_shape("naca2415"), SMALL), symmetric=False)
    assert "ran out of time" in polar.notes[0]
    assert not [*tmp_path.rglob("*.npz")]
