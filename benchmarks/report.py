"""The CPU time of `aero report` with every part, once the solvers are compiled."""

import time
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from io import StringIO
from tempfile import TemporaryDirectory

from aero.cli import main

PARTS = "--mean-wind 6 --ti 0.15 --gusts --material glass-fibre --survival-wind 52 --friction 1"
TARGET_SECONDS = 20


def seconds(rotors: str) -> float:
    begun = time.process_time()
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()), suppress(SystemExit):
        main(["report", *rotors.split(), *PARTS.split()])
    return time.process_time() - begun


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        seconds("cpwprc castelli")
        for rotors in ("cpwprc", "t1", "vawt850 t1"):
            print(f"{rotors:12} {seconds(rotors):5.1f} s, of {TARGET_SECONDS} s allowed")
