"""A polar knows whether it was generated, and keeps that through files."""

from dataclasses import replace

import numpy as np
import pytest

import aero
from aero.io.formats import polar_csv
from aero.io.polar_rows import sliced

ROWS = ["-10,-0.8,0.02", "0,0.2,0.01", "10,1.2,0.02", "14,1.1,0.08", "25,0.9,0.4"]


def with_polar(polar):
    rotor = aero.load_rotor("cpwprc")
    return replace(rotor, blade=replace(rotor.blade, airfoil=(polar,) * len(rotor.blade.airfoil)))


def coarse(polar):
    rows = {name: getattr(polar, name)[:, 8:9, ::2] for name in ("cl", "cd", "cm")}
    return replace(polar, alpha=polar.alpha[::2], re=polar.re[8:9], **rows)


def test_a_turbulence_column_does_not_bring_stall_delay(tmp_path):
    plain, levels = tmp_path / "plain.csv", tmp_path / "levels.csv"
    plain.write_text("\n".join(["alpha,cl,cd", *ROWS]))
    levels.write_text("\n".join(["ti,alpha,cl,cd", *(f"{t},{r}" for t in (0, 0.1) for r in ROWS)]))
    polars = [aero.load_polar(path) for path in (plain, levels)]
    polars.append(replace(polars[0], generated=True))
    cp = [aero.performance(with_polar(polar), wind_speed=8, tsr=2.5).cp for polar in polars]
    assert cp[1] == pytest.approx(cp[0], abs=1e-9)
    assert cp[2] > 1.2 * cp[0]


@pytest.mark.parametrize("generated", [True, False])
@pytest.mark.parametrize("one_level", [True, False])
def test_files_keep_it(tmp_path, generated, one_level):
    polar = replace(coarse(aero.load_polar("naca0018")), generated=generated)
    polar = sliced(polar, 0.01) if one_level else polar
    (tmp_path / "polar.csv").write_text(polar_csv.write(polar))
    again = aero.load_polar(tmp_path / "polar.csv")
    assert (again.generated, again.thickness) == (generated, polar.thickness if generated else None)
    aero.save_rotor(with_polar(polar), tmp_path / "rotor.yaml")
    assert aero.load_rotor(tmp_path / "rotor.yaml").polars[0].generated is generated


def test_a_generated_table_that_was_stored_without_the_mark_is_known(tmp_path):
    levels = np.array([0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 16]) / 100
    rows = [f"{level:g},{row}" for level in levels for row in ROWS]
    (tmp_path / "old.csv").write_text("\n".join(["ti,alpha,cl,cd", *rows]))
    assert aero.load_polar(tmp_path / "old.csv").generated
