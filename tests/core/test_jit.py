import errno
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest

import aero
from aero.core import jit
from aero.core.fingerprint import fingerprint
from aero.core.jit import entry, inline

HELPER = """
from aero.core.jit import inline
FACTOR = 2

@inline
def scaled(x):
    return FACTOR * x
"""
SOLVER = """
from aero.core.jit import entry
from helper import scaled

@entry
def solve(x):
    return scaled(x)
"""
EDIT = "import helper, pathlib; p = pathlib.Path('helper.py'); "
EDIT += "p.write_text(p.read_text().replace('= 2', '= 30')); "


def test_a_kernel_edited_while_a_process_runs_is_not_cached_as_the_new_one(tmp_path):
    (tmp_path / "helper.py").write_text(HELPER)
    (tmp_path / "solver.py").write_text(SOLVER)

    def run(first):
        return run_python(first + "import solver; print(solver.solve(1))", tmp_path).stdout

    assert (run(EDIT), run("")) == ("2\n", "30\n")


def test_the_fingerprint_follows_what_the_compiler_sees():
    def build(factor=2, fields=("a", "b"), doc="One."):
        pair = NamedTuple("Pair", [(name, float) for name in fields])

        @inline
        def helper(x):
            return factor * x

        def solve(given: pair):
            return helper(given.a)

        solve.__doc__ = doc
        return fingerprint(solve)

    assert build() == build(doc="Another.")
    assert len({build(), build(factor=3), build(fields=("b", "a"))}) == 3


def run_python(code, folder, **settings):
    paths = [str(Path(aero.__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)} | settings
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, env=environment, text=True, capture_output=True)


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Gives the same kernel as a new process would have it: with nothing but its cache."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def double(x):
        return 2 * x

    return lambda: entry(double)


@pytest.mark.parametrize("kept", [0, 10, 100])
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_cache_heals(fresh_kernel, tmp_path, suffix, kept):
    fresh_kernel()(1)
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert fresh_kernel()(21) == 42
    assert file.stat().st_size > kept


def test_a_full_disk_is_no_failure(fresh_kernel, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", refuse)
    assert fresh_kernel()(21) == 42
    assert not [*tmp_path.rglob("*.nb?")]


def test_a_numba_that_breaks_the_private_options_is_named(fresh_kernel, monkeypatch):
    with pytest.raises(jit.CompileError):
        entry(lambda x: x.no_such_field)(1)
    monkeypatch.setitem(jit._OPTIONS, "_withdrawn", False)
    with pytest.raises(RuntimeError, match=f"with Numba {numba.__version__}.*pip install"):
        fresh_kernel()(1)


def test_only_one_file_uses_the_compilers_insides():
    private = re.compile(r"numba\.(core|extending)|llvmlite|\.ctypes\.data|\b_nrt\b")
    files = Path(aero.__file__).parent.rglob("*.py")
    users = {file.name for file in files if private.search(file.read_text(encoding="utf-8"))}
    assert users <= {"jit.py", "fingerprint.py"}


EACH_SOLVER = """
import aero
vertical, horizontal = aero.load_rotor("rm2"), aero.load_rotor("cpwprc")
cp = [
    float(aero.performance(rotor, 9, 3, ti=0.05, blockage=0.1, model=model, **more).cp)
    for rotor, model, more in (
        (vertical, aero.DMST(slices=4, azimuths=24), {}),
        (vertical, aero.DMST(planar=True, azimuths=12, dynamic_stall="gormont-berg"), {}),
        (vertical, aero.DMST.plain(planar=True), {}),
        (horizontal, aero.BEM(stations=8, azimuths=6), {"yaw": 20}),
    )
]
"""


def test_kernels_give_the_same_power_as_plain_python(tmp_path):
    run = run_python(EACH_SOLVER + "print(*cp)", tmp_path, NUMBA_DISABLE_JIT="1")
    assert run.stderr == ""
    exec(EACH_SOLVER, compiled := {})
    assert [*map(float, run.stdout.split())] == pytest.approx(compiled["cp"], abs=1e-9)


def test_a_first_compilation_warns_of_nothing(fresh_kernel, recwarn):
    """Numba remarks on a record that begins with the fields of another, as the solvers' do."""
    short = np.dtype([("a", "f8")])
    first = inline(lambda record: record.a)
    both = entry(lambda one, other: first(one[0]) + first(other[0]))
    assert both(np.ones(1, short), np.ones(1, [*short.descr, ("b", "f8")])) == 2
    assert not recwarn.list
