import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import aero

EXAMPLES = sorted((Path(__file__).parents[1] / "examples").glob("*.py"))
PAPERS = sorted((EXAMPLES[0].parent / "papers").glob("*.py"))


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda script: script.stem)
def test_an_example_improves_its_rotor_and_says_how_far_to_trust_it(
    script, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(script))
    designs = [value for value in names.values() if isinstance(value, aero.design.Design)]
    assert designs
    assert all(design.gain > 0 for design in designs)
    assert "the validated range" in capsys.readouterr().out
    (written,) = tmp_path.glob("*.yaml")
    assert aero.load_rotor(written).name.endswith("optimised")
    assert written.with_suffix(".png").stat().st_size > 10_000


@pytest.mark.parametrize("script", PAPERS, ids=lambda script: script.stem)
def test_a_studys_script_draws_the_figures_that_it_names(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(script))
    promised = re.findall(r"[\w-]+\.png", names["__doc__"])
    assert sorted(picture.name for picture in tmp_path.iterdir()) == sorted(promised)
    lines = [line for panel in names["figure"].axes for line in panel.lines]
    assert all(np.isfinite(line.get_ydata()).all() for line in lines)
