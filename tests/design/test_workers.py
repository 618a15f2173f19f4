"""The processes of --workers end with their parent, and the loss of one is told in a message."""

import os
import signal
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import pytest

import aero

PARENT = """
import time
from aero.cli.study_options import pool
with pool(2) as executor:
    executor.submit(int).result()
    sleeping = executor.submit(time.sleep, 100)
    print("working", flush=True)
    sleeping.result()
"""


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_their_parent(ending):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    paths = os.environ | {"PYTHONPATH": str(Path(aero.__file__).parents[1])}
    with subprocess.Popen([sys.executable, "-c", PARENT], env=paths, **pipes) as parent:
        assert parent.stdout.readline() == "working\n"
        parent.send_signal(ending)
        _, errors = parent.communicate(timeout=60)  # a worker that lived on would hold the pipes
    assert "Traceback" not in errors
    assert ending == signal.SIGKILL or not errors


def test_a_killed_worker_gives_one_message_and_loses_only_its_own_designs(tmp_path):
    class Dying(ThreadPoolExecutor):
        def submit(self, work, task):
            future = Future()
            if task[0].rows[0] == 2:
                future.set_exception(BrokenProcessPool())
            else:
                future.set_result(work(task))
            return future

    given = {"wind_speed": 9, "executor": Dying(), "resume": tmp_path / "study.jsonl"}
    with pytest.raises(aero.InputError, match="A worker was killed"):
        aero.design.sweep(aero.load_rotor("delft-h"), {"tsr": [3, 4, 5]}, **given)
    assert aero.design.load_study(given["resume"]).converged.tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("command", "name"),
    [("sweep", "study.csv"), ("sweep", "study.png"), ("optimize", "best.yaml")],
)
def test_an_output_that_cannot_be_written_stops_the_command_at_once(
    cli, tmp_path, monkeypatch, command, name
):
    monkeypatch.delattr(aero.design, command)
    (tmp_path / name).mkdir()
    flag = "--plot" if name.endswith("png") else "--output"
    run = cli(command, "delft-h", "--vary", "pitch=0,2", "--wind", 8, flag, tmp_path / name)
    assert (run.code, "Cannot write" in run.err) == (2, True)
