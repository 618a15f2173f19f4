"""A reader finds each numbered equation of the rotor models in the source, and the reverse."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("letter", "page"),
    [("V", "vertical-axis"), ("H", "horizontal-axis"), ("B", "blade"), ("T", "simulation")],
)
def test_the_kernels_cite_the_equations_of_their_page(letter, page):
    text = (ROOT / "docs" / "theory" / f"{page}.md").read_text("utf-8")
    source = "".join(file.read_text("utf-8") for file in (ROOT / "aero").rglob("*.py"))
    numbered = re.findall(rf"\\tag{{{letter}(\d+)}}", text)
    assert numbered == [str(n) for n in range(1, len(numbered) + 1)]
    assert set(re.findall(rf"\({letter}(\d+)\)", source)) == set(numbered)
