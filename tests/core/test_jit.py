import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import aero
from aero.core.fingerprint import fingerprint
from aero.core.jit import inline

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
    paths = [str(Path(aero.__file__).parents[1]), os.environ.get("PYTHONPATH", "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}

    def run(first):
        command = [sys.executable, "-c", first + "import solver; print(solver.solve(1))"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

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
