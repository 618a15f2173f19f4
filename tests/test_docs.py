"""The manual's examples run, page by page, each page in an empty folder. So do the docstrings'."""

import doctest
import importlib
import inspect
import re
from dataclasses import replace
from pathlib import Path

import nbformat
import pandas as pd
import pytest
import trimesh
from nbclient import NotebookClient

import aero
from aero.cli import COMMANDS
from docs.tools import figures, pages, reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(pages.DOCS.rglob("*.md"))]
LINK = re.compile(r"\]\(([^)#\s]+)(?:#[^)]*)?\)")
PUBLIC = "design", "field", "operation", "plot", "simulation", "validation", "wake"
WITH_EXAMPLES = [
    ".".join(source.relative_to(ROOT).with_suffix("").parts)
    for source in sorted((ROOT / "aero").rglob("*.py"))
    if ">>> " in source.read_text(encoding="utf-8")
]


def each(some):
    return pytest.mark.parametrize("page", some, ids=lambda page: str(page.relative_to(ROOT)))


def run_examples(page, cli):
    """Returns how many blocks and commands ran."""

    def run_aero(words):
        run = cli(*words)
        assert run.code == 0, f"aero {' '.join(words)}\n{run.err}"
        return run.out

    names = {"__name__": "__main__"}
    blocks = pages.blocks(page.read_text(encoding="utf-8"))
    return sum(pages.run_block(block, page, names, run_aero) for block in blocks)


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("AERO_DATA", raising=False)  # a reader does not have it


@each([page for page in PAGES if page != pages.TUTORIAL])  # which runs as its notebook
def test_examples_run(page, cli):
    has_examples = re.search(r"^ *```python|```sh[^`]*^ *aero ", page.read_text("utf-8"), re.M)
    assert run_examples(page, cli) > 0 or not has_examples


@each(PAGES)
def test_links_lead_somewhere(page):
    targets = LINK.findall(pages.FENCED.sub("", page.read_text(encoding="utf-8")))
    assert [t for t in targets if ":" not in t and not (page.parent / t).exists()] == []


@pytest.mark.parametrize(
    ("example", "fault"),
    [("```python\n1 / 0\n```\n", "division"), ("```sh\naero curve no --wind 5\n```\n", "neither")],
)
def test_a_broken_example_is_noticed(example, fault, cli, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(example)
    with pytest.raises((ZeroDivisionError, AssertionError), match=fault):
        run_examples(page, cli)


def test_the_notebook_is_the_tutorial_and_runs_to_a_printable_rotor(tmp_path):
    story, stored = (path.read_text("utf-8") for path in (pages.TUTORIAL, pages.NOTEBOOK))
    assert stored == pages.notebook(story), "Run `python -m docs.tools.figures tutorial`."
    notebook = nbformat.reads(stored, as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=600, kernel_name="python3").execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    pictures = [output for output in outputs if "image/png" in output.get("data", ())]
    assert len(pictures) == len(pages.PICTURE.findall(story))
    assert aero.load_rotor("chosen.yaml").blade.chord[0] == pytest.approx(0.14)
    assert trimesh.load(tmp_path / "chosen.stl").is_watertight


def test_every_figure_is_on_a_page():
    shown = {name for page in PAGES for name in pages.PICTURE.findall(page.read_text("utf-8"))}
    assert {figure.name for figure in (pages.DOCS / "figures").iterdir()} == shown


def test_every_figure_can_be_made_again():
    made = {name for page in PAGES for name in figures.own_pictures(page.read_text("utf-8"))}
    assert {figure.name for figure in (pages.DOCS / "figures").iterdir()} == made


def test_every_command_is_listed():
    listed = re.findall(r"`([a-z-]+) \[?[A-Z]", (pages.DOCS / "reference/commands.md").read_text())
    assert set(COMMANDS) <= set(listed)


@pytest.mark.parametrize("module", ["aero", "results", *(f"aero.{name}" for name in PUBLIC)])
def test_every_public_argument_and_field_is_explained(module):
    unexplained = []
    for name, thing in reference.public(module).items():
        assert thing.__doc__, name
        if inspect.isclass(thing):
            bare = [field for field, (_, words) in reference.fields(thing).items() if not words]
        else:
            arguments = inspect.signature(thing).parameters
            bare = [each for each in arguments if not reference.is_explained(each, thing)]
        unexplained += [f"{name}: {each}" for each in bare]
    assert unexplained == []


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_docstring_examples_run(module):
    package = importlib.import_module(".".join(module.split(".")[:2]))
    usual = {name: getattr(package, name) for name in getattr(package, "__all__", ())}
    usual |= {"aero": aero, "pd": pd, "replace": replace}
    outcome = doctest.testmod(importlib.import_module(module), extraglobs=usual)
    assert outcome.failed == 0
